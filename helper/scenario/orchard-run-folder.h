// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ns3::orchard
{

constexpr const char* SUMMARY_FILE = "summary.csv";
constexpr const char* GEOJSON_FILE = "estimates.geojson";
constexpr const char* GPX_FILE = "walk.gpx";
constexpr const char* GPX_SIGN = "creator=\"orchard\"";
constexpr const char* MAP_FILE = "map.png";

/**
 * Tells the files of an earlier run in a folder from a user's own of the same names. Each shows
 * what it is by its first bytes, or else the earlier summary says that it was asked for.
 */
class RunFolder
{
  public:
    /** Every file that any run may write, the summary last. */
    static std::vector<std::string> GetNames();

    /** Those that a run with these flags writes, but for the map. */
    static std::vector<std::string> GetNames(const std::map<std::string, std::string>& flags,
                                             bool inDegrees);

    explicit RunFolder(std::filesystem::path path);

    bool HoldsRun() const;
    /** Whether the file of one of GetNames() is the earlier run's. */
    bool Owns(const std::string& name) const;
    /** The earlier run's page and its figures, by their paths within the folder. */
    std::vector<std::string> ListPage() const;
    /** @throws std::invalid_argument if the folder holds a sweep, or a user's file of the name */
    void RequireRoomFor(const std::vector<std::string>& names) const;

  private:
    std::filesystem::path m_path;
    std::map<std::string, std::string> m_summary;
};

/**
 * Whether `orchard run` has started this program. It then draws the map before the results are
 * published, so that a failure in drawing leaves an earlier run whole.
 */
bool IsMapWanted();

/** Draws MAP_FILE from the files in a folder. Returns whether that worked. */
bool DrawMap(const std::filesystem::path& folder);

} // namespace ns3::orchard
