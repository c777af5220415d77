// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-radio.h"

#include "ns3/node-container.h"

#include <map>

namespace ns3::orchard
{

/** What RadioHelper and StackHelper both do to a device: its attributes, address and power. */
class DeviceSettings
{
  public:
    /** A node's short address, and the transmit power that its site or its helper gives it. */
    struct Place
    {
        NodeId address;
        double txPowerDbm;
    };

    /**
     * A site's node gets the site's index plus one. Any other gets its id plus one, or 32,767 minus
     * its id if a site has that address.
     *
     * @param nodes the nodes
     * @param deployment may be null
     * @param txPowerDbm the power without a deployment
     */
    static std::vector<Place> GetPlaces(const NodeContainer& nodes,
                                        const Deployment* deployment,
                                        double txPowerDbm = DEFAULT_TX_POWER_DBM);

    void Set(const std::string& name, const AttributeValue& value);

    /** Whether an attribute of the device or its Radio was set here, or its default chosen. */
    bool IsChosen(const std::string& name) const;

    /** Gives each attribute to the device or, if that has none of the name, to its Radio. */
    void Apply(const Ptr<NetDevice>& device) const;

    /**
     * Gives the Radio a value from a helper's member or from a site. At its default that yields to
     * a chosen attribute; otherwise the two must agree.
     */
    void Offer(Radio& radio, const std::string& name, double value, double fallback) const;

  private:
    std::map<std::string, Ptr<const AttributeValue>> m_attributes;
};

} // namespace ns3::orchard
