// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-route-guard.h"

#include "ns3/orchard-routing-aid.h"

namespace ns3::orchard
{

/**
 * The RoutingAid for ns-3's AODV, which was written for Wi-Fi. It decides what AODV is given, and
 * when.
 *
 * It spreads forwarded RREQs out in time, holds those from weak links back, withholds what would
 * give AODV a route over an unfit link or start a flood again, and tells AODV what the MAC finds:
 * that a next hop acknowledges, or has stopped doing so.
 */
class AodvGate : public RoutingAid
{
  public:
    explicit AodvGate(RadioNetDevice& device);

    void AddLouderPeer(NodeId peer, double txPowerDbm);

    /** Notes a packet that IP or ARP hands down. */
    void NoteOutgoing(const Frame& packet);

    Time Depart(const Frame& packet) override;
    void Admit(const Incoming& incoming) override;
    void OnAcknowledged(const Frame& packet) override;
    void OnMacGivesUp(NodeId neighbor) override;
    void OnArpGivesUp(Ptr<const Packet> packet) override;

  private:
    Time GetHold(const Frame& frame, double wayBackDbm) const;
    /** @param fit whether an answer would reach the sender */
    void Deliver(const Incoming& incoming, bool fit);
    bool ShouldWithhold(const Frame& frame, bool fit) const;
    void NoteRequest(const Frame& request);
    /** Spares the many nodes that answer one RREQ at once from all asking ARP for its sender. */
    void LearnAddress(const Frame& request);
    void ScheduleBreak(NodeId neighbor);
    void BreakLink(NodeId neighbor);
    void Count(Intervention intervention, const Frame& frame) const;

    RadioNetDevice& m_device;
    RouteGuard m_guard;
};

} // namespace ns3::orchard
