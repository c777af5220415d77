// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-landmark-symmetry.h"

namespace ns3::orchard
{

namespace
{

/** Landmarks that scatter by less than this share of the field's side do not scatter. */
constexpr double TOLERANCE = 0.01;

} // namespace

bool
HasTwin(const Configuration& configuration, Point position)
{
    const double count = configuration.landmarks.size();
    Point center;
    for (const auto& [id, p] : configuration.landmarks)
    {
        center = {center.x + p.x / count, center.y + p.y / count};
    }
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (const auto& [id, p] : configuration.landmarks)
    {
        xx += (p.x - center.x) * (p.x - center.x) / count;
        xy += (p.x - center.x) * (p.y - center.y) / count;
        yy += (p.y - center.y) * (p.y - center.y) / count;
    }
    const double skew = std::hypot((xx - yy) / 2, xy);
    const double negligible = TOLERANCE * TOLERANCE * configuration.field.GetArea();
    if ((xx + yy) / 2 + skew < negligible)
    {
        return true;
    }
    if ((xx + yy) / 2 - skew >= negligible)
    {
        return false;
    }
    const double angle = std::atan2(2 * xy, xx - yy) / 2;
    const Point normal{-std::sin(angle), std::cos(angle)};
    const double across = (position.x - center.x) * normal.x + (position.y - center.y) * normal.y;
    const Point image{position.x - 2 * across * normal.x, position.y - 2 * across * normal.y};
    return configuration.field.DistanceTo(image) == 0;
}

} // namespace ns3::orchard
