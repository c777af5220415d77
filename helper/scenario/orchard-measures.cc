// SPDX-License-Identifier: GPL-2.0-only

/** @file The measures of traffic and of the sensors' energy. */

#include "orchard-results.h"

namespace ns3::orchard
{

namespace
{

/** Each kind's rate is taken over its own span, and the rates are added. */
void
MeasureRates(const Scenario& plan, const std::vector<Report>& reports, Measures& measures)
{
    std::array<std::pair<Time, Time>, REPORT_KIND_NAMES.size()> spans;
    for (size_t kind = 0; kind < spans.size(); ++kind)
    {
        spans[kind] = plan.GetSpan(static_cast<ReportKind>(kind));
    }
    double offered = 0;
    double delivered = 0;
    for (const Report& report : reports)
    {
        const auto [from, until] = spans[static_cast<size_t>(report.kind)];
        const double rate = 1 / (until - from).GetSeconds();
        offered += rate;
        delivered += report.delay && report.sent + *report.delay <= until ? rate : 0;
    }
    if (offered > 0 && std::isfinite(offered))
    {
        measures.offeredPerSecond = offered;
        measures.deliveredPerSecond = delivered;
    }
}

void
MeasureEnergy(const Scenario& plan, const Statistics& statistics, Measures& measures)
{
    double watts = 0;
    double duty = 0;
    size_t steady = 0;
    for (const size_t site : plan.deployment.Sensors())
    {
        const EnergyUse& energy = statistics.nodes.at(Deployment::IdOf(site)).energy.value();
        measures.sensorJoules += energy.total;
        watts += energy.steadyWatts.value_or(0);
        duty += energy.steadyDutyCycle.value_or(0);
        steady += energy.steadyDutyCycle.has_value();
    }
    if (const size_t delivered = statistics.GetDelivery().GetDelivered(); delivered > 0)
    {
        measures.joulesPerReport = measures.sensorJoules / delivered;
    }
    if (steady > 0)
    {
        measures.steadyDutyCycle = duty / steady;
    }
    // With a fault or an empty battery, the rate is not that of the time which gave the power.
    const bool faults = !plan.killed.empty() || !plan.late.empty() || plan.settings.battery;
    if (plan.periods && !faults && measures.deliveredPerSecond > 0)
    {
        measures.steadyJoulesPerReport = watts / *measures.deliveredPerSecond;
    }
}

} // namespace

Measures
Measure(const Scenario& plan, const Results& results)
{
    const Statistics& statistics = results.statistics;
    const Delivery all = statistics.GetDelivery();
    Measures measures;
    if (all.GetSent() > 0)
    {
        measures.deliveryRatio = 1.0 * all.GetDelivered() / all.GetSent();
    }
    measures.medianDelay = all.GetDelayPercentile(0.5);
    measures.delay95 = all.GetDelayPercentile(0.95);
    measures.meanHops = all.GetMeanHops();
    measures.collisionRatio = statistics.TotalRx().GetCollisionRatio();
    if (plan.periods && plan.periods->sleep)
    {
        measures.eventWait = plan.timetable.GetMeanWait().GetSeconds();
    }
    MeasureRates(plan, statistics.reports, measures);
    MeasureEnergy(plan, statistics, measures);
    return measures;
}

} // namespace ns3::orchard
