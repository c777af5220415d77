// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-polygon.h"

#include "ns3/orchard-configuration.h"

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

std::vector<float>
CoverageOf(const Field& field, const Grid& grid)
{
    // Along four lines through each row of cells, an edge that runs south adds all to its east,
    // and one that runs north takes it away again.
    constexpr int LINES = 4;
    std::vector<float> coverage(grid.Size());
    const auto lineAt = [&](Point p) {
        return (p.y - grid.bounds.min.y) / grid.CellHeight() * LINES - 0.5;
    };
    for (const Field::Ring& ring : field.GetRings())
    {
        Point a = ring.back();
        for (const Point b : ring)
        {
            const double from = lineAt(a);
            const double to = lineAt(b);
            const double end = std::min<double>(std::max(from, to), grid.rows * LINES);
            for (size_t line = std::ceil(std::max(std::min(from, to), 0.0)); line < end; ++line)
            {
                const double x = a.x + (b.x - a.x) * (line - from) / (to - from);
                const double west = (x - grid.bounds.min.x) / grid.CellWidth();
                for (size_t column = 0; column < grid.columns; ++column)
                {
                    coverage[line / LINES * grid.columns + column] +=
                        std::clamp(column + 1 - west, 0.0, 1.0) / (to < from ? LINES : -LINES);
                }
            }
            a = b;
        }
    }
    return coverage;
}

} // namespace ns3::orchard
