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

std::string
FindSiteFault(const ChannelEstimate& learned)
{
    if (learned.likeness > 0.12 || learned.dbPerExponent > 2.7)
    {
        return "RSSI goes with a link's path more than with its length, as in alleys or corridors; "
               "place a landmark at both ends of each";
    }
    // The radios' own gains and lobes look a little like a canopy, but also add to the scatter.
    const double ownDb = std::clamp(2.5 * (learned.misfit - 1), 0.0, 0.4);
    // Strong rows leave a faint one-sided pattern too.
    if (learned.sideDb > 0.22 + ownDb + 0.6 * learned.rowStrength)
    {
        return "nearby sensors hear one side better than the other, as beside a windbreak or a "
               "wall; place landmarks on both sides of it, or locate each side by itself";
    }
    // Vague beliefs keep the traits from showing, so that any departure is a reason for doubt.
    const bool rows = learned.rowStrength > 0.045;
    if ((learned.landmarks < 6 && (rows || learned.canopyDb > 0.3 + ownDb)) ||
        learned.landmarks < (learned.dbPerExponent > 1.5 ? 3.5 : 2))
    {
        return "a sensor hears too few landmarks to hold the map straight at such a site; add "
               "landmarks, or raise their power";
    }
    // Rows that turn hide in a bent map, and leave only faint lobes. Where links are shadowed
    // independently, the fit makes the correlation of their residuals negative.
    const double faintDb = rows ? std::max(0.05, 0.27 * learned.rowStrength) : 0.13;
    if (learned.lobesDb > faintDb + ownDb || learned.canopyDb > 3 * faintDb + ownDb ||
        (learned.likeness > -0.025 && learned.misfit > 0.5))
    {
        return "the obstacles or the rows seem to differ between parts of the field; place "
               "landmarks where those meet, or locate each part by itself";
    }
    return "";
}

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
        learned && FitsBadly(*learned) && !plan.inputs.shortTables && !cut)
    {
        warnings.push_back(
            "the model fits badly: links scatter " + FormatNumber(learned->misfit, 1) +
            " times as much as it says, nearby sensors share gains of " +
            FormatNumber(learned->canopyDb, 1) + " dB, and nearby links have a correlation of " +
            FormatNumber(learned->likeness, 2));
    }
    if (const std::string doubt = FindRadiusDoubt(plan, results); !doubt.empty())
    {
        warnings.push_back("radius95_m is not to be trusted: " +
                           (cut ? DescribeCut(plan, results) : doubt));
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
FitsBadly(const ChannelEstimate& learned)
{
    constexpr double TOLERATED_MISFIT = 1.25;
    constexpr double TOLERATED_CANOPY_DB = 0.55;
    constexpr double TOLERATED_LIKENESS = 0.1;
    return learned.misfit > TOLERATED_MISFIT || learned.canopyDb > TOLERATED_CANOPY_DB ||
           learned.likeness > TOLERATED_LIKENESS;
}

std::string
FindRadiusFault(const ChannelEstimate& learned)
{
    // An unfinished map shows the same signs as a difficult site.
    std::string fault = FindSiteFault(learned);
    const double needed = fault.empty() ? 2.5 : 6;
    if (learned.announcements < needed)
    {
        return "the sensors have spoken too few times for the map to settle; add discoveries, or "
               "send beacons for longer";
    }
    return fault;
}

std::string
FindRadiusDoubt(const Scenario& plan, const Results& results)
{
    const Settings& settings = plan.settings;
    if (!results.channel)
    {
        return settings.estimator == "per-link" || settings.estimator == "none"
                   ? ""
                   : "only that of --estimator=per-link is calibrated";
    }
    if (FitsBadly(*results.channel) && results.tunedSensors == 0 && settings.tuning != "oracle")
    {
        return "the model fits badly and was not tuned; use --tuning=auto with three landmarks or "
               "more, or give a fitted --pathLoss";
    }
    // What is left of the error is then mostly common to all sensors, and a matter of luck.
    if (results.channel->misfit < 0.5)
    {
        return "the links' means scatter far less than the model says, so the radii may be much "
               "too large; judge by the errors of several runs";
    }
    return FindRadiusFault(*results.channel);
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
