// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** A position on the ground, in meters east (x) and north (y). */
struct Point
{
    double x = 0;
    double y = 0;
};

inline double
Distance(Point a, Point b)
{
    return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/** An axis-aligned rectangle. */
struct Bounds
{
    Point min;
    Point max;

    double Width() const
    {
        return max.x - min.x;
    }

    double Height() const
    {
        return max.y - min.y;
    }

    Point Center() const
    {
        return {(min.x + max.x) / 2, (min.y + max.y) / 2};
    }
};

/** The bounding box of one or more points. */
Bounds BoundsOf(const std::vector<Point>& points);

/** The error for one of a field's several blocks. */
struct InvalidBlock : std::invalid_argument
{
    InvalidBlock(size_t index, const std::string& cause)
        : std::invalid_argument("in block " + std::to_string(index + 1) + ", " + cause),
          block(index)
    {
    }

    size_t block; //!< Counted from 0
};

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

/** A location probability mass function: one probability for each cell of a grid. */
struct Pmf
{
    Grid grid;
    std::vector<double> mass;

    /** Every spot of the field equally likely. The grid must overlap the field. */
    static Pmf Uniform(const Grid& grid, const Field& field);

    /** Scales the mass to sum to one. Returns false, and changes nothing, if that is impossible. */
    bool Normalize();

    Point Mean() const;
    /** The center of the most probable cell. */
    Point Mode() const;
    /** The radius around a point that holds a share of the mass, spread evenly within cells. */
    double Radius(Point center, double share) const;
};

} // namespace ns3::orchard
