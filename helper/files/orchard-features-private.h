// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"

#include <string>
#include <vector>

namespace ns3::orchard
{

/** One polygon or line of a GeoJSON text, with the properties of its feature. */
struct GeoShape
{
    Field::Block rings; //!< A line has one
    bool isLine = false;
    size_t feature = 0;                                               //!< Counted from 1
    std::vector<std::pair<std::string, std::string>> properties = {}; //!< Those with a value
};

/** As ParseGeoJsonPolygons(), and also the lines. A line that cannot be read has no ring. */
std::vector<GeoShape> ParseGeoJsonShapes(const std::string& path,
                                         const std::string& text,
                                         bool degrees);

} // namespace ns3::orchard
