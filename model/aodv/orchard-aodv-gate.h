// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-forwarding-policy.h"
#include "orchard-route-guard.h"

#include "ns3/orchard-routing-aid.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/object.h"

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
class AodvGate : public Object, public RoutingAid
{
  public:
    static TypeId GetTypeId();

    /** The gate that is aggregated to a device. It is made if there is none. */
    static AodvGate& Of(RadioNetDevice& device);

    /** A further gate, for an aid that builds on it. It follows the attributes of the device's. */
    explicit AodvGate(RadioNetDevice& device);

    Time GetJitter() const;

    /** Without a policy, every RREQ is forwarded. */
    void SetForwardingPolicy(Ptr<ForwardingPolicy> policy);

    /** @deprecated Superseded by Radio::AddLouderPeer(). */
    void AddLouderPeer(NodeId peer, double txPowerDbm);

    /** Notes a packet that IP or ARP hands down. */
    void NoteOutgoing(const Frame& packet);

    bool Suits() const override;
    void FormRoutes(uint32_t round) override;
    Time Depart(const Frame& packet) override;
    std::function<bool()> Reconsider(const Frame& packet) override;
    void Admit(const Incoming& incoming) override;
    void OnAcknowledged(const Frame& packet) override;
    void OnMacGivesUp(NodeId neighbor) override;
    void OnArpGivesUp(Ptr<const Packet> packet) override;

  private:
    void DoDispose() override;
    void CheckPolicyIsAsked() const;
    /** How long copies of one flood can keep arriving, with a wide margin. */
    Time GetMemory() const;
    void NoteCopy(const Incoming& incoming, bool fit);
    Ptr<Ipv4RoutingProtocol> GetAodv() const;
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

    Time m_jitter;
    double m_weakLinkMarginDb = 0;
    bool m_linkFeedback = true;

    RadioNetDevice& m_device;
    const AodvGate* m_settings; //!< The gate whose attributes hold
    RouteGuard m_guard;
    Ptr<ForwardingPolicy> m_policy;
    std::map<std::pair<Ipv4Address, uint32_t>, Flood> m_floods; //!< By originator and id
    std::set<NodeId> m_fitNeighbors;
};

} // namespace ns3::orchard
