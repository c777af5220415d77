// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-link-graph.h"

namespace ns3::orchard
{

/**
 * Each node's position by DV-Hop, which uses who hears whom and no RSSI.
 *
 * A landmark's hop length is the sum of its distances to the other landmarks over the sum of its
 * hops to them. A sensor takes that of the landmark fewest hops away, turns its hop counts into
 * ranges, and fits them by least squares within the field's bounding box. A sensor that reaches
 * no two landmarks gets the field's centroid.
 */
std::vector<Point> DvHop(const LinkGraph& graph);

} // namespace ns3::orchard
