// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-landmark-layout.h"

#include "../inference/orchard-polygon.h"

#include <algorithm>
#include <functional>

namespace ns3::orchard
{

namespace
{

/** Landmarks that spread over less of the field's width than this stand in a line. */
constexpr double LINE_SHARE = 0.1;
/** A field with less width than this for its length is one row. */
constexpr double ROW_SHARE = 0.03;
/** The way round a field is followed in steps of this share of its diagonal. */
constexpr double RIM_STEP_SHARE = 0.002;
constexpr int LAYOUT_ATTEMPTS = 24;

using RimEdge = std::pair<Point, Point>;

std::vector<Point>
CornersOf(const Field& field)
{
    std::vector<Point> corners;
    for (const Field::Ring& ring : field.GetRings())
    {
        corners.insert(corners.end(), ring.begin(), ring.end());
    }
    return corners;
}

Point
PartWay(Point from, Point to, double share)
{
    return {from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share};
}

/**
 * The field's border as it shows from outside, in short edges: what lies nearest to its convex
 * hull. That leaves out the alleys between blocks, and the gaps that the hull bridges.
 */
std::vector<RimEdge>
RimOf(const Field& field)
{
    const std::vector<Point> corners = CornersOf(field);
    std::vector<Point> hull = ConvexHull(corners);
    const auto first = std::min_element(hull.begin(), hull.end(), [&corners](Point a, Point b) {
        return Distance(a, corners.front()) < Distance(b, corners.front());
    });
    std::rotate(hull.begin(), first, hull.end());

    const double step = RIM_STEP_SHARE * Distance(field.GetBounds().min, field.GetBounds().max);
    std::vector<RimEdge> rim;
    Point last = hull.front();
    for (size_t i = 0; i < hull.size(); ++i)
    {
        const Point end = hull[(i + 1) % hull.size()];
        const int steps = std::ceil(Distance(hull[i], end) / step);
        for (int done = 1; done <= steps; ++done)
        {
            const Point next = field.Nearest(PartWay(hull[i], end, 1.0 * done / steps));
            if (Distance(last, next) < 2 * step)
            {
                rim.emplace_back(last, next);
            }
            last = next;
        }
    }
    return rim;
}

/** Points at equal distances along a rim. The first lies a share of that from its start. */
std::vector<Point>
EvenlyAlong(const std::vector<RimEdge>& rim, size_t count, double share)
{
    double perimeter = 0;
    for (const auto& [from, to] : rim)
    {
        perimeter += Distance(from, to);
    }
    std::vector<Point> points;
    double along = share * perimeter / count;
    for (const auto& [from, to] : rim)
    {
        const double length = Distance(from, to);
        for (; along < length && points.size() < count; along += perimeter / count)
        {
            points.push_back(PartWay(from, to, along / length));
        }
        along -= length;
    }
    return points;
}

std::vector<Point>
OnCircle(Point center, double radius, size_t count)
{
    std::vector<Point> points;
    for (size_t i = 0; i < count; ++i)
    {
        const double angle = 2 * M_PI * (i + 0.5) / count;
        points.push_back(
            {center.x + radius * std::cos(angle), center.y + radius * std::sin(angle)});
    }
    return points;
}

/** The first of a layout's attempts that stands in no line, once it is moved into the field. */
std::vector<Point>
FirstSpread(const Field& field, const std::function<std::vector<Point>(int attempt)>& layout)
{
    const auto place = [&](int attempt) {
        std::vector<Point> points = layout(attempt);
        for (Point& point : points)
        {
            point = field.Nearest(point);
        }
        return points;
    };
    for (int attempt = 0; attempt < LAYOUT_ATTEMPTS; ++attempt)
    {
        if (std::vector<Point> points = place(attempt);
            points.size() < 3 || !StandInLine(points, field))
        {
            return points;
        }
    }
    return place(0);
}

} // namespace

std::vector<Point>
PlaceOnBorder(const Field& field, size_t count)
{
    if (!field.IsRectangle() || count % 2 == 1 || count > 8)
    {
        const std::vector<RimEdge> rim = RimOf(field);
        return FirstSpread(field, [&](int attempt) {
            return EvenlyAlong(rim, count, 1.0 * attempt / LAYOUT_ATTEMPTS);
        });
    }
    const auto [low, high] = field.GetBounds();
    const Point middle = field.GetBounds().Center();
    const std::vector<Point> spots{low,
                                   {high.x, low.y},
                                   {low.x, high.y},
                                   high,
                                   {middle.x, low.y},
                                   {middle.x, high.y},
                                   {low.x, middle.y},
                                   {high.x, middle.y}};
    const auto first = spots.begin() + (count == 2 ? 4 : 0);
    return {first, first + count};
}

std::vector<Point>
PlaceInMiddle(const Field& field, size_t count)
{
    // A circle in a bay comes to lie on one edge, until it is wide enough to reach another.
    return FirstSpread(field, [&](int attempt) {
        const double radius = std::sqrt(field.GetArea()) / 10 * std::pow(1.25, attempt);
        return OnCircle(field.GetCentroid(), radius, count);
    });
}

bool
StandInLine(const std::vector<Point>& points, const Field& field)
{
    const auto furthestFrom = [&points](Point from) {
        return *std::max_element(points.begin(), points.end(), [from](Point a, Point b) {
            return Distance(a, from) < Distance(b, from);
        });
    };
    const Point start = points.empty() ? Point{} : furthestFrom(points.front());
    const Point end = points.empty() ? Point{} : furthestFrom(start);
    const double length = Distance(start, end);
    if (length == 0)
    {
        return false;
    }
    const auto turned = [&](std::vector<Point> others) {
        const Point step{(end.x - start.x) / length, (end.y - start.y) / length};
        for (Point& p : others)
        {
            p = {p.x * step.x + p.y * step.y, p.y * step.x - p.x * step.y};
        }
        return BoundsOf(others);
    };
    const Bounds ground = turned(CornersOf(field));
    return turned(points).Height() < LINE_SHARE * std::min(ground.Height(), 2 * length) &&
           ground.Height() > ROW_SHARE * ground.Width();
}

} // namespace ns3::orchard
