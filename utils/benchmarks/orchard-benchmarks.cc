// SPDX-License-Identifier: GPL-2.0-only

/** @file The cost of an estimator's update, of the pmf codec, and of the gateway's map. */

#include "../../model/inference/gateway/orchard-survey.h"
#include "../../model/inference/per-link/orchard-per-link-estimator.h"
#include "../../model/inference/recursive/orchard-recursive-estimator.h"
#include "../tools/floods/orchard-flood-model.h"

#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-estimator.h"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <sys/resource.h>

using namespace ns3::orchard;

namespace
{

/** The spare bytes of a RREQ, less the extension's type and length. */
constexpr size_t ROOM = 59;

/** The last sensor after two rounds of beliefs, and the samples that it heard in the second. */
struct Neighborhood
{
    std::shared_ptr<const Configuration> configuration;
    std::unique_ptr<Estimator> sensor;
    std::vector<Sample> round;

    explicit Neighborhood(const std::string& estimator)
    {
        const Deployment deployment = DeploymentHelper().Generate();
        const auto& sites = deployment.sites;
        configuration = std::make_shared<Configuration>(deployment.Configure());
        std::vector<std::unique_ptr<Estimator>> nodes;
        for (size_t i = 0; i < sites.size(); ++i)
        {
            nodes.push_back(FindEstimator(estimator)(configuration, Deployment::IdOf(i)));
        }
        for (size_t turn = 0; turn < 2 * sites.size(); ++turn)
        {
            const size_t from = turn % sites.size();
            Sample sample{Deployment::IdOf(from), 0, nodes[from]->Announce(ROOM)};
            for (size_t to = 0; to < sites.size(); ++to)
            {
                const LogDistance& mode =
                    configuration->pathLoss.Mode(sites[from].landmark || sites[to].landmark);
                sample.rssiDbm = std::lround(
                    15 - mode.MeanLossDb(Distance(*sites[from].position, *sites[to].position)));
                if (to == from || sample.rssiDbm < configuration->sensitivityDbm)
                {
                    continue;
                }
                nodes[to]->Update(sample);
                if (turn >= sites.size() && to + 1 == sites.size())
                {
                    round.push_back(sample);
                }
            }
        }
        sensor = std::move(nodes.back());
    }
};

void
Update(benchmark::State& state, const char* estimator)
{
    const Neighborhood around(estimator);
    size_t next = 0;
    while (state.KeepRunning())
    {
        around.sensor->Update(around.round[next++ % around.round.size()]);
    }
}

/** All that a sensor computes in one flood. */
void
Flood(benchmark::State& state, const char* estimator)
{
    const Neighborhood around(estimator);
    while (state.KeepRunning())
    {
        for (const Sample& sample : around.round)
        {
            around.sensor->Update(sample);
        }
        benchmark::DoNotOptimize(around.sensor->Announce(ROOM));
    }
    state.counters["neighbors"] = around.round.size();
}

/** One announcement with `auto` tuning, averaged over the nodes after six floods. */
void
Announce(benchmark::State& state)
{
    FloodModel model({});
    const Deployment& deployment = model.GetDeployment();
    std::vector<PerLinkEstimator*> nodes;
    const auto factory = [&](auto configuration, NodeId id) {
        auto node = std::make_unique<PerLinkEstimator>(configuration, id);
        nodes.push_back(node.get());
        return node;
    };
    model.Start(deployment.Configure(), factory, Tuning::AUTO);
    model.Flood(6);
    const auto configuration = std::make_shared<const Configuration>(deployment.Configure());
    size_t next = 0;
    while (state.KeepRunning())
    {
        const PerLinkEstimator& node = *nodes[next++ % nodes.size()];
        const auto copy = [&](auto, NodeId) { return std::make_unique<PerLinkEstimator>(node); };
        benchmark::DoNotOptimize(
            Localizer(configuration, 1, copy, Tuning::AUTO).Announce(ROOM + 2));
    }
}

void
EncodePmf(benchmark::State& state)
{
    const Pmf pmf = Neighborhood("recursive").sensor->GetPmf();
    const PmfCodec codec(pmf.grid);
    while (state.KeepRunning())
    {
        benchmark::DoNotOptimize(codec.Encode(pmf, PmfCoding::DCT, ROOM));
    }
}

void
DecodePmf(benchmark::State& state)
{
    const Neighborhood around("recursive");
    const PmfCodec codec(RecursiveEstimator::ChooseGrid(*around.configuration));
    const Bytes bytes = around.sensor->Announce(ROOM);
    while (state.KeepRunning())
    {
        benchmark::DoNotOptimize(codec.Decode(bytes));
    }
}

void
CountMemory(benchmark::State& state)
{
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["process_peak_MB"] = usage.ru_maxrss * 1024 / 1e6;
}

/** The gateway's fit of so many sensors, at so many a hectare, from the tables of twelve floods. */
void
FitAtGateway(benchmark::State& state)
{
    FloodSettings settings;
    settings.density = state.range(1);
    settings.hectares = state.range(0) / settings.density;
    settings.landmarks = std::lround(1.75 * std::sqrt(settings.hectares));
    FloodModel model(settings);
    const Deployment& deployment = model.GetDeployment();
    Survey survey{deployment.Configure(), {}, {}, {}};
    model.Start(survey.configuration, FindEstimator(DEFAULT_ESTIMATOR), Tuning::AUTO);
    model.Flood(12);
    for (size_t site = 0; site < deployment.sites.size(); ++site)
    {
        const Estimator& node = model.GetLocalizer(site).GetEstimator();
        survey.tables[Deployment::IdOf(site)] = node.GetNeighbors().value();
        if (!deployment.sites[site].landmark)
        {
            survey.sensors[Deployment::IdOf(site)] = node.GetEstimate();
        }
    }

    FittedMap map;
    while (state.KeepRunning())
    {
        map = FitMap(survey);
    }
    double squares = 0;
    for (const auto& [id, estimate] : map.sensors)
    {
        const Point truth = deployment.sites[Deployment::IndexOf(id)].position.value();
        squares += std::pow(Distance(estimate.position, truth), 2);
    }
    state.counters["drms2_m"] = 2 * std::sqrt(squares / map.sensors.size());
    state.counters["sensors_drms2_m"] = model.Score().drms2;
    CountMemory(state);
}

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
    CountMemory(state);
}

} // namespace

BENCHMARK_CAPTURE(Update, per_link, "per-link");
BENCHMARK_CAPTURE(Update, recursive, "recursive");
BENCHMARK_CAPTURE(Flood, per_link, "per-link");
BENCHMARK_CAPTURE(Flood, recursive, "recursive");
BENCHMARK(Announce);
BENCHMARK(EncodePmf);
BENCHMARK(DecodePmf);

BENCHMARK(MatchSpots)->Arg(140)->Arg(2000)->Unit(benchmark::kSecond);
BENCHMARK(FitAtGateway)->Args({150, 7})->Args({1500, 7})->Unit(benchmark::kSecond);
BENCHMARK_MAIN();
