// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-polygon.h"

#include <algorithm>

namespace ns3::orchard
{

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
