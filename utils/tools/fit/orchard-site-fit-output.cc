// SPDX-License-Identifier: GPL-2.0-only

// The part of SiteFit that prints and saves its results.

#include "../../../helper/files/orchard-staged-files.h"
#include "../../../helper/files/orchard-text-file.h"
#include "orchard-site-fit.h"

#include "ns3/orchard-csv-writer.h"

#include <iomanip>
#include <sstream>

namespace ns3::orchard
{

namespace
{

std::string
Range(Interval interval, int decimals)
{
    return FormatNumber(interval.low, decimals) + " to " + FormatNumber(interval.high, decimals);
}

} // namespace

std::string
SiteFit::Describe() const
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
        text << (m_withoutLength > 1 ? "Warning: not all links could be used. " : "")
             << "Left out for an unknown or zero distance: " << m_withoutLength << ".\n";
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
    text << '\n' << m_review.text;
    return text.str();
}

void
SiteFit::Save(const std::string& path) const
{
    namespace fs = std::filesystem;
    const fs::path model = fs::absolute(path.empty() ? "." : path);
    const fs::path folder = model.parent_path();
    const std::string samples = model.stem().string() + "-samples.csv";
    const std::string checks = model.stem().string() + "-checks.csv";
    std::error_code error;
    Require(model.has_filename() &&
                (!fs::exists(model, error) || fs::is_regular_file(model, error)),
            "--output: " + Quote(path) + " is not a regular file");
    const std::vector<std::string> names{samples, checks, model.filename()};
    PrepareOutputFolder("--output",
                        folder,
                        names,
                        {m_settings.nodes, m_settings.field, m_settings.links, m_settings.samples});
    RequireOwnFile("--output", folder / samples, "mode,distance_m,loss_db\n");
    RequireOwnFile("--output", folder / checks, m_review.csv.substr(0, m_review.csv.find('\n')));
    StagedFiles files(folder);
    files.Write(samples, ToCsv(m_observations, [this](const Observation& item) {
                    const char* mode = item.link.aboveCanopy ? "above" : "below";
                    return CsvRow()
                        .Text("mode", m_fits.size() > 1 ? mode : "all")
                        .Number("distance_m", item.sample.distance, 4)
                        .Number("loss_db", item.sample.lossDb, 4);
                }));
    files.Write(checks, m_review.csv);
    files.Write(
        model.filename(),
        PathLossToCsv(m_fits,
                      m_assumesTxPower ? std::optional(m_settings.txPowerDbm) : std::nullopt));
    files.Publish();
}

} // namespace ns3::orchard
