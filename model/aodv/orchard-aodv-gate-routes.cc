// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of AodvGate that keeps routes in step with what the link layer finds. */

#include "orchard-aodv-gate.h"
#include "orchard-aodv-messages.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardAodvRoutes");

std::optional<Time>
AodvGate::GetSecondChance(const Frame& packet, TxEvent fate, unsigned times)
{
    // The longest pause, which is enough to part two hidden senders.
    const double pauseUs = 7.5 * GetRadio().GetMac().GetTiming().hop.GetMicroSeconds();
    // A flood keeps the channel busy only for a moment. Other traffic may be an overload.
    const bool flooded =
        fate == TxEvent::CCA_FAILURE && times == 1 && Simulator::Now() < m_floodUntil;
    const bool lasting = m_sinks.count(packet.ipDestination) > 0 || m_keepsWaysBack;
    const bool faded =
        fate == TxEvent::NO_ACK && lasting && times < m_guard.GetTolerance(packet.destination);
    if (!m_secondChances || !(flooded || faded))
    {
        return std::nullopt;
    }
    Count(Intervention::RESENT, packet);
    return MicroSeconds(GetRadio().GetRandom().GetValue(0, pauseUs));
}

void
AodvGate::BreakLoop(const Frame& packet)
{
    // ns-3's AODV does not count up a broken route's sequence number, so those who relay by this
    // node can answer its search.
    if (const auto nextHop = GetDevice().FindNextHop(packet.ipDestination))
    {
        m_relayedTo.insert(packet.ipDestination);
        Inject(MakeRouteErrors(*nextHop, {packet.ipDestination}, GetDevice().GetIpv4Address()),
               packet.source);
    }
}

void
AodvGate::KeepRoute(const Frame& flood)
{
    m_sinks.insert(flood.originator);
    // A reverse route lasts seconds, unless it is used.
    Count(Intervention::HINTED, flood);
    if (GetDevice().FindNextHop(flood.originator))
    {
        return;
    }
    // A RREQ does not revive a route that has just broken, or is being sought. A RREP does.
    UintegerValue diameter;
    GetAodv()->GetAttribute("NetDiameter", diameter);
    const uint8_t hops = std::min<uint64_t>(diameter.Get(), UINT8_MAX) - flood.timeToLive;
    Count(Intervention::INJECTED, flood);
    GetDevice().PassUp(MakeReverseReply(flood, hops, GetDevice().GetIpv4Address()),
                       PROTOCOL_IPV4,
                       flood.source);
    GetDevice().FindNextHop(flood.originator); // Which counts as a use
}

void
AodvGate::KeepWayBack(const Frame& packet)
{
    constexpr uint8_t FIRST_TIME_TO_LIVE = 64; // ns-3's DefaultTtl
    const Ipv4Address self = GetDevice().GetIpv4Address();
    const Ipv4Address neighbor = m_guard.GetAddress(packet.source);
    if (neighbor.IsAny() || packet.ipSource == self || m_sinks.count(packet.ipSource) > 0)
    {
        return;
    }
    const auto nextHop = GetDevice().FindNextHop(packet.ipSource);
    if (nextHop == neighbor)
    {
        return;
    }
    if (nextHop) // AODV takes no other route while that one is valid
    {
        Inject(MakeRouteErrors(*nextHop, {packet.ipSource}, self), packet.source);
    }
    Frame reversed = packet;
    reversed.originator = packet.ipSource;
    reversed.ipSource = neighbor;
    const uint8_t hops = std::max(0, FIRST_TIME_TO_LIVE - packet.timeToLive);
    Count(Intervention::INJECTED, packet);
    LearnAddress(reversed);
    GetDevice().PassUp(MakeReverseReply(reversed, hops, self), PROTOCOL_IPV4, packet.source);
    GetDevice().FindNextHop(packet.ipSource); // Which counts as a use
}

