// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-stack-helper.h"

#include "ns3/orchard-aodv-gate.h"
#include "ns3/orchard-gateway-aodv.h"
#include "ns3/orchard-header-compression.h"
#include "ns3/orchard-ideal-link.h"
#include "ns3/orchard-ipv4-lr-wpan-net-device.h"
#include "ns3/orchard-stack-follower.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/boolean.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/node-list.h"
#include "ns3/spectrum-channel.h"

#include <set>

namespace ns3::orchard
{

namespace
{

/** The next free addresses; with compression, those that end in the short addresses. */
void
AssignAddresses(const NetDeviceContainer& devices)
{
    std::set<uint32_t> used;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        for (uint32_t i = 0; ipv4 && i < ipv4->GetNInterfaces(); ++i)
        {
            used.insert(ipv4->GetNAddresses(i) > 0 ? ipv4->GetAddress(i, 0).GetLocal().Get() : 0);
        }
    }
    const auto taken = [&used](uint32_t host) { return used.count(NETWORK_PREFIX | host) > 0; };
    uint32_t next = 1;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<RadioNetDevice>(devices.Get(i));
        while (taken(next))
        {
            ++next;
        }
        const uint32_t host = device->Compresses() ? device->GetId() : next;
        NS_ABORT_MSG_IF(taken(host),
                        "Compress needs the address "
                            << Ipv4Address(NETWORK_PREFIX | host)
                            << ", which is taken: compress on all nodes, of one deployment");
        used.insert(NETWORK_PREFIX | host);
        Ipv4AddressHelper(Ipv4Address(NETWORK_PREFIX), "255.255.0.0", Ipv4Address(host))
            .Assign(NetDeviceContainer(device));
    }
}

} // namespace

void
StackHelper::SetRoutingHelper(const Ipv4RoutingHelper& routing)
{
    m_routing.reset(routing.Copy());
}

std::string
StackHelper::FindPolicy(std::string type)
{
    for (const auto& [name, policy] : ForwardingPolicy::GetTypes())
    {
        type = name == type ? policy.GetName() : type;
    }
    TypeId found;
    NS_ABORT_MSG_UNLESS(
        TypeId::LookupByNameFailSafe(type, &found) && found.HasConstructor() &&
            found.IsChildOf(ForwardingPolicy::GetTypeId()),
        "There is no ForwardingPolicy named "
            << type << ": give it a TypeId with AddConstructor, and NS_OBJECT_ENSURE_REGISTERED");
    return type;
}

void
StackHelper::SetChannel(Ptr<Channel> channel)
{
    NS_ABORT_MSG_UNLESS(DynamicCast<SpectrumChannel>(channel) || DynamicCast<IdealChannel>(channel),
                        "SetChannel() needs a SpectrumChannel or an IdealChannel");
    m_channel = channel;
}

Ptr<Channel>
StackHelper::GetChannel() const
{
    NS_ABORT_MSG_IF(m_channel && (loss || stockChannel || cutoffDbm ||
                                  (ideal && !DynamicCast<IdealChannel>(m_channel))),
                    "With SetChannel(), leave loss, ideal, stockChannel and cutoffDbm alone, and "
                    "set the channel up yourself");
    return m_channel
               ? m_channel
               : RadioGroup::GetChannel({loss, ideal, idealRange, stockChannel, cutoffDbm, stream});
}

void
StackHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_settings.Set(name, value);
}

NetDeviceContainer
StackHelper::Install(Ptr<Node> node) const
{
    return Install(NodeContainer(node));
}

NetDeviceContainer
StackHelper::Install(const NodeContainer& nodes) const
{
    return Install(nodes, DeviceSettings::GetPlaces(nodes, nullptr, txPowerDbm));
}

NetDeviceContainer
StackHelper::Install(const NodeContainer& nodes, const Deployment& deployment) const
{
    return Install(nodes, DeviceSettings::GetPlaces(nodes, &deployment));
}

