// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../application/orchard-udp-transport.h"

#include "ns3/ipv4-routing-helper.h"

namespace ns3::orchard
{

/**
 * Makes ns-3's AODV, with one addition for a gateway: the subnet of a wired interface is reached
 * directly, so that the hosts on it need not speak AODV.
 */
class WiredSubnetAodvHelper : public Ipv4RoutingHelper
{
  public:
    WiredSubnetAodvHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;
};

class AodvGate;

/** Reports over ns-3's AODV. It derives the timers, and with the AodvGate forms lasting routes. */
class AodvTransport : public UdpTransport
{
  public:
    /**
     * @param device on a node with AODV
     * @param options for its stack
     * @param own whether the AODV is the module's to set up, and not a user's
     * @param expandingRing with replies by intermediate nodes; by default only for stock AODV
     */
    AodvTransport(RadioNetDevice& device,
                  const Options& options,
                  bool own,
                  std::optional<bool> expandingRing);

    static bool Suits(const Node& node);
    /** Gives a node's AODV, if it has one, its random streams. Returns how many it took. */
    static int64_t AssignStreams(const Node& node, int64_t stream);
    /** The interval of the hellos that the user's defaults ask for; zero if they want none. */
    static std::optional<Time> GetChosenHellos();

    void FormRoutes(uint32_t round) override;
    void KeepWaysBack() override;
    Traits GetTraits() const override;

  private:
    /** Null unless it is the aid in use. */
    AodvGate* GetGate() const;
    void AdaptRouting(Time period) override;
    /** AODV's attributes for this network, with regard to the defaults that the user chose. */
    std::map<std::string, std::string> GetTimers(Time period) const;

    bool m_own;
    bool m_expandingRing;
};

} // namespace ns3::orchard
