// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file Where generated landmarks stand. Three or more stand in no line, if the field has room. */

#include "ns3/orchard-configuration.h"

namespace ns3::orchard
{

/** At a rectangle's corners and middles, or else evenly round the whole field. */
std::vector<Point> PlaceOnBorder(const Field& field, size_t count);

/** On a small circle about the field's centroid, or as near to that as the field allows. */
std::vector<Point> PlaceInMiddle(const Field& field, size_t count);

/**
 * Whether the strip that holds the points is narrow beside both its own length and the field's
 * width. A field that is a mere row has no two sides to confuse.
 */
bool StandInLine(const std::vector<Point>& points, const Field& field);

} // namespace ns3::orchard
