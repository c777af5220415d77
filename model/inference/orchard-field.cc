// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-polygon.h"

#include "ns3/orchard-configuration.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t RASTER = 256;

/** Blocks that were drawn by hand overlap a little where they meet, and still count as several. */
constexpr double MAX_OVERLAP = 0.02;
/** Blocks must fill this much of their bounding box, over which the raster and the pmfs lie. */
constexpr double MIN_FILL = 0.02;
/** Meters. Rounding puts a point of an edge this far from it. */
constexpr double ON_EDGE = 1e-9;

/** Where the rings cross a line of constant y, from west to east. */
std::vector<double>
Crossings(const std::vector<Field::Ring>& rings, double y)
{
    std::vector<double> xs;
    for (const auto& ring : rings)
    {
        for (size_t i = 0; i < ring.size(); ++i)
        {
            const Point a = ring[i];
            const Point b = ring[(i + 1) % ring.size()];
            if ((a.y > y) != (b.y > y))
            {
                xs.push_back(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x));
            }
        }
    }
    std::sort(xs.begin(), xs.end());
    return xs;
}

bool
Contains(const Field::Block& block, Point point)
{
    const auto xs = Crossings(block, point.y);
    return (std::upper_bound(xs.begin(), xs.end(), point.x) - xs.begin()) % 2 == 1;
}

Point
NearestOnEdge(Point a, Point b, Point point)
{
    const Point step{b.x - a.x, b.y - a.y};
    const double along = (point.x - a.x) * step.x + (point.y - a.y) * step.y;
    const double share = along > 0 ? std::min(1.0, along / (step.x * step.x + step.y * step.y)) : 0;
    return {a.x + share * step.x, a.y + share * step.y};
}

Field::Block
Joined(const Field::Ring& outline, Field::Block holes)
{
    holes.insert(holes.begin(), outline);
    return holes;
}

} // namespace

struct Field::Shape
{
    std::vector<Block> blocks;
    std::vector<Ring> rings;
    Bounds bounds;
    double area = 0;
    double overlap = 0; //!< What the blocks' own areas count more than once
    Point centroid;
    /** Raster cells inside the field and south-west of each raster corner; empty if a rectangle. */
    std::vector<double> summed;

    explicit Shape(const std::vector<Block>& given)
    {
        for (const Block& block : given)
        {
            Add(block, given.size() > 1);
        }
        if (blocks.empty())
        {
            throw std::invalid_argument("a field needs a block");
        }
        std::vector<Point> corners;
        for (const Block& block : blocks)
        {
            corners.insert(corners.end(), block.front().begin(), block.front().end());
        }
        bounds = BoundsOf(corners);
        const double box = bounds.Width() * bounds.Height();
        if (blocks.size() > 1 && area < MIN_FILL * box)
        {
            throw std::invalid_argument("the blocks are too far apart for one field: they fill "
                                        "under 2% of the rectangle round them");
        }
        overlap = blocks.size() > 1 || area < box * (1 - 1e-6) ? Rasterize() : 0;
        area -= overlap;
        if (area >= box * (1 - 1e-6))
        {
            summed.clear();
        }
    }

    void Add(const Block& block, bool numbered)
    {
        try
        {
            const SimplePolygon polygon(block);
            blocks.push_back(polygon.rings);
            rings.insert(rings.end(), polygon.rings.begin(), polygon.rings.end());
            area += polygon.area;
            centroid.x += (polygon.centroid.x - centroid.x) * (polygon.area / area);
            centroid.y += (polygon.centroid.y - centroid.y) * (polygon.area / area);
        }
        catch (const std::invalid_argument& error)
        {
            if (!numbered)
            {
                throw;
            }
            throw InvalidBlock(blocks.size(), error.what());
        }
    }

    /** Returns the area that the blocks cover more than once. */
    double Rasterize()
    {
        summed.assign((RASTER + 1) * (RASTER + 1), 0);
        double twice = 0;
        for (size_t row = 0; row < RASTER; ++row)
        {
            std::vector<std::pair<double, double>> spans;
            for (const Block& block : blocks)
            {
                const auto xs =
                    Crossings(block, bounds.min.y + (row + 0.5) * bounds.Height() / RASTER);
                for (size_t i = 0; i + 1 < xs.size(); i += 2)
                {
                    spans.emplace_back(xs[i], xs[i + 1]);
                }
            }
            std::sort(spans.begin(), spans.end());
            for (size_t i = 1; i < spans.size(); ++i)
            {
                const auto [west, east] = spans[i];
                spans[i] = {std::max(west, spans[i - 1].second),
                            std::max(east, spans[i - 1].second)};
                twice += (east - west) - (spans[i].second - spans[i].first);
            }
            for (size_t column = 1; column <= RASTER; ++column)
            {
                const double x = bounds.min.x + column * bounds.Width() / RASTER;
                double inside = 0;
                for (const auto& [west, east] : spans)
                {
                    inside += std::clamp(x, west, east) - west;
                }
                summed[(row + 1) * (RASTER + 1) + column] =
                    summed[row * (RASTER + 1) + column] + inside / bounds.Width() * RASTER;
            }
        }
        return twice * bounds.Height() / RASTER;
    }

