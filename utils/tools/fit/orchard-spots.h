// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-site-fit.h"

namespace ns3::orchard
{

/** The readings that were taken at one spot, and so share their shadowing. */
struct SpotReadings
{
    std::array<Point, 2> ends{}; //!< Their mean
    double distance = 0;         //!< Their geometric mean
    DirectedLink link{};
};

/**
 * Joins the readings between the same two positions. Those between near positions, as a GPS gives
 * them, are joined too if their losses are more alike than chance would have them.
 */
std::vector<SpotReadings> JoinBySpot(const std::vector<RangeSample>& samples);

/**
 * The fit of readings that a sensitivity has cut off. It cuts single readings and not their means,
 * so those give the model, and the spots say how much wider its intervals are.
 */
PathLossFit FitCutReadings(const std::vector<LossSample>& readings,
                           const std::vector<LossSample>& spots,
                           double referenceDistance);

} // namespace ns3::orchard
