// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

namespace ns3::orchard
{

/**
 * When the radios of a sleeping mesh are awake: all together, for a window at the start of each
 * period. Their clocks count as synchronized to within the guard time, which each spends listening
 * before and after the window.
 */
struct SleepSchedule
{
    /** Two clocks at opposite ends of the 40 ppm that IEEE 802.15.4 allows drift so far apart. */
    static constexpr double DRIFT = 80e-6;

    Time start; //!< Of the first window; until its end the radios stay awake
    Time period;
    Time window;
    std::optional<Time> guard{}; //!< By default the drift over one period
    /** Whether a radio stays awake after the window while its routing asks for that. */
    bool overtime = true;

    /** A radio with mains power keeps listening, but sends only when the others are awake. */
    bool sleeps = true;

    Time GetGuard() const;

    /** Puts a radio on this schedule for the rest of the simulation. */
    void Install(Ptr<Radio> radio) const;
};

} // namespace ns3::orchard
