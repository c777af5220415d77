// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/inference/yardsticks/orchard-link-graph.h"
#include "orchard-results.h"

#include "ns3/orchard-accuracy.h"

namespace ns3::orchard
{

namespace
{

std::optional<double>
Drms2(const Deployment& deployment, const std::vector<Point>& positions)
{
    std::vector<Estimate> estimates;
    estimates.reserve(positions.size());
    for (Point position : positions)
    {
        estimates.push_back({position});
    }
    return Accuracy::Of(deployment, estimates).Drms2();
}

/** Whether RSSI varies from frame to frame, so that a weak link's mean reads too high. */
bool
Fades(const Scenario& plan)
{
    const auto& links = plan.inputs.log.links;
    double squares = 0;
    for (const auto& [ends, link] : links)
    {
        squares += link.count * link.variance;
    }
    constexpr double HARMLESS_DB = 1;
    return plan.settings.fading > HARMLESS_DB ||
           squares > HARMLESS_DB * HARMLESS_DB * (plan.inputs.links.size() - links.size());
}

/** Whether the channel is the log-distance model with independent shadowing. */
bool
IsPlain(const Scenario& plan)
{
    const Settings& settings = plan.settings;
    return settings.rowStrength == 0 && settings.patchShare == 0 && settings.blockOffset == 0 &&
           settings.antennaLobes == 0 && plan.inputs.outline.planting.IsUniform();
}

} // namespace

Yardsticks
FindYardsticks(const Scenario& plan, const std::vector<HeardLink>& heard)
{
    const bool asked = plan.settings.yardsticks;
    if (!plan.moved.empty() ||
        (!asked && plan.configuration.sensorCount > Yardsticks::MAX_SENSORS_UNASKED))
    {
        return {};
    }
    Configuration configuration = plan.configuration;
    configuration.pathLoss = plan.GetOraclePathLoss();
    const bool plain = IsPlain(plan);
    LinkGraph graph(configuration);
    for (const HeardLink& link : heard)
    {
        graph.Add(link.tx, link.rx, link.rssiDbm, link.frames);
    }

    std::vector<Point> truth;
    for (const Site& site : plan.deployment.sites)
    {
        if (site.position)
        {
            truth.push_back(*site.position);
        }
    }
    const bool frozen = plan.settings.shadowing == "frozen";
    Yardsticks yardsticks;
    if (const auto rms = plain && truth.size() == graph.Size() ? CramerRaoRms(graph, truth, !frozen)
                                                               : std::nullopt)
    {
        yardsticks.cramerRao = 2 * *rms;
    }
    if (asked)
    {
        yardsticks.dvHop = Drms2(plan.deployment, DvHop(graph));
    }
    if (asked && plain && frozen && !Fades(plan) && !plan.inputs.shortTables)
    {
        yardsticks.centralized = Drms2(plan.deployment, CentralizedEstimate(graph));
    }
    return yardsticks;
}

} // namespace ns3::orchard
