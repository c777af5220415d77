// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-geometry.h"

#include <memory>
#include <vector>

namespace ns3::orchard
{

/** The ground that the nodes stand on: one or more polygons, holes allowed. Cheap to copy. */
class Field
{
  public:
    /** Vertices in either direction; the first need not be repeated at the end. */
    using Ring = std::vector<Point>;
    /** One polygon: its outline, then its holes. */
    using Block = std::vector<Ring>;

    /** A square of one hectare. */
    Field();
    /** @throws std::invalid_argument if the rectangle has no area */
    explicit Field(Bounds rectangle);
    /** @throws std::invalid_argument if the rings do not form a valid polygon */
    explicit Field(const Ring& outline, const std::vector<Ring>& holes = {});

    /**
     * A field of several blocks, which may touch. If they overlap by over 2%, they are joined.
     *
     * @throws std::invalid_argument if one is no valid polygon, or they are far apart
     */
    static Field OfBlocks(const std::vector<Block>& blocks);
    /** A square with a corner at the origin. */
    static Field Square(double hectares);

    const Bounds& GetBounds() const;
    /** In square meters. */
    double GetArea() const;
    /** The mean position, which a hole or a bay can put outside the field. */
    Point GetCentroid() const;
    /** Outlines run counterclockwise, and the first vertex of a ring is not repeated. */
    const std::vector<Block>& GetBlocks() const;
    /** Those of the first block, then those of the next. */
    const std::vector<Ring>& GetRings() const;
    bool IsRectangle() const;

    /** The point itself if it is in the field, and else the closest one that is. */
    Point Nearest(Point point) const;
    /** Zero inside the field and on its edge; elsewhere the distance to it. */
    double DistanceTo(Point point) const;

    /** The share of a cell inside the field: fast, and good to 1/256 of the field's extent. */
    double Coverage(const Bounds& cell) const;

  private:
    struct Shape;
    std::shared_ptr<const Shape> m_shape;
};

} // namespace ns3::orchard
