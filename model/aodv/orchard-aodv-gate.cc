// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-gate.h"

#include "ns3/orchard-aodv-messages.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardAodvGate");
NS_OBJECT_ENSURE_REGISTERED(AodvGate);

namespace
{

/** A RREQ at the sensitivity is held for so many jitters: longer than a few good hops take. */
constexpr double HOLD_JITTERS = 3;
constexpr double MAX_HOLD_JITTERS = 4;
/** A link with this share of WeakLinkMargin is worth more than a detour. */
constexpr double DIRECT_MARGIN_SHARE = 0.4;
/** The longest pause before a packet is sent again: enough to part two hidden senders. */
constexpr double SECOND_CHANCE_US = 30000;

} // namespace

TypeId
AodvGate::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::AodvGate")
            .SetParent<Object>()
            .SetGroupName("Orchard")
            .AddAttribute("Jitter",
                          "A forwarded RREQ waits a uniform random time up to this, beyond AODV's "
                          "own 0 to 10 ms",
                          TimeValue(Time()),
                          MakeTimeAccessor(&AodvGate::m_jitter),
                          MakeTimeChecker(Time()))
            .AddAttribute(
                "WeakLinkMargin",
                "A new RREQ less than this over the sensitivity reaches AODV late, by three times "
                "Jitter at the sensitivity, so that routes form on strong links (dB)",
                DoubleValue(15),
                MakeDoubleAccessor(&AodvGate::m_weakLinkMarginDb),
                MakeDoubleChecker<double>(0))
            .AddAttribute("LinkFeedback",
                          "Make AODV drop its routes by a neighbor that the MAC or ARP gives up on",
                          BooleanValue(true),
                          MakeBooleanAccessor(&AodvGate::m_linkFeedback),
                          MakeBooleanChecker())
            .AddAttribute("SecondChances",
                          "Give the MAC a data packet again after a fade or a flood, before its "
                          "link is judged",
                          BooleanValue(true),
                          MakeBooleanAccessor(&AodvGate::m_secondChances),
                          MakeBooleanChecker());
    return tid;
}

AodvGate&
AodvGate::Of(RadioNetDevice& device)
{
    if (!device.GetObject<AodvGate>())
    {
        const auto gate = CreateObject<AodvGate>(device);
        device.AggregateObject(gate);
        device.SetRoutingAid(*gate);
    }
    return *device.GetObject<AodvGate>();
}

AodvGate::AodvGate(RadioNetDevice& device)
    : m_device(device)
{
}

Time
AodvGate::GetJitter() const
{
    return m_jitter;
}

Ptr<Ipv4RoutingProtocol>
AodvGate::GetAodv() const
{
    return m_device.GetNode()->GetObject<aodv::RoutingProtocol>();
}

bool
AodvGate::Suits() const
{
    return static_cast<bool>(GetAodv());
}

void
AodvGate::FormRoutes(uint32_t round)
{
    FloodRoutesTo(&m_device, round);
}

void
AodvGate::NoteOutgoing(const Frame& packet)
{
    if (packet.destination != BROADCAST)
    {
        m_guard.NoteSent(packet);
    }
    if (packet.kind == FrameKind::RREQ)
    {
        if (m_device.GetRadio().IsActive())
        {
            StayAwakeFor(packet);
        }
        m_guard.NoteRequest(packet, GetMemory());
    }
    if (packet.kind == FrameKind::DATA && m_sinks.count(packet.ipDestination) > 0 &&
        packet.ipSource != m_device.GetIpv4Address())
    {
        m_relayedTo.insert(packet.ipDestination);
    }
}

Time
AodvGate::Depart(const Frame& packet)
{
    NoteOutgoing(packet);
    // AODV's hellos all start within 0.1 s of one another, and stay in step.
    const bool forwarded = packet.kind == FrameKind::RREQ && packet.originator != packet.ipSource;
    if ((!forwarded && packet.kind != FrameKind::HELLO) || GetJitter().IsZero())
    {
        return {};
    }
    Count(Intervention::DELAYED, packet);
    return MicroSeconds(m_device.GetRadio().GetRandom().GetValue(0, GetJitter().GetMicroSeconds()));
}

Time
AodvGate::GetRoundTrip() const
{
    TimeValue roundTrip;
    GetAodv()->GetAttribute("NetTraversalTime", roundTrip);
    return roundTrip.Get();
}

