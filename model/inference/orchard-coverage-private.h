// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"
#include "ns3/orchard-grid.h"

namespace ns3::orchard
{

/** The share of each cell that lies in the field. It needs only the corners of the outline. */
std::vector<float> CoverageOf(const Field& field, const Grid& grid);

} // namespace ns3::orchard
