// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-deployment-helper.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/random-variable-stream.h"

namespace ns3::orchard
{

namespace
{

struct SiteMark : Object
{
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::orchard::SiteMark").SetParent<Object>().SetGroupName("Orchard");
        return tid;
    }

    size_t index = 0;
};

/** The edges of the blocks' outlines, but for those where two blocks meet. */
std::vector<std::pair<Point, Point>>
BorderOf(const Field& field)
{
    constexpr double GAP = 0.1; // Meters
    std::vector<std::pair<Point, Point>> edges;
    for (const Field::Block& block : field.GetBlocks())
    {
        const Field::Ring& ring = block.front();
        for (size_t i = 0; i < ring.size(); ++i)
        {
            const Point a = ring[i];
            const Point b = ring[(i + 1) % ring.size()];
            const double out = GAP / Distance(a, b);
            const Point beyond{(a.x + b.x) / 2 + out * (b.y - a.y),
                               (a.y + b.y) / 2 - out * (b.x - a.x)};
            if (field.GetBlocks().size() == 1 || field.DistanceTo(beyond) > 0)
            {
                edges.emplace_back(a, b);
            }
        }
    }
    return edges;
}

/** Points at equal distances along the border, from its first vertex. */
std::vector<Point>
EvenlyRound(const Field& field, size_t count)
{
    const auto edges = BorderOf(field);
    double perimeter = 0;
    for (const auto& [a, b] : edges)
    {
        perimeter += Distance(a, b);
    }

    std::vector<Point> points;
    double along = 0;
    for (size_t edge = 0; points.size() < count; ++edge)
    {
        const auto [a, b] = edges.at(edge);
        const double length = Distance(a, b);
        for (; along < length && points.size() < count; along += perimeter / count)
        {
            points.push_back(
                {a.x + (b.x - a.x) * along / length, a.y + (b.y - a.y) * along / length});
        }
        along -= length;
    }
    return points;
}

std::vector<Point>
OnBorder(const Field& field, size_t count)
{
    if (!field.IsRectangle() || count % 2 == 1 || count > 8)
    {
        return EvenlyRound(field, count);
    }
    const auto [low, high] = field.GetBounds();
    const Point middle = field.GetBounds().Center();
    const std::vector<Point> spots{low,
                                   {high.x, low.y},
                                   {low.x, high.y},
                                   high,
                                   {middle.x, low.y},
                                   {middle.x, high.y},
                                   {low.x, middle.y},
                                   {high.x, middle.y}};
    const auto first = spots.begin() + (count == 2 ? 4 : 0);
    return {first, first + count};
}

std::vector<Point>
InMiddle(const Field& field, size_t count)
{
    const Point center = field.GetCentroid();
    const double radius = std::sqrt(field.GetArea()) / 10;
    std::vector<Point> points;
    for (size_t i = 0; i < count; ++i)
    {
        const double angle = 2 * M_PI * (i + 0.5) / count;
        points.push_back(field.Nearest(
            {center.x + radius * std::cos(angle), center.y + radius * std::sin(angle)}));
    }
    return points;
}

std::vector<Point>
InRows(const Field& field, double spacing)
{
    const Bounds& bounds = field.GetBounds();
    const int columns = static_cast<int>(bounds.Width() / spacing) + 1;
    const int rows = static_cast<int>(bounds.Height() / spacing) + 1;
    std::vector<Point> points;
    for (int row = 0; row < rows; ++row)
    {
        for (int column = 0; column < columns; ++column)
        {
            const Point p{bounds.Center().x + (column - (columns - 1) / 2.0) * spacing,
                          bounds.Center().y + (row - (rows - 1) / 2.0) * spacing};
            if (field.DistanceTo(p) < 1e-6)
            {
                points.push_back(p);
            }
        }
    }
    return points;
}

} // namespace

std::vector<Point>
AtRandom(const Field& field, size_t count, int64_t stream)
{
    const auto uniform = CreateObject<UniformRandomVariable>();
    uniform->SetStream(stream);
    const auto [low, high] = field.GetBounds();
    std::vector<Point> points;
    while (points.size() < count)
    {
        const Point p{uniform->GetValue(low.x, high.x), uniform->GetValue(low.y, high.y)};
        if (field.DistanceTo(p) == 0)
        {
            points.push_back(p);
        }
    }
    return points;
}

double
DeploymentHelper::GetGridSpacing() const
{
    return density == 7 ? 40 : density == 3 ? 60 : 100 / std::sqrt(density);
}

Deployment
DeploymentHelper::Generate() const
{
    Deployment deployment;
    deployment.field = field;
    auto& sites = deployment.sites;
    for (Point p : centralLandmarks ? InMiddle(field, landmarks) : OnBorder(field, landmarks))
    {
        sites.push_back({std::to_string(sites.size() + 1), true, p, LANDMARK_HEIGHT});
    }
    for (Point p : grid ? InRows(field, GetGridSpacing())
                        : AtRandom(field, std::lround(field.GetArea() / 1e4 * density), stream))
    {
        sites.push_back({std::to_string(sites.size() + 1), false, p, SENSOR_HEIGHT, txPowerDbm});
    }
    return deployment;
}

NodeContainer
CreateNodes(const Deployment& deployment)
{
    NodeContainer nodes;
    nodes.Create(deployment.sites.size());
    const Point centroid = deployment.field.GetCentroid();
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Site& site = deployment.sites[i];
        const Point p = site.position.value_or(centroid);
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition({p.x, p.y, site.height});
        nodes.Get(i)->AggregateObject(mobility);
        const auto mark = CreateObject<SiteMark>();
        mark->index = i;
        nodes.Get(i)->AggregateObject(mark);
    }
    return nodes;
}

std::optional<size_t>
SiteOf(const Node& node)
{
    const auto mark = node.GetObject<SiteMark>();
    return mark ? std::optional(mark->index) : std::nullopt;
}

} // namespace ns3::orchard
