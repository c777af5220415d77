// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/inference/gateway/orchard-survey.h"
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

/** The gateway's fit, had it been told the true model and every frame that was heard. */
std::vector<Point>
FitCentrally(const Scenario& plan, const Results& results, const LinkGraph& graph)
{
    Survey survey{graph.GetConfiguration(), plan.inputs.outline.drawing, {}, {}};
    double fadingDb = std::hypot(plan.settings.fading, plan.inputs.GetFadingDb());
    if (plan.settings.shadowing != "frozen")
    {
        fadingDb = std::hypot(fadingDb, survey.configuration.pathLoss.below.sigmaDb);
    }
    for (const HeardLink& link : results.statistics.heard)
    {
        survey.tables[link.rx].fadingDb = fadingDb;
        survey.tables[link.rx].lines.push_back(
            {link.tx, link.rssiDbm, static_cast<unsigned>(link.frames)});
    }
    std::vector<Point> positions = DvHop(graph);
    for (const size_t site : plan.deployment.Sensors())
    {
        // Other estimators may be far off and sure of it, and would lead the fit astray.
        const NodeId id = Deployment::IdOf(site);
        survey.sensors[id] = {positions[site], PriorEstimate(survey.configuration, id).radius95};
        if (plan.settings.estimator == DEFAULT_ESTIMATOR)
        {
            survey.sensors[id] = results.estimates[site];
        }
    }
    for (const auto& [id, estimate] : FitMap(survey).sensors)
    {
        positions[Deployment::IndexOf(id)] = estimate.position;
    }
    return positions;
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
FindYardsticks(const Scenario& plan, const Results& results)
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
    for (const HeardLink& link : results.statistics.heard)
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

        yardsticks.centralized = Drms2(plan.deployment, FitCentrally(plan, results, graph));
    }
    return yardsticks;
}

} // namespace ns3::orchard
