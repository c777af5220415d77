// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-zigbee-network-helper.h"

#include "../model/zigbee/orchard-zigbee-transport.h"

#if ORCHARD_HAVE_ZIGBEE

#include "ns3/double.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/zigbee-helper.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** The exponent for a scan of 138 ms, in which some 50 routers can answer. */
constexpr uint8_t JOIN_SCAN_DURATION = 3;
/** The MAC asks for its association's result after 492 ms, and confirms only some failures. */
constexpr int64_t ASSOCIATION_MS = 550;
/** Four scans of 31 ms. */
constexpr int64_t FORMATION_MS = 200;
/** The installer gives up after so many rounds in which no node has joined. */
constexpr size_t VAIN_ROUNDS = 8;

} // namespace

ZigbeeNetworkHelper::ZigbeeNetworkHelper(const NetDeviceContainer& devices, Time jitter)
{
    NS_ABORT_MSG_IF(devices.GetN() == 0, "A ZigBee network needs a device");
    // The network layer reads its jitter only when it is made.
    DoubleValue stock;
    CreateObject<zigbee::ZigbeeNwk>()->GetAttribute("NwkcMaxRREQJitter", stock);
    const ObjectFactory factory("ns3::zigbee::ZigbeeNwk",
                                "NwkcMaxRREQJitter",
                                DoubleValue(stock.Get() + 1000 * jitter.GetSeconds()));
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        Member member{(*device)->GetNode(),
                      Radio::Of(*device),
                      factory.Create<zigbee::ZigbeeNwk>()};
        NS_ABORT_MSG_UNLESS(member.radio && DynamicCast<lrwpan::LrWpanNetDevice>(*device),
                            "ZigbeeNetworkHelper needs the devices that RadioHelper returned, with "
                            "the default MAC");
        ZigbeeHelper().Install(NetDeviceContainer(*device)).Get(0)->SetNwk(member.nwk);
        member.node->AggregateObject(CreateObject<ZigbeeShim>());
        const auto directory = [this](NodeId node) { return Find(node).nwk->GetNetworkAddress(); };
        const auto transport = CreateObject<ZigbeeTransport>(member.nwk,
                                                             directory,
                                                             jitter + MilliSeconds(stock.Get()));
        member.node->AggregateObject(transport);
        member.transport = PeekPointer(transport);
        m_order.push_back(member.radio->GetId());
        m_members[m_order.back()] = member;
    }
    Simulator::ScheduleNow(&ZigbeeNetworkHelper::Connect, this);
}

void
ZigbeeNetworkHelper::Connect()
{
    for (const auto& [id, member] : m_members)
    {
        ZigbeeShim::Insert(member.node);
        member.nwk->SetNlmeNetworkDiscoveryConfirmCallback(
            MakeCallback(&ZigbeeNetworkHelper::OnScanned, this));
        // This takes the place of ZigBee's application support layer.
        member.nwk->SetNldeDataIndicationCallback(MakeCallback(&ZigbeeNetworkHelper::OnData, this));
        member.nwk->SetNldeDataConfirmCallback({});
    }
}

const ZigbeeNetworkHelper::Member&
ZigbeeNetworkHelper::Find(NodeId node) const
{
    const auto found = m_members.find(node);
    NS_ABORT_MSG_IF(found == m_members.end(), "No ZigBee node was given the address " << node);
    return found->second;
}

void
ZigbeeNetworkHelper::Join(Time until)
{
    m_until = until;
    Simulator::ScheduleNow(&ZigbeeNetworkHelper::Form, this);
}

void
ZigbeeNetworkHelper::Form()
{
    const Member& first = Find(m_order.front());
    const uint8_t channel = first.radio->GetChannelNumber();
    first.node->GetObject<ZigbeeShim>()->FormOn(channel);
    zigbee::NlmeNetworkFormationRequestParams params;
    // With one channel ns-3 reads a mask that it never set, so it also scans a neighbor.
    params.m_scanChannelList.channelsField = {3U << std::min<uint8_t>(channel, 25)};
    params.m_scanDuration = 0;
    params.m_distributedNetwork = true;
    params.m_distributedNetworkAddress = ToShortAddress(m_order.front());
    first.nwk->NlmeNetworkFormationRequest(params);
    Simulator::Schedule(MilliSeconds(FORMATION_MS), &ZigbeeNetworkHelper::ScanNext, this);
}

