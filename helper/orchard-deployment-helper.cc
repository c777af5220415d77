// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-deployment-helper.h"

#include "../model/deployment/orchard-landmark-layout.h"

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
    const std::map<double, double> paper{{7, 40}, {3, 60}};
    return paper.count(density) > 0 ? paper.at(density) : 100 / std::sqrt(density);
}

Deployment
DeploymentHelper::Generate() const
{
    Deployment deployment;
    deployment.field = field;
    auto& sites = deployment.sites;
    for (Point p :
         centralLandmarks ? PlaceInMiddle(field, landmarks) : PlaceOnBorder(field, landmarks))
    {
        sites.push_back(
            {std::to_string(sites.size() + 1), true, p, LANDMARK_HEIGHT, landmarkPowerDbm});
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
