// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../model/inference/per-link/orchard-per-link-radius.h"

namespace ns3::orchard
{

/** What some sensors of one run knew, and how far off they were. */
struct RadiusTrial
{
    std::vector<std::pair<ErrorBudget, double>> sensors;
    double widest = 0; //!< The RMS of their radii should stay under this multiple of their errors'
    double strictness = 0.1; //!< The weight of that wish
};

/** One product of signs in the variance behind the radius. */
struct RadiusTerm
{
    double weight = 0;
    ErrorBudget::Signs powers{};
};

/** The products under which the radii of most runs hold their sensors, and are not too wide. */
std::vector<RadiusTerm> FitRadius(const std::vector<RadiusTrial>& trials,
                                  size_t terms,
                                  size_t steps);

} // namespace ns3::orchard
