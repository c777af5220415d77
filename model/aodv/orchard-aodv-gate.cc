// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-aodv-gate.h"

#include "ns3/orchard-radio-net-device.h"

#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardAodvGate");

namespace
{

/** A RREQ at the sensitivity is held for so many jitters: longer than a few good hops take. */
constexpr double HOLD_JITTERS = 3;
constexpr double MAX_HOLD_JITTERS = 4;

} // namespace

AodvGate::AodvGate(RadioNetDevice& device)
    : m_device(device)
{
}

void
AodvGate::AddLouderPeer(NodeId peer, double txPowerDbm)
{
    m_louderPeers[peer] = txPowerDbm;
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

void
AodvGate::NoteRequest(const Frame& request)
{
    // Far longer than copies of one flood keep arriving.
    m_guard.NoteRequest(request, Seconds(30) + 20 * m_device.m_jitter);
}

void
AodvGate::Admit(const Incoming& incoming)
{
    const Frame& frame = incoming.frame;
    // One lucky frame must not make a link look good.
    const double meanDbm = m_guard.NoteReceived(frame, incoming.rssiDbm);
    double wayBackDbm = std::min<double>(meanDbm, incoming.rssiDbm);
    bool oneWay = false;
    if (const auto louder = m_louderPeers.find(frame.source); louder != m_louderPeers.end())
    {
        wayBackDbm -= louder->second - m_device.GetTxPower();
        oneWay = !m_device.Reaches(frame.source, wayBackDbm);
    }
    if (const Time hold = GetHold(frame, wayBackDbm); hold.IsZero())
    {
        Deliver(incoming, oneWay);
    }
    else
    {
        Simulator::Schedule(hold, &AodvGate::Deliver, this, incoming, oneWay);
    }
}

Time
AodvGate::GetHold(const Frame& frame, double wayBackDbm) const
{
    const double marginDb = m_device.m_weakLinkMarginDb;
    if (frame.kind != FrameKind::RREQ || marginDb == 0 ||
        m_guard.Classify(frame) != RouteGuard::Novelty::NEW)
    {
        return {};
    }
    const double shortfall = (m_device.GetSensitivity() + marginDb - wayBackDbm) / marginDb;
    const double jitters = HOLD_JITTERS * shortfall * shortfall * shortfall;
    return Seconds(m_device.m_jitter.GetSeconds() * std::clamp(jitters, 0.0, MAX_HOLD_JITTERS));
}

void
AodvGate::Deliver(const Incoming& incoming, bool oneWay)
{
    const Frame& frame = incoming.frame;
    // All that AODV takes from a hello or a repeated RREQ is a route to its sender.
    if (frame.kind == FrameKind::HELLO && oneWay)
    {
        return;
    }
    if (frame.kind == FrameKind::RREQ)
    {
        const auto novelty = m_guard.Classify(frame);
        if (novelty == RouteGuard::Novelty::FORGOTTEN ||
            (novelty == RouteGuard::Novelty::KNOWN && oneWay))
        {
            return;
        }
        NoteRequest(frame);
    }
    m_device.PassUp(incoming.packet, incoming.protocol, frame.source);
}

void
AodvGate::OnMacGivesUp(NodeId neighbor)
{
    if (m_device.m_linkFeedback)
    {
        ScheduleBreak(neighbor);
    }
}

void
AodvGate::OnArpGivesUp(Ptr<const Packet> packet)
{
    // Data keep their route alive, and would be lost on it for ever. AODV's own messages do not.
    const Frame frame = DissectPacket(*packet, PROTOCOL_IPV4);
    if (m_device.m_linkFeedback && m_device.IsOn() && frame.kind == FrameKind::DATA)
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
        m_device.PassUp(error, PROTOCOL_IPV4, neighbor);
    }
}

} // namespace ns3::orchard
