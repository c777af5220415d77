// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-network-timing.h"

#include "ns3/orchard-attributes.h"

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
    Time helloInterval;         //!< Zero for no hellos
    bool expandingRing = false; //!< With replies by intermediate nodes; else a full flood
    Time period;                //!< Of the reports that routes have to outlive; zero for none

    /** How long a route that is not used lasts. */
    Time GetRouteLifetime() const;

    /** The attributes that suit these needs and the defaults that the user chose, with values. */
    std::map<std::string, std::string> GetAttributes() const;

    /** Gives those to a node's AODV. */
    void Fill(const Node& node, DerivedAttributes& derived) const;

    /** Aborts if the user chose defaults of AODV that contradict helloInterval. */
    void CheckChoices() const;
};

/** A time as the text of an attribute, without loss. */
std::string ToAttributeText(Time time);

} // namespace ns3::orchard
