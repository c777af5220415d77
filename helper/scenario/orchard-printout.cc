// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-results.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** Noise alone gives rows this strong, whose bearing then means nothing. */
constexpr double LEAST_ROW_STRENGTH = 0.05;

std::ostream&
Line(std::ostream& out, std::string label)
{
    label.resize(std::max<size_t>(label.size(), 26), ' ');
    return out << '\n' << label;
}

std::string
Percent(double part, double whole)
{
    return FormatNumber(whole > 0 ? 100 * part / whole : 0, 1) + "%";
}

/** With three significant digits, or all that stand before the point. */
std::string
Rounded(std::optional<double> value)
{
    const int magnitude = value > 0 ? std::floor(std::log10(*value)) : 2;
    return FormatNumber(value, std::max(0, 2 - magnitude));
}

void
PrintTraffic(std::ostream& out, const Scenario& plan, const Results& results)
{
    const Statistics& statistics = results.statistics;
    const Measures& measures = results.measures;
    const Delivery all = statistics.GetDelivery();
    Line(out, "Reports delivered") << all.GetDelivered() << " of " << all.GetSent();
    if (measures.deliveryRatio)
    {
        out << " (" << FormatNumber(std::floor(1000 * *measures.deliveryRatio + 1e-9) / 10, 1)
            << "%)";
    }
    for (size_t kind = 0; kind < REPORT_KIND_NAMES.size(); ++kind)
    {
        const Delivery some = statistics.GetDelivery(static_cast<ReportKind>(kind));
        if (some.GetSent() > 0 && some.GetSent() < all.GetSent())
        {
            const auto median = some.GetDelayPercentile(0.5);
            Line(out, std::string("  ") + REPORT_KIND_NAMES[kind])
                << some.GetDelivered() << " of " << some.GetSent()
                << (median ? ", median delay " + Rounded(median) + " s" : "");
        }
    }
    if (measures.offeredPerSecond)
    {
        Line(out, "Throughput") << Rounded(measures.deliveredPerSecond) << " of "
                                << Rounded(measures.offeredPerSecond) << " reports a second";
    }
    if (measures.medianDelay)
    {
        Line(out, "Delay") << "median " << Rounded(measures.medianDelay) << " s, 95th percentile "
                           << Rounded(measures.delay95) << " s, over "
                           << FormatNumber(measures.meanHops, 2) << " hops on average";
    }
    if (measures.eventWait)
    {
        Line(out, "Wait for the next window")
            << Rounded(measures.eventWait) << " s on average, for an event at a random time";
    }
    if (measures.collisionRatio)
    {
        Line(out, "Collisions") << Percent(*measures.collisionRatio, 1)
                                << " of the audible frames at a listening receiver";
    }
    if (plan.settings.routing == "tree")
    {
        return;
    }
    if (plan.periods)
    {
        Line(out, "Route discoveries") << statistics.discoveries.size();
    }
    else if (!plan.collection && statistics.discoveries.size() < statistics.ReportsSent())
    {
        Line(out, "Route discoveries") << "only " << statistics.discoveries.size()
                                       << ", as routes existed: fewer floods to localize from";
    }
}

void
PrintEnergy(std::ostream& out, const Scenario& plan, const Results& results)
{
    const Measures& measures = results.measures;
    Line(out, "Energy of the sensors") << Rounded(measures.sensorJoules) << " J";
    if (measures.joulesPerReport)
    {
        out << ", or " << Rounded(measures.joulesPerReport) << " J for each delivered report";
    }
    if (measures.steadyJoulesPerReport)
    {
        Line(out, "  once formed") << Rounded(measures.steadyJoulesPerReport) << " J for each";
    }
    if (plan.periods && measures.steadyDutyCycle)
    {
        Line(out, "Sensors awake") << Rounded(100 * *measures.steadyDutyCycle)
                                   << "% of the time, once the network has formed";
    }
    if (plan.periods && results.worstSensor)
    {
        const size_t site = *results.worstSensor;
        const auto duty =
            results.statistics.nodes.at(Deployment::IdOf(site)).energy.value().steadyDutyCycle;
        Line(out, "Worst sensor's battery")
            << FormatNumber(results.lifetimeDays, 1) << " days: sensor "
            << plan.deployment.sites[site].id
            << (duty ? ", awake " + Rounded(100 * *duty) + "% of the time" : "");
        if (results.lifetimeRun > results.duration)
        {
            out << ", from a longer run of " << FormatNumber(results.lifetimeRun.GetSeconds(), 0)
                << " s";
        }
    }
}

