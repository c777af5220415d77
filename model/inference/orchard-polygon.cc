// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-polygon.h"

#include <boost/polygon/polygon.hpp>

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

std::vector<Field::Block>
UnitePolygons(const std::vector<Field::Block>& polygons, const Bounds& bounds)
{
    namespace bp = boost::polygon;
    constexpr double STEPS = 1 << 24;
    const double step =
        std::exp2(std::ceil(std::log2(std::max(bounds.Width(), bounds.Height()) / STEPS)));
    bp::polygon_set_data<int> ground;
    for (const Field::Block& polygon : polygons)
    {
        for (const Field::Ring& ring : polygon)
        {
            std::vector<bp::point_data<int>> vertices;
            for (Point p : ring)
            {
                vertices.emplace_back(std::lround((p.x - bounds.min.x) / step),
                                      std::lround((p.y - bounds.min.y) / step));
            }
            ground.insert(bp::polygon_data<int>(vertices.begin(), vertices.end()),
                          /* is_hole */ &ring != &polygon.front());
        }
    }
    std::vector<bp::polygon_with_holes_data<int>> united;
    ground.get(united);

    std::vector<Field::Block> blocks;
    const auto addRing = [&](const auto& vertices) {
        Field::Ring& ring = blocks.back().emplace_back();
        for (const auto& vertex : vertices)
        {
            ring.push_back({bounds.min.x + vertex.x() * step, bounds.min.y + vertex.y() * step});
        }
    };
    for (const auto& polygon : united)
    {
        blocks.emplace_back();
        addRing(polygon);
        std::for_each(polygon.begin_holes(), polygon.end_holes(), addRing);
    }
    return blocks;
}

} // namespace ns3::orchard
