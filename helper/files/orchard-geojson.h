// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/**
 * The polygons in a GeoJSON text: at least one, and no ring is empty.
 *
 * @param path the file to name in an error
 * @param text its content
 * @param degrees whether to insist on longitudes (x) and latitudes (y) on WGS 84
 * @throws std::invalid_argument
 */
std::vector<Field::Block> ParseGeoJsonPolygons(const std::string& path,
                                               const std::string& text,
                                               bool degrees);

/** Likewise, for a text that must have exactly one. */
std::vector<Field::Ring> ParseGeoJsonPolygon(const std::string& path,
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
