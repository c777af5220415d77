// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../helper/scenario/orchard-scenario.h"

#include "ns3/orchard-csv-writer.h"

namespace ns3::orchard
{

/** Parses the command line of a tool that offers only some of a run's flags. */
Settings ParseSomeSettings(CommandLine& commandLine,
                           const std::vector<std::string>& arguments,
                           const std::set<std::string>& offered);

/** The files that `locate` or `plan` writes into a folder. */
class SiteFolder
{
  public:
    /**
     * @param command names the tool
     * @throws std::invalid_argument if one of its files would replace an input or a user's own
     */
    SiteFolder(std::string command, const Settings& settings, const Inputs& inputs);

    /**
     * Adds the outline and the summary, and replaces the tool's earlier files with all at once.
     * Prints what was read and the warnings.
     */
    void Publish(std::map<std::string, std::string> files, CsvRow summary) const;

  private:
    std::string m_command;
    std::string m_path;
    const Inputs& m_inputs;
};

/** A site's id and position, as they stand in the tools' files. */
CsvRow PlaceRow(const Site& site);

} // namespace ns3::orchard
