// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-table.h"

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-field.h"

namespace ns3::orchard
{

/** The largest field that a run takes. */
constexpr double MAX_HECTARES = 10000;

/** The columns that give a position. They come first in a table that has them. */
enum CoordinateColumn : size_t
{
    COLUMN_X,
    COLUMN_Y,
    COLUMN_LATITUDE,
    COLUMN_LONGITUDE,
    COORDINATE_COLUMNS
};

/** The coordinate columns, followed by the given ones. */
std::vector<Column> WithCoordinates(const std::vector<Column>& others);

/** Whether the table has the columns for degrees, or those for meters. */
bool HasCoordinates(const Table& table, bool degrees);

/** Keeps one kind of coordinates, and returns whether it is degrees. The user's choice goes first.
 */
bool ChooseCoordinates(Table& table, bool preferDegrees);

/** A row's x and y, or its longitude and latitude as x and y; nothing if both are empty. */
std::optional<Point> ReadCoordinates(const Table& table, size_t row, bool degrees);

/** The frame with its origin south-west of the given longitudes (x) and latitudes (y). */
LocalFrame FrameAround(const std::vector<Point>& degrees);

/** Refuses positions in meters whose extent betrays a wrong unit or a mistyped coordinate. */
void CheckExtent(const std::string& path, const Bounds& bounds);

/** Refuses a field over MAX_HECTARES. */
void CheckArea(const std::string& path, const Field& field);

} // namespace ns3::orchard
