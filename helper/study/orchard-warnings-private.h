// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-results.h"

namespace ns3::orchard
{

/** Whether a note on the input files is a warning: it then starts with `Warning: `. */
bool IsWarning(const std::string& note);

/** Why the radii may be wrong, and what would help; empty if they can be trusted. */
std::string DoubtRadius(const Plan& plan, const Results& results);

/** Every warning of a run, a line each. The printout and summary.csv show exactly these. */
std::vector<std::string> GatherWarnings(const Plan& plan, const Results& results);

/**
 * The flags that other flags leave without effect, each with the flag that is the cause. That is
 * empty where changing the flag is refused, and so needs no warning.
 */
std::vector<std::pair<std::string, std::string>> FindIdleFlags(const Settings& settings);

} // namespace ns3::orchard
