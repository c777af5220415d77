// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-results.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** Noise alone gives rows this strong, whose bearing then means nothing. */
constexpr double LEAST_ROW_STRENGTH = 0.05;

std::string
Percent(double part, double whole)
{
    return FormatNumber(whole > 0 ? 100 * part / whole : 0, 1) + "%";
}

} // namespace

void
PrintResults(std::ostream& out, const Scenario& plan, const Results& results)
{
    const auto line = [&out](std::string label) -> std::ostream& {
        label.resize(26, ' ');
        return out << '\n' << label;
    };
    const Settings& settings = plan.settings;
    const Statistics& statistics = results.statistics;
    const size_t sensors = plan.configuration.sensorCount;
    out << sensors << " sensors and " << plan.configuration.landmarks.size() << " landmarks on "
        << FormatNumber(std::round(plan.deployment.field.GetArea()) / 1e4) << " ha; estimator "
        << settings.estimator << ", link " << settings.link << ", RngRun " << results.run << '\n';
    for (const std::string& note : plan.inputs.notes)
    {
        if (!IsWarning(note))
        {
            out << note << '\n';
        }
    }

    if (const auto& accuracy = results.accuracy; accuracy.rms)
    {
        line("2DRMS") << FormatNumber(accuracy.Drms2(), 2) << " m";
        for (const auto& [label, drms2] :
             {std::pair{"  Cramer-Rao bound", results.yardsticks.cramerRao},
              {"  centralized estimate", results.yardsticks.centralized},
              {"  DV-Hop", results.yardsticks.dvHop}})
        {
            if (drms2)
            {
                line(label) << FormatNumber(drms2, 2) << " m";
                if (drms2 == results.yardsticks.cramerRao && drms2 > accuracy.Drms2())
                {
                    out << " (on average, for a method blind to the outline and to links not "
                           "heard)";
                }
            }
        }
        line("RMS error") << FormatNumber(accuracy.rms, 2) << " m";
        line("Inside own 95% radius") << Percent(*accuracy.inside95, 1) << " of sensors";
    }
    const auto& sites = plan.deployment.sites;
    if (const auto unsurveyed = std::count_if(sites.begin(), sites.end(), [](const Site& site) {
            return !site.position;
        }))
    {
        line("Without coordinates") << unsurveyed << " sensors, whose errors are unknown";
    }
    if (plan.configuration.sensitivityDbm != settings.sensitivity)
    {
        line("Assumed sensitivity")
            << plan.configuration.sensitivityDbm << " dBm, from the weakest measured links";
    }
    line("Sensors without a fix") << results.CountUnlocated();
    if (settings.tuning != "off")
    {
        line("Path loss exponent") << FormatNumber(results.exponent, 2);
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
        line("Learned channel") << "sigma " << FormatNumber(learned->sigmaDb, 1)
                                << " dB; rows of strength "
                                << FormatNumber(learned->rowStrength, 2);
        if (learned->rowStrength >= LEAST_ROW_STRENGTH)
        {
            out << " at a bearing of " << FormatNumber(learned->rowBearingDeg, 0) << " degrees";
        }
    }
    line("State of a sensor") << "at most " << results.memory.state << " bytes, and "
                              << results.memory.scratch << " bytes of scratch";
    if (results.zigbee)
    {
        line("Joined ZigBee's network") << results.zigbee->joined << " of " << sites.size();
    }
    if (const size_t connected = CountConnectedSensors(plan, results); connected < sensors)
    {
        line("Connected to a landmark") << connected << " of " << sensors << " sensors, at the end";
    }
    line("Reports delivered") << statistics.ReportsDelivered() << " of "
                              << statistics.ReportsSent();
    if (plan.periods)
    {
        Delivery delivery;
        for (const Report& report : statistics.reports)
        {
            if (!report.background)
            {
                delivery.Add(report);
            }
        }
        line("  delay") << "median " << FormatNumber(delivery.GetDelayPercentile(0.5), 3)
                        << " s, 99th percentile "
                        << FormatNumber(delivery.GetDelayPercentile(0.99), 3) << " s";
        line("Route discoveries") << statistics.discoveries.size();
    }
    else if (!plan.collection && statistics.discoveries.size() < statistics.ReportsSent())
    {
        line("") << "they started only " << statistics.discoveries.size()
                 << " discoveries, as routes existed: fewer floods to localize from";
    }
    const GatewayMap& gateway = results.gateway;
    if (plan.collection || plan.periods)
    {
        line("Known at the gateway") << gateway.records.size() << " of " << sensors << " sensors";
    }
    if (!gateway.spots.empty())
    {
        line("  sure of their spot") << gateway.CountSure();
    }
    if (const auto share = gateway.GetShareCorrect(plan.afterMoves))
    {
        line("  given the right spot") << Percent(*share, 1) << " of sensors";
    }
    if (settings.background > 0)
    {
        line("Background reports")
            << statistics.ReportsDelivered(true) << " of " << statistics.ReportsSent(true);
    }
    if (settings.killSensors > 0 || settings.killLandmark != "none" || settings.lateSensors > 0 ||
        settings.battery)
    {
        line("Radios off at the end")
            << std::count(results.alive.begin(), results.alive.end(), false);
    }

    const TxLedger tx = statistics.TotalTx();
    line("Frames sent") << tx.frames << " in " << FormatNumber(results.duration.GetSeconds(), 0)
                        << " s";
    line("Bytes on the air") << tx.airBytes << " (beliefs " << Percent(tx.beliefBytes, tx.airBytes)
                             << ", tuning " << Percent(tx.tuningBytes, tx.airBytes) << ")";
    if (settings.forwarding != "flood")
    {
        line("RREQs suppressed") << statistics.CountSuppressed() << " by " << settings.forwarding
                                 << ", and " << statistics.TotalTx(FrameKind::RREQ).frames
                                 << " sent";
    }
    line("Channel access failures") << tx[TxEvent::CCA_FAILURE] << " packets";

    const RxLedger rx = statistics.TotalRx();
    constexpr const char* LABELS[] = {"  received",
                                      "  lost, receiver locked",
                                      "  lost to interference",
                                      "  lost, not listening",
                                      "  lost to noise"};
    line("Audible at a receiver") << rx.audible << " frames";
    for (size_t i = 0; i < rx.outcomes.size(); ++i)
    {
        line(LABELS[i]) << Percent(rx.outcomes[i], rx.audible);
    }

    if (plan.periods && results.lifetimeDays)
    {
        line("Sensors awake") << FormatNumber(100 * results.dutyCycle.value_or(0), 2)
                              << "% of the time, formation included";
        line("Worst sensor's battery") << FormatNumber(results.lifetimeDays, 1) << " days";
        if (results.lifetimeRun > results.duration)
        {
            out << ", from a longer run of " << FormatNumber(results.lifetimeRun.GetSeconds(), 0)
                << " s";
        }
    }
    const EnergyUse energy = statistics.TotalEnergy();
    const bool saves = energy.traffic < 0;
    line("Energy, all nodes") << FormatNumber(energy.idle, 1) << " J idle listening "
                              << (saves ? "- " : "+ ") << FormatNumber(std::fabs(energy.traffic), 3)
                              << " J traffic";
    out << (saves ? " (sending draws less than listening)\n" : "\n");
    for (const std::string& warning : GatherWarnings(plan, results))
    {
        out << "Warning: " << warning << '\n';
    }
}

} // namespace ns3::orchard
