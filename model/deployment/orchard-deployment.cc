// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-deployment.h"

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

} // namespace ns3::orchard