Time
AodvGate::GetPatience(const Frame& packet) const
{
    // A RREQ that has waited for the next window belongs to a search that is long over.
    return packet.IsFlood() && m_device.GetRadio().IsScheduled() ? GetRoundTrip() : Time::Max();
}

Time
AodvGate::GetSearchTime() const
{
    // Each retry waits twice as long as the one before.
    UintegerValue floods;
    GetAodv()->GetAttribute("RreqRetries", floods);
    return GetRoundTrip() * ((int64_t{1} << std::min<uint64_t>(floods.Get(), 16)) - 1);
}

bool
AodvGate::GivesSecondChances() const
{
    return m_secondChances;
}

std::optional<Time>
AodvGate::GetSecondChance(const Frame& packet, TxEvent fate, unsigned times)
{
    // A flood keeps the channel busy only for a moment. Other traffic may be an overload.
    const bool flooded =
        fate == TxEvent::CCA_FAILURE && times == 1 && Simulator::Now() < m_floodUntil;
    const bool faded = fate == TxEvent::NO_ACK && m_sinks.count(packet.ipDestination) > 0 &&
                       times < m_guard.GetTolerance(packet.destination);
    if (!m_secondChances || !(flooded || faded))
    {
        return std::nullopt;
    }
    Count(Intervention::RESENT, packet);
    return MicroSeconds(m_device.GetRadio().GetRandom().GetValue(0, SECOND_CHANCE_US));
}

void
AodvGate::SetForwardingPolicy(Ptr<ForwardingPolicy> policy)
{
    m_policy = policy;
    // The node chooses its aid when it is initialized, which is scheduled by now.
    Simulator::ScheduleNow(&AodvGate::CheckPolicyIsAsked, Ptr<AodvGate>(this));
}

void
AodvGate::CheckPolicyIsAsked() const
{
    NS_ABORT_MSG_IF(m_policy && !dynamic_cast<AodvGate*>(m_device.GetRoutingAid()),
                    "A forwarding policy needs AODV with the module's own routing aid");
}

void
AodvGate::DoDispose()
{
    m_policy = nullptr;
    Object::DoDispose();
}

Time
AodvGate::GetMemory() const
{
    return Seconds(30) + 20 * GetJitter();
}

void
AodvGate::NoteCopy(const Incoming& incoming, bool fit)
{
    const Frame& frame = incoming.frame;
    if (m_policy && fit)
    {
        m_fitNeighbors.insert(frame.source);
    }
    if (m_policy && frame.IsFlood())
    {
        const Time now = Simulator::Now();
        for (auto flood = m_floods.begin(); flood != m_floods.end();)
        {
            const bool over = flood->second.copies.back().time + GetMemory() < now;
            flood = over ? m_floods.erase(flood) : std::next(flood);
        }
        m_floods[{frame.originator, frame.requestId}].copies.push_back(
            {frame.source, incoming.rssiDbm, now, frame.timeToLive, fit});
    }
}

std::function<bool()>
AodvGate::Reconsider(const Frame& packet)
{
    if (!m_policy || !packet.IsFlood() || packet.originator == packet.ipSource)
    {
        return nullptr;
    }
    return [this, key = std::pair(packet.originator, packet.requestId), target = packet.target] {
        const auto heard = m_floods.find(key);
        return heard == m_floods.end() || m_policy->ShouldForward({heard->second.copies,
                                                                   key.first,
                                                                   target,
                                                                   m_fitNeighbors.size(),
                                                                   m_device.GetNode()});
    };
}

void
AodvGate::Count(Intervention intervention, const Frame& frame) const
{
    NS_LOG_INFO(m_device.GetId() << ": " << INTERVENTION_NAMES[static_cast<size_t>(intervention)]
                                 << ", " << FRAME_KIND_NAMES[static_cast<size_t>(frame.kind)]
                                 << " from " << frame.source);
    m_device.NotifyIntervention(intervention);
}

void
AodvGate::StayAwakeFor(const Frame& request) const
{
    Radio& radio = m_device.GetRadio();
    if (radio.IsScheduled() && request.IsFlood() &&
        m_guard.Classify(request) == RouteGuard::Novelty::NEW)
    {
        radio.KeepAwake(GetRoundTrip() + Seconds(1));
    }
}