    /** The field's area south-west of a point. */
    double AreaUpTo(double x, double y) const
    {
        const double u = std::clamp((x - bounds.min.x) / bounds.Width(), 0.0, 1.0) * RASTER;
        const double v = std::clamp((y - bounds.min.y) / bounds.Height(), 0.0, 1.0) * RASTER;
        double cells = u * v;
        if (!summed.empty())
        {
            const size_t column = std::min(static_cast<size_t>(u), RASTER - 1);
            const size_t row = std::min(static_cast<size_t>(v), RASTER - 1);
            const double* south = &summed[row * (RASTER + 1) + column];
            const double* north = south + RASTER + 1;
            const double east = u - column;
            cells = (1 - (v - row)) * ((1 - east) * south[0] + east * south[1]) +
                    (v - row) * ((1 - east) * north[0] + east * north[1]);
        }
        return cells * bounds.Width() * bounds.Height() / (RASTER * RASTER);
    }
};

Field::Field()
    : Field(Square(1))
{
}

Field::Field(Bounds rectangle)
    : Field(Ring{rectangle.min,
                 {rectangle.max.x, rectangle.min.y},
                 rectangle.max,
                 {rectangle.min.x, rectangle.max.y}})
{
}

Field::Field(const Ring& outline, const std::vector<Ring>& holes)
    : m_shape(std::make_shared<Shape>(std::vector<Block>{Joined(outline, holes)}))
{
}

Field
Field::OfBlocks(const std::vector<Block>& blocks)
{
    Field field;
    field.m_shape = std::make_shared<Shape>(blocks);
    if (const Shape& given = *field.m_shape;
        given.overlap > MAX_OVERLAP * (given.area + given.overlap))
    {
        try
        {
            field.m_shape = std::make_shared<Shape>(UnitePolygons(given.blocks, given.bounds));
        }
        catch (const std::invalid_argument&)
        {
            return field; // An edge of the union touches itself. The blocks cover the same ground
        }
    }
    return field;
}

Field
Field::Square(double hectares)
{
    const double side = 100 * std::sqrt(hectares);
    return Field(Bounds{{0, 0}, {side, side}});
}

const Bounds&
Field::GetBounds() const
{
    return m_shape->bounds;
}

double
Field::GetArea() const
{
    return m_shape->area;
}

Point
Field::GetCentroid() const
{
    return m_shape->centroid;
}

const std::vector<Field::Block>&
Field::GetBlocks() const
{
    return m_shape->blocks;
}

const std::vector<Field::Ring>&
Field::GetRings() const
{
    return m_shape->rings;
}

bool
Field::IsRectangle() const
{
    return m_shape->summed.empty();
}

Point
Field::Nearest(Point point) const
{
    const auto& blocks = m_shape->blocks;
    if (std::any_of(blocks.begin(), blocks.end(), [point](const Block& block) {
            return Contains(block, point);
        }))
    {
        return point;
    }
    Point nearest = m_shape->rings[0][0];
    double least = Distance(nearest, point);
    for (const Ring& ring : m_shape->rings)
    {
        for (size_t i = 0; i < ring.size(); ++i)
        {
            const Point p = NearestOnEdge(ring[i], ring[(i + 1) % ring.size()], point);
            if (Distance(p, point) < least)
            {
                least = Distance(p, point);
                nearest = p;
            }
        }
    }
    return least < ON_EDGE ? point : nearest;
}

double
Field::DistanceTo(Point point) const
{
    return Distance(point, Nearest(point));
}

double
Field::Coverage(const Bounds& cell) const
{
    const Shape& s = *m_shape;
    const double area = s.AreaUpTo(cell.max.x, cell.max.y) - s.AreaUpTo(cell.min.x, cell.max.y) -
                        s.AreaUpTo(cell.max.x, cell.min.y) + s.AreaUpTo(cell.min.x, cell.min.y);
    const double share = area / (cell.Width() * cell.Height());
    const bool rounding = share < 1e-6 || share > 1 - 1e-6;
    return rounding ? std::round(std::clamp(share, 0.0, 1.0)) : share;
}

Bounds
BoundsOf(const std::vector<Point>& points)
{
    Bounds bounds{points.front(), points.front()};
    for (Point p : points)
    {
        bounds.min = {std::min(bounds.min.x, p.x), std::min(bounds.min.y, p.y)};
        bounds.max = {std::max(bounds.max.x, p.x), std::max(bounds.max.y, p.y)};
    }
    return bounds;
}

} // namespace ns3::orchard
