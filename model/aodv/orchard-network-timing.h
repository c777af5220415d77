// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"

#include "ns3/nstime.h"

#include <cstdint>

namespace ns3::orchard
{

/** The size of a network as its planner knows it, and the jitter and timers that suit it. */
struct NetworkScale
{
    double neighbors = 0; //!< That a node is expected to have
    double hops = 1;      //!< Across the network

    /** For nodes spread evenly over a rectangle, with the given median range. */
    static NetworkScale Of(size_t nodes, const Bounds& bounds, double range);

    /** Keeps a flood of the longest frames to about a fifth of the airtime around a node. */
    Time GetJitter() const;

    /** AODV's NetDiameter, the time to live of a flood. */
    uint32_t GetDiameter() const;

    /** AODV's NodeTraversalTime. */
    static Time GetHopTime(Time jitter);

    /** AODV's NetTraversalTime: there and back, and never under the stock 2.8 s. */
    Time GetRoundTrip(Time jitter) const;

    /** Whole seconds in which a discovery and its retry finish, and their routes expire. */
    Time GetReportInterval() const;
};

} // namespace ns3::orchard
