// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-gate.h"

#include "orchard-aodv-messages.h"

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

} // namespace

TypeId
AodvGate::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::AodvGate")
            .SetParent<RoutingAid>()
            .SetGroupName("Orchard")
            .AddConstructor<AodvGate>()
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

Ptr<Ipv4RoutingProtocol>
AodvGate::GetAodv() const
{
    return GetDevice().GetNode()->GetObject<aodv::RoutingProtocol>();
}

bool
AodvGate::Suits() const
{
    return static_cast<bool>(GetAodv());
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
        if (GetRadio().IsActive())
        {
            StayAwakeFor(packet);
        }
        m_guard.NoteRequest(packet, GetMemory());
    }
    if (packet.kind == FrameKind::DATA && m_sinks.count(packet.ipDestination) > 0 &&
        packet.ipSource != GetDevice().GetIpv4Address())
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
    return MicroSeconds(GetRadio().GetRandom().GetValue(0, GetJitter().GetMicroSeconds()));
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
    return packet.IsFlood() && GetRadio().GetMac().HasSchedule() ? GetRoundTrip() : Time::Max();
}

void
AodvGate::SetForwardingPolicy(Ptr<ForwardingPolicy> policy)
{
    m_policy = policy;
    // The attribute RoutingAid counts when the node is initialized, which is scheduled by now.
    Simulator::ScheduleNow(&AodvGate::CheckPolicyIsAsked, Ptr<AodvGate>(this));
}

void
AodvGate::CheckPolicyIsAsked() const
{
    NS_ABORT_MSG_IF(m_policy && !dynamic_cast<AodvGate*>(GetDevice().GetRoutingAid()),
                    "A forwarding policy needs AODV with the module's own routing aid");
}

void
AodvGate::DoDispose()
{
    m_policy = nullptr;
    RoutingAid::DoDispose();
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
                                                                   GetDevice().GetNode()});
    };
}

void
AodvGate::Count(Intervention intervention, const Frame& frame) const
{
    NS_LOG_INFO(GetDevice().GetId()
                << ": " << INTERVENTION_NAMES[static_cast<size_t>(intervention)] << ", "
                << FRAME_KIND_NAMES[static_cast<size_t>(frame.kind)] << " from " << frame.source);
    GetDevice().NotifyIntervention(intervention);
}

bool
AodvGate::SparesArp() const
{
    const Mac& mac = GetRadio().GetMac();
    return mac.HasSchedule() || mac.GetTiming().IsSlow();
}

void
AodvGate::StayAwakeFor(const Frame& request) const
{
    Mac& mac = GetRadio().GetMac();
    if (mac.HasSchedule() && request.IsFlood() &&
        m_guard.Classify(request) == RouteGuard::Novelty::NEW)
    {
        mac.KeepAwake(GetRoundTrip() + Seconds(1));
    }
}

void
AodvGate::Admit(const Incoming& incoming)
{
    const Frame& frame = incoming.frame;
    // One lucky frame must not make a link look good.
    const double meanDbm = m_guard.NoteReceived(frame, incoming.rssiDbm);
    const double heardDbm = std::min<double>(meanDbm, incoming.rssiDbm);
    const double wayBackDbm = GetRadio().GetWayBackDbm(frame.source, heardDbm);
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
    const double shortfall = (GetRadio().GetSensitivity() + marginDb - wayBackDbm) / marginDb;
    const double jitters = HOLD_JITTERS * shortfall * shortfall * shortfall;
    return MicroSeconds(GetJitter().GetMicroSeconds() * std::clamp(jitters, 0.0, MAX_HOLD_JITTERS));
}

bool
AodvGate::IsFit(NodeId neighbor, double wayBackDbm) const
{
    return GetRadio().GetMac().Reaches(neighbor, wayBackDbm) && !m_guard.IsShunned(neighbor);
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
    const bool good = GetRadio().GetMac().Reaches(frame.source, wayBackDbm - marginDb);
    // A louder node's hello says little about the way back.
    const bool doubtful = hello && GetRadio().IsLouder(frame.source);
    if (renewal || (good && !doubtful))
    {
        return false;
    }
    // A hello over a poor link may keep a route alive, but not make one.
    const auto nextHop = GetDevice().FindNextHop(frame.ipSource);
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
    const bool unknownToAodv = formation && frame.originator == GetDevice().GetIpv4Address();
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
    // Many nodes answer such a request at once.
    if ((newRequest && frame.othersMayReply) || (frame.aodvBytes > 0 && SparesArp()))
    {
        LearnAddress(frame);
    }
    if (m_keepsWaysBack && frame.kind == FrameKind::DATA && frame.destination != BROADCAST)
    {
        KeepWayBack(frame);
    }
    GetDevice().PassUp(incoming.packet, incoming.protocol, frame.source);
    if (newRequest && frame.target.Get() == NOBODY)
    {
        KeepRoute(frame);
    }
    if (frame.kind == FrameKind::RERR)
    {
        ReportLostRoutes();
    }
    if (frame.kind == FrameKind::DATA && m_sinks.count(frame.ipDestination) > 0 &&
        frame.ipSource == GetDevice().GetIpv4Address())
    {
        BreakLoop(frame);
    }
}

} // namespace ns3::orchard
