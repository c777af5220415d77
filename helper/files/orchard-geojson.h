// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/** One polygon or line of a GeoJSON text, with the properties of its feature. */
struct GeoShape
{
    Field::Block rings; //!< A line has one, or none if it cannot be read
    bool isLine = false;
    size_t feature = 0;                                               //!< Counted from 1
    std::vector<std::pair<std::string, std::string>> properties = {}; //!< Those with a value
};

/**
 * The shapes in a GeoJSON text. At least one is a polygon, and no polygon has an empty ring.
 *
 * @param path the file to name in an error
 * @param text its content
 * @param degrees whether to insist on longitudes (x) and latitudes (y) on WGS 84
 * @throws std::invalid_argument
 */
std::vector<GeoShape> ParseGeoJsonShapes(const std::string& path,
                                         const std::string& text,
                                         bool degrees);

/**
 * A GeoJSON FeatureCollection with one point for each node, at its estimate.
 *
 * @param deployment must have a frame
 * @param estimates one for each site
 */
std::string EstimatesToGeoJson(const Deployment& deployment,
                               const std::vector<Estimate>& estimates);

} // namespace ns3::orchard
