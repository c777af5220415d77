// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-geometry.h"

#include <cstddef>

namespace ns3::orchard
{

/** Equal cells that tile a rectangle, numbered row by row from the south-west. */
struct Grid
{
    Bounds bounds;
    size_t columns = 1;
    size_t rows = 1;

    /** The coarsest grid whose cells have no side longer than cellSize. */
    static Grid Covering(const Bounds& bounds, double cellSize)
    {
        const auto count = [cellSize](double length) {
            return static_cast<size_t>(std::fmax(1, std::ceil(length / cellSize - 1e-9)));
        };
        return {bounds, count(bounds.Width()), count(bounds.Height())};
    }

    size_t Size() const
    {
        return columns * rows;
    }

    double CellWidth() const
    {
        return bounds.Width() / columns;
    }

    double CellHeight() const
    {
        return bounds.Height() / rows;
    }

    Point Center(size_t cell) const
    {
        const size_t row = cell / columns;
        return {bounds.min.x + (cell % columns + 0.5) * CellWidth(),
                bounds.min.y + (row + 0.5) * CellHeight()};
    }

    Bounds Cell(size_t cell) const
    {
        const Point c = Center(cell);
        return {{c.x - CellWidth() / 2, c.y - CellHeight() / 2},
                {c.x + CellWidth() / 2, c.y + CellHeight() / 2}};
    }
};

} // namespace ns3::orchard
