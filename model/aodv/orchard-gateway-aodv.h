// SPDX-License-Identifier: GPL-2.0-only

#pragma once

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

} // namespace ns3::orchard
