// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-geometry.h"

namespace ns3::orchard
{

/** Degrees on WGS 84. */
struct LatLon
{
    double latitude = 0;
    double longitude = 0;
};

/** Meters east and north of an origin on the ellipsoid: an azimuthal equidistant projection. */
struct LocalFrame
{
    LatLon origin;

    Point ToMeters(LatLon position) const;
    LatLon ToDegrees(Point position) const;
};

} // namespace ns3::orchard
