// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-survey.h"

#include "orchard-csv-writer.h"
#include "orchard-links-file.h"
#include "orchard-nodes-file.h"
#include "orchard-output-folder.h"
#include "orchard-samples-file.h"
#include "orchard-text-file.h"

#include "ns3/orchard-link-log-private.h"

#include <iomanip>
#include <map>
#include <set>
#include <sstream>

namespace ns3::orchard
{

namespace
{

/** With fewer links than this, a mode is better served by the fit of all links. */
constexpr size_t MIN_MODE_SAMPLES = 30;

/** Meters. Nodes closer than this are at one spot, where the model does not hold. */
constexpr double MIN_DISTANCE = 0.001;

void
Check(const SurveySettings& settings)
{
    const auto require = [](bool condition, const char* message) {
        if (!condition)
        {
            throw std::invalid_argument(message);
        }
    };
    require(settings.nodes.empty() == settings.links.empty() &&
                settings.nodes.empty() != settings.samples.empty(),
            "give --nodes with --links, or else --samples");
    require(settings.landmarkIds.empty() || !settings.nodes.empty(), "--landmarkIds needs --nodes");
    require(settings.txPowerDbm >= -60 && settings.txPowerDbm <= 40,
            "--txPower must be from -60 to 40 dBm");
    require(settings.referenceDistance >= 0.01 && settings.referenceDistance <= 1000,
            "--referenceDistance must be from 0.01 to 1000 m");
    const double sensitivity = settings.sensitivityDbm.value_or(-100);
    require(sensitivity >= -200 && sensitivity < 0, "--sensitivity must be from -200 to 0 dBm");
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

std::string
Range(Interval interval, int decimals)
{
    return FormatNumber(interval.low, decimals) + " to " + FormatNumber(interval.high, decimals);
}

} // namespace

Survey::Survey(const SurveySettings& settings)
    : m_settings(settings)
{
    Check(settings);
    Reading reading(settings.columns);
    if (settings.samples.empty())
    {
        Observe(ReadNetwork(reading));
    }
    else
    {
        ReadSamples(reading);
    }
    m_notes = reading.Finish();
    try
    {
        Fit();
    }
    catch (const std::invalid_argument& error)
    {
        throw FileError(settings.links + settings.samples, 0, error.what());
    }
    Review();
}

LinkLog
Survey::ReadNetwork(Reading& reading)
{
    const double power = m_settings.txPowerDbm;
    NodeList nodes =
        ReadNodes({m_settings.nodes, "", m_settings.landmarkIds, power, power}, &reading);
    const auto links = ReadLog(m_settings.links, nodes, &reading);
    m_assumesTxPower = nodes.assumesTxPower;
    m_sites = nodes.sites;

    LinkLog log;
    for (const auto& [tx, rx, rssiDbm] : links)
    {
        const double sentDbm = m_sites[tx].txPowerDbm;
        log.links[{tx, rx}].Add({1, sentDbm - rssiDbm, 0, rssiDbm, sentDbm});
        log.wholeDbm &= std::fabs(std::remainder(rssiDbm, 1)) < 1e-9;
    }
    return log;
}

void
Survey::Observe(const LinkLog& log)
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

void
Survey::AllowFor(const ShortTables& tables, double leastDbm)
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
        return cut == tables.cutDbm.end() ? -HUGE_VAL
                                          : m_sites[tables.bySender ? owner : other].txPowerDbm -
                                                std::max(cut->second, leastDbm);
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
    m_shortTables = "The log holds short neighbor tables: " + std::to_string(tables.full) + " of " +
                    std::to_string(tables.cutDbm.size()) + " nodes list only their " +
                    std::to_string(tables.size) +
                    " strongest neighbors. Corrected for that: a pair that is "
                    "missing counts as weaker than the last entry of both tables.\n";
}

double
Survey::GetLeastDbm(bool wholeDbm) const
{
    // A rounded reading at the sensitivity stands for powers up to half a dB below it.
    const double sensitivity = m_settings.sensitivityDbm.value_or(-HUGE_VAL);
    return wholeDbm ? std::ceil(sensitivity) - 0.5 : sensitivity;
}

void
Survey::ReadSamples(Reading& reading)
{
    const auto [samples, assumesTxPower] =
        ReadRangeSamples(m_settings.samples, m_settings.txPowerDbm, &reading);
    m_assumesTxPower = assumesTxPower;
    const bool wholeDbm =
        std::all_of(samples.begin(), samples.end(), [](const RangeSample& sample) {
            return std::fabs(std::remainder(sample.txPowerDbm - sample.lossDb, 1)) < 1e-9;
        });
    m_observations.reserve(samples.size());
    for (const RangeSample& sample : samples)
    {
        Add({{sample.distance, sample.lossDb},
             {0, 0, sample.distance, sample.txPowerDbm - sample.lossDb}},
            sample.txPowerDbm,
            wholeDbm);
    }
}

void
Survey::Add(Observation observation, double txPowerDbm, bool wholeDbm)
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
Survey::SamplesOf(std::optional<bool> aboveCanopy) const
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
Survey::Fit()
{
    const auto add = [this](const std::string& mode,
                            const std::vector<LossSample>& samples,
                            const std::vector<MissingSamples>& missing) {
        PathLossFit fit = FitPathLoss(samples, missing, m_settings.referenceDistance);
        fit.model.sigmaDb = std::max(fit.model.sigmaDb, MIN_SIGMA_DB);
        if (!IsPlausible(fit.model))
        {
            throw std::invalid_argument(
                "the fit for " + mode + " links gives n = " + FormatNumber(fit.model.exponent, 2) +
                " and sigma = " + FormatNumber(fit.model.sigmaDb, 1) +
                " dB, which is no path loss model; check the ids and the positions");
        }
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

void
Survey::Review()
{
    std::vector<CheckedLink> links;
    links.reserve(m_observations.size());
    for (const auto& [sample, link] : m_observations)
    {
        const LogDistance& model = m_fits[m_fits.size() > 1 ? 1 + link.aboveCanopy : 0].fit.model;
        links.emplace_back(link).residualDb = sample.lossDb - model.MeanLossDb(sample.distance);
    }
    m_review = FitReview(m_fits, m_sites, links, !m_shortTables.empty());
}

const std::vector<ModeFit>&
Survey::GetFits() const
{
    return m_fits;
}

std::string
Survey::Describe() const
{
    std::ostringstream text;
    for (const std::string& note : m_notes)
    {
        text << note << '\n';
    }
    text << '\n';
    const auto line = [&text](const std::vector<std::string>& cells) {
        const std::vector<int> widths{5, 9, 6, 10, 12, 6, 15, 16, 19};
        for (size_t i = 0; i < cells.size(); ++i)
        {
            text << (i == 0 ? std::left : std::right) << std::setw(widths[i]) << cells[i];
        }
        text << '\n';
    };
    line({"links",
          "samples",
          "n",
          "PL0 (dB)",
          "sigma (dB)",
          "R^2",
          "95% for n",
          "95% for PL0",
          "RSSI at 1 m (dBm)"});
    for (const auto& [mode, fit] : m_fits)
    {
        const LogDistance& model = fit.model;
        const double lossAtOneMeter =
            model.referenceLossDb - 10 * model.exponent * std::log10(model.referenceDistance);
        line({mode,
              std::to_string(fit.samples),
              FormatNumber(model.exponent, 2),
              FormatNumber(model.referenceLossDb, 1),
              FormatNumber(model.sigmaDb, 2),
              FormatNumber(fit.rSquared, 2),
              Range(fit.exponent95, 2),
              Range(fit.referenceLoss95, 1),
              FormatNumber(m_settings.txPowerDbm - lossAtOneMeter, 1)});
    }
    text << "PL0 is the loss at " << m_settings.referenceDistance << " m. The RSSI is for "
         << m_settings.txPowerDbm << " dBm sent"
         << (m_assumesTxPower ? ", which is assumed where the files give no power.\n" : ".\n");
    if (m_settings.samples.empty())
    {
        text << "Each pair of nodes is one sample, however often it was measured.\n";
    }
    if (m_withoutLength > 0)
    {
        text << "Left out for an unknown or zero distance: " << m_withoutLength << ".\n";
    }
    text << m_shortTables;
    if (m_settings.sensitivityDbm)
    {
        text << "Corrected for samples lost below " << *m_settings.sensitivityDbm
             << " dBm. Left out as weaker than that: " << m_tooWeak << ".\n";
    }
    else if (m_shortTables.empty())
    {
        text << "Not corrected for links too weak to hear, which lower n: see --sensitivity.\n";
    }
    text << '\n' << m_review.Describe();
    return text.str();
}

void
Survey::Save(const std::string& path) const
{
    namespace fs = std::filesystem;
    const fs::path model = fs::absolute(path.empty() ? "." : path);
    const fs::path folder = model.parent_path();
    const std::string samples = model.stem().string() + "-samples.csv";
    const std::string checks = model.stem().string() + "-checks.csv";
    std::error_code error;
    if (!model.has_filename() || (fs::exists(model, error) && !fs::is_regular_file(model, error)))
    {
        throw std::invalid_argument("--output: " + Quote(path) + " is not a regular file");
    }
    PrepareOutputFolder("--output",
                        folder,
                        {model.filename().string(), samples, checks},
                        {m_settings.nodes, m_settings.links, m_settings.samples});
    WriteWholeFile(folder / samples, ToCsv(m_observations, [this](const Observation& item) {
                       const char* mode = item.link.aboveCanopy ? "above" : "below";
                       return CsvRow()
                           .Text("mode", m_fits.size() > 1 ? mode : "all")
                           .Number("distance_m", item.sample.distance, 4)
                           .Number("loss_db", item.sample.lossDb, 4);
                   }));
    WriteWholeFile(folder / checks, m_review.GetCsv());
    WriteWholeFile(
        model,
        PathLossToCsv(m_fits,
                      m_assumesTxPower ? std::optional(m_settings.txPowerDbm) : std::nullopt));
}

} // namespace ns3::orchard
