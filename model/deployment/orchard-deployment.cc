// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-deployment.h"

#include <boost/geometry/formulas/vincenty_direct.hpp>
#include <boost/geometry/formulas/vincenty_inverse.hpp>
#include <boost/geometry/srs/spheroid.hpp>

namespace ns3::orchard
{

namespace
{

std::vector<size_t>
WithRole(const std::vector<Site>& sites, bool landmark)
{
    std::vector<size_t> indices;
    for (size_t i = 0; i < sites.size(); ++i)
    {
        if (sites[i].landmark == landmark)
        {
            indices.push_back(i);
        }
    }
    return indices;
}

RadioSettings
RadioAt(const Site& site)
{
    return {site.txPowerDbm, site.height > CANOPY_HEIGHT};
}

constexpr double DEGREE = M_PI / 180;
using Wgs84 = boost::geometry::srs::spheroid<double>;

} // namespace

std::vector<size_t>
Deployment::Sensors() const
{
    return WithRole(sites, false);
}

std::vector<size_t>
Deployment::Landmarks() const
{
    return WithRole(sites, true);
}

std::vector<size_t>
Deployment::Sinks() const
{
    std::vector<size_t> sinks = Landmarks();
    const auto declines = [this](size_t site) { return !sites[site].takesReports; };
    sinks.erase(std::remove_if(sinks.begin(), sinks.end(), declines), sinks.end());
    return sinks;
}

Configuration
Deployment::Configure() const
{
    Configuration configuration;
    configuration.field = field;
    const auto sensors = Sensors();
    configuration.sensorCount = sensors.size();
    if (!sensors.empty())
    {
        configuration.sensorRadio = RadioAt(sites[sensors.front()]);
    }
    for (size_t i = 0; i < sites.size(); ++i)
    {
        if (sites[i].landmark)
        {
            configuration.landmarks[IdOf(i)] = sites[i].position.value();
        }
        const RadioSettings radio = RadioAt(sites[i]);
        if (radio.txPowerDbm != configuration.sensorRadio.txPowerDbm ||
            radio.aboveCanopy != configuration.sensorRadio.aboveCanopy)
        {
            configuration.otherRadios[IdOf(i)] = radio;
        }
    }
    return configuration;
}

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
