// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Leaves out one ingredient of the per-link estimator at a time, and prints the mean 2DRMS in
 * meters as CSV. It floods without a MAC, so that a run takes a fraction of a second.
 */

#include "../../helper/files/orchard-text-file.h"
#include "../../helper/scenario/orchard-flag.h"
#include "../../model/inference/per-link/orchard-per-link-estimator.h"
#include "floods/orchard-flood-model.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-flags.h"

#include "ns3/rng-seed-manager.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

double
MeanDrms2(FloodSettings settings,
          PerLinkIngredients ingredients,
          Tuning tuning,
          size_t runs,
          size_t floods)
{
    double sum = 0;
    for (size_t run = 0; run < runs; ++run)
    {
        settings.run = RngSeedManager::GetRun() + run;
        FloodModel model(settings);
        const auto factory = [&](auto configuration, NodeId id) {
            return std::make_unique<PerLinkEstimator>(configuration, id, ingredients);
        };
        model.Start(model.GetDeployment().Configure(), factory, tuning);
        model.Flood(floods);
        sum += model.Score().drms2;
    }
    return sum / runs;
}

} // namespace

int
main(int argc, char* argv[])
{
    double runs = 10;
    double discoveries = 12;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("runs", "Deployments for each figure, from RngRun on", runs);
    commandLine.AddValue("discoveries", "Floods in each run", discoveries);

    return RunProgram([&] {
        ParseFlags(commandLine, {argv, argv + argc});
        Require(runs >= 1 && runs <= 1e4 && discoveries >= 0 && discoveries <= 1e4,
                "expected 1 to 10000 --runs and 0 to 10000 --discoveries");
        std::array<FloodSettings, 7> scenarios;
        scenarios[1].density = 3;
        scenarios[2].landmarks = 4;
        scenarios[3].gainErrorDb = 3;
        scenarios[3].weakLinks = 0.05;
        scenarios[4].channel = {{"RowStrength", "0.3"},
                                {"Block", "-1|149|-1|448"},
                                {"BlockExponentOffset", "-0.8"},
                                {"AntennaLobes", "3"}};
        scenarios[4].rssiFloorDbm = -94;
        scenarios[5].fadingDb = 6;
        scenarios[6].channel = {{"Block", "-1|149|-1|448"}, {"BlockExponentOffset", "-0.8"}};

        using I = PerLinkIngredients;
        const std::pair<const char*, std::vector<bool I::*>> variants[] = {
            {"nothing", {}},
            {"silence", {&I::silence}},
            {"silence and censoring", {&I::silence, &I::censoring}},
            {"annealing", {&I::annealing}},
            {"momentum", {&I::momentum}},
            {"gains", {&I::gains}},
            {"fading", {&I::fading}},
            {"canopy", {&I::canopy}},
            {"patterns", {&I::patterns}},
            {"floor", {&I::floor}},
            {"tuning", {}}};

        std::cout << "left_out,default_m,density3_m,landmarks4_m,real_radios_m,mixed_m,"
                     "fading_m,two_blocks_m\n";
        for (const auto& [name, leftOut] : variants)
        {
            PerLinkIngredients ingredients;
            for (const auto ingredient : leftOut)
            {
                ingredients.*ingredient = false;
            }
            const Tuning tuning = name == std::string("tuning") ? Tuning::OFF : Tuning::AUTO;
            std::cout << name;
            for (const FloodSettings& scenario : scenarios)
            {
                std::cout << ','
                          << FormatNumber(
                                 MeanDrms2(scenario, ingredients, tuning, runs, discoveries),
                                 1);
            }
            std::cout << '\n';
        }
    });
}
