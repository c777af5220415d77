// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Scores the per-link estimator's radius, as CSV, on the kinds of orchard that its weights were
 * fitted to and on others. It then fits the weights anew, and prints them. It floods without a MAC.
 */

#include "../../helper/files/orchard-text-file.h"
#include "../../helper/scenario/orchard-flag.h"
#include "../../helper/scenario/orchard-results.h"
#include "../../model/inference/per-link/orchard-per-link-estimator.h"
#include "floods/orchard-flood-model.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-estimator.h"
#include "ns3/orchard-flags.h"

#include "ns3/rng-seed-manager.h"

#include <iostream>
#include <numeric>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** The variance behind a run's radii should lie between these multiples of its errors'. */
constexpr double NARROWEST = 1.1;
constexpr double WIDEST = 2.3;
/** The weight of a run that warns of its radii. */
constexpr double UNTRUSTED = 0.2;
/** Of the default field, in meters. */
constexpr double SIDE = 447.2;

struct Case
{
    ErrorBudget budget;
    double error;
};

struct Run
{
    std::vector<Case> cases;
    ErrorBudget::Signs signs{}; //!< The means over the sensors
    double variance = 0;        //!< Of the errors, along an axis
    bool trusted = false;
};

struct Kind
{
    std::string name;
    bool fitted;
    FloodSettings settings{};
    std::vector<Run> runs{};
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
    fit("many collisions").collisions = 0.5;
    fit("gain errors").gainErrorDb = 3;
    fit("fading").fadingDb = 5;
    fit("per-packet shadowing").perPacketShadowing = true;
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
    fit("alleys").extraLossDb = Exponent([](double, double, double angle) {
        return -std::exp(-16 * std::pow(std::remainder(angle - 0.5, M_PI), 2));
    });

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
    test("clearing").extraLossDb = Exponent(
        [](double x, double y, double) { return std::hypot(x - 0.35, y - 0.6) < 0.2 ? -1.0 : 0; });
    test("three strips").extraLossDb = Exponent([](double, double y, double angle) {
        return 0.3 * std::cos(2 * angle + 2 * std::floor(3 * y));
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
        Run& result = kind.runs.emplace_back();
        std::vector<ChannelEstimate> learned;
        for (size_t i : deployment.Sensors())
        {
            const auto& node =
                dynamic_cast<const PerLinkEstimator&>(model.GetLocalizer(i).GetEstimator());
            if (const auto own = node.GetChannelEstimate())
            {
                learned.push_back(*own);
                result.cases.push_back(
                    {node.GetErrorBudget(),
                     Distance(node.GetEstimate().position, *deployment.sites[i].position)});
            }
        }
        for (const auto& [budget, error] : result.cases)
        {
            const ErrorBudget::Signs signs = budget.GetSigns();
            for (size_t k = 0; k < signs.size(); ++k)
            {
                result.signs[k] += signs[k] / result.cases.size();
            }
            result.variance += error * error / 2 / result.cases.size();
        }
        result.trusted = FindRadiusFault(MeanOf(learned)).empty();
    }
}

/** Adds the gradient of a run's penalty by the logarithms of the weights. */
void
AddGradient(const Run& run, const ErrorBudget::Signs& weights, ErrorBudget::Signs& gradient)
{
    const double variance =
        std::inner_product(run.signs.begin(), run.signs.end(), weights.begin(), 0.0);
    const auto beyond = [](double ratio) { return 1 / (1 + std::pow(ratio, -8)); };
    const double slope =
        beyond(variance / run.variance / WIDEST) - beyond(NARROWEST * run.variance / variance);
    for (size_t k = 0; k < weights.size(); ++k)
    {
        gradient[k] += (run.trusted ? 1 : UNTRUSTED) * slope * weights[k] * run.signs[k] / variance;
    }
}

/** The weights that keep the most runs' radii between right and too wide, by gradient descent. */
ErrorBudget::Signs
Calibrate(const std::vector<Kind>& kinds)
{
    ErrorBudget::Signs weights;
    weights.fill(1);
    for (int iteration = 0; iteration < 5000; ++iteration)
    {
        ErrorBudget::Signs gradient{};
        double runs = 0;
        for (const Kind& kind : kinds)
        {
            for (size_t run = 0; kind.fitted && run < kind.runs.size(); ++run, ++runs)
            {
                AddGradient(kind.runs[run], weights, gradient);
            }
        }
        for (size_t k = 0; k < weights.size(); ++k)
        {
            weights[k] *= std::exp(-gradient[k] / runs);
        }
    }
    return weights;
}

CsvRow
Score(const Kind& kind)
{
    double inside = 0;
    double least = 1;
    double ratio = 0;
    size_t trusted = 0;
    size_t wrong = 0;
    for (const Run& run : kind.runs)
    {
        const std::vector<Case>& cases = run.cases;
        trusted += run.trusted;
        double share = 0;
        double radii = 0;
        double squares = 0;
        for (const auto& [budget, error] : cases)
        {
            const double radius = budget.Radius95();
            share += (error <= radius ? 1.0 : 0.0) / cases.size();
            radii += radius * radius;
            squares += error * error;
        }
        inside += share / kind.runs.size();
        least = std::min(least, share);
        wrong += run.trusted && (share < 0.88 || radii > 2.8 * 2.8 * squares);
        ratio += std::sqrt(radii / squares) / kind.runs.size();
    }
    return CsvRow()
        .Text("orchard", kind.name)
        .Count("fitted", kind.fitted)
        .Number("inside95", inside, 2)
        .Number("least_inside95", least, 2)
        .Number("radius_over_rms", ratio, 1)
        .Count("trusted_runs", trusted)
        .Count("trusted_but_wrong", wrong);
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

    return RunProgram([&] {
        ParseFlags(commandLine, {argv, argv + argc});
        Require(runs >= 1 && runs <= 1e3 && discoveries >= 1 && discoveries <= 1e4,
                "expected 1 to 1000 --runs and 1 to 10000 --discoveries");
        std::vector<Kind> kinds = Kinds();
        for (Kind& kind : kinds)
        {
            Simulate(kind, runs, discoveries);
        }
        std::cout << ToCsv(kinds, Score) << "\nradiusWeights:";
        for (const double weight : Calibrate(kinds))
        {
            std::cout << ' ' << FormatNumber(weight, 3);
        }
        std::cout << '\n';
    });
}