void
AodvGate::Admit(const Incoming& incoming)
{
    const Frame& frame = incoming.frame;
    // One lucky frame must not make a link look good.
    const double meanDbm = m_guard.NoteReceived(frame, incoming.rssiDbm);
    const double heardDbm = std::min<double>(meanDbm, incoming.rssiDbm);
    const double wayBackDbm = m_device.GetRadio().GetWayBackDbm(frame.source, heardDbm);
    NoteCopy(incoming, IsFit(frame.source, wayBackDbm));
    StayAwakeFor(frame);
    if (frame.IsFlood())
    {
        m_floodUntil = Simulator::Now() + GetJitter();
    }
    if (const Time hold = GetHold(frame, wayBackDbm - m_guard.GetPenaltyDb(frame.source));
        hold.IsZero())
    {
        Deliver(incoming, wayBackDbm);
    }
    else
    {
        Count(Intervention::DELAYED, frame);
        Simulator::Schedule(hold, &AodvGate::Deliver, this, incoming, wayBackDbm);
    }
}

Time
AodvGate::GetHold(const Frame& frame, double wayBackDbm) const
{
    const double marginDb = m_weakLinkMarginDb;
    if (frame.kind != FrameKind::RREQ || marginDb == 0 ||
        m_guard.Classify(frame) != RouteGuard::Novelty::NEW)
    {
        return {};
    }
    const double shortfall =
        (m_device.GetRadio().GetSensitivity() + marginDb - wayBackDbm) / marginDb;
    const double jitters = HOLD_JITTERS * shortfall * shortfall * shortfall;
    return MicroSeconds(GetJitter().GetMicroSeconds() * std::clamp(jitters, 0.0, MAX_HOLD_JITTERS));
}

bool
AodvGate::IsFit(NodeId neighbor, double wayBackDbm) const
{
    return m_device.Reaches(neighbor, wayBackDbm) && !m_guard.IsShunned(neighbor);
}

bool
AodvGate::SpoilsRoute(const Frame& frame, double wayBackDbm) const
{
    const bool hello = frame.kind == FrameKind::HELLO;
    if (!hello && (frame.kind != FrameKind::RREQ || m_sinks.count(frame.ipSource) == 0))
    {
        return false;
    }
    if (!IsFit(frame.source, wayBackDbm))
    {
        return true;
    }
    const double marginDb =
        DIRECT_MARGIN_SHARE * m_weakLinkMarginDb + m_guard.GetPenaltyDb(frame.source);
    const bool renewal = frame.IsFlood() && frame.originator == frame.ipSource &&
                         m_guard.Classify(frame) == RouteGuard::Novelty::NEW;
    const bool good = m_device.Reaches(frame.source, wayBackDbm - marginDb);
    // A louder node's hello says little about the way back.
    const bool doubtful = hello && m_device.GetRadio().IsLouder(frame.source);
    if (renewal || (good && !doubtful))
    {
        return false;
    }
    // A hello over a poor link may keep a route alive, but not make one.
    const auto nextHop = m_device.FindNextHop(frame.ipSource);
    return nextHop ? *nextHop != frame.ipSource : hello && !good;
}

bool
AodvGate::ShouldWithhold(const Frame& frame, double wayBackDbm) const
{
    if (SpoilsRoute(frame, wayBackDbm))
    {
        return true;
    }
    const bool fit = IsFit(frame.source, wayBackDbm);
    // All that AODV takes from an advertisement or a repeated RREQ is a route to its
    // sender.
    if (!frame.IsFlood())
    {
        return !fit && frame.kind == FrameKind::RREQ;
    }
    const auto novelty = m_guard.Classify(frame);
    // The routes of a landmark's flood are kept for hours, so it waits for a copy over a fit link.
    const bool formation = frame.target.Get() == NOBODY;
    const bool unknownToAodv = formation && frame.originator == m_device.GetIpv4Address();
    return novelty == RouteGuard::Novelty::FORGOTTEN || unknownToAodv ||
           (!fit && (formation || novelty == RouteGuard::Novelty::KNOWN));
}

void
AodvGate::Deliver(const Incoming& incoming, double wayBackDbm)
{
    const Frame& frame = incoming.frame;
    if (ShouldWithhold(frame, wayBackDbm))
    {
        Count(Intervention::WITHHELD, frame);
        return;
    }
    const bool newRequest =
        frame.kind == FrameKind::RREQ && m_guard.Classify(frame) == RouteGuard::Novelty::NEW;
    if (newRequest)
    {
        StayAwakeFor(frame);
        m_guard.NoteRequest(frame, GetMemory());
    }
    // Many nodes answer such a request at once, and ARP's timers do not stop for sleep.
    if ((newRequest && frame.othersMayReply) ||
        (frame.aodvBytes > 0 && m_device.GetRadio().IsScheduled()))
    {
        LearnAddress(frame);
    }
    m_device.PassUp(incoming.packet, incoming.protocol, frame.source);
    if (newRequest && frame.target.Get() == NOBODY)
    {
        KeepRoute(frame);
    }
    if (frame.kind == FrameKind::RERR)
    {
        ReportLostRoutes();
    }
    if (frame.kind == FrameKind::DATA && m_sinks.count(frame.ipDestination) > 0 &&
        frame.ipSource == m_device.GetIpv4Address())
    {
        BreakLoop(frame);
    }
}

