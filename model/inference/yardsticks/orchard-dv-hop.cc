// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-link-graph.h"

namespace ns3::orchard
{

namespace
{

constexpr int UNREACHED = -1;
constexpr int ITERATIONS = 200;

struct Beacon
{
    size_t node;
    Point position;
    std::vector<int> hops; //!< To each node
    double hopLength = 0;
};

std::vector<int>
HopsFrom(const LinkGraph& graph, size_t source)
{
    std::vector<int> hops(graph.Size(), UNREACHED);
    hops[source] = 0;
    std::vector<size_t> queue{source};
    for (size_t next = 0; next < queue.size(); ++next)
    {
        for (const auto& [other, link] : graph.LinksOf(queue[next]))
        {
            if (hops[other] == UNREACHED)
            {
                hops[other] = hops[queue[next]] + 1;
                queue.push_back(other);
            }
        }
    }
    return hops;
}

/** By majorization: each step goes to the mean of the nearest points on the ranges' circles. */
Point
Laterate(const std::vector<std::pair<Point, double>>& ranges, Point p, const Bounds& bounds)
{
    for (int i = 0; i < ITERATIONS; ++i)
    {
        Point sum;
        for (const auto& [center, range] : ranges)
        {
            const double stretch = range / std::max(Distance(center, p), 1e-9);
            sum.x += center.x + stretch * (p.x - center.x);
            sum.y += center.y + stretch * (p.y - center.y);
        }
        p = {std::clamp(sum.x / ranges.size(), bounds.min.x, bounds.max.x),
             std::clamp(sum.y / ranges.size(), bounds.min.y, bounds.max.y)};
    }
    return p;
}

} // namespace

std::vector<Point>
DvHop(const LinkGraph& graph)
{
    const Configuration& configuration = graph.GetConfiguration();
    std::vector<Beacon> beacons;
    beacons.reserve(configuration.landmarks.size());
    for (const auto& [id, position] : configuration.landmarks)
    {
        beacons.push_back({id - 1U, position, HopsFrom(graph, id - 1U)});
    }
    for (Beacon& beacon : beacons)
    {
        double meters = 0;
        int hops = 0;
        for (const Beacon& other : beacons)
        {
            if (beacon.hops[other.node] != UNREACHED)
            {
                meters += Distance(beacon.position, other.position);
                hops += beacon.hops[other.node];
            }
        }
        beacon.hopLength = meters / std::max(hops, 1);
    }

    const Point centroid = configuration.field.GetCentroid();
    std::vector<Point> positions;
    for (size_t node = 0; node < graph.Size(); ++node)
    {
        std::vector<std::pair<Point, double>> ranges;
        const Beacon* nearest = nullptr;
        for (const Beacon& beacon : beacons)
        {
            if (beacon.hops[node] != UNREACHED)
            {
                ranges.emplace_back(beacon.position, beacon.hops[node]);
                nearest = !nearest || beacon.hops[node] < nearest->hops[node] ? &beacon : nearest;
            }
        }
        for (auto& range : ranges)
        {
            range.second *= nearest->hopLength;
        }
        positions.push_back(graph.LandmarkAt(node).value_or(
            ranges.size() < 2 ? centroid
                              : Laterate(ranges, centroid, configuration.field.GetBounds())));
    }
    return positions;
}

} // namespace ns3::orchard