Ptr<NetDevice>
StackHelper::MakeDevice(const Ptr<Node>& node,
                        const Ptr<Channel>& channel,
                        DeviceSettings::Place place) const
{
    NS_ABORT_MSG_IF(node->GetObject<Ipv4>(),
                    "Node " << node->GetId()
                            << " has IPv4 already. Let StackHelper install it, and add other "
                               "interfaces afterwards");
    Ptr<RadioNetDevice> device;
    if (const auto idealChannel = DynamicCast<IdealChannel>(channel))
    {
        const auto made = CreateObject<IdealNetDevice>();
        made->SetMtu(idealLongFrames ? UINT16_MAX : made->GetMtu());
        made->Attach(node, idealChannel);
        device = made;
    }
    else
    {
        const auto made = CreateObject<Ipv4LrWpanNetDevice>();
        made->Attach(node, DynamicCast<SpectrumChannel>(channel));
        const auto csma = made->GetLrWpanDevice()->GetCsmaCa();
        csma->SetMacMaxBE(maxBackoffExponent);
        csma->SetMacMinBE(minBackoffExponent);
        csma->SetMacMaxCSMABackoffs(maxBackoffs);
        made->GetLrWpanDevice()->GetMac()->SetMacMaxFrameRetries(maxRetries);
        device = made;
    }
    device->SetAddress(RadioNetDevice::ToAddress(place.address));
    AodvGate& gate = AodvGate::Of(*device);
    m_settings.Apply(device);
    m_settings.Offer(device->GetRadio(), "Sensitivity", sensitivityDbm, DEFAULT_SENSITIVITY_DBM);
    m_settings.Offer(device->GetRadio(), "TxPower", place.txPowerDbm, DEFAULT_TX_POWER_DBM);
    // Whoever cuts the MAC's attempts wants to see what that loses.
    const StackHelper standard;
    if ((maxRetries < standard.maxRetries || maxBackoffs < standard.maxBackoffs) &&
        !m_settings.IsChosen("SecondChances"))
    {
        DerivedAttributes().Fill(gate, "ns3::orchard::AodvGate::SecondChances", "false");
    }
    if (m_policy)
    {
        gate.SetForwardingPolicy(m_policy->Create<ForwardingPolicy>());
    }
    if (jitter)
    {
        m_settings.Give(gate, "Jitter", TimeValue(*jitter), "jitter");
    }
    if (stockAodv)
    {
        m_settings.Give(*device, "RoutingAid", BooleanValue(false), "stockAodv");
    }
    return device;
}

NetDeviceContainer
StackHelper::Install(const NodeContainer& nodes,
                     const std::vector<DeviceSettings::Place>& places) const
{
    NS_ABORT_MSG_IF(m_routing && (expandingRing == true || helloInterval > Time()),
                    "With SetRoutingHelper(), set hellos and rings on that helper");
    AodvNeeds needs;
    needs.helloInterval = helloInterval;
    needs.expandingRing = expandingRing;
    needs.stock = stockAodv;
    needs.CheckChoices();

    const Ptr<Channel> channel = GetChannel();
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    m_routing ? internet.SetRoutingHelper(*m_routing)
              : internet.SetRoutingHelper(WiredSubnetAodvHelper());
    NetDeviceContainer devices;
    bool aided = true;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        const auto device = DynamicCast<RadioNetDevice>(MakeDevice(node, channel, places[i]));
        internet.Install(node);
        const AodvGate& gate = AodvGate::Of(*device);
        aided = gate.Suits() && device->IsAided();
        NS_ABORT_MSG_UNLESS(
            aided || gate.GetJitter().IsZero(),
            "The jitter is part of the RoutingAid for AODV: leave it alone without that");
        AssignStreams(NetDeviceContainer(device), RadioGroup::GetStream(*node, stream));
        devices.Add(device);
    }
    AssignAddresses(devices);

    StackNeeds derived{!stockAodv,
                       aided && !m_routing && !jitter && !m_settings.IsChosen("Jitter")};
    derived.scale = scale;
    if (!m_routing)
    {
        derived.aodv = needs;
    }
    RadioGroup::Of(channel)->Join({devices.Begin(), devices.End()}, StackFollower{derived});
    return devices;
}

int64_t
StackHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    NodeContainer nodes;
    std::for_each(devices.Begin(), devices.End(), [&nodes](const auto& device) {
        nodes.Add(device->GetNode());
    });
    return AssignStreams(nodes, stream);
}

int64_t
StackHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t next = stream;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto device = RadioNetDevice::Of(*node);
        NS_ABORT_MSG_UNLESS(device, "Install the stack before assigning its streams");
        next += device->AssignStreams(next);
        next += (*node)->GetObject<ArpL3Protocol>()->AssignStreams(next);
        next += AssignAodvStreams(**node, next);
    }
    return next - stream;
}

void
StackHelper::EnablePcapInternal(std::string prefix,
                                Ptr<NetDevice> device,
                                bool promiscuous,
                                bool explicitFilename)
{
    if (DynamicCast<RadioNetDevice>(device))
    {
        TracePcap(device,
                  explicitFilename ? prefix : PcapHelper().GetFilenameFromDevice(prefix, device),
                  promiscuous);
    }
}

void
StackHelper::EnableAsciiInternal(Ptr<OutputStreamWrapper> output,
                                 std::string prefix,
                                 Ptr<NetDevice> device,
                                 bool explicitFilename)
{
    if (DynamicCast<RadioNetDevice>(device))
    {
        AsciiTraceHelper ascii;
        TraceAscii(
            device,
            output ? output
                   : ascii.CreateFileStream(
                         explicitFilename ? prefix : ascii.GetFilenameFromDevice(prefix, device)));
    }
}

} // namespace ns3::orchard
