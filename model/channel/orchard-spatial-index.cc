// SPDX-License-Identifier: GPL-2.0-only

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include "orchard-spatial-index.h"

#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <map>

namespace ns3::orchard
{

namespace
{

namespace bg = boost::geometry;
using Spot = bg::model::point<double, 2, bg::cs::cartesian>;
using Entry = std::pair<Spot, size_t>;

} // namespace

struct SpatialIndex::Trees
{
    std::map<double, bg::index::rtree<Entry, bg::index::linear<16>>> byHeight;
};

SpatialIndex::SpatialIndex()
    : m_trees(std::make_unique<Trees>())
{
}

SpatialIndex::~SpatialIndex() = default;

void
SpatialIndex::Insert(size_t item, Point position, double height)
{
    m_trees->byHeight[height].insert(Entry(Spot(position.x, position.y), item));
}

std::vector<size_t>
SpatialIndex::Near(Point center, const std::function<double(double)>& reach) const
{
    std::vector<Entry> entries;
    for (const auto& [height, tree] : m_trees->byHeight)
    {
        const double r = reach(height);
        const bg::model::box<Spot> box(Spot(center.x - r, center.y - r),
                                       Spot(center.x + r, center.y + r));
        tree.query(bg::index::intersects(box), std::back_inserter(entries));
    }
    std::vector<size_t> items;
    items.reserve(entries.size());
    for (const auto& entry : entries)
    {
        items.push_back(entry.second);
    }
    return items;
}

} // namespace ns3::orchard