void
ZigbeeNetworkHelper::WhenQuiet(void (ZigbeeNetworkHelper::*step)())
{
    if (std::none_of(m_members.begin(), m_members.end(), [](const auto& entry) {
            return entry.second.radio->GetPending() > 0;
        }))
    {
        Simulator::Schedule(MilliSeconds(1), step, this);
    }
    else if (Simulator::Now() < m_until)
    {
        Simulator::Schedule(MilliSeconds(5), &ZigbeeNetworkHelper::WhenQuiet, this, step);
    }
}

void
ZigbeeNetworkHelper::ScanNext()
{
    while (Simulator::Now() + Seconds(1) < m_until &&
           ++m_turn - m_lastJoin <= VAIN_ROUNDS * m_order.size())
    {
        m_joining = m_order[m_turn % m_order.size()];
        if (const Member& member = Find(m_joining); !HasJoined(m_joining))
        {
            zigbee::NlmeNetworkDiscoveryRequestParams params;
            params.m_scanChannelList.channelsField = {1U << member.radio->GetChannelNumber()};
            params.m_scanDuration = JOIN_SCAN_DURATION;
            member.nwk->NlmeNetworkDiscoveryRequest(params);
            return;
        }
    }
}

void
ZigbeeNetworkHelper::OnScanned(zigbee::NlmeNetworkDiscoveryConfirmParams params)
{
    if (params.m_netDescList.empty())
    {
        WhenQuiet(&ZigbeeNetworkHelper::ScanNext);
        return;
    }
    m_network = params.m_netDescList.front().m_extPanId;
    WhenQuiet(&ZigbeeNetworkHelper::Associate);
}

void
ZigbeeNetworkHelper::Associate()
{
    zigbee::CapabilityInformation capability;
    capability.SetDeviceType(zigbee::ROUTER);
    zigbee::NlmeJoinRequestParams params{};
    params.m_rejoinNetwork = zigbee::ASSOCIATION;
    params.m_extendedPanId = m_network;
    params.m_capabilityInfo = capability.GetCapability();
    Find(m_joining).nwk->NlmeJoinRequest(params);
    Simulator::Schedule(MilliSeconds(ASSOCIATION_MS),
                        &ZigbeeNetworkHelper::WhenQuiet,
                        this,
                        &ZigbeeNetworkHelper::StartRouter);
}

void
ZigbeeNetworkHelper::StartRouter()
{
    if (HasJoined(m_joining))
    {
        m_lastJoin = m_turn;
        Find(m_joining).nwk->NlmeStartRouterRequest({});
    }
    WhenQuiet(&ZigbeeNetworkHelper::ScanNext);
}

bool
ZigbeeNetworkHelper::HasJoined(NodeId node) const
{
    return Find(node).transport->HasJoined();
}

void
ZigbeeNetworkHelper::Discover(NodeId concentrator) const
{
    Find(concentrator).transport->FormRoutes(0);
}

bool
ZigbeeNetworkHelper::HasRoute(NodeId source, NodeId destination) const
{
    return Find(source).transport->HasRoute(destination);
}

std::optional<uint64_t>
ZigbeeNetworkHelper::Send(NodeId source, NodeId destination, const Bytes& bytes) const
{
    if (!HasRoute(source, destination))
    {
        return std::nullopt;
    }
    const auto packet = Create<Packet>(bytes.data(), bytes.size());
    Find(source).transport->Send(0, packet, destination);
    return packet->GetUid();
}

void
ZigbeeNetworkHelper::SetReceiver(Receiver receiver)
{
    m_receiver = std::move(receiver);
}

void
ZigbeeNetworkHelper::OnData(zigbee::NldeDataIndicationParams params, Ptr<Packet> packet)
{
    const NodeId source = ToNodeId(params.m_srcAddr);
    const NodeId destination = ToNodeId(params.m_dstAddr);
    if (const auto member = m_members.find(destination); member != m_members.end())
    {
        member->second.transport->Receive(source, BytesOf(*packet));
    }
    if (m_receiver)
    {
        m_receiver(source, destination, BytesOf(*packet));
    }
}

ZigbeeCounts
ZigbeeNetworkHelper::GetCounts() const
{
    ZigbeeCounts sums;
    for (const auto& [id, member] : m_members)
    {
        const ZigbeeCounts& counts = member.node->GetObject<ZigbeeShim>()->GetCounts();
        sums.keptAddresses += counts.keptAddresses;
        sums.withheldBeacons += counts.withheldBeacons;
        sums.weakRequests += counts.weakRequests;
        sums.unrouted += member.transport->GetUnrouted();
        sums.ownFrames += counts.ownFrames;
    }
    return sums;
}

} // namespace ns3::orchard

#endif
