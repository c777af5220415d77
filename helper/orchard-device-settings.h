// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-radio.h"

#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

#include <map>

namespace ns3::orchard
{

/** The channel that a helper asks for. */
struct ChannelKind
{
    /** Null for that of an earlier channel, or else the orchard's. */
    Ptr<PropagationLossModel> loss;
    bool ideal = false;
    std::optional<HardRange> idealRange{};
    bool stock = false;
    std::optional<double> cutoffDbm{};
    int64_t stream = 100; //!< Of a new channel's loss model
};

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

    /** Whether an attribute was set here, or its default chosen for the device or its Radio. */
    bool IsChosen(const std::string& name) const;

    /** Gives each attribute to the device or to the part of it, such as its Radio, that owns it. */
    void Apply(const Ptr<NetDevice>& device) const;

    /** Gives an attribute the value of a helper's member, which must agree with any chosen one. */
    void Give(Object& owner,
              const std::string& name,
              const AttributeValue& value,
              const std::string& source) const;

    /** Likewise for a number of the Radio, unless that is at its default. */
    void Offer(Radio& radio, const std::string& name, double value, double fallback) const;

  private:
    std::map<std::string, Ptr<const AttributeValue>> m_attributes;
};

} // namespace ns3::orchard
