// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Scores the per-link estimator and its radius on random orchards, as CSV. It can also fit the
 * radius anew, on other orchards, and print its constants. It floods without a MAC.
 */

#include "../../helper/files/orchard-text-file.h"
#include "../../helper/scenario/orchard-flag.h"
#include "../../model/inference/per-link/orchard-per-link-estimator.h"
#include "floods/orchard-radius-fit.h"
#include "floods/orchard-random-orchard.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-flags.h"

#include "ns3/rng-seed-manager.h"

#include <cstdio>
#include <iostream>
#include <numeric>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** Orchards are fitted from seed 1 on, and scored from this times RngRun on. */
constexpr uint64_t SEEDS_OF_A_DRAW = 1000000;

/** The mean of a figure, or that of its lowest or highest tenth. */
double
MeanOf(const std::vector<FloodScore>& scores, double FloodScore::*figure, int side = 0)
{
    std::vector<double> values;
    values.reserve(scores.size());
    for (const FloodScore& score : scores)
    {
        values.push_back(score.*figure);
    }
    std::sort(values.begin(), values.end(), [side](double a, double b) {
        return side * a > side * b;
    });
    values.resize(side == 0 ? values.size() : (values.size() + 9) / 10);
    return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

void
PrintScores(size_t count)
{
    std::map<std::string, std::vector<FloodScore>> kinds;
    for (size_t i = 0; i < count; ++i)
    {
        RandomOrchard orchard = DrawOrchard(SEEDS_OF_A_DRAW * RngSeedManager::GetRun() + i);
        const FloodScore score = FloodOrchard(orchard).Score();
        orchard.effects.emplace_back(orchard.effects.empty() ? "all plain" : "all uneven");
        orchard.effects.emplace_back("all");
        for (const std::string& effect : orchard.effects)
        {
            kinds[effect].push_back(score);
        }
    }
    std::vector<CsvRow> rows;
    rows.reserve(kinds.size());
    for (const auto& [name, scores] : kinds)
    {
        rows.push_back(
            CsvRow()
                .Text("effect", name)
                .Count("orchards", scores.size())
                .Number("drms2_m", MeanOf(scores, &FloodScore::drms2), 1)
                .Number("worst_tenth_drms2_m", MeanOf(scores, &FloodScore::drms2, 1), 1)
                .Number("inside95", MeanOf(scores, &FloodScore::inside95), 2)
                .Number("worst_tenth_inside95", MeanOf(scores, &FloodScore::inside95, -1), 2)
                .Number("radius_over_rms", MeanOf(scores, &FloodScore::radiusRatio), 1)
                .Number("widest_tenth_radius_over_rms",
                        MeanOf(scores, &FloodScore::radiusRatio, 1),
                        1));
    }
    std::cout << ToCsv(rows);
}

RadiusTrial
Try(uint64_t seed)
{
    constexpr size_t SAMPLE = 40;
    const RandomOrchard orchard = DrawOrchard(seed);
    const FloodModel model = FloodOrchard(orchard);
    const Deployment& deployment = model.GetDeployment();
    const std::vector<size_t> sensors = deployment.Sensors();
    RadiusTrial trial =
        orchard.effects.empty() ? RadiusTrial{{}, 2.45, 0.3} : RadiusTrial{{}, 2.95};
    for (size_t i = 0; i < sensors.size(); i += 1 + sensors.size() / SAMPLE)
    {
        const auto& node =
            dynamic_cast<const PerLinkEstimator&>(model.GetLocalizer(sensors[i]).GetEstimator());
        if (const auto budget = node.GetErrorBudget())
        {
            const Point truth = deployment.sites[sensors[i]].position.value();
            trial.sensors.emplace_back(*budget, Distance(node.GetEstimate().position, truth));
        }
    }
    return trial;
}

void
PrintFit(size_t count)
{
    constexpr size_t LEAST_SENSORS = 3;
    constexpr size_t STEPS = 1000;
    std::vector<RadiusTrial> trials;
    for (uint64_t seed = 1; trials.size() < count; ++seed)
    {
        if (RadiusTrial trial = Try(seed); trial.sensors.size() >= LEAST_SENSORS)
        {
            trials.push_back(std::move(trial));
        }
    }
    const auto terms = FitRadius(trials, PER_LINK_DEFAULTS.radiusWeights.size() - 1, STEPS);
    std::printf("radiusWeights: 1");
    for (const RadiusTerm& term : terms)
    {
        std::printf(" %.3g", term.weight);
    }
    std::printf("\nradiusPowers:\n");
    for (size_t sign = 0; sign < ErrorBudget::SIGNS; ++sign)
    {
        for (const RadiusTerm& term : terms)
        {
            std::printf(" %5.2f", term.powers[sign]);
        }
        std::printf("\n");
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    double orchards = 200;
    bool fit = false;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("orchards", "How many to draw", orchards);
    commandLine.AddValue("fit", "Fit the radius to them, and do not score it", fit);

    return RunProgram([&] {
        ParseFlags(commandLine, {argv, argv + argc});
        Require(orchards >= 1 && orchards <= 1e5, "expected 1 to 100000 --orchards");
        if (fit)
        {
            PrintFit(orchards);
        }
        else
        {
            PrintScores(orchards);
        }
    });
}
