// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-stack-helper.h"

#include "../model/aodv/orchard-aodv-gate.h"
#include "../model/aodv/orchard-aodv-transport.h"
#include "../model/ipv4/orchard-header-compression.h"
#include "../model/tree/orchard-tree-transport.h"
#include "orchard-radio-group.h"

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
StackHelper::SetRoutingHelper(const Ipv4RoutingHelper& helper)
{
    m_routing.reset(helper.Copy());
}

std::string
StackHelper::FindPolicy(const std::string& type)
{
    return FindType(ForwardingPolicy::GetTypes(), type, "ForwardingPolicy").GetName();
}

void
StackHelper::SetChannel(Ptr<Channel> channel)
{
    m_channel = channel;
}

Ptr<Channel>
StackHelper::GetChannel() const
{
    NS_ABORT_MSG_IF(
        m_channel && (loss || stockChannel),
        "With SetChannel(), leave loss and stockChannel alone, and set the channel up yourself");
    return m_channel
               ? m_channel
               : RadioGroup::GetChannel({loss, HasIdealMac(), idealRange, stockChannel, stream});
}

NetDeviceContainer
StackHelper::Install(Ptr<Node> node) const
{
    return Install(NodeContainer(node));
}

NetDeviceContainer
StackHelper::Install(const NodeContainer& nodes) const
{
    return Install(nodes, GetPlaces(nodes, nullptr));
}

NetDeviceContainer
StackHelper::Install(const NodeContainer& nodes, const Deployment& deployment) const
{
    return Install(nodes, GetPlaces(nodes, &deployment));
}

void
StackHelper::SetUpAid(RadioNetDevice& device) const
{
    if (stockAodv)
    {
        const bool chosen = m_attributes.count("RoutingAid") > 0 ||
                            ChosenDefault("ns3::orchard::RadioNetDevice::RoutingAid");
        NS_ABORT_MSG_IF(chosen && device.GetRoutingAid(),
                        "stockAodv and the attribute RoutingAid disagree: set only one");
        device.SetAttribute("RoutingAid", BooleanValue(false));
    }
    const auto gate = device.GetObject<AodvGate>();
    NS_ABORT_MSG_IF(gate && !device.GetRoutingAid() && !gate->GetJitter().IsZero(),
                    "The jitter is part of the RoutingAid for AODV: leave it alone without that");
    if (m_policy)
    {
        NS_ABORT_MSG_UNLESS(gate,
                            "A forwarding policy needs AODV with the module's own routing aid");
        gate->SetForwardingPolicy(m_policy->Create<ForwardingPolicy>());
    }
}

void
StackHelper::AddTransport(RadioNetDevice& device) const
{
    UdpTransport::Options options{scale, stockAodv, {}};
    for (const auto& [name, value] : m_attributes)
    {
        options.chosen.insert(name);
    }
    const Ptr<Node> node = device.GetNode();
    if (AodvTransport::Suits(*node))
    {
        node->AggregateObject(
            CreateObject<AodvTransport>(device, options, !m_routing, expandingRing));
    }
    else
    {
        node->AggregateObject(CreateObject<UdpTransport>(device, options));
    }
}

NetDeviceContainer
StackHelper::InstallTree(const NodeContainer& nodes, const std::vector<Place>& places) const
{
    NS_ABORT_MSG_IF(m_routing || m_policy || stockAodv || expandingRing == true,
                    "The tree has no IPv4 routing, forwarding policy or rings: leave those alone");
    const Ptr<Channel> channel = GetChannel();
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        devices.Add(MakeRadio(node, channel, places[i], CreateObject<RadioNetDevice>()));
        const auto tree = CreateObject<TreeTransport>();
        node->AggregateObject(tree);
        tree->Attach(*Radio::Of(node), scale);
        AssignStreams(NodeContainer(node), RadioGroup::GetStream(*node, stream));
    }
    RadioGroup::Of(channel)->Join(devices);
    return devices;
}

NetDeviceContainer
StackHelper::Install(const NodeContainer& nodes, const std::vector<Place>& places) const
{
    if (routing == "tree")
    {
        return InstallTree(nodes, places);
    }
    NS_ABORT_MSG_UNLESS(routing == "aodv",
                        "StackHelper::routing must be aodv or tree, not " << routing);
    NS_ABORT_MSG_IF(m_routing && expandingRing == true,
                    "With SetRoutingHelper(), set the rings on that helper");
    const Ptr<Channel> channel = GetChannel();
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(WiredSubnetAodvHelper());
    if (m_routing)
    {
        internet.SetRoutingHelper(*m_routing);
    }
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        NS_ABORT_MSG_IF(node->GetObject<Ipv4>(),
                        "Node " << node->GetId()
                                << " has IPv4 already. Let StackHelper install it, and add other "
                                   "interfaces afterwards");
        const auto device = CreateObject<RadioNetDevice>();
        device->AggregateObject(m_aid.Create<RoutingAid>());
        devices.Add(MakeRadio(node, channel, places[i], device));
        internet.Install(node);
        SetUpAid(*device);
        AssignStreams(NodeContainer(node), RadioGroup::GetStream(*node, stream));
    }
    AssignAddresses(devices);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        AddTransport(*RadioNetDevice::Of(nodes.Get(i)));
    }
    RadioGroup::Of(channel)->Join(devices);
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
        next += device->GetRadio().AssignStreams(next);
        if (const auto tree = (*node)->GetObject<TreeTransport>())
        {
            next += tree->AssignStreams(next);
            continue;
        }
        next += (*node)->GetObject<ArpL3Protocol>()->AssignStreams(next);
        next += AodvTransport::AssignStreams(**node, next);
    }
    return next - stream;
}

} // namespace ns3::orchard