void
AodvGate::BreakLoop(const Frame& packet)
{
    // ns-3's AODV does not count up a broken route's sequence number, so those who relay by this
    // node can answer its search.
    if (const auto nextHop = m_device.FindNextHop(packet.ipDestination))
    {
        m_relayedTo.insert(packet.ipDestination);
        Inject(MakeRouteErrors(*nextHop, {packet.ipDestination}, m_device.GetIpv4Address()),
               packet.source);
    }
}

void
AodvGate::KeepRoute(const Frame& flood)
{
    m_sinks.insert(flood.originator);
    // A reverse route lasts seconds, unless it is used.
    Count(Intervention::HINTED, flood);
    if (m_device.HasRoute(flood.originator))
    {
        return;
    }
    // A RREQ does not revive a route that has just broken, or is being sought. A RREP does.
    UintegerValue diameter;
    GetAodv()->GetAttribute("NetDiameter", diameter);
    const uint8_t hops = std::min<uint64_t>(diameter.Get(), UINT8_MAX) - flood.timeToLive;
    Count(Intervention::INJECTED, flood);
    m_device.PassUp(MakeReverseReply(flood, hops, m_device.GetIpv4Address()),
                    PROTOCOL_IPV4,
                    flood.source);
    m_device.HasRoute(flood.originator);
}

void
AodvGate::ReportLostRoutes()
{
    for (const Ipv4Address sink : std::exchange(m_relayedTo, {}))
    {
        if (m_device.HasRoute(sink))
        {
            m_relayedTo.insert(sink);
        }
        else
        {
            BroadcastRouteError(m_device, sink);
        }
    }
}

void
AodvGate::LearnAddress(const Frame& message)
{
    const Ptr<ArpCache> cache = m_device.GetArpCache();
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
    if (m_device.GetRadio().IsScheduled())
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
    if (m_linkFeedback && !neighbor.IsAny())
    {
        using Routing = Ipv4RoutingProtocol;
        Ipv4Header header;
        header.SetSource(neighbor);
        header.SetDestination(m_device.GetIpv4Address());
        Count(Intervention::HINTED, packet);
        GetAodv()->RouteInput(Create<Packet>(),
                              header,
                              &m_device,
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
    const bool patient = m_secondChances && !m_sinks.empty();
    if (m_linkFeedback && (!patient || m_guard.NoteFailure(neighbor)))
    {
        ScheduleBreak(neighbor);
    }
}

void
AodvGate::OnArpGivesUp(Ptr<const Packet> packet)
{
    // Data keep their route alive, and would be lost on it for ever. AODV's own messages do not.
    const Frame frame = DissectPacket(*packet, PROTOCOL_IPV4);
    if (m_linkFeedback && m_device.GetRadio().IsOn() && frame.kind == FrameKind::DATA)
    {
        for (NodeId neighbor : m_guard.NoteUnresolved(frame, *m_device.GetArpCache()))
        {
            ScheduleBreak(neighbor);
        }
    }
}

void
AodvGate::ScheduleBreak(NodeId neighbor)
{
    // A node asserts that it receives in its own context, and a script can send from any.
    const uint32_t node = m_device.GetNode()->GetId();
    Simulator::ScheduleWithContext(node, Time(), &AodvGate::BreakLink, this, neighbor);
}

void
AodvGate::BreakLink(NodeId neighbor)
{
    NS_LOG_INFO(m_device.GetId() << " gives up on " << neighbor);
    Inject(m_guard.BreakLink(neighbor, m_device.GetIpv4Address()), neighbor);
}

void
AodvGate::Inject(const std::vector<Ptr<Packet>>& errors, NodeId neighbor)
{
    for (const auto& error : errors)
    {
        m_device.NotifyIntervention(Intervention::INJECTED);
        m_device.PassUp(error, PROTOCOL_IPV4, neighbor);
    }
    ReportLostRoutes();
}

} // namespace ns3::orchard
