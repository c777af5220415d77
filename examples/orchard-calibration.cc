// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Fits the weights of the per-link estimator's radius to some kinds of orchard, and scores them on
 * other kinds too. It prints the scores as CSV, and then the weights. It floods without a MAC.
 */

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-estimator-registry.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-flood-model.h"
#include "ns3/orchard-per-link-estimator.h"

#include "ns3/rng-seed-manager.h"

#include <iostream>
#include <numeric>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** The radius is so much wider than the best fit, because one run's sensors err together. */
constexpr double MARGIN = 1.07;
/** Of the default field, in meters. */
constexpr double SIDE = 447.2;

struct Case
{
    Doubt doubt;
    double error;
};

struct Kind
{
    std::string name;
    bool fitted;
    FloodSettings settings{};
    std::vector<std::vector<Case>> runs{};
    size_t trusted = 0;
};

/** The loss of an exponent that goes with the place, in field sides, and with the direction. */
auto
Exponent(double (*offsetAt)(double x, double y, double angle))
{
    return [offsetAt](const Site& a, const Site& b) {
        const Point from = *a.position;
        const Point step{b.position->x - from.x, b.position->y - from.y};
        const double angle = std::atan2(step.y, step.x);
        double mean = 0;
        for (int i = 0; i < 10; ++i)
        {
            const double t = (i + 0.5) / 10;
            mean +=
                offsetAt((from.x + t * step.x) / SIDE, (from.y + t * step.y) / SIDE, angle) / 10;
        }
        const double share = a.landmark || b.landmark ? 1.0 / 3 : 1;
        return share * mean * 10 * std::log10(std::max(1.0, Distance(step, {}) / 10));
    };
}

std::vector<Kind>
Kinds()
{
    std::vector<Kind> kinds;
    const auto fit = [&](const char* name) -> FloodSettings& {
        return kinds.emplace_back(Kind{name, true}).settings;
    };
    const auto test = [&](const char* name) -> FloodSettings& {
        return kinds.emplace_back(Kind{name, false}).settings;
    };
    fit("plain");
    fit("sparse").density = 3;
    fit("small").hectares = 4;
    fit("weak radios").txPowerDbm = 0;
    fit("gain errors").gainErrorDb = 3;
    fit("fading").fadingDb = 5;
    fit("summer").pathLoss = PathLoss{}.Shifted(0.6, 5);
    fit("short tables").tableSize = 10;
    fit("floor").rssiFloorDbm = -94;
    fit("rows").channel = {{"RowStrength", "0.45"}};
    fit("antennas").channel = {{"AntennaLobes", "3"}};
    fit("patches").channel = {{"PatchShare", "0.5"}};
    fit("mixed").channel = {{"RowStrength", "0.3"}, {"AntennaLobes", "2"}, {"PatchShare", "0.3"}};
    fit("two bearings").extraLossDb = Exponent([](double x, double, double angle) {
        return 0.4 * std::cos(2 * angle - (x < 0.4 ? 1 : 4));
    });
    FloodSettings& wide = fit("wide patches");
    wide.channel = {{"PatchShare", "0.3"}, {"RowStrength", "0.3"}};
    wide.hectares = 28;
    fit("two blocks").channel = {{"Block", "-1|149|-1|448"}, {"BlockExponentOffset", "-0.8"}};
    fit("vigor").extraLossDb = Exponent([](double, double y, double) { return 0.9 * (y - 0.5); });
    fit("windbreak").extraLossDb = [](const Site& a, const Site& b) {
        return (a.position->y < 0.6 * SIDE) != (b.position->y < 0.6 * SIDE) ? 8 : 0;
    };

    test("four landmarks").landmarks = 4;
    test("winter").pathLoss = PathLoss{}.Shifted(-0.6, 0);
    test("weak links").weakLinks = 0.1;
    test("Rician fading").riceFactor = 2;
    test("rough").channel = {{"SigmaFactor", "1.6"}};
    FloodSettings& thin = test("mixed and wide");
    thin.channel = {{"RowStrength", "0.3"}, {"AntennaLobes", "2"}, {"PatchShare", "0.3"}};
    thin.hectares = 35;
    thin.txPowerDbm = 5;
    thin.landmarks = 6;
    test("dense middle").extraLossDb = Exponent([](double x, double y, double) {
        return 0.7 * std::exp(-7 * (std::pow(x - 0.5, 2) + std::pow(y - 0.5, 2)));
    });
    test("curved rows").extraLossDb = Exponent([](double x, double y, double angle) {
        return 0.35 * std::cos(2 * (angle - std::atan2(y, x)));
    });
    test("alleys").extraLossDb = Exponent([](double, double, double angle) {
        return -std::exp(-16 * std::pow(std::remainder(angle - 0.5, M_PI), 2));
    });
    return kinds;
}