void
PrintPositions(std::ostream& out, const Scenario& plan, const Results& results)
{
    const Settings& settings = plan.settings;
    const size_t sensors = plan.configuration.sensorCount;
    if (const auto& accuracy = results.accuracy; accuracy.rms)
    {
        Line(out, "2DRMS") << FormatNumber(accuracy.Drms2(), 2) << " m";
        for (const auto& [label, drms2] :
             {std::pair{"  Cramer-Rao bound", results.yardsticks.cramerRao},
              {"  centralized estimate", results.yardsticks.centralized},
              {"  DV-Hop", results.yardsticks.dvHop}})
        {
            if (drms2)
            {
                Line(out, label) << FormatNumber(drms2, 2) << " m";
                if (drms2 == results.yardsticks.cramerRao && drms2 > accuracy.Drms2())
                {
                    out << " (on average, for a method blind to the outline and to links not "
                           "heard)";
                }
            }
        }
        Line(out, "RMS error") << FormatNumber(accuracy.rms, 2) << " m";
        Line(out, "Inside own 95% radius") << Percent(*accuracy.inside95, 1) << " of sensors";
    }
    const auto& sites = plan.deployment.sites;
    if (const auto unsurveyed = std::count_if(sites.begin(), sites.end(), [](const Site& site) {
            return !site.position;
        }))
    {
        Line(out, "Without coordinates")
            << Counted(unsurveyed, "sensor") << ", whose errors are unknown";
    }
    if (plan.configuration.sensitivityDbm != settings.sensitivity)
    {
        Line(out, "Assumed sensitivity")
            << plan.configuration.sensitivityDbm << " dBm, from the weakest measured links";
    }
    Line(out, "Sensors without a fix") << results.CountUnlocated();
    if (settings.tuning != "off")
    {
        Line(out, "Path loss exponent") << FormatNumber(results.exponent, 2);
        if (settings.tuning == "auto" && settings.estimator != "per-link")
        {
            out << " (as given: auto tuning needs the per-link estimator)";
        }
        else if (settings.tuning != "oracle")
        {
            out << " (" << results.tunedSensors << " sensors tuned it; "
                << sensors - results.tunedSensors
                << " had too little data and kept the given model)";
        }
    }
    if (const auto& learned = results.channel)
    {
        Line(out, "Learned channel")
            << "sigma " << FormatNumber(learned->sigmaDb, 1) << " dB; rows of strength "
            << FormatNumber(learned->rowStrength, 2);
        if (learned->rowStrength >= LEAST_ROW_STRENGTH)
        {
            out << " at a bearing of " << FormatNumber(learned->rowBearingDeg, 0) << " degrees";
        }
    }
    Line(out, "State of a sensor") << "at most " << results.memory.state << " bytes, and "
                                   << results.memory.scratch << " bytes of scratch";
    const GatewayMap& gateway = results.gateway;
    if (plan.collection || plan.periods)
    {
        Line(out, "Known at the gateway")
            << gateway.records.size() << " of " << sensors << " sensors";
    }
    if (const Accuracy fit = gateway.GetAccuracy(plan.afterMoves); plan.settings.refine && fit.rms)
    {
        Line(out, "  2DRMS of its fit")
            << FormatNumber(fit.Drms2(), 2) << " m, with " << Percent(fit.inside95.value_or(0), 1)
            << " inside their radius";
    }
    if (!gateway.spots.empty())
    {
        Line(out, "  sure of their spot") << gateway.CountSure();
    }
    if (const auto share = gateway.GetShareCorrect(plan.afterMoves))
    {
        Line(out, "  given the right spot") << Percent(*share, 1) << " of sensors";
    }
}

