// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-input-context.h"
#include "orchard-table.h"

#include "ns3/orchard-configuration.h"
#include "ns3/orchard-deployment.h"
#include "ns3/orchard-estimator.h"

#include <functional>
#include <optional>
#include <string>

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

/** Keeps one kind of coordinates, the user's choice if any. Returns whether it is degrees. */
bool ChooseCoordinates(Table& table, bool preferDegrees);

/** A row's x and y, or its longitude and latitude as x and y; nothing if both are empty. */
std::optional<Point> ReadCoordinates(const Table& table, size_t row, bool degrees);

/** The frame with its origin south-west of the given longitudes (x) and latitudes (y). */
LocalFrame FrameAround(const std::vector<Point>& degrees);

/** Refuses positions in meters whose extent betrays a wrong unit or a mistyped coordinate. */
void CheckExtent(const std::string& path, const Bounds& bounds);

/** Refuses a field over MAX_HECTARES. */
void CheckArea(const std::string& path, const Field& field);

constexpr size_t MAX_OUTLINE_VERTICES = 20000;

/** A field read from a file. */
struct Outline
{
    Field field;
    std::optional<LocalFrame> frame; //!< Set if the file gave degrees
    Planting planting = {};          //!< For OrchardPropagationLossModel::SetPlanting()
    Drawing drawing = {};            //!< For the gateway
};

/**
 * Reads CSV vertices or GeoJSON polygons, each of which is a block of the field, and the
 * rows, exponent offsets and windbreaks that the file gives.
 *
 * @param preferMeters take GeoJSON coordinates as meters, and x and y where a table has both kinds
 */
Outline ReadOutline(const std::string& path, bool preferMeters, InputContext& context);

/** A table of vertices in meters, of the drawing or else of the field. From it, ReadOutline() gets
 * the same outline. */
std::string OutlineToCsv(const Field& field, const Outline& outline);

/** One polygon or line of a GeoJSON text, with the properties of its feature. */
struct GeoShape
{
    Field::Block rings; //!< A line has one, or none if it cannot be read
    bool isLine = false;
    size_t feature = 0;                                               //!< Counted from 1
    std::vector<std::pair<std::string, std::string>> properties = {}; //!< Those with a value
};

/** Whether the launcher has converted a GeoJSON text, which then has its shapes in two systems. */
bool HasOwnSystem(const std::string& text);

/**
 * The map from one system to another that fits some points best, if it is nearly linear.
 * Nothing if it keeps lengths, so that the first system has true meters.
 */
std::function<Point(Point)> FitProjection(const std::vector<Point>& own,
                                          const std::vector<Point>& meters);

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

/** In quotes. Boost's writer cannot be used for a whole file: it makes strings of all numbers. */
std::string ToJsonString(const std::string& text);

} // namespace ns3::orchard
