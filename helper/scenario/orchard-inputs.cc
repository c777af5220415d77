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

constexpr double SURVEY_ERROR_M = 3;

std::string
OrEmpty(const std::string& setting)
{
    return setting == "none" ? "" : setting;
}

/** Reads the spots, and makes them the only sensors. */
void
HangAtSpots(const Settings& settings, NodeTable& nodes, InputContext& context, Inputs& inputs)
{
    const Field anywhere(Bounds{{-1e8, -1e8}, {1e8, 1e8}});
    inputs.spots =
        ReadSpots(settings.spots, {nodes.outline.value_or(anywhere), {}, nodes.frame}, context);
    for (size_t site = 0; site < nodes.sites.size(); ++site)
    {
        if (!nodes.sites[site].landmark)
        {
            throw FileError(
                settings.nodes,
                nodes.lines[site],
                Quote(nodes.sites[site].id) +
                    " is a sensor, but here the sensors are those of --spots; list only landmarks");
        }
    }
    const SiteIndex landmarks(nodes.sites);
    for (const Site& spot : inputs.spots)
    {
        if (landmarks.Find(spot.id))
        {
            throw FileError(settings.spots,
                            "the spot " + Quote(spot.id) +
                                " has the id of a landmark, and its sensor needs one of its own");
        }
        // A spot on the edge may have been surveyed a little outside.
        const Point place = spot.position.value();
        const Point inside = nodes.outline ? nodes.outline->Nearest(place) : place;
        if (Distance(place, inside) > SURVEY_ERROR_M)
        {
            throw FileError(settings.spots,
                            "the spot " + Quote(spot.id) + " is " +
                                FormatNumber(Distance(place, inside), 1) + " m outside the field");
        }
        AddSensor(nodes, spot.id, inside);
    }
    Require(nodes.sites.size() <= MAX_NODES,
            "--spots: the limit is " + std::to_string(MAX_NODES) + " nodes");
}

void
ReadDeployment(const Settings& settings,
               bool openIds,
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
    files.sensorsElsewhere = openIds || settings.layout == "spots";
    NodeTable nodes = ReadNodes(files, context);
    nodes.open = openIds;
    inputs.outline.planting = nodes.planting;
    inputs.outline.drawing = nodes.drawing;
    if (settings.layout == "spots")
    {
        HangAtSpots(settings, nodes, context, inputs);
    }
    if (!openIds)
    {
        inputs.deployment = ToDeployment(nodes, files); // Its faults come before the log's
    }
    if (measured)
    {
        inputs.links = ReadLog(settings.links, nodes, context, nullptr, &inputs.delivered);
        inputs.deployment = ToDeployment(nodes, files); // With the log's powers and sensors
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

/** Says so if the channel is not all that the outline shows. */
void
ReviewPlanting(const Settings& settings,
               const Outline& outline,
               bool simulated,
               InputContext& context)
{
    const Planting& planting = outline.planting;
    bool strengths = !planting.windbreaks.empty();
    size_t bare = outline.drawing.lines.size() - planting.windbreaks.size();
    for (const Planting::Block& block : planting.blocks)
    {
        strengths |= block.rowStrength || block.exponentOffset != 0;
        bare += block.rowBearingDeg && !block.rowStrength && settings.rowStrength == 0;
    }
    if (settings.links != "none" && strengths)
    {
        context.AddNote(
            "The links are those of the log, so only the shapes and the row bearings in " +
            settings.field + " are used.");
    }
    if (settings.links == "none" && bare > 0 && simulated)
    {
        context.AddNote("Warning: " + settings.field + " gives no strength for " +
                        std::to_string(bare) +
                        " of its rows and lines, so the modeled channel lacks them: see "
                        "row_strength, windbreak_loss and --rowStrength.");
    }
}

} // namespace

Inputs
Inputs::Read(const Settings& settings, Purpose purpose)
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
        ReadDeployment(settings, purpose == Purpose::LOCATE, model, context, inputs);
    }
    ReviewPlanting(settings, inputs.outline, purpose == Purpose::RUN, context);
    if (settings.spots != "none" && settings.spots != "grid")
    {
        const Deployment empty{inputs.outline.field, {}, inputs.outline.frame};
        if (inputs.spots.empty())
        {
            inputs.spots = ReadSpots(settings.spots, inputs.deployment.value_or(empty), context);
        }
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
Inputs::GetFadingDb() const
{
    double squares = 0;
    for (const auto& [ends, link] : log.links)
    {
        squares += link.count * link.variance;
    }
    return std::sqrt(squares / std::max<size_t>(links.size() - log.links.size(), 1));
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
    for (const auto& [ends, ratio] : delivered)
    {
        model->SetDeliveryRatio(ends.first, ends.second, ratio);
    }
    return model;
}

} // namespace ns3::orchard
