// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Formats that other programs convert. The readers name the format and the command.
 */

#pragma once

#include "ns3/orchard-deployment.h"

#include <optional>
#include <string>
#include <string_view>

namespace ns3::orchard
{

/**
 * Refuses a file that is compressed, a workbook, a packet capture, or in a GIS format.
 *
 * @param path the file
 * @param bytes its content
 * @param outline whether it should hold an outline, which may be GeoJSON, or else a table
 * @throws std::invalid_argument
 */
void RefuseForeignFormat(const std::string& path, std::string_view bytes, bool outline);

/** How to turn a file that GDAL reads into an outline, or into a table, in degrees. */
std::string AdviseOnGis(const std::string& path, bool outline);

/** How to get dBm from a column that has other values. */
std::string AdviseOnRssi(std::string_view title);

/**
 * How to turn projected meters into degrees.
 *
 * @param path the file
 * @param xTitle its column of eastings; empty for GeoJSON
 * @param yTitle its column of northings
 * @param near a place in the field, whose UTM zone is the likely system
 */
std::string AdviseOnMeters(const std::string& path,
                           const std::string& xTitle = "",
                           const std::string& yTitle = "",
                           std::optional<LatLon> near = {});

} // namespace ns3::orchard
