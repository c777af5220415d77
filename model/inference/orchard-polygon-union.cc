// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-polygon-union-private.h"

// Boost.Polygon works in integers, so edges that nearly coincide cannot upset it.
#include <boost/polygon/polygon.hpp>

namespace ns3::orchard
{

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
