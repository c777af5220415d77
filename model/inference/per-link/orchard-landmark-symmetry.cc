// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-landmark-symmetry.h"

#include "ns3/orchard-per-link-codec.h"

namespace ns3::orchard
{

bool
HasTwin(const Configuration& configuration, Point position)
{
    const double count = configuration.landmarks.size();
    Point center;
    for (const auto& [id, p] : configuration.landmarks)
    {
        center = {center.x + p.x / count, center.y + p.y / count};
    }
    Covariance scatter;
    for (const auto& [id, p] : configuration.landmarks)
    {
        scatter.Add({p.x - center.x, p.y - center.y}, 1 / count);
    }
    // Landmarks that scatter by less than a hundredth of the field's side do not scatter.
    const double negligible = 1e-4 * configuration.field.GetArea();
    const bool point = scatter.Mean() + scatter.Skew() < negligible;
    const bool line = scatter.Mean() - scatter.Skew() < negligible;
    const double angle = std::atan2(2 * scatter.xy, scatter.xx - scatter.yy) / 2;
    const Point normal{-std::sin(angle), std::cos(angle)};
    const double across = (position.x - center.x) * normal.x + (position.y - center.y) * normal.y;
    const Point image{position.x - 2 * across * normal.x, position.y - 2 * across * normal.y};
    return point || (line && configuration.field.DistanceTo(image) == 0);
}

} // namespace ns3::orchard
