// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"

#include <optional>
#include <vector>

namespace ns3::orchard
{

/** What grows where on a field, in meters. It shapes the channel, and the nodes are never told. */
struct Planting
{
    /** A block whose trees differ from those of the field at large. */
    struct Block
    {
        Field::Block rings;
        std::optional<double> rowBearingDeg = {}; //!< Clockwise from north; else the field's
        std::optional<double> rowStrength = {};   //!< Else the field's
        double exponentOffset = 0;
    };

    /** A line of trees, which takes its loss from a link at each crossing. */
    struct Windbreak
    {
        std::vector<Point> line;
        double lossDb = 0;
    };

    std::vector<Block> blocks = {}; //!< Where they overlap, the later one counts
    std::vector<Windbreak> windbreaks = {};

    bool IsUniform() const
    {
        return blocks.empty() && windbreaks.empty();
    }
};

} // namespace ns3::orchard
