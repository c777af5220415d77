// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-route-guard.h"

#include <map>

namespace ns3::orchard
{

class RadioNetDevice;

/**
 * The part of a RadioNetDevice that decides what stock AODV is given, and when.
 *
 * It holds RREQs from weak links back, withholds what would give AODV a route over a one-way link
 * or start a flood again, and turns link failures into RERRs.
 */
class AodvGate
{
  public:
    struct Incoming
    {
        Ptr<Packet> packet;
        uint16_t protocol;
        Frame frame;
        int rssiDbm;
    };

    explicit AodvGate(RadioNetDevice& device);

    void AddLouderPeer(NodeId peer, double txPowerDbm);

    /** Notes a packet that IP or ARP hands down. */
    void NoteOutgoing(const Frame& packet);

    /** Passes a frame for this node up now, later or never. */
    void Admit(const Incoming& incoming);

    void OnMacGivesUp(NodeId neighbor);
    void OnArpGivesUp(Ptr<const Packet> packet);

  private:
    Time GetHold(const Frame& frame, double wayBackDbm) const;
    /** @param oneWay whether an answer would fail to reach the sender */
    void Deliver(const Incoming& incoming, bool oneWay);
    void NoteRequest(const Frame& request);
    void ScheduleBreak(NodeId neighbor);
    void BreakLink(NodeId neighbor);

    RadioNetDevice& m_device;
    RouteGuard m_guard;
    std::map<NodeId, double> m_louderPeers;
};

} // namespace ns3::orchard
