// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-gate.h"

#include "orchard-aodv-messages.h"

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
    : m_device(device),
      m_settings(device.GetObject<AodvGate>() ? &Of(device) : this)
{
}

Time
AodvGate::GetJitter() const
{
    return m_settings->m_jitter;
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
        NoteRequest(packet);
    }
}

Time
AodvGate::Depart(const Frame& packet)
{
    NoteOutgoing(packet);
    if (packet.kind != FrameKind::RREQ || packet.originator == packet.ipSource ||
        GetJitter().IsZero())
    {
        return {};
    }
    Count(Intervention::DELAYED, packet);
    return MicroSeconds(m_device.GetRadio().GetRandom().GetValue(0, GetJitter().GetMicroSeconds()));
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
    if (m_settings->m_policy && fit)
    {
        m_fitNeighbors.insert(frame.source);
    }
    if (m_settings->m_policy && frame.IsFlood())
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
    if (!m_settings->m_policy || !packet.IsFlood() || packet.originator == packet.ipSource)
    {
        return nullptr;
    }
    return [this, key = std::pair(packet.originator, packet.requestId), target = packet.target] {
        const auto heard = m_floods.find(key);
        return heard == m_floods.end() ||
               m_settings->m_policy->ShouldForward({heard->second.copies,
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
AodvGate::NoteRequest(const Frame& request)
{
    if (m_guard.Classify(request) == RouteGuard::Novelty::NEW)
    {
        m_guard.NoteRequest(request, GetMemory());
        if (request.IsAdvertisement())
        {
            return; // An advertisement draws no reply
        }
        TimeValue roundTrip;
        GetAodv()->GetAttribute("NetTraversalTime", roundTrip);
        m_device.GetRadio().KeepAwake(roundTrip.Get() + Seconds(1));
    }
}

void
AodvGate::Admit(const Incoming& incoming)
{
    const Frame& frame = incoming.frame;
    // One lucky frame must not make a link look good.
    const double meanDbm = m_guard.NoteReceived(frame, incoming.rssiDbm);
    const double wayBackDbm =
        m_device.GetRadio().GetWayBackDbm(frame.source,
                                          std::min<double>(meanDbm, incoming.rssiDbm));
    const bool fit = m_device.Reaches(frame.source, wayBackDbm);
    NoteCopy(incoming, fit);
    if (const Time hold = GetHold(frame, wayBackDbm); hold.IsZero())
    {
        Deliver(incoming, fit);
    }
    else
    {
        Count(Intervention::DELAYED, frame);
        Simulator::Schedule(hold, &AodvGate::Deliver, this, incoming, fit);
    }
}

Time
AodvGate::GetHold(const Frame& frame, double wayBackDbm) const
{
    const double marginDb = m_settings->m_weakLinkMarginDb;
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
AodvGate::ShouldWithhold(const Frame& frame, bool fit) const
{
    // All that AODV takes from a hello, an advertisement or a repeated RREQ is a route to its
    // sender.
    if (!frame.IsFlood())
    {
        return !fit && (frame.kind == FrameKind::HELLO || frame.kind == FrameKind::RREQ);
    }
    const auto novelty = m_guard.Classify(frame);
    // The routes of a landmark's flood are kept for hours, so it waits for a copy over a fit link.
    const bool formation = frame.target.Get() == NOBODY;
    const bool unknownToAodv = formation && frame.originator == m_device.GetIpv4Address();
    return novelty == RouteGuard::Novelty::FORGOTTEN || unknownToAodv ||
           (!fit && (formation || novelty == RouteGuard::Novelty::KNOWN));
}

void
AodvGate::Deliver(const Incoming& incoming, bool fit)
{
    const Frame& frame = incoming.frame;
    if (ShouldWithhold(frame, fit))
    {
        Count(Intervention::WITHHELD, frame);
        return;
    }
    const bool newRequest =
        frame.kind == FrameKind::RREQ && m_guard.Classify(frame) == RouteGuard::Novelty::NEW;
    if (newRequest)
    {
        NoteRequest(frame);
        LearnAddress(frame);
    }
    m_device.PassUp(incoming.packet, incoming.protocol, frame.source);
    if (newRequest && frame.target.Get() == NOBODY)
    {
        // A reverse route lasts seconds, unless it is used.
        Count(Intervention::HINTED, frame);
        m_device.HasRoute(frame.originator);
    }
}

void
AodvGate::LearnAddress(const Frame& request)
{
    const Ptr<ArpCache> cache = request.othersMayReply ? m_device.GetArpCache() : nullptr;
    ArpCache::Entry* entry = cache ? cache->Lookup(request.ipSource) : nullptr;
    if (cache && (!entry || entry->IsDead() || (entry->IsAlive() && entry->IsExpired())))
    {
        if (entry)
        {
            cache->Remove(entry);
        }
        entry = cache->Add(request.ipSource); // A new entry is alive
        entry->SetMacAddress(RadioNetDevice::ToAddress(request.source));
        entry->UpdateSeen();
        Count(Intervention::HINTED, request);
    }
}

void
AodvGate::OnAcknowledged(const Frame& packet)
{
    // AODV gives a next hop up unless it hears from it, even in the middle of a flow. RFC 3561,
    // section 6.10, lets an ACK serve, and any packet for this node from the neighbor has that
    // effect.
    const Ipv4Address neighbor = m_guard.GetAddress(packet.destination);
    if (m_settings->m_linkFeedback && !neighbor.IsAny())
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
    if (m_settings->m_linkFeedback)
    {
        ScheduleBreak(neighbor);
    }
}

void
AodvGate::OnArpGivesUp(Ptr<const Packet> packet)
{
    // Data keep their route alive, and would be lost on it for ever. AODV's own messages do not.
    const Frame frame = DissectPacket(*packet, PROTOCOL_IPV4);
    if (m_settings->m_linkFeedback && m_device.GetRadio().IsOn() && frame.kind == FrameKind::DATA)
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
    for (const auto& error : m_guard.BreakLink(neighbor, m_device.GetIpv4Address()))
    {
        m_device.NotifyIntervention(Intervention::INJECTED);
        m_device.PassUp(error, PROTOCOL_IPV4, neighbor);
    }
}

} // namespace ns3::orchard
