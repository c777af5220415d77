// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

#include <optional>
#include <vector>

namespace ns3::orchard
{

/** A match with at least this probability counts as sure. The others are worth a walk. */
constexpr double SURE_MATCH = 0.95;

/** The planned spot at which a sensor most likely hangs. */
struct SpotMatch
{
    std::optional<size_t> spot; //!< An index into the spots, or nothing for none of them
    /** That this answer is right. Nothing for a sensor without a fix, which is not matched. */
    std::optional<double> probability;
};

/**
 * Matches sensors to planned spots, one at most to each. Spots may stay empty, and a sensor may be
 * at none of them. The answer depends on the positions and radii, and not on their order.
 *
 * @param sensors what each one believes
 * @param spots where sensors were to be hung
 * @param area of the field, in square meters: a sensor that is at no spot may be anywhere in it
 * @return a match for each sensor
 * @throws std::invalid_argument if the area is not positive, or a number is not finite
 */
std::vector<SpotMatch> MatchToSpots(const std::vector<Estimate>& sensors,
                                    const std::vector<Point>& spots,
                                    double area);

} // namespace ns3::orchard
