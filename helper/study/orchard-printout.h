// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-results.h"

#include <ostream>

namespace ns3::orchard
{

/** The main results, with labels and units. */
void PrintResults(std::ostream& out, const Plan& plan, const Results& results);

} // namespace ns3::orchard
