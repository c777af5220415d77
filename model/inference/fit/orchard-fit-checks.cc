// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-fit-checks.h"

#include <algorithm>
#include <set>

namespace ns3::orchard
{

namespace
{

/** Chance exceeds this many standard deviations in one log of 200. */
constexpr double BEYOND_CHANCE = 2.58;
/** An effect that explains less of the residuals' variance does not matter. */
constexpr double LEAST_SHARE = 0.03;
/** Rows leave up to this much behind, since their effect grows with the length of a link. */
constexpr double LEAST_CORRELATION = 0.06;
constexpr size_t LEAST_CHECKED_LINKS = 30;
constexpr size_t NEIGHBORS = 4;
constexpr double DEGREES_PER_RADIAN = 180 / M_PI;

using CheckedLinks = std::vector<CheckedLink>;
using Neighbors = std::vector<std::vector<size_t>>;

struct Mean
{
    double sum = 0;
    double count = 0;

    void Add(double value, double weight = 1)
    {
        sum += weight * value;
        count += weight;
    }

    double Get() const
    {
        return count > 0 ? sum / count : 0;
    }
};

/** The standard normal deviate of a chi-squared value, after Wilson and Hilferty. */
double
Deviate(double chiSquared, double degrees)
{
    const double variance = 2 / (9 * degrees);
    return (std::cbrt(chiSquared / degrees) - 1 + variance) / std::sqrt(variance);
}

double
ResidualVariance(const CheckedLinks& links)
{
    Mean variance;
    for (const CheckedLink& link : links)
    {
        variance.Add(link.residualDb * link.residualDb);
    }
    return variance.Get();
}

/** Centers the residuals within groups of links of one mode and of similar length. */
void
RemoveTrend(CheckedLinks& links)
{
    std::stable_sort(links.begin(), links.end(), [](const auto& a, const auto& b) {
        return a.distance < b.distance;
    });
    const size_t group = std::max(LEAST_CHECKED_LINKS, links.size() / 20);
    const size_t groups = links.size() / group;
    std::vector<Mean> means(2 * groups);
    const auto meanOf = [&](size_t i) -> Mean& {
        return means[2 * (i * groups / links.size()) + links[i].aboveCanopy];
    };
    for (size_t i = 0; i < links.size(); ++i)
    {
        meanOf(i).Add(links[i].residualDb);
    }
    for (size_t i = 0; i < links.size(); ++i)
    {
        links[i].residualDb -= meanOf(i).Get();
    }
}

/** For each node with a link, the closest others that have one, closest first. */
Neighbors
FindNeighbors(const std::vector<Point>& nodes, const CheckedLinks& links)
{
    std::set<std::pair<double, size_t>> byX;
    for (const CheckedLink& link : links)
    {
        byX.insert({{nodes[link.a].x, link.a}, {nodes[link.b].x, link.b}});
    }
    Neighbors neighbors(nodes.size());
    for (auto own = byX.begin(); own != byX.end(); ++own)
    {
        std::vector<std::pair<double, size_t>> closest(NEIGHBORS, {INFINITY, 0});
        const auto sweep = [&](auto other, auto end) {
            for (; other != end && std::fabs(other->first - own->first) < closest.back().first;
                 ++other)
            {
                const double distance = Distance(nodes[own->second], nodes[other->second]);
                if (distance < closest.back().first)
                {
                    closest.back() = {distance, other->second};
                    std::sort(closest.begin(), closest.end());
                }
            }
        };
        sweep(std::next(own), byX.end());
        sweep(std::make_reverse_iterator(own), byX.rend());
        for (size_t i = 0; i < std::min(NEIGHBORS, byX.size() - 1); ++i)
        {
            neighbors[own->second].push_back(closest[i].second);
        }
    }
    return neighbors;
}

/**
 * Two links of one node covary by the variance of the gains, and by the canopy round the node. The
 * links of its closest neighbor share that canopy but not the gain, which tells the two apart.
 */
FitCheck
CheckGains(const Neighbors& neighbors, CheckedLinks& links)
{
    std::vector<Mean> means(neighbors.size());
    std::vector<double> squares(neighbors.size());
    for (const CheckedLink& link : links)
    {
        for (size_t end : {link.a, link.b})
        {
            means[end].Add(link.residualDb);
            squares[end] += link.residualDb * link.residualDb;
        }
    }
    const double variance = ResidualVariance(links);
    FitCheck check;
    Mean own;
    Mean near;
    Mean scatter;
    for (size_t node = 0; node < means.size(); ++node)
    {
        const auto [sum, count] = means[node];
        if (count > 2)
        {
            own.Add((sum * sum - squares[node]) / (count * (count - 1)), count);
            near.Add(sum / count * means[neighbors[node].front()].Get(), count);
            scatter.Add(sum * sum / (count * variance));
            check.curve.push_back({static_cast<double>(node), -sum / count});
        }
    }
    const double gainVariance = std::max(0.0, own.Get() - std::max(0.0, near.Get()));
    check.tested = scatter.count >= 5;
    check.size = std::sqrt(gainVariance);
    // A link has the gains of two nodes.
    check.found = check.tested && Deviate(scatter.sum, scatter.count) > BEYOND_CHANCE &&
                  gainVariance > std::max(LEAST_SHARE * variance, own.Get() / 2);
    const auto shrunk = [&](size_t node) {
        return means[node].sum / (means[node].count + variance / gainVariance);
    };
    for (size_t i = 0; check.found && i < links.size(); ++i)
    {
        links[i].residualDb -= shrunk(links[i].a) + shrunk(links[i].b);
    }
    return check;
}

/** Regresses on the cosine and the sine of twice the bearing, since a row has no front or back. */
FitCheck
CheckDirection(const std::vector<Point>& nodes, CheckedLinks& links, double& bearingDeg)
{
    constexpr size_t SECTORS = 12;
    const double count = links.size();
    std::vector<Mean> sectors(SECTORS);
    std::vector<Point> phasors;
    Point center;
    for (const CheckedLink& link : links)
    {
        const double bearing =
            std::atan2(nodes[link.b].x - nodes[link.a].x, nodes[link.b].y - nodes[link.a].y);
        sectors[std::lround((bearing / M_PI + 1) * SECTORS) % SECTORS].Add(link.residualDb);
        phasors.push_back({std::cos(2 * bearing), std::sin(2 * bearing)});
        center = {center.x + phasors.back().x / count, center.y + phasors.back().y / count};
    }
    double xx = 0;
    double xy = 0;
    double yy = 0;
    Point moment;
    for (size_t i = 0; i < links.size(); ++i)
    {
        Point& p = phasors[i];
        p = {p.x - center.x, p.y - center.y};
        xx += p.x * p.x;
        xy += p.x * p.y;
        yy += p.y * p.y;
        moment = {moment.x + p.x * links[i].residualDb, moment.y + p.y * links[i].residualDb};
    }
    // Bearings that are spread evenly give a determinant of a quarter, and a single row none.
    const double determinant = xx * yy - xy * xy;
    FitCheck check;
    check.tested = determinant > 0.01 * count * count;
    if (!check.tested)
    {
        return check;
    }
    const Point slope{(yy * moment.x - xy * moment.y) / determinant,
                      (xx * moment.y - xy * moment.x) / determinant};
    const double share =
        (slope.x * moment.x + slope.y * moment.y) / (count * ResidualVariance(links));
    check.size = 2 * Distance(slope, {});
    check.found = share > LEAST_SHARE && Deviate(share * count, 2) > BEYOND_CHANCE;
    bearingDeg = std::fmod(std::atan2(-slope.y, -slope.x) * DEGREES_PER_RADIAN / 2 + 180, 180);
    for (size_t i = 0; i < SECTORS; ++i)
    {
        if (sectors[i].count > 0)
        {
            check.curve.push_back({180.0 * i / SECTORS, sectors[i].Get()});
        }
    }
    for (size_t i = 0; check.found && i < links.size(); ++i)
    {
        links[i].residualDb -= slope.x * phasors[i].x + slope.y * phasors[i].y;
    }
    return check;
}

/** Compares each link with those between the neighbors of its ends. They share no node with it. */
FitCheck
CheckCorrelation(const std::vector<Point>& nodes,
                 const Neighbors& neighbors,
                 const CheckedLinks& links)
{
    constexpr size_t ENOUGH_LINKS = 20'000;
    constexpr size_t BINS = 4;
    std::map<std::pair<size_t, size_t>, size_t> indices;
    for (size_t i = 0; i < links.size(); ++i)
    {
        indices[std::minmax(links[i].a, links[i].b)] = i;
    }
    const double variance = ResidualVariance(links);
    std::set<std::pair<size_t, size_t>> seen;
    std::vector<Point> products; // By separation
    for (size_t i = 0; i < links.size(); i += 1 + links.size() / ENOUGH_LINKS)
    {
        const CheckedLink& link = links[i];
        for (size_t a : neighbors[link.a])
        {
            for (size_t b : neighbors[link.b])
            {
                const auto twin = indices.find(std::minmax(a, b));
                if (twin != indices.end() && a != link.b && b != link.a &&
                    seen.insert(std::minmax(i, twin->second)).second)
                {
                    products.push_back(
                        {(Distance(nodes[a], nodes[link.a]) + Distance(nodes[b], nodes[link.b])) /
                             2,
                         link.residualDb * links[twin->second].residualDb / variance});
                }
            }
        }
    }
    FitCheck check;
    check.tested = products.size() >= BINS * LEAST_CHECKED_LINKS;
    if (!check.tested)
    {
        return check;
    }
    std::stable_sort(products.begin(), products.end(), [](Point a, Point b) { return a.x < b.x; });
    Mean all;
    double squares = 0;
    for (size_t bin = 0; bin < BINS; ++bin)
    {
        Mean separation;
        Mean correlation;
        for (size_t i = bin * products.size() / BINS; i < (bin + 1) * products.size() / BINS; ++i)
        {
            separation.Add(products[i].x);
            correlation.Add(products[i].y);
            squares += products[i].y * products[i].y;
        }
        check.curve.push_back({separation.Get(), correlation.Get()});
        all.Add(correlation.Get(), correlation.count);
    }
    check.size = all.Get();
    check.found = check.size > LEAST_CORRELATION && all.sum > BEYOND_CHANCE * std::sqrt(squares);
    return check;
}

} // namespace

FitChecks
CheckResiduals(const std::vector<Point>& nodes, std::vector<CheckedLink> links)
{
    FitChecks checks;
    if (links.size() < LEAST_CHECKED_LINKS)
    {
        return checks;
    }
    RemoveTrend(links);
    if (ResidualVariance(links) > 1e-4) // Else the log is computed, and has only rounding to show
    {
        const Neighbors neighbors = FindNeighbors(nodes, links);
        checks.direction = CheckDirection(nodes, links, checks.bearingDeg);
        checks.gains = CheckGains(neighbors, links);
        checks.correlation = CheckCorrelation(nodes, neighbors, links);
    }
    return checks;
}

FitCheck
CheckFloor(const std::vector<CheckedLink>& links)
{
    constexpr double STRAY_SHARE = 0.02; // So many readings may lie below a floor
    constexpr int COMPARED_LEVELS = 3;

    struct Level
    {
        double count = 0;
        double shortest = INFINITY;
        double longest = 0;
    };

    std::map<double, Level> levels;
    for (const CheckedLink& link : links)
    {
        Level& level = levels[std::round(link.rssiDbm)];
        level = {level.count + 1,
                 std::min(level.shortest, link.distance),
                 std::max(level.longest, link.distance)};
    }
    FitCheck check;
    check.tested = links.size() >= LEAST_CHECKED_LINKS && levels.size() > COMPARED_LEVELS;
    double weaker = 0;
    for (auto level = levels.begin(); level != levels.end(); ++level)
    {
        const auto [count, shortest, longest] = level->second;
        check.curve.push_back({level->first, count});
        double usual = 0;
        auto above = std::next(level);
        for (int i = 0; i < COMPARED_LEVELS && above != levels.end(); ++i, ++above)
        {
            usual = std::max(usual, above->second.count);
        }
        // Repeated readings at the far end of a walk pile up too, but all at one distance.
        if (check.tested && !check.found && weaker <= STRAY_SHARE * links.size() &&
            count > 1.5 * usual && count - usual > BEYOND_CHANCE * std::sqrt(count + usual) &&
            count > LEAST_SHARE * links.size() && longest >= 1.2 * shortest)
        {
            check.found = true;
            check.size = level->first;
        }
        weaker += count;
    }
    return check;
}

} // namespace ns3::orchard
