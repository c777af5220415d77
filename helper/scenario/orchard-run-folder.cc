// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-run-folder.h"

#include "../files/orchard-row-scanner.h"
#include "../files/orchard-staged-files.h"
#include "../files/orchard-text-file.h"

#include <algorithm>
#include <fstream>
#include <spawn.h>
#include <sys/wait.h>

extern char** environ;

namespace ns3::orchard
{

namespace
{

/** The launcher puts its interpreter here. */
constexpr const char* MAP_VARIABLE = "ORCHARD_MAP_PYTHON";

struct RunFile
{
    const char* name;
    std::string_view signature;
    const char* flag = nullptr; //!< If it is written only on request
};

using namespace std::string_view_literals;

/** A pcap file shows only the length limit that ns-3 gives it, and its link type. */
constexpr RunFile RUN_FILES[] = {
    {"estimates.csv", "id,role,x_m,y_m,est_x_m,"},
    {GEOJSON_FILE, "\"radius95_m\""},
    {GPX_FILE, GPX_SIGN, "spots"},
    {"timeline.csv", "time_s,frames_sent,air_bytes,"},
    {"pmf.csv", "id,x_m,y_m,width_m,"},
    {"periods.csv", "start_s,reports_sent,"},
    {"gateway.csv", "id,est_x_m,est_y_m,"},
    {"outline.csv", "ring,x_m,y_m"},
    {"frames.pcap", "\xff\xff\0\0\xc3\0\0\0"sv, "pcap"},
    {"ip.pcap", "\xff\xff\0\0\x65\0\0\0"sv, "pcap"},
    {"netanim.xml", "<anim ", "netanim"},
    {"sniffer.pcap", "\xff\xff\0\0\x1b\x01\0\0"sv, "sniffer"},
    {"frames.csv", "frame,packet,start_s,", "frameLog"},
    {"arrivals.csv", "frame,receiver,power_dbm,", "frameLog"},
    {"link_quality.csv", "tx,rx,power_dbm,sent,", "frameLog"},
    {"delays.csv", "source,destination,sent_s,packet,", "frameLog"},
    {"delivery.csv", "id,reports_sent,"},
    {"discoveries.csv", "originator,target,start_s,"},
    {"energy.csv", "id,energy_j,"},
    {"floods.csv", "originator,start_s,frames,"},
    {"heard.csv", "tx,rx,rssi_dbm,frames"},
    {"receptions.csv", "id,rx_audible,"},
    {"reports.csv", "source,destination,background,"},
    {"transmissions.csv", "id,kind,frames_sent,"},
    {SUMMARY_FILE, ",orchard_version,"},
};

bool
IsRequested(const RunFile& file, const std::map<std::string, std::string>& flags)
{
    const auto flag = flags.find(file.flag);
    return flag != flags.end() && flag->second != "false" && flag->second != "none";
}

std::string
ReadWhole(const std::filesystem::path& path)
{
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

std::map<std::string, std::string>
ReadSummary(const std::filesystem::path& path)
{
    std::string text = ReadWhole(path);
    RowScanner scanner(text, ',');
    std::vector<std::string_view> names;
    std::vector<std::string_view> cells;
    scanner.Next(names);
    scanner.Next(cells);
    std::map<std::string, std::string> summary;
    for (size_t i = 0; i < std::min(names.size(), cells.size()); ++i)
    {
        summary.emplace(names[i], cells[i]);
    }
    return summary;
}

/** These signs are those of utils/python/orchard_tools/own_files.py, which says what they are. */
constexpr const char* PAGE_FILE = "report.html";
constexpr const char* PAGE_SIGN = "td + td { white-space: nowrap }";
constexpr const char* MARKING_PAGE_SIGN = "name=\"generator\"";
constexpr const char* UNMARKED_IMAGE_SIGN = "atplotlib";
/** The chunk of a PNG file that gives 130 dots an inch. */
constexpr std::string_view UNMARKED_MAP_SIGN("pHYs\0\0\x13\xfe", 8);

bool
IsMarked(const std::string& image, const std::filesystem::path& path)
{
    return image.find("Drawn by orchard as " + path.filename().string() + ";") != std::string::npos;
}

} // namespace

std::vector<std::string>
RunFolder::GetNames()
{
    std::vector<std::string> names{MAP_FILE};
    for (const RunFile& file : RUN_FILES)
    {
        names.emplace_back(file.name);
    }
    return names;
}

std::vector<std::string>
RunFolder::GetNames(const std::map<std::string, std::string>& flags, bool inDegrees)
{
    std::vector<std::string> names;
    for (const RunFile& file : RUN_FILES)
    {
        const std::string_view name = file.name;
        const bool possible = inDegrees || (name != GEOJSON_FILE && name != GPX_FILE);
        if (possible && (!file.flag || IsRequested(file, flags)))
        {
            names.emplace_back(file.name);
        }
    }
    return names;
}

RunFolder::RunFolder(std::filesystem::path path)
    : m_path(std::move(path))
{
    if (HasSignature(m_path / SUMMARY_FILE, ",orchard_version,"))
    {
        m_summary = ReadSummary(m_path / SUMMARY_FILE);
    }
}

bool
RunFolder::HoldsRun() const
{
    // Statistics::Write() leaves no summary, nor does a run that is killed between two renames.
    return !m_summary.empty() || HasSignature(m_path / "receptions.csv", "id,rx_audible,");
}

bool
RunFolder::Owns(const std::string& name) const
{
    if (name == MAP_FILE)
    {
        if (!HasSignature(m_path / name, "PNG"))
        {
            return false;
        }
        const std::string image = ReadWhole(m_path / name);
        const bool unmarked = HoldsRun() && m_summary.count("connected_sensors") == 0 &&
                              image.find(UNMARKED_IMAGE_SIGN) != std::string::npos &&
                              image.find(UNMARKED_MAP_SIGN) != std::string::npos;
        return unmarked || IsMarked(image, name);
    }
    const RunFile& file = *std::find_if(std::begin(RUN_FILES),
                                        std::end(RUN_FILES),
                                        [&name](const RunFile& f) { return f.name == name; });
    const bool recognizable =
        m_summary.empty() && std::filesystem::path(name).extension() != ".pcap";
    const bool expected = !file.flag || recognizable || IsRequested(file, m_summary);
    return HoldsRun() && expected && HasSignature(m_path / name, std::string(file.signature));
}

std::vector<std::string>
RunFolder::ListPage() const
{
    std::vector<std::string> paths;
    std::string unmarkingPage;
    if (HasSignature(m_path / PAGE_FILE, PAGE_SIGN))
    {
        paths.emplace_back(PAGE_FILE);
        unmarkingPage = HasSignature(m_path / PAGE_FILE, MARKING_PAGE_SIGN)
                            ? ""
                            : ReadWhole(m_path / PAGE_FILE);
    }
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(m_path / "figures", error))
    {
        const std::filesystem::path& path = entry.path();
        if (!entry.is_regular_file(error) ||
            (path.extension() != ".png" && path.extension() != ".pdf"))
        {
            continue;
        }
        const std::string image = ReadWhole(path);
        const bool listed = unmarkingPage.find("(figures/" + path.stem().string() +
                                               ".png, .pdf)") != std::string::npos;
        if (IsMarked(image, path) ||
            (listed && image.find(UNMARKED_IMAGE_SIGN) != std::string::npos))
        {
            paths.push_back("figures/" + path.filename().string());
        }
    }
    return paths;
}

void
RunFolder::RequireRoomFor(const std::vector<std::string>& names) const
{
    std::error_code error;
    Require(!std::filesystem::exists(m_path / "sweep.json", error),
            "--outputDir: " + m_path.string() + " holds a sweep");
    for (const std::string& name : names)
    {
        if (std::filesystem::exists(m_path / name, error) && !Owns(name))
        {
            throw ForeignFileError("--outputDir", m_path / name);
        }
    }
}

bool
IsMapWanted()
{
    return std::getenv(MAP_VARIABLE) != nullptr;
}

bool
DrawMap(const std::filesystem::path& folder)
{
    std::vector<std::string> words{std::getenv(MAP_VARIABLE),
                                   "-m",
                                   "orchard_tools.map",
                                   "--quiet",
                                   "--",
                                   folder};
    std::vector<char*> arguments(words.size() + 1);
    std::transform(words.begin(), words.end(), arguments.begin(), [](std::string& word) {
        return word.data();
    });
    pid_t child = 0;
    int status = 0;
    return posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

} // namespace ns3::orchard
