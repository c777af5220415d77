// SPDX-License-Identifier: GPL-2.0-only

/** @file A run's warnings. To add one, add it here, or give the Reading of a file a note. */

#include "orchard-warnings-private.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr std::string_view WARNING_PREFIX = "Warning: ";

void
WarnOfPlan(const Plan& plan, std::vector<std::string>& warnings)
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
WarnOfResults(const Plan& plan, const Results& results, std::vector<std::string>& warnings)
{
    if (const auto& learned = results.learned;
        learned && FitsBadly(*learned) && !plan.inputs.shortTables)
    {
        warnings.push_back(
            "the model fits badly: links scatter " + FormatNumber(learned->misfit, 1) +
            " times as much as it says, nearby sensors share gains of " +
            FormatNumber(learned->canopyDb, 1) + " dB, and nearby links have a correlation of " +
            FormatNumber(learned->likeness, 2));
    }
}

} // namespace

bool
IsWarning(const std::string& note)
{
    return note.rfind(WARNING_PREFIX, 0) == 0;
}

std::vector<std::string>
GatherWarnings(const Plan& plan, const Results& results)
{
    std::vector<std::string> warnings = plan.settings.warnings;
    for (const std::string& note : plan.inputs.notes)
    {
        if (IsWarning(note))
        {
            warnings.push_back(note.substr(WARNING_PREFIX.size()));
        }
    }
    WarnOfPlan(plan, warnings);
    WarnOfResults(plan, results, warnings);
    return warnings;
}

std::vector<std::pair<std::string, std::string>>
FindIdleFlags(const Settings& s)
{
    struct Rule
    {
        std::string cause;
        bool applies;
        std::vector<std::string> idle;
    };

    const Rule rules[] = {
        {"nodes",
         s.nodes != "none",
         {"hectares", "density", "layout", "landmarks", "landmarkLayout"}},
        {"field", s.field != "none" && s.nodes == "none", {"hectares"}},
        {"estimator",
         s.estimator == "per-link" || s.estimator == "none",
         {"codec", "connectedOnly"}},
        {"link",
         s.link == "ideal",
         {"channel", "cutoff", "minBe", "maxBe", "maxBackoffs", "maxRetries"}},
        {"forwarding", s.forwarding == "flood", {"forwardingLevel"}},
        {"channel", s.channel == "stock", {"cutoff"}},
        {"killSensors", s.killSensors == 0 && s.killLandmark == "none", {"killTime"}},
        {"lateSensors", s.lateSensors == 0, {"lateTime"}},
        {"rowStrength", s.rowStrength == 0, {"rowBearing"}},
        {"patchShare", s.patchShare == 0, {"patchSize"}},
        {"blockOffset", s.blockOffset == 0, {"blockShare"}},
    };
    std::vector<std::pair<std::string, std::string>> found;
    for (const auto& [cause, applies, idle] : rules)
    {
        for (size_t i = 0; applies && i < idle.size(); ++i)
        {
            found.emplace_back(idle[i], cause);
        }
    }
    return found;
}

} // namespace ns3::orchard
