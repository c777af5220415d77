// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-results.h"

namespace ns3::orchard
{

/**
 * One deployment over the ideal link, without jitter and with it, each without an
 * extension and with each estimator; then with beacons and with TDMA.
 *
 * @throws std::invalid_argument naming the flag at fault
 */
std::vector<Plan> PlanComparison(const Settings& settings);

/** Simulates each plan, prints its line of the table, and returns the rows of summary.csv. */
std::string Compare(const std::vector<Plan>& plans, std::ostream& out);

} // namespace ns3::orchard