void
AodvGate::ReportLostRoutes()
{
    for (const Ipv4Address sink : std::exchange(m_relayedTo, {}))
    {
        if (GetDevice().FindNextHop(sink))
        {
            m_relayedTo.insert(sink);
        }
        else
        {
            BroadcastRouteError(GetDevice(), sink);
        }
    }
}

void
AodvGate::LearnAddress(const Frame& message)
{
    const Ptr<ArpCache> cache = GetDevice().GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(message.ipSource);
    if (entry && !entry->IsDead() && !(entry->IsAlive() && entry->IsExpired()))
    {
        return;
    }
    if (entry)
    {
        cache->Remove(entry);
    }
    entry = cache->Add(message.ipSource); // A new entry is alive
    entry->SetMacAddress(RadioNetDevice::ToAddress(message.source));
    entry->UpdateSeen();
    if (SparesArp())
    {
        entry->MarkPermanent();
    }
    Count(Intervention::HINTED, message);
}

void
AodvGate::OnAcknowledged(const Frame& packet)
{
    // AODV gives a next hop up unless it hears from it, even in the middle of a flow. RFC 3561,
    // section 6.10, lets an ACK serve, and any packet for this node from the neighbor has that
    // effect.
    const Ipv4Address neighbor = m_guard.GetAddress(packet.destination);
    m_guard.NoteAcknowledged(packet.destination);
    if (packet.ipSource == GetDevice().GetIpv4Address() && m_sinks.count(packet.ipDestination) > 0)
    {
        GetRadio().GetMac().SetTimeSource(packet.destination);
    }
    if (m_linkFeedback && !neighbor.IsAny())
    {
        using Routing = Ipv4RoutingProtocol;
        Ipv4Header header;
        header.SetSource(neighbor);
        header.SetDestination(GetDevice().GetIpv4Address());
        Count(Intervention::HINTED, packet);
        GetAodv()->RouteInput(Create<Packet>(),
                              header,
                              &GetDevice(),
                              Routing::UnicastForwardCallback(),
                              Routing::MulticastForwardCallback(),
                              MakeCallback(+[](Ptr<const Packet>, const Ipv4Header&, uint32_t) {}),
                              Routing::ErrorCallback());
    }
}

void
AodvGate::OnMacGivesUp(NodeId neighbor)
{
    // Routes that a flood has formed are dear, and one loss in a fade says little about a link.
    const bool patient = m_secondChances && (!m_sinks.empty() || m_keepsWaysBack);
    if (m_linkFeedback && (!patient || m_guard.NoteFailure(neighbor)))
    {
        ScheduleBreak(neighbor);
    }
}

void
AodvGate::OnArpGivesUp(Ptr<const Packet> packet)
{
    // Data keep their route alive, and would be lost on it for ever. AODV's own messages do not.
    const Frame frame = FrameClassifier::Shared().Classify(*packet, PROTOCOL_IPV4);
    if (m_linkFeedback && GetRadio().IsOn() && frame.kind == FrameKind::DATA)
    {
        for (NodeId neighbor : m_guard.NoteUnresolved(frame, *GetDevice().GetArpCache()))
        {
            ScheduleBreak(neighbor);
        }
    }
}

void
AodvGate::ScheduleBreak(NodeId neighbor)
{
    // A node asserts that it receives in its own context, and a script can send from any.
    const uint32_t node = GetDevice().GetNode()->GetId();
    Simulator::ScheduleWithContext(node, Time(), &AodvGate::BreakLink, this, neighbor);
}

void
AodvGate::BreakLink(NodeId neighbor)
{
    NS_LOG_INFO(GetDevice().GetId() << " gives up on " << neighbor);
    Inject(m_guard.BreakLink(neighbor, GetDevice().GetIpv4Address()), neighbor);
}

void
AodvGate::Inject(const std::vector<Ptr<Packet>>& errors, NodeId neighbor)
{
    for (const auto& error : errors)
    {
        GetDevice().NotifyIntervention(Intervention::INJECTED);
        GetDevice().PassUp(error, PROTOCOL_IPV4, neighbor);
    }
    ReportLostRoutes();
}

} // namespace ns3::orchard
