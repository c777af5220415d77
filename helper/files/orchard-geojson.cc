// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-outline-file.h"
#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

// Boost 1.74's JSON parser includes headers that it has itself deprecated.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <functional>
#include <regex>
#include <sstream>

namespace ns3::orchard
{

namespace
{

using Json = boost::property_tree::ptree;

constexpr size_t MAX_JSON_BYTES = 16'000'000;
constexpr int MAX_JSON_DEPTH = 100;

/** The parser recurses, so depth has to be limited beforehand. */
bool
IsTooDeep(const std::string& text)
{
    int depth = 0;
    bool quoted = false;
    for (size_t i = 0; i < text.size() && depth <= MAX_JSON_DEPTH; ++i)
    {
        const char c = text[i];
        if (c == '\\')
        {
            ++i; // The next character is escaped
        }
        quoted = c == '"' ? !quoted : quoted;
        depth += !quoted && (c == '[' || c == '{');
        depth -= !quoted && (c == ']' || c == '}');
    }
    return depth > MAX_JSON_DEPTH;
}

Json
Parse(const std::string& path, const std::string& text)
{
    if (text.size() > MAX_JSON_BYTES || IsTooDeep(text))
    {
        throw FileError(path, "GeoJSON is limited to 16 MB and 100 levels of nesting");
    }
    try
    {
        Json json;
        std::istringstream stream(text);
        boost::property_tree::read_json(stream, json);
        return json;
    }
    catch (const boost::property_tree::json_parser_error& error)
    {
        throw FileError(path, error.line(), "not valid JSON: " + error.message());
    }
}

std::optional<Point>
ToPoint(const Json& position, bool degrees)
{
    if (position.size() < 2 || position.count("") != position.size())
    {
        return std::nullopt;
    }
    const auto x = position.begin()->second.get_value_optional<double>();
    const auto y = std::next(position.begin())->second.get_value_optional<double>();
    if (!x || !y || std::fabs(*x) > (degrees ? 180 : 1e8) || std::fabs(*y) > (degrees ? 90 : 1e8))
    {
        return std::nullopt;
    }
    return Point{*x, *y};
}

/** The positions up to the first that is none. */
Field::Ring
ToPoints(const Json& positions, bool degrees)
{
    Field::Ring points;
    for (const auto& position : positions)
    {
        const auto point = ToPoint(position.second, degrees);
        if (!point)
        {
            break;
        }
        points.push_back(*point);
    }
    return points;
}

std::vector<Field::Ring>
ToRings(const std::string& path, const Json& polygon, bool degrees)
{
    std::vector<Field::Ring> rings;
    for (const auto& ring : polygon)
    {
        if (rings.emplace_back(ToPoints(ring.second, degrees)).size() < ring.second.size())
        {
            throw FileError(
                path,
                "vertex " + std::to_string(rings.back().size() + 1) + " of ring " +
                    std::to_string(rings.size()) + " is not " +
                    (degrees ? "[longitude, latitude] within range; export the file as WGS 84"
                             : "[x, y]"));
        }
    }
    const auto isEmpty = [](const Field::Ring& ring) { return ring.empty(); };
    if (rings.empty() || std::any_of(rings.begin(), rings.end(), isEmpty))
    {
        throw FileError(path, "the polygon has a ring without vertices");
    }
    return rings;
}

/** Adds the polygons and the lines within an object. @p shape has what they inherit. */
void
CollectShapes(const std::string& path,
              const Json& json,
              bool degrees,
              GeoShape shape,
              std::vector<GeoShape>& shapes)
{
    const Json none;
    for (const auto& [name, value] : json.get_child("properties", none))
    {
        if (!Trim(value.data()).empty() && value.data() != "null")
        {
            shape.properties.emplace_back(name, value.data());
        }
    }
    const std::string type = Fold(json.get("type", ""));
    const auto add = [&](const Json& coordinates) {
        GeoShape& added = shapes.emplace_back(shape);
        added.isLine = type.find("linestring") != std::string::npos;
        if (!added.isLine)
        {
            added.rings = ToRings(path, coordinates, degrees);
        }
        else if (const auto line = ToPoints(coordinates, degrees);
                 line.size() == coordinates.size())
        {
            added.rings = {line};
        }
    };
    for (const auto& [key, child] : json)
    {
        if (key == "geometry")
        {
            CollectShapes(path, child, degrees, shape, shapes);
        }
        else if (key == "coordinates" && (type == "polygon" || type == "linestring"))
        {
            add(child);
        }
        size_t count = 0;
        for (const auto& item : child)
        {
            if (key == "features")
            {
                CollectShapes(path, item.second, degrees, {{}, false, ++count}, shapes);
            }
            else if (key == "geometries")
            {
                CollectShapes(path, item.second, degrees, shape, shapes);
            }
            else if (key == "coordinates" && (type == "multipolygon" || type == "multilinestring"))
            {
                add(item.second);
            }
        }
    }
}

} // namespace

bool
HasOwnSystem(const std::string& text)
{
    return text.rfind(R"({"projected")", 0) == 0;
}

std::vector<GeoShape>
ParseGeoJsonShapes(const std::string& path, const std::string& text, bool degrees)
{
    const Json whole = Parse(path, text);
    // The launcher converts to degrees, and keeps a file's own meters beside them.
    const Json& json = degrees ? whole : whole.get_child("projected", whole);
    const std::string system = json.get("crs.properties.name", "CRS84");
    // Of the projected systems, only the zones of UTM are known here to have true meters.
    const std::regex known(degrees ? "CRS84|4326" : "CRS84|4326|:(32[67]|258|269)[0-6][0-9]$");
    if (!std::regex_search(system, known) && !(HasOwnSystem(text) && !degrees))
    {
        throw FileError(path,
                        "GeoJSON in the system " + Quote(system) +
                            "; export it as WGS 84, or let the orchard command convert it");
    }
    std::vector<GeoShape> shapes;
    CollectShapes(path, json, degrees, {{}, false, 1}, shapes);
    if (std::all_of(shapes.begin(), shapes.end(), std::mem_fn(&GeoShape::isLine)))
    {
        throw FileError(path, "expected one polygon, found 0; points and lines enclose nothing");
    }
    return shapes;
}

std::string
ToJsonString(const std::string& text)
{
    return '"' + boost::property_tree::json_parser::create_escapes(text) + '"';
}

} // namespace ns3::orchard
