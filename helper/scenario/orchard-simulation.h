// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-flags.h"
#include "ns3/orchard-results.h"

namespace ns3::orchard
{

/**
 * Builds a plan's network, simulates it and destroys the simulator.
 *
 * @param plan what to simulate
 * @param progress if not null, gets a line at each step of the timeline, with the time left
 */
Results Simulate(const Plan& plan, std::ostream* progress = nullptr);
/** Likewise, but its traces wait in `staged`, so that they appear with the other results. */
Results Simulate(const Plan& plan, std::ostream* progress, StagedFiles& staged);

/** The whole of orchard-localization: parses, simulates, writes and prints. Returns the status. */
int RunScenario(CommandLine& commandLine,
                const std::vector<std::string>& arguments,
                const Settings& defaults = {},
                const std::set<std::string>& omitted = {});

} // namespace ns3::orchard