void
PrintNetwork(std::ostream& out, const Scenario& plan, const Results& results)
{
    const Settings& settings = plan.settings;
    const size_t sensors = plan.configuration.sensorCount;
    const Statistics& statistics = results.statistics;
    if (results.zigbee)
    {
        Line(out, "Joined ZigBee's network")
            << results.zigbee->joined << " of " << plan.deployment.sites.size();
    }
    if (const size_t connected = CountConnectedSensors(plan, results); connected < sensors)
    {
        Line(out, "Connected to a sink")
            << connected << " of " << sensors << " sensors, at the end";
    }
    if (settings.killSensors > 0 || settings.killLandmark != "none" || settings.lateSensors > 0 ||
        settings.battery)
    {
        Line(out, "Radios off at the end")
            << std::count(results.alive.begin(), results.alive.end(), false);
    }

    const TxLedger tx = statistics.TotalTx();
    Line(out, "Frames sent") << tx.frames << " in "
                             << FormatNumber(results.duration.GetSeconds(), 0) << " s";
    Line(out, "Bytes on the air") << tx.airBytes << " (beliefs "
                                  << Percent(tx.beliefBytes, tx.airBytes) << ", tuning "
                                  << Percent(tx.tuningBytes, tx.airBytes) << ")";
    if (settings.forwarding != "flood")
    {
        Line(out, "RREQs suppressed")
            << statistics.CountSuppressed() << " by " << settings.forwarding << ", and "
            << statistics.TotalTx(FrameKind::RREQ).frames << " sent";
    }
    Line(out, "Channel access failures") << tx[TxEvent::CCA_FAILURE] << " packets";

    const RxLedger rx = statistics.TotalRx();
    constexpr const char* LABELS[] = {"  received",
                                      "  lost, receiver locked",
                                      "  lost to interference",
                                      "  lost, not listening",
                                      "  lost to noise"};
    Line(out, "Audible at a receiver") << rx.audible << " frames";
    for (size_t i = 0; i < rx.outcomes.size(); ++i)
    {
        Line(out, LABELS[i]) << Percent(rx.outcomes[i], rx.audible);
        if (static_cast<RxOutcome>(i) == RxOutcome::LOST_NOT_LISTENING && rx.asleep > 0)
        {
            out << ", and " << Percent(rx.asleep, rx.outcomes[i]) << " of those asleep";
        }
    }
}

} // namespace

void
PrintResults(std::ostream& out, const Scenario& plan, const Results& results)
{
    const Settings& settings = plan.settings;
    const size_t sensors = plan.configuration.sensorCount;
    out << Counted(sensors, "sensor") << " and "
        << Counted(plan.configuration.landmarks.size(), "landmark") << " on "
        << FormatNumber(std::round(plan.deployment.field.GetArea()) / 1e4) << " ha; estimator "
        << settings.estimator << ", link " << settings.link;
    if (settings.mac != "csma" || settings.routing != "aodv")
    {
        out << ", MAC " << settings.mac << ", routing " << settings.routing;
    }
    out << ", RngRun " << results.run << '\n';
    for (const std::string& note : plan.inputs.notes)
    {
        if (!IsWarning(note))
        {
            out << note << '\n';
        }
    }

    PrintTraffic(out, plan, results);
    PrintEnergy(out, plan, results);
    for (const auto& [name, value] : results.columns)
    {
        Line(out, name + " ") << value;
    }
    out << '\n';
    PrintPositions(out, plan, results);
    out << '\n';
    PrintNetwork(out, plan, results);
    out << '\n';
    for (const std::string& warning : GatherWarnings(plan, results))
    {
        out << "Warning: " << warning << '\n';
    }
}

} // namespace ns3::orchard
