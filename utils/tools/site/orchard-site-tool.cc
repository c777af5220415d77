// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-site-tool.h"

#include "../../../helper/scenario/orchard-flag.h"
#include "../../../helper/scenario/orchard-results.h"
#include "../../../helper/scenario/orchard-run-folder.h"

#include "ns3/orchard-config.h"

#include <iostream>

namespace ns3::orchard
{

namespace
{

constexpr const char* SITE_SUMMARY = "site.csv";

/** Each file of a tool, and a text in its first bytes that tells it from a user's own. */
std::map<std::string, std::string>
GetSignatures(const std::string& command)
{
    std::map<std::string, std::string> files{{SITE_SUMMARY, command + "_version"},
                                             {"outline.csv", "ring,x_m,y_m"},
                                             {"landmarks.csv", "id,x_m,y_m,chosen"}};
    if (command == "plan")
    {
        files.insert({{"nodes.csv", ",role,height_m,tx_power_dbm"},
                      {"plan.csv", "landmarks,expected_drms2_m"},
                      {"expected.csv", "id,x_m,y_m,expected_rms_m"}});
    }
    else
    {
        files.insert({{"gateway.csv", "id,est_x_m,est_y_m,"},
                      {"heard.csv", "tx,rx,rssi_dbm,frames"},
                      {GEOJSON_FILE, "\"radius95_m\""},
                      {GPX_FILE, GPX_SIGN}});
    }
    return files;
}

} // namespace

Settings
ParseSomeSettings(CommandLine& commandLine,
                  const std::vector<std::string>& arguments,
                  const std::set<std::string>& offered)
{
    std::set<std::string> omitted;
    for (const Flag& flag : Flags())
    {
        if (offered.count(flag.name) == 0)
        {
            omitted.insert(flag.name);
        }
    }
    return ParseSettings(commandLine, arguments, {}, omitted);
}

SiteFolder::SiteFolder(std::string command, const Settings& settings, const Inputs& inputs)
    : m_command(std::move(command)),
      m_path(settings.outputDir),
      m_inputs(inputs)
{
    const std::filesystem::path folder(m_path);
    const auto signatures = GetSignatures(m_command);
    std::vector<std::string> names;
    names.reserve(signatures.size());
    for (const auto& [name, signature] : signatures)
    {
        names.push_back(name);
    }
    PrepareOutputFolder("--outputDir", folder, names, inputs.paths);
    Require(!RunFolder(folder).HoldsRun(), "--outputDir: " + m_path + " holds a run");
    RunFolder(folder).RequireRoomFor({});
    const bool earlier = HasSignature(folder / SITE_SUMMARY, signatures.at(SITE_SUMMARY));
    for (const auto& [name, signature] : signatures)
    {
        if (std::filesystem::exists(folder / name) &&
            !(earlier && HasSignature(folder / name, signature)))
        {
            throw ForeignFileError("--outputDir", folder / name);
        }
    }
}

void
SiteFolder::Publish(std::map<std::string, std::string> files, CsvRow summary) const
{
    const Deployment& deployment = m_inputs.deployment.value();
    files["outline.csv"] = OutlineToCsv(deployment.field, m_inputs.outline);
    std::string warnings;
    for (const std::string& note : m_inputs.notes)
    {
        std::cout << note << '\n';
        if (IsWarning(note))
        {
            warnings += (warnings.empty() ? "" : " | ") + note.substr(note.find(' ') + 1);
        }
    }
    StagedFiles staged(m_path);
    for (const auto& [name, content] : files)
    {
        staged.Write(name, content);
    }
    summary.Text(m_command + "_version", ORCHARD_VERSION)
        .Count("sensors", deployment.Sensors().size())
        .Number("field_ha", deployment.field.GetArea() / 1e4, 6)
        .Text("warnings", warnings);
    staged.Write(SITE_SUMMARY, ToCsv({summary}));
    std::vector<std::string> stale = RunFolder(m_path).ListPage();
    for (const auto& [name, signature] : GetSignatures(m_command))
    {
        stale.push_back(name);
    }
    staged.Publish(stale);
}

CsvRow
PlaceRow(const Site& site)
{
    const Point place = site.position.value();
    return CsvRow().Text("id", site.id).Number("x_m", place.x, 4).Number("y_m", place.y, 4);
}

} // namespace ns3::orchard
