// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-geometry.h"
#include "ns3/orchard-path-loss.h"

#include <cstdint>

namespace ns3::orchard
{

/** A link as an effect sees it. The end with the lower id comes first, whichever sends. */
struct ChannelLink
{
    Point from;
    Point to;
    uint64_t fromId = 0;
    uint64_t toId = 0;
    double decades = 0;     //!< log10(d / d0), and 0 within d0
    double sigmaDb = 0;     //!< Of the shadowing in the link's mode
    double canopyShare = 1; //!< How much of the trees' effect the link feels: less over them

    /** In radians, clockwise from north. */
    double Bearing() const
    {
        return std::atan2(to.x - from.x, to.y - from.y);
    }
};

/** One way in which an orchard departs from log-distance loss. Implement it to add your own. */
class ChannelEffect
{
  public:
    virtual ~ChannelEffect() = default;

    /** What the effect adds to the loss. The same link must always get the same answer. */
    virtual double GetLossDb(const ChannelLink& link) const = 0;

    /** A mode as the luckiest long link has it. Links beyond its reach are never computed. */
    virtual LogDistance AtBest(LogDistance mode, double canopyShare) const = 0;
};

} // namespace ns3::orchard
