// SPDX-License-Identifier: GPL-2.0-only

/** @file The time and memory that it takes to match sensors to spots. */

#include "ns3/orchard-estimator.h"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <sys/resource.h>

using namespace ns3::orchard;

namespace
{

/** Sensors on 85% of a lattice of 37 m, with a map that is bent by 12 m and scatters by 6 m. */
void
MatchSpots(benchmark::State& state)
{
    const size_t count = state.range(0);
    const int side = static_cast<int>(std::ceil(std::sqrt(count / 0.85)));
    std::vector<Point> spots;
    for (int row = 0; row < side; ++row)
    {
        for (int column = 0; column < side; ++column)
        {
            spots.push_back({37.0 * column, 37.0 * row});
        }
    }
    std::mt19937 random(1);
    std::shuffle(spots.begin(), spots.end(), random);
    std::normal_distribution<double> scatter(0, 6);
    std::vector<Estimate> sensors;
    for (size_t i = 0; i < count; ++i)
    {
        const auto [x, y] = spots[i];
        sensors.push_back({{x + 12 * std::sin(y / 90) + scatter(random),
                            y + 12 * std::cos(x / 70) + scatter(random)},
                           30,
                           true});
    }

    std::vector<SpotMatch> matches;
    while (state.KeepRunning())
    {
        matches = MatchToSpots(sensors, spots, 37.0 * 37 * spots.size());
    }
    for (size_t i = 0; i < matches.size(); ++i)
    {
        state.counters["share_right"] += (matches[i].spot == i ? 1.0 : 0.0) / count;
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["process_peak_MB"] = usage.ru_maxrss * 1024 / 1e6;
}

} // namespace

BENCHMARK(MatchSpots)->Arg(140)->Arg(2000)->Unit(benchmark::kSecond);
