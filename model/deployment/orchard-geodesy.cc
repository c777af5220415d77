// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-deployment.h"

#include <boost/geometry/formulas/vincenty_direct.hpp>
#include <boost/geometry/formulas/vincenty_inverse.hpp>
#include <boost/geometry/srs/spheroid.hpp>

namespace ns3::orchard
{

namespace
{

constexpr double DEGREE = M_PI / 180;
using Wgs84 = boost::geometry::srs::spheroid<double>;

} // namespace

Point
LocalFrame::ToMeters(LatLon position) const
{
    const auto path = boost::geometry::formula::vincenty_inverse<double, true, true>::apply(
        origin.longitude * DEGREE,
        origin.latitude * DEGREE,
        position.longitude * DEGREE,
        position.latitude * DEGREE,
        Wgs84());
    return {path.distance * std::sin(path.azimuth), path.distance * std::cos(path.azimuth)};
}

LatLon
LocalFrame::ToDegrees(Point position) const
{
    const auto end =
        boost::geometry::formula::vincenty_direct<double>::apply(origin.longitude * DEGREE,
                                                                 origin.latitude * DEGREE,
                                                                 Distance({}, position),
                                                                 std::atan2(position.x, position.y),
                                                                 Wgs84());
    return {end.lat2 / DEGREE, std::remainder(end.lon2 / DEGREE, 360)};
}

} // namespace ns3::orchard
