// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"
#include "ns3/orchard-grid.h"

#include <vector>

namespace ns3::orchard
{

/** A location probability mass function: one probability for each cell of a grid. */
struct Pmf
{
    Grid grid;
    std::vector<double> mass;

    /** Every spot of the field equally likely. The grid must overlap the field. */
    static Pmf Uniform(const Grid& grid, const Field& field);

    /** Scales the mass to sum to one. Returns false, and changes nothing, if that is impossible. */
    bool Normalize();

    Point Mean() const;
    /** The center of the most probable cell. */
    Point Mode() const;
    /** The radius around a point that holds a share of the mass, spread evenly within cells. */
    double Radius(Point center, double share) const;
};

} // namespace ns3::orchard
