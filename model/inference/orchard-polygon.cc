// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-polygon.h"

// Without the rescaling to integers, in which GCC finds an uninitialized variable.
#define BOOST_GEOMETRY_NO_ROBUSTNESS
#include <boost/geometry/algorithms/area.hpp>
#include <boost/geometry/algorithms/centroid.hpp>
#include <boost/geometry/algorithms/convex_hull.hpp>
#include <boost/geometry/algorithms/correct.hpp>
#include <boost/geometry/algorithms/is_valid.hpp>
#include <boost/geometry/geometries/multi_point.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/polygon.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <stdexcept>

namespace ns3::orchard
{

SimplePolygon::SimplePolygon(const std::vector<std::vector<Point>>& given)
{
    namespace bg = boost::geometry;
    using Vertex = bg::model::d2::point_xy<double>;
    bg::model::polygon<Vertex, /* ClockWise */ false> polygon;
    for (size_t i = 0; i < given.size(); ++i)
    {
        auto& ring = i == 0 ? polygon.outer() : polygon.inners().emplace_back();
        for (Point p : given[i])
        {
            ring.emplace_back(p.x, p.y);
        }
    }
    bg::correct(polygon);
    if (!bg::is_valid(polygon))
    {
        throw std::invalid_argument(
            "the outline is not a simple polygon: it needs three corners and some area, its edges "
            "must not cross, and its holes must lie inside it");
    }

    rings.resize(given.size());
    for (size_t i = 0; i < given.size(); ++i)
    {
        const auto& ring = i == 0 ? polygon.outer() : polygon.inners()[i - 1];
        for (size_t vertex = 0; vertex + 1 < ring.size(); ++vertex)
        {
            rings[i].push_back({ring[vertex].x(), ring[vertex].y()});
        }
    }
    area = bg::area(polygon);
    Vertex middle(0, 0);
    bg::centroid(polygon, middle);
    centroid = {middle.x(), middle.y()};
}

std::vector<Point>
ConvexHull(const std::vector<Point>& points)
{
    namespace bg = boost::geometry;
    using Vertex = bg::model::d2::point_xy<double>;
    bg::model::multi_point<Vertex> all;
    for (const Point p : points)
    {
        all.emplace_back(p.x, p.y);
    }
    bg::model::ring<Vertex, /* ClockWise */ false, /* Closed */ false> hull;
    bg::convex_hull(all, hull);
    std::vector<Point> corners;
    for (const Vertex& vertex : hull)
    {
        corners.push_back({vertex.x(), vertex.y()});
    }
    return corners;
}

} // namespace ns3::orchard
