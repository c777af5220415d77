// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-attributes.h"
#include "ns3/orchard-network-timing.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/node.h"

#include <map>
#include <string>

namespace ns3::orchard
{

/** What the settings of AODV are derived from. */
struct AodvNeeds
{
    NetworkScale scale;
    Time jitter;
    std::optional<Time> helloInterval; //!< Zero for no hellos
    std::optional<bool> expandingRing; //!< With replies by intermediate nodes; else a full flood
    Time period;        //!< Of the reports that routes have to outlive; zero for none
    bool stock = false; //!< Leaves all but those two at ns-3's defaults

    /** How long a route that is not used lasts. */
    Time GetRouteLifetime() const;

    /** The attributes that suit these needs and the defaults that the user chose, with values. */
    std::map<std::string, std::string> GetAttributes() const;

    /** Gives those to a node's AODV. */
    void Fill(const Node& node, DerivedAttributes& derived) const;

    /** Aborts if the user chose defaults of AODV that contradict helloInterval. */
    void CheckChoices() const;
};

/** Which settings of a node's IPv4 stack follow the size of the network. */
struct StackNeeds
{
    bool arp = false;
    bool jitter = false;
    std::optional<AodvNeeds> aodv{};     //!< Its scale, jitter and period are filled in
    std::optional<NetworkScale> scale{}; //!< If not the measured one

    /** Sets them on a device. */
    void Fill(RadioNetDevice& device,
              const NetworkScale& measured,
              Time period,
              DerivedAttributes& derived) const;
};

/** Whether a node has AODV with hellos. */
bool SendsHellos(const Node& node);

/** Gives a node's AODV, if it has one, its random streams. Returns how many it took. */
int64_t AssignAodvStreams(const Node& node, int64_t stream);

} // namespace ns3::orchard