void
Simulate(Kind& kind, size_t runs, size_t floods)
{
    for (size_t run = 0; run < runs; ++run)
    {
        kind.settings.run = RngSeedManager::GetRun() + run;
        FloodModel model(kind.settings);
        const Deployment& deployment = model.GetDeployment();
        Configuration configuration = deployment.Configure();
        if (kind.settings.tableSize > 0)
        {
            configuration.sensitivityDbm = -90; // A run takes it from the log's weakest links
        }
        model.Start(configuration, FindEstimator("per-link"), Tuning::AUTO);
        model.Flood(floods);
        std::vector<Case>& cases = kind.runs.emplace_back();
        std::vector<Learned> learned;
        for (size_t i : deployment.Sensors())
        {
            const auto& node =
                dynamic_cast<const PerLinkEstimator&>(model.GetLocalizer(i).GetEstimator());
            if (const auto own = node.GetLearned())
            {
                learned.push_back(*own);
                cases.push_back(
                    {node.GetDoubt(),
                     Distance(node.GetEstimate().position, *deployment.sites[i].position)});
            }
        }
        kind.trusted += FindRadiusFault(MeanOf(learned)).empty();
    }
}

/** Adds one run to the sums of the update. It counts the more, the more its radii fall short. */
void
Accumulate(const std::vector<Case>& cases,
           const Doubt::Signs& weights,
           Doubt::Signs& up,
           Doubt::Signs& down)
{
    Doubt::Signs ups{};
    Doubt::Signs downs{};
    double shortfall = 0;
    for (const auto& [doubt, error] : cases)
    {
        const Doubt::Signs signs = doubt.GetSigns();
        const double variance =
            std::inner_product(signs.begin(), signs.end(), weights.begin(), 0.0);
        const double ratio = std::pow(MARGIN * error, 2) / 2 / variance;
        shortfall += ratio / cases.size();
        for (size_t k = 0; k < signs.size(); ++k)
        {
            ups[k] += ratio * signs[k] / variance;
            downs[k] += signs[k] / variance;
        }
    }
    for (size_t k = 0; k < weights.size(); ++k)
    {
        up[k] += std::pow(shortfall, 3) * ups[k];
        down[k] += std::pow(shortfall, 3) * downs[k];
    }
}

/** Likely weights for normal errors, by the multiplicative updates of Févotte and Idier. */
PerLinkConstants
Calibrate(const std::vector<Kind>& kinds)
{
    PerLinkConstants constants;
    Doubt::Signs& weights = constants.radiusWeights;
    weights.fill(1);
    for (int iteration = 0; iteration < 300; ++iteration)
    {
        Doubt::Signs up{};
        Doubt::Signs down{};
        for (const Kind& kind : kinds)
        {
            for (size_t run = 0; kind.fitted && run < kind.runs.size(); ++run)
            {
                Accumulate(kind.runs[run], weights, up, down);
            }
        }
        for (size_t k = 0; k < weights.size(); ++k)
        {
            weights[k] *= down[k] > 0 ? std::pow(up[k] / down[k], 0.25) : 0;
        }
    }
    return constants;
}

CsvRow
Score(const Kind& kind, const PerLinkConstants& constants)
{
    double inside = 0;
    double least = 1;
    double ratio = 0;
    for (const std::vector<Case>& cases : kind.runs)
    {
        double share = 0;
        double radii = 0;
        double squares = 0;
        for (const auto& [doubt, error] : cases)
        {
            const double radius = doubt.Radius95(constants);
            share += (error <= radius ? 1.0 : 0.0) / cases.size();
            radii += radius * radius;
            squares += error * error;
        }
        inside += share / kind.runs.size();
        least = std::min(least, share);
        ratio += std::sqrt(radii / squares) / kind.runs.size();
    }
    return CsvRow()
        .Text("orchard", kind.name)
        .Count("fitted", kind.fitted)
        .Number("inside95", inside, 2)
        .Number("least_inside95", least, 2)
        .Number("radius_over_rms", ratio, 1)
        .Count("trusted_runs", kind.trusted);
}

} // namespace

int
main(int argc, char* argv[])
{
    double runs = 6;
    double discoveries = 12;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("runs", "Deployments of each kind, from RngRun on", runs);
    commandLine.AddValue("discoveries", "Floods in each run", discoveries);
    commandLine.Parse(argc, argv);

    return RunProgram([&] {
        if (!(runs >= 1 && runs <= 1e3 && discoveries >= 1 && discoveries <= 1e4))
        {
            throw std::invalid_argument("expected 1 to 1000 --runs and 1 to 10000 --discoveries");
        }
        std::vector<Kind> kinds = Kinds();
        for (Kind& kind : kinds)
        {
            Simulate(kind, runs, discoveries);
        }
        const PerLinkConstants constants = Calibrate(kinds);
        std::cout << ToCsv(kinds, [&](const Kind& kind) { return Score(kind, constants); });
        std::cout << "\nradiusWeights:";
        for (const double weight : constants.radiusWeights)
        {
            std::cout << ' ' << FormatNumber(weight, 3);
        }
        std::cout << '\n';
    });
}
