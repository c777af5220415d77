// SPDX-License-Identifier: GPL-2.0-only

/** @file A run's warnings. To add one, add it here, or give the InputContext of a file a note. */

#include "../files/orchard-text-file.h"
#include "orchard-results.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr std::string_view WARNING_PREFIX = "Warning: ";

void
WarnOfPlan(const Scenario& plan, std::vector<std::string>& warnings)
{
    const Settings& settings = plan.settings;
    const auto& sites = plan.deployment.sites;
    if (settings.field == "none" &&
        std::any_of(sites.begin(), sites.end(), [](const Site& site) { return !site.position; }))
    {
        warnings.emplace_back("sensors without coordinates are sought only within the box round "
                              "the listed positions: see --field");
    }
    if (settings.links != "none" && settings.pathLoss == "none")
    {
        warnings.emplace_back(
            "the assumed path loss is the default, not fitted to these links: see --pathLoss");
    }
    if (settings.tuning == "cayley-menger" &&
        (settings.layout == "grid" || settings.nodes != "none"))
    {
        warnings.emplace_back("--tuning=cayley-menger reads the exponent too low unless the "
                              "sensors are scattered at random");
    }
}

void
WarnOfFaults(const Scenario& plan, std::vector<std::string>& warnings)
{
    const Settings& s = plan.settings;
    for (const auto& [flag, share, count] :
         {std::tuple("--killSensors=",
                     s.killSensors,
                     plan.killed.size() - (s.killLandmark != "none")),
          {"--lateSensors=", s.lateSensors, plan.late.size()},
          {"--movedSensors=", s.movedSensors, plan.moved.size()}})
    {
        if (share > 0 && count == 0)
        {
            warnings.push_back(flag + FormatNumber(share) +
                               " has no effect: it rounds to none of " +
                               Counted(plan.configuration.sensorCount, "sensor"));
        }
    }
    for (const auto& [flag, seconds, sites, outcome] :
         {std::tuple("--killTime=", s.killTime, &plan.killed, "no node dies in time to matter"),
          {"--lateTime=", s.lateTime, &plan.late, "the late sensors take no part"}})
    {
        if (!sites->empty() && seconds >= plan.quiet.GetSeconds())
        {
            warnings.push_back(flag + FormatNumber(seconds.value_or(0)) +
                               " is after the traffic ends at " +
                               FormatNumber(plan.quiet.GetSeconds(), 0) + " s, so " + outcome +
                               ": give an earlier time, or a longer --duration");
        }
    }
}

void
WarnOfResults(const Scenario& plan, const Results& results, std::vector<std::string>& warnings)
{
    // A part of the field that no landmark holds in place looks like a channel that does not fit.
    const bool cut = IsCutApart(plan, results);
    if (const auto& learned = results.channel;
        learned && FitsBadly(*learned, plan.configuration.sensorCount) &&
        !plan.inputs.shortTables && !cut)
    {
        warnings.push_back(
            "the model fits badly: links scatter " + FormatNumber(learned->misfit, 1) +
            " times as much as it says, nearby sensors share gains of " +
            FormatNumber(learned->canopyDb, 1) + " dB, and nearby links have a correlation of " +
            FormatNumber(learned->likeness, 2) +
            (plan.settings.tuning == "off" ? "; --tuning=auto corrects much of that" : ""));
    }
    const auto saysSo = [&](const std::string& warning) {
        return warning.find(DescribeCut(plan, results)) != std::string::npos;
    };
    if (cut && std::none_of(warnings.begin(), warnings.end(), saysSo))
    {
        warnings.push_back(DescribeCut(plan, results));
    }
}

void
WarnOfGateway(const Scenario& plan, const GatewayMap& gateway, std::vector<std::string>& warnings)
{
    const size_t sensors = plan.configuration.sensorCount;
    const std::string ofAll = " of " + std::to_string(sensors) + " sensors";
    if (gateway.unreadable > 0)
    {
        warnings.emplace_back("the reports are too short to tell the gateway a position: the "
                              "attribute Size of ReportApplication must be at least 16 for that");
    }
    else if ((plan.collection || !gateway.spots.empty()) && gateway.records.size() < sensors)
    {
        warnings.push_back("the gateway has no report from " +
                           std::to_string(sensors - gateway.records.size()) + ofAll);
    }

    if (2 * gateway.CountSure() < gateway.matches.size())
    {
        warnings.push_back("of the " + std::to_string(gateway.matches.size()) +
                           " sensors that reported, " + std::to_string(gateway.CountSure()) +
                           " are sure of their spot: the positions are too rough for spots this "
                           "close together, or the sensors do not hang at them");
    }
}

} // namespace

bool
FitsBadly(const ChannelEstimate& learned, size_t sensors)
{
    constexpr double TOLERATED_CANOPY_DB = 0.55;
    constexpr double TOLERATED_LIKENESS = 0.1;
    // The links of a few sensors are a small sample, and their traits are still guesses.
    const double toleratedMisfit = 1.24 + 1.5 / sensors;
    return learned.misfit > toleratedMisfit || learned.canopyDb > TOLERATED_CANOPY_DB ||
           learned.likeness > TOLERATED_LIKENESS;
}

bool
IsWarning(const std::string& note)
{
    return note.rfind(WARNING_PREFIX, 0) == 0;
}

std::vector<std::string>
GatherWarnings(const Scenario& plan, const Results& results)
{
    std::vector<std::string> warnings = plan.settings.warnings;
    for (const std::string& note : plan.inputs.notes)
    {
        if (IsWarning(note))
        {
            warnings.push_back(note.substr(WARNING_PREFIX.size()));
        }
    }
    if (const std::string cause = ExplainLostReports(plan, results); !cause.empty())
    {
        warnings.push_back(cause);
    }
    WarnOfPlan(plan, warnings);
    WarnOfFaults(plan, warnings);
    if (plan.settings.duration && PlanLifetimeRun(plan, results))
    {
        const bool settling = plan.settings.routing == "tree" && plan.settings.mac == "lpl";
        const std::string doubt = settling
                                      ? "lifetime_days is too low, as the tree's announcements are "
                                        "still growing rarer when --duration ends"
                                      : "lifetime_days may be far off either way, as this network "
                                        "loses routes now and then "
                                        "and --duration is too short to show how often";
        warnings.push_back(doubt + "; without that flag, the run finds out");
    }
    WarnOfResults(plan, results, warnings);
    WarnOfGateway(plan, results.gateway, warnings);
    if (const size_t nodes = plan.deployment.sites.size();
        results.zigbee && results.zigbee->joined < nodes)
    {
        warnings.push_back(Counted(nodes - results.zigbee->joined, "node") +
                           " did not join the ZigBee network");
    }
    return warnings;
}

} // namespace ns3::orchard
