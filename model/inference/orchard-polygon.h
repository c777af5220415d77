// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <vector>

namespace ns3::orchard
{

/** A valid polygon. It keeps Boost.Geometry, which is slow to compile, out of Field. */
struct SimplePolygon
{
    /**
     * @param given the outline, then the holes, each in either direction and closed or not
     * @throws std::invalid_argument if they do not form a valid polygon
     */
    explicit SimplePolygon(const std::vector<std::vector<Point>>& given);

    /** The outline, counterclockwise, then the holes; the first vertex is not repeated. */
    std::vector<std::vector<Point>> rings;
    double area = 0;
    Point centroid;
};

/** The corners of the least convex polygon round some points, counterclockwise. */
std::vector<Point> ConvexHull(const std::vector<Point>& points);

/** The ground that valid polygons cover, as polygons that do not overlap. `bounds` holds them. */
std::vector<Field::Block> UnitePolygons(const std::vector<Field::Block>& polygons,
                                        const Bounds& bounds);

/** The share of each cell that lies in the field. It needs only the corners of the outline. */
std::vector<float> CoverageOf(const Field& field, const Grid& grid);

} // namespace ns3::orchard
