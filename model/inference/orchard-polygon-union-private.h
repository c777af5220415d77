// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"

namespace ns3::orchard
{

/** The ground that valid polygons cover, as polygons that do not overlap. `bounds` holds them. */
std::vector<Field::Block> UnitePolygons(const std::vector<Field::Block>& polygons,
                                        const Bounds& bounds);

} // namespace ns3::orchard
