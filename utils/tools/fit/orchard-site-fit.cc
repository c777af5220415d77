// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-site-fit.h"

#include "../../../helper/files/orchard-nodes-file.h"
#include "../../../helper/files/orchard-text-file.h"
#include "orchard-spots.h"

#include "ns3/orchard-csv-writer.h"

#include <map>
#include <set>

namespace ns3::orchard
{

namespace
{

/** With fewer links than this, a mode is better served by the fit of all links. */
constexpr size_t MIN_MODE_SAMPLES = 30;

void
Check(const SiteFitSettings& settings)
{
    Require(settings.nodes.empty() == settings.links.empty() &&
                settings.nodes.empty() != settings.samples.empty(),
            "give --nodes with --links, or else --samples");
    Require(settings.landmarkIds.empty() || !settings.nodes.empty(), "--landmarkIds needs --nodes");
    Require(settings.field.empty() || !settings.nodes.empty(), "--field needs --nodes");
    Require(!settings.receiver || !settings.samples.empty(), "--receiver needs --samples");
    Require(settings.txPowerDbm >= -60 && settings.txPowerDbm <= 40,
            "--txPower must be from -60 to 40 dBm");
    Require(settings.referenceDistance >= 0.01 && settings.referenceDistance <= 1000,
            "--referenceDistance must be from 0.01 to 1000 m");
    const double sensitivity = settings.sensitivityDbm.value_or(-100);
    Require(sensitivity >= -200 && sensitivity < 0, "--sensitivity must be from -200 to 0 dBm");
}

/** Zero if it is unknown. */
double
LengthOf(const Site& a, const Site& b)
{
    return a.position && b.position ? Distance(*a.position, *b.position) : 0;
}

bool
IsAboveCanopy(const Site& a, const Site& b)
{
    return std::max(a.height, b.height) > CANOPY_HEIGHT;
}

} // namespace

SiteFit::SiteFit(const SiteFitSettings& settings)
    : m_settings(settings)
{
    Check(settings);
    InputContext context(settings.columns, settings.rssiOffsetDb);
    LinkLog log;
    if (settings.samples.empty())
    {
        log = ReadNetwork(context);
        Observe(log);
    }
    else
    {
        ReadSamples(context);
    }
    m_notes = context.Finish();
    try
    {
        Fit();
        if (CorrectLopsidedNodes(log))
        {
            Observe(log);
            Fit();
        }
    }
    catch (const std::invalid_argument& error)
    {
        throw FileError(settings.links + settings.samples, error.what());
    }
    Review();
}

LinkLog
SiteFit::ReadNetwork(InputContext& context)
{
    const double power = m_settings.txPowerDbm;
    NodeTable nodes =
        ReadNodes({m_settings.nodes, m_settings.field, m_settings.landmarkIds, power, power},
                  context);
    std::vector<double> sentDbm;
    const auto links = ReadLog(m_settings.links, nodes, context, &sentDbm);
    m_assumesTxPower = nodes.assumesTxPower;
    m_sites = nodes.sites;

    LinkLog log;
    for (size_t i = 0; i < links.size(); ++i)
    {
        const auto [tx, rx, rssiDbm] = links[i];
        log.links[{tx, rx}].Add({1, sentDbm[i] - rssiDbm, 0, rssiDbm, sentDbm[i]});
        log.wholeDbm &= std::fabs(std::remainder(rssiDbm, 1)) < 1e-9;
    }
    return log;
}

void
SiteFit::Observe(const LinkLog& log)
{
    m_observations.clear();
    m_withoutLength = m_tooWeak = 0;
    // Shadowing repeats on a link, in both directions, so a pair of nodes is one observation.
    std::map<std::pair<size_t, size_t>, DirectedLink> pairs;
    for (const auto& [ends, link] : log.links)
    {
        pairs[std::minmax(ends.first, ends.second)].Add(link);
    }
    for (const auto& [ends, link] : pairs)
    {
        const Site& a = m_sites[ends.first];
        const Site& b = m_sites[ends.second];
        const double distance = LengthOf(a, b);
        Add({{distance, link.lossDb, link.variance},
             {ends.first, ends.second, distance, link.rssiDbm, 0, IsAboveCanopy(a, b)}},
            link.sentDbm,
            log.wholeDbm);
    }
    if (const auto tables = FindShortTables(log))
    {
        AllowFor(*tables, GetLeastDbm(log.wholeDbm));
    }
}

bool
SiteFit::CorrectLopsidedNodes(LinkLog& log)
{
    const auto lopsided = FindLopsidedNodes(log);
    for (const auto& [node, fault] : lopsided)
    {
        // The faulty direction is the one that pulls the node's links away from the model.
        double excessDb = 0;
        for (const auto& [sample, link] : m_observations)
        {
            if ((link.a == node || link.b == node) && lopsided.count(link.a + link.b - node) == 0)
            {
                excessDb += sample.lossDb - ModelOf(link).MeanLossDb(sample.distance);
            }
        }
        const bool receiving = excessDb * fault.db > 0;
        const double lowDb = receiving ? fault.db : -fault.db;
        for (auto& [ends, link] : log.links)
        {
            const size_t faultyEnd = receiving ? ends.second : ends.first;
            link.lossDb -= faultyEnd == node ? lowDb : 0;
        }
        const double size = std::fabs(lowDb);
        const std::string offset = FormatNumber(size, 0) + (lowDb > 0 ? " dB low" : " dB high");
        const std::string symptom = receiving ? " reads " + offset + ", in receiving only"
                                              : " is heard " + offset + ", in sending only";
        const std::string range = FormatNumber(size - fault.margin95Db, 0) + " to " +
                                  FormatNumber(size + fault.margin95Db, 0);
        std::string& note = m_notes.emplace_back("Warning: node " + Quote(m_sites[node].id));
        note.append(symptom).append(" (95%: ").append(range).append(" dB); check its ");
        note += receiving ? "radio" : "transmit power";
        note += ". The fit corrects for that, but a run on this log does not.";
    }
    return !lopsided.empty();
}

void
SiteFit::AllowFor(const ShortTables& tables, double leastDbm)
{
    std::set<std::pair<size_t, size_t>> listed;
    std::set<size_t> active; // A node that is in no link may have been off
    double longest = 0;
    for (const auto& [sample, link] : m_observations)
    {
        listed.emplace(link.a, link.b);
        active.insert({link.a, link.b});
        longest = std::max(longest, sample.distance);
    }
    const auto leastLossDb = [&](size_t owner, size_t other) {
        const auto cut = tables.cutDbm.find(owner);
        const Site& sender = m_sites[tables.bySender ? owner : other];
        return cut == tables.cutDbm.end() ? -HUGE_VAL
                                          : sender.txPowerDbm - std::max(cut->second, leastDbm);
    };
    // The pairs are too many to keep, so those that are alike are counted together.
    constexpr double STEPS_PER_DECADE = 400;
    constexpr double STEPS_PER_DB = 4;
    std::map<std::tuple<bool, double, double>, double> counts;
    for (auto a = active.begin(); a != active.end(); ++a)
    {
        for (auto b = std::next(a); b != active.end(); ++b)
        {
            const double distance = LengthOf(m_sites[*a], m_sites[*b]);
            if (distance < MIN_DISTANCE || distance > 2 * longest || listed.count({*a, *b}) > 0)
            {
                continue;
            }
            if (const double lossDb = std::max(leastLossDb(*a, *b), leastLossDb(*b, *a));
                std::isfinite(lossDb))
            {
                ++counts[{IsAboveCanopy(m_sites[*a], m_sites[*b]),
                          std::round(STEPS_PER_DECADE * std::log10(distance)),
                          std::round(STEPS_PER_DB * lossDb)}];
            }
        }
    }
    m_missing = {};
    for (const auto& [key, count] : counts)
    {
        const auto [above, length, loss] = key;
        m_missing[above].push_back(
            {std::pow(10, length / STEPS_PER_DECADE), loss / STEPS_PER_DB, count});
    }
    m_shortTables = "The log" + tables.Describe() +
                    " Corrected for that: a pair that is missing counts as "
                    "weaker than the last entry of both tables.\n";
}

double
SiteFit::GetLeastDbm(bool wholeDbm) const
{
    // A rounded reading at the sensitivity stands for powers up to half a dB below it.
    const double sensitivity = m_settings.sensitivityDbm.value_or(-HUGE_VAL);
    return wholeDbm ? std::ceil(sensitivity) - 0.5 : sensitivity;
}

void
SiteFit::ReadSamples(InputContext& context)
{
    const auto [samples, assumesTxPower] =
        ReadRangeSamples(m_settings.samples, m_settings.txPowerDbm, context, m_settings.receiver);
    m_assumesTxPower = assumesTxPower;
    const bool wholeDbm =
        std::all_of(samples.begin(), samples.end(), [](const RangeSample& sample) {
            return std::fabs(std::remainder(sample.txPowerDbm - sample.lossDb, 1)) < 1e-9;
        });
    std::vector<RangeSample> heard;
    std::copy_if(samples.begin(),
                 samples.end(),
                 std::back_inserter(heard),
                 [&](const auto& sample) {
                     return sample.txPowerDbm - sample.lossDb >= GetLeastDbm(wholeDbm);
                 });
    m_tooWeak = samples.size() - heard.size();
    const std::vector<SpotReadings> spots = JoinBySpot(heard);
    for (const auto& [ends, distance, link] : spots)
    {
        Add({{distance, link.lossDb, link.variance}, {0, 0, distance, link.rssiDbm}},
            link.sentDbm,
            wholeDbm);
    }
    if (spots.size() == heard.size())
    {
        return;
    }
    context.AddNote("The readings are from " + Counted(spots.size(), "spot") +
                    ". Those of one spot share its shadowing, and are one sample.");
    for (const RangeSample& sample : heard)
    {
        if (m_settings.sensitivityDbm && sample.distance >= MIN_DISTANCE)
        {
            const double maxLossDb = sample.txPowerDbm - GetLeastDbm(wholeDbm);
            m_cutReadings.push_back({sample.distance, sample.lossDb, 0, maxLossDb});
        }
    }
}

void
SiteFit::Add(Observation observation, double txPowerDbm, bool wholeDbm)
{
    LossSample& sample = observation.sample;
    sample.maxLossDb = txPowerDbm - GetLeastDbm(wholeDbm);
    if (sample.distance < MIN_DISTANCE)
    {
        ++m_withoutLength;
    }
    else if (sample.lossDb > sample.maxLossDb)
    {
        ++m_tooWeak;
    }
    else
    {
        m_observations.push_back(observation);
    }
}

std::vector<LossSample>
SiteFit::SamplesOf(std::optional<bool> aboveCanopy) const
{
    std::vector<LossSample> samples;
    for (const auto& observation : m_observations)
    {
        if (!aboveCanopy || observation.link.aboveCanopy == *aboveCanopy)
        {
            samples.push_back(observation.sample);
        }
    }
    return samples;
}

void
SiteFit::Fit()
{
    const auto add = [this](const std::string& mode,
                            const std::vector<LossSample>& samples,
                            const std::vector<MissingSamples>& missing) {
        PathLossFit fit =
            m_cutReadings.empty()
                ? FitPathLoss(samples, missing, m_settings.referenceDistance)
                : FitCutReadings(m_cutReadings, samples, m_settings.referenceDistance);
        fit.model.sigmaDb = std::max(fit.model.sigmaDb, MIN_SIGMA_DB);
        Require(IsPlausible(fit.model),
                "the fit for " + mode + " links gives n = " + FormatNumber(fit.model.exponent, 2) +
                    " and sigma = " + FormatNumber(fit.model.sigmaDb, 1) +
                    " dB, which is no path loss model; check the ids and the positions");
        m_fits.push_back({mode, fit});
    };
    auto missing = m_missing[0];
    missing.insert(missing.end(), m_missing[1].begin(), m_missing[1].end());
    m_fits.clear();
    add("all", SamplesOf(std::nullopt), missing);
    const auto below = SamplesOf(false);
    const auto above = SamplesOf(true);
    if (std::min(below.size(), above.size()) >= MIN_MODE_SAMPLES)
    {
        add("below", below, m_missing[0]);
        add("above", above, m_missing[1]);
    }
}

const LogDistance&
SiteFit::ModelOf(const CheckedLink& link) const
{
    return m_fits[m_fits.size() > 1 ? 1 + link.aboveCanopy : 0].fit.model;
}

void
SiteFit::Review()
{
    std::vector<CheckedLink> links;
    links.reserve(m_observations.size());
    for (const auto& [sample, link] : m_observations)
    {
        links.emplace_back(link).residualDb =
            sample.lossDb - ModelOf(link).MeanLossDb(sample.distance);
    }
    m_review = ReviewFits(m_fits, m_sites, links, !m_shortTables.empty());
}

} // namespace ns3::orchard
