// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-field.h"

#include <algorithm>
#include <numeric>

namespace ns3::orchard
{

Pmf
Pmf::Uniform(const Grid& grid, const Field& field)
{
    Pmf pmf{grid, std::vector<double>(grid.Size())};
    for (size_t cell = 0; cell < grid.Size(); ++cell)
    {
        pmf.mass[cell] = field.Coverage(grid.Cell(cell));
    }
    pmf.Normalize();
    return pmf;
}

bool
Pmf::Normalize()
{
    const double total = std::accumulate(mass.begin(), mass.end(), 0.0);
    if (!std::isnormal(total))
    {
        return false;
    }
    const double scale = 1 / total;
    for (double& m : mass)
    {
        m *= scale;
    }
    return true;
}

Point
Pmf::Mean() const
{
    Point mean;
    for (size_t cell = 0; cell < mass.size(); ++cell)
    {
        const Point center = grid.Center(cell);
        mean.x += mass[cell] * center.x;
        mean.y += mass[cell] * center.y;
    }
    return mean;
}

Point
Pmf::Mode() const
{
    return grid.Center(std::max_element(mass.begin(), mass.end()) - mass.begin());
}

double
Pmf::Radius(Point center, double share) const
{
    // Each cell is sampled at 4 x 4 points, so a pmf with one occupied cell still has a radius.
    constexpr double OFFSETS[] = {-0.375, -0.125, 0.125, 0.375};
    constexpr double NEGLIGIBLE = 1e-7;
    std::vector<std::pair<double, double>> massByDistance;
    for (size_t cell = 0; cell < mass.size(); ++cell)
    {
        if (mass[cell] < NEGLIGIBLE)
        {
            continue;
        }
        const Point c = grid.Center(cell);
        for (double dx : OFFSETS)
        {
            for (double dy : OFFSETS)
            {
                const Point p{c.x + dx * grid.CellWidth(), c.y + dy * grid.CellHeight()};
                massByDistance.emplace_back(Distance(p, center), mass[cell] / 16);
            }
        }
    }
    std::sort(massByDistance.begin(), massByDistance.end());
    double radius = 0;
    for (const auto& [distance, m] : massByDistance)
    {
        radius = distance;
        share -= m;
        if (share <= 0)
        {
            break;
        }
    }
    return radius;
}

} // namespace ns3::orchard
