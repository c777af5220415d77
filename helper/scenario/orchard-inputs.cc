// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/deployment/orchard-landmark-layout.h"
#include "../../model/inference/fit/orchard-fit-checks.h"
#include "../files/orchard-nodes-file.h"
#include "../files/orchard-path-loss-file.h"
#include "../files/orchard-text-file.h"
#include "orchard-scenario.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-propagation-loss-model.h"

namespace ns3::orchard
{

namespace
{

/** So many pairs can be missing from a log, or be in it, by accident and not by distance. */
constexpr double ACCIDENTAL_SHARE = 0.025;

/** A radio's weakest regular links are about this far below its sensitivity. */
constexpr double MARGIN_DB = 2;

std::string
OrEmpty(const std::string& setting)
{
    return setting == "none" ? "" : setting;
}

void
ReadDeployment(const Settings& settings,
               const StoredPathLoss& model,
               InputContext& context,
               Inputs& inputs)
{
    DeploymentFiles files{settings.nodes,
                          OrEmpty(settings.field),
                          OrEmpty(settings.landmarkIds),
                          settings.txPower,
                          settings.landmarkPower};
    const bool measured = settings.links != "none";
    if (measured)
    {
        // As in the fit: choosing other landmarks does not change the power that a log was sent at.
        files.landmarkTxPowerDbm = settings.txPower;
        files.positionsOptional = true;
    }
    NodeTable nodes = ReadNodes(files, context);
    inputs.deployment = ToDeployment(nodes, files);
    inputs.outline.planting = nodes.planting;
    if (measured)
    {
        inputs.links = ReadLog(settings.links, nodes, context);
        inputs.deployment->sites = nodes.sites; // With the powers that the log gives
        for (const LinkSample& link : inputs.links)
        {
            inputs.log.links[{link.tx, link.rx}].Add({1, -link.rssiDbm, 0, link.rssiDbm});
        }
        if (const auto tables = FindShortTables(inputs.log))
        {
            inputs.shortTables = true;
            context.AddNote("Warning: " + settings.links + tables->Describe() +
                            " A pair that it lacks may well be in range, so positions are less "
                            "sure than with a log of all that was heard.");
        }
        const double fitted = model.assumedTxPowerDbm.value_or(settings.txPower);
        Require(!nodes.assumesTxPower || std::fabs(fitted - settings.txPower) <= 0.01,
                "--txPower must be " + FormatNumber(fitted) + ", the power with which " +
                    settings.pathLoss + " was fitted, or every distance would be misjudged");
    }
}

void
CheckPlanting(const Settings& settings, const Planting& planting)
{
    if (!planting.IsUniform() && settings.links != "none")
    {
        throw FileError(settings.field,
                        "its rows, exponent offsets and windbreaks need a modeled channel, which "
                        "--links replaces; give an outline without them");
    }
    for (const Planting::Block& block : planting.blocks)
    {
        if (block.rowBearingDeg && !block.rowStrength && settings.rowStrength == 0)
        {
            throw FileError(settings.field,
                            "a row_bearing has no effect without a strength; give the block a "
                            "row_strength, or all blocks one with --rowStrength=0.3 or so");
        }
    }
}

} // namespace

Inputs
Inputs::Read(const Settings& settings)
{
    InputContext context(OrEmpty(settings.columns), settings.rssiOffset);
    Inputs inputs;
    for (const auto& path : {settings.nodes, settings.links, settings.field, settings.pathLoss})
    {
        if (path != "none")
        {
            inputs.paths.push_back(path);
        }
    }
    const auto model =
        settings.pathLoss == "none" ? StoredPathLoss{} : ReadPathLoss(settings.pathLoss, context);
    inputs.pathLoss = model.pathLoss;
    const double least = std::min(model.pathLoss.below.exponent, model.pathLoss.above.exponent);
    Require(least + settings.exponentOffset > 0, "--exponentOffset leaves no positive exponent");
    if (settings.nodes == "none")
    {
        inputs.outline = settings.field == "none" ? Outline{Field::Square(settings.hectares), {}}
                                                  : ReadOutline(settings.field, false, context);
    }
    else
    {
        ReadDeployment(settings, model, context, inputs);
    }
    CheckPlanting(settings, inputs.outline.planting);
    if (settings.spots != "none" && settings.spots != "grid")
    {
        const Deployment empty{inputs.outline.field, {}, inputs.outline.frame};
        inputs.spots = ReadSpots(settings.spots, inputs.deployment.value_or(empty), context);
        inputs.paths.push_back(settings.spots);
    }
    inputs.notes = context.Finish();
    if (inputs.deployment)
    {
        inputs.ReviewLandmarks(*inputs.deployment);
    }
    return inputs;
}

void
Inputs::ReviewLandmarks(const Deployment& placed)
{
    std::vector<Point> landmarks;
    size_t outside = 0;
    double furthest = 0;
    for (size_t site : placed.Landmarks())
    {
        landmarks.push_back(placed.sites[site].position.value_or(Point{}));
        const double distance = placed.field.DistanceTo(landmarks.back());
        outside += distance >= 1;
        furthest = std::max(furthest, distance);
    }
    if (outside > 0)
    {
        notes.push_back("Outside the outline: " + Counted(outside, "landmark") + ", by up to " +
                        FormatNumber(furthest, 0) + " m.");
    }
    if (StandInLine(landmarks, placed.field))
    {
        notes.emplace_back("Warning: the landmarks stand in a line. A sensor and its mirror image "
                           "across it hear them alike, so errors can be many times larger; put a "
                           "landmark well to one side of the line.");
    }
}

double
Inputs::GetLoggedSensitivityDbm(double least) const
{
    std::map<std::pair<size_t, size_t>, std::pair<double, size_t>> sums;
    for (const LinkSample& link : links)
    {
        auto& [sum, count] = sums[std::minmax(link.tx, link.rx)];
        sum += link.rssiDbm;
        ++count;
    }
    const double nodes = deployment ? deployment->sites.size() : 0;
    // Short tables end where they are full, whatever the radios could hear.
    if (shortTables || sums.empty() ||
        sums.size() >= (1 - ACCIDENTAL_SHARE) * nodes * (nodes - 1) / 2)
    {
        return least;
    }
    std::vector<CheckedLink> means;
    means.reserve(sums.size());
    for (const auto& [pair, sum] : sums)
    {
        means.push_back({pair.first, pair.second, 0, sum.first / sum.second});
    }
    // The register stopped there, but the radios heard more.
    if (CheckFloor(means).found)
    {
        return least;
    }
    const auto weak = means.begin() + static_cast<int>(ACCIDENTAL_SHARE * means.size());
    std::nth_element(means.begin(), weak, means.end(), [](const auto& a, const auto& b) {
        return a.rssiDbm < b.rssiDbm;
    });
    return std::max(least, std::round(weak->rssiDbm) + MARGIN_DB);
}

Ptr<PropagationLossModel>
Inputs::MakeMeasuredLossModel() const
{
    const auto model = CreateObject<MeasuredLinkLossModel>();
    const auto& sites = deployment.value().sites;
    for (const LinkSample& link : links)
    {
        model->AddSample(link.tx, link.rx, sites[link.tx].txPowerDbm - link.rssiDbm);
    }
    return model;
}

} // namespace ns3::orchard
