// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-plan.h"
#include "ns3/orchard-statistics.h"

namespace ns3::orchard
{

/** What a run's accuracy is to be compared with, each as a 2DRMS in meters. */
struct Yardsticks
{
    /** With more sensors, the bound is computed only on request. */
    static constexpr size_t MAX_SENSORS_UNASKED = 500;
    static constexpr size_t MAX_SENSORS = 2000;

    std::optional<double> cramerRao;
    std::optional<double> centralized; //!< Only on request, and with links that do not fade
    std::optional<double> dvHop;       //!< Only on request

    /** From the links heard in a run of the plan, and its true path loss model. */
    static Yardsticks Of(const Plan& plan, const std::vector<HeardLink>& heard);
};

} // namespace ns3::orchard
