// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-spot-sampler.h"

#include "ns3/orchard-estimator.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>
#include <tuple>

namespace ns3::orchard
{

namespace
{

/** A run can settle with a part of the map one spot off. Others then disagree, which is doubt. */
constexpr int ANNEALING_RUNS = 64;
constexpr int COOLING_SWEEPS = 100;
constexpr int SETTLING_SWEEPS = 30;
constexpr int COUNTED_SWEEPS = 40;

/** The blur at the start and at the end of the cooling, in spacings of the spots. */
constexpr double FIRST_BLUR = 0.55;
constexpr double LAST_BLUR = 0.15;

/** For one sensor, how many sampled matchings put it at each spot. */
using Votes = std::map<size_t, int>;

std::vector<Votes>
CountVotes(SpotSampler& sampler, size_t sensors)
{
    std::vector<Votes> votes(sensors);
    for (int run = 0; run < ANNEALING_RUNS; ++run)
    {
        sampler.Straighten();
        for (int i = 0; i < COOLING_SWEEPS; ++i)
        {
            sampler.Sweep(FIRST_BLUR + (LAST_BLUR - FIRST_BLUR) * i / COOLING_SWEEPS);
        }
        for (int i = 0; i < SETTLING_SWEEPS + COUNTED_SWEEPS; ++i)
        {
            sampler.Sweep(0);
            for (size_t sensor = 0; i >= SETTLING_SWEEPS && sensor < sensors; ++sensor)
            {
                ++votes[sensor][sampler.GetSpotOf(sensor)];
            }
        }
    }
    return votes;
}

/** The likeliest pairs come first. A sensor whose spots are all taken by then is left without. */
std::vector<SpotMatch>
Elect(const std::vector<Votes>& votes, size_t spots)
{
    std::vector<std::tuple<int, size_t, size_t>> pairs;
    for (size_t sensor = 0; sensor < votes.size(); ++sensor)
    {
        pairs.emplace_back(0, sensor, SpotSampler::VACANT);
        for (const auto& [spot, count] : votes[sensor])
        {
            pairs.emplace_back(count, sensor, spot);
        }
    }
    std::sort(pairs.rbegin(), pairs.rend());
    std::vector<SpotMatch> matches(votes.size());
    std::vector<bool> taken(spots);
    for (const auto& [count, sensor, spot] : pairs)
    {
        const bool none = spot == SpotSampler::VACANT;
        if (!matches[sensor].probability && (none || !taken[spot]))
        {
            // One more than were counted, since no sample proves certainty.
            matches[sensor].probability = count / (ANNEALING_RUNS * COUNTED_SWEEPS + 1.0);
            if (!none)
            {
                matches[sensor].spot = spot;
                taken[spot] = true;
            }
        }
    }
    return matches;
}

/** The indices of the items in the order of their keys, and the items in that order. */
template <typename Item, typename Key>
std::pair<std::vector<size_t>, std::vector<Item>>
SortedBy(const std::vector<Item>& items, Key key)
{
    std::vector<size_t> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](size_t a, size_t b) {
        return key(items[a]) < key(items[b]);
    });
    std::vector<Item> sorted(items.size());
    std::transform(order.begin(), order.end(), sorted.begin(), [&](size_t i) { return items[i]; });
    return {order, sorted};
}

} // namespace

std::vector<SpotMatch>
MatchToSpots(const std::vector<Estimate>& sensors, const std::vector<Point>& spots, double area)
{
    double sum = area;
    size_t located = 0;
    for (const Estimate& sensor : sensors)
    {
        sum += sensor.position.x + sensor.position.y + sensor.radius95;
        located += sensor.located;
    }
    for (const Point spot : spots)
    {
        sum += spot.x + spot.y;
    }
    if (!std::isfinite(sum) || area <= 0)
    {
        throw std::invalid_argument("Matching needs finite positions and radii, and an area");
    }

    auto [sensorOrder, estimates] = SortedBy(sensors, [](const Estimate& e) {
        return std::tuple(!e.located, e.position.x, e.position.y, e.radius95);
    });
    estimates.resize(located);
    const auto [spotOrder, places] = SortedBy(spots, [](Point p) { return std::pair(p.x, p.y); });

    std::vector<SpotMatch> found(located, {std::nullopt, 1});
    if (located > 0 && !spots.empty())
    {
        SpotSampler sampler(estimates, places, area);
        found = Elect(CountVotes(sampler, located), spots.size());
    }
    std::vector<SpotMatch> matches(sensors.size());
    for (size_t i = 0; i < located; ++i)
    {
        const auto& [spot, probability] = found[i];
        matches[sensorOrder[i]] = {spot ? std::optional(spotOrder[*spot]) : spot, probability};
    }
    return matches;
}

std::map<NodeId, SpotMatch>
MatchByIds(const std::map<NodeId, Estimate>& sensors, const std::vector<Point>& spots, double area)
{
    std::vector<Estimate> estimates;
    estimates.reserve(sensors.size());
    for (const auto& [id, estimate] : sensors)
    {
        estimates.push_back(estimate);
    }
    const std::vector<SpotMatch> found = MatchToSpots(estimates, spots, area);
    std::map<NodeId, SpotMatch> matches;
    auto match = found.begin();
    for (const auto& [id, estimate] : sensors)
    {
        matches[id] = *match++;
    }
    return matches;
}

} // namespace ns3::orchard
