// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-route-guard.h"

#include "ns3/orchard-forwarding-policy.h"
#include "ns3/orchard-radio-net-device.h"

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
class AodvGate : public RoutingAid
{
  public:
    static TypeId GetTypeId();

    Time GetJitter() const
    {
        return m_jitter;
    }

    /** How long AODV waits for the answer to a first RREQ. */
    Time GetRoundTrip() const;

    bool GivesSecondChances() const
    {
        return m_secondChances;
    }

    /** Without a policy, every RREQ is forwarded. */
    void SetForwardingPolicy(Ptr<ForwardingPolicy> policy);

    /** From now on, each data packet that passes leaves a route back to its source. */
    void KeepWaysBack()
    {
        m_keepsWaysBack = true;
    }

    bool Suits() const override;
    Time GetPatience(const Frame& packet) const override;
    std::optional<Time> GetSecondChance(const Frame& packet, TxEvent fate, unsigned times) override;
    Time Depart(const Frame& packet) override;
    std::function<bool()> Reconsider(const Frame& packet) override;
    void Admit(const Incoming& incoming) override;
    void OnAcknowledged(const Frame& packet) override;
    void OnMacGivesUp(NodeId neighbor) override;
    void OnArpGivesUp(Ptr<const Packet> packet) override;

  private:
    Radio& GetRadio() const
    {
        return GetDevice().GetRadio();
    }

    void DoDispose() override;
    void CheckPolicyIsAsked() const;
    /** How long copies of one flood can keep arriving, with a wide margin. */
    Time GetMemory() const;
    void NoteCopy(const Incoming& incoming, bool fit);
    Ptr<Ipv4RoutingProtocol> GetAodv() const;
    Time GetHold(const Frame& frame, double wayBackDbm) const;
    void NoteOutgoing(const Frame& packet);
    /** @param wayBackDbm the power at which an answer would reach the sender */
    void Deliver(const Incoming& incoming, double wayBackDbm);
    bool IsFit(NodeId neighbor, double wayBackDbm) const;
    bool ShouldWithhold(const Frame& frame, double wayBackDbm) const;
    /** Whether a frame would make AODV take a poor link straight to its sender for a route. */
    bool SpoilsRoute(const Frame& frame, double wayBackDbm) const;
    /** Makes the way back of a sink's flood a route that lasts. */
    void KeepRoute(const Frame& flood);
    void KeepWayBack(const Frame& packet);
    /** Tells those who relay by this node of lost routes to sinks, as AODV knows none of them. */
    void ReportLostRoutes();
    /** Drops the route on which a packet has come back to its source. */
    void BreakLoop(const Frame& packet);
    void StayAwakeFor(const Frame& request) const;
    /** Whether ARP is told every address: its timers do not stop for sleep, and broadcasts can be
     * dear. */
    bool SparesArp() const;
    /** Spares ARP from asking for a message's sender. */
    void LearnAddress(const Frame& message);
    void ScheduleBreak(NodeId neighbor);
    void BreakLink(NodeId neighbor);
    void Inject(const std::vector<Ptr<Packet>>& errors, NodeId neighbor);
    void Count(Intervention intervention, const Frame& frame) const;

    Time m_jitter;
    double m_weakLinkMarginDb = 0;
    bool m_linkFeedback = true;
    bool m_secondChances = true;
    bool m_keepsWaysBack = false;

    RouteGuard m_guard;
    Ptr<ForwardingPolicy> m_policy;
    std::map<std::pair<Ipv4Address, uint32_t>, Flood> m_floods; //!< By originator and id
    std::set<NodeId> m_fitNeighbors;
    Time m_floodUntil;                 //!< Until then, neighbors may be passing the last flood on
    std::set<Ipv4Address> m_sinks;     //!< The nodes whose floods have formed routes to them
    std::set<Ipv4Address> m_relayedTo; //!< Those for which others have sent data by this node
};

} // namespace ns3::orchard
