// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-foreign-formats.h"

#include "ns3/orchard-text-file.h"
#include "ns3/orchard-title.h"

namespace ns3::orchard
{

namespace
{

using namespace std::string_view_literals;

/** A file has the format if it has the start, and soon after it the mark. The first fit counts. */
struct Format
{
    std::string_view start;
    std::string_view mark;
    const char* name;
    std::string_view remedy; //!< A command that unpacks it, or one of those below
};

constexpr std::string_view GIS = "gis";
constexpr std::string_view GIS_UNLESS_OUTLINE = "gis, unless an outline";
constexpr std::string_view SPREADSHEET = "spreadsheet";
constexpr std::string_view CAPTURE = "capture";
constexpr size_t MARK_WITHIN_BYTES = 4096;

constexpr Format FORMATS[] = {
    {"\x1F\x8B", "", "compressed with gzip", "gzip -dk"},
    {"BZh", "1AY&SY", "compressed with bzip2", "bzip2 -dk"},
    {"\xFD\x37zXZ", "", "compressed with xz", "xz -dk"},
    {"\x28\xB5\x2F\xFD", "", "compressed with Zstandard", "zstd -d"},
    {"\x04\x22\x4D\x18", "", "compressed with LZ4", "lz4 -d"},
    {"7z\xBC\xAF", "", "a 7-Zip archive", "7z x"},
    {"\xD4\xC3\xB2\xA1", "", "a pcap file", CAPTURE},
    {"\xA1\xB2\xC3\xD4", "", "a pcap file", CAPTURE},
    {"\x4D\x3C\xB2\xA1", "", "a pcap file", CAPTURE},
    {"\xA1\xB2\x3C\x4D", "", "a pcap file", CAPTURE},
    {"\n\r\r\n", "\x4D\x3C\x2B\x1A", "a pcapng file", CAPTURE},
    {"\n\r\r\n", "\x1A\x2B\x3C\x4D", "a pcapng file", CAPTURE},
    {"", "\0ustar"sv, "a tar archive", "tar -xf"},
    {"PK\x03\x04", ".kml", "a KMZ file", GIS},
    {"PK\x03\x04", ".xml", "a workbook", SPREADSHEET},
    {"PK\x03\x04", "opendocument", "a workbook", SPREADSHEET},
    {"PK\x03\x04", "", "a zip archive (if it is a workbook, save the table as CSV)", "unzip"},
    {"\xD0\xCF\x11\xE0", "", "a workbook", SPREADSHEET},
    {"\0\0\x27\x0A"sv, "", "a Shapefile", GIS},
    {"SQLite format 3", "", "a GeoPackage or another SQLite database", GIS},
    {"fgb\x03", "", "a FlatGeobuf file", GIS},
    {"<", "<kml", "a KML file", GIS},
    {"<", "<gpx", "a GPX file", GIS},
    {"<", "opengis.net/gml", "a GML file", GIS},
    {"{", "\"Topology\"", "a TopoJSON file", GIS},
    {"{", "\"Feature", "a GeoJSON file", GIS_UNLESS_OUTLINE}};

constexpr const char* AS_DEGREES = " -lco GEOMETRY=AS_XY | sed 1s/X,Y/lon,lat/ > converted.csv";

/** The shell adds the header and the receiver, which no frame names. */
std::string
AdviseOnCapture(const std::string& path)
{
    return "if it holds IEEE 802.15.4 TAP frames with their RSSI, Wireshark makes a table of links "
           "of it, whose tx is the sender's address. With the id of the node that captured it for "
           "RECEIVER, run: tshark -r " +
           ShellWord(path) +
           " -T fields -e wpan.src16 -e wpan.src64 -e wpan-tap.rss -Y wpan-tap.rss | awk "
           R"('BEGIN {print "tx,rx,rssi"} NF > 1 {print $1 ",RECEIVER," $NF}' > converted.csv)";
}

} // namespace

void
RefuseForeignFormat(const std::string& path, std::string_view bytes, bool outline)
{
    std::string_view head = bytes.substr(0, MARK_WITHIN_BYTES);
    head = Trim(head).substr(0, 1).find_first_of("<{") == 0 ? Trim(head) : head;
    for (const auto& [start, mark, name, remedy] : FORMATS)
    {
        if (head.substr(0, start.size()) == start && head.find(mark) != std::string_view::npos &&
            !(outline && remedy == GIS_UNLESS_OUTLINE))
        {
            const std::string advice =
                remedy == SPREADSHEET ? "save the table as CSV"
                : remedy == CAPTURE   ? AdviseOnCapture(path)
                : remedy == GIS || remedy == GIS_UNLESS_OUTLINE
                    ? AdviseOnGis(path, outline)
                    : "unpack it with: " + std::string(remedy) + " " + ShellWord(path);
            throw FileError(path, 0, name + ("; " + advice));
        }
    }
}

std::string
AdviseOnGis(const std::string& path, bool outline)
{
    const std::string source = ShellWord(path) + " -t_srs EPSG:4326";
    return "convert it with GDAL, as the orchard launcher does for --field and --nodes: " +
           (outline ? "ogr2ogr -f GeoJSON converted.geojson " + source +
                          " -nln all -addfields -nlt GEOMETRY"
                    : "ogr2ogr -f GeoJSONSeq /vsistdout/ " + source +
                          R"( -explodecollections | grep '"Point"' | grep -v '"track_fid"')"
                          " | ogr2ogr -f CSV /vsistdout/ /vsistdin/" +
                          AS_DEGREES);
}

std::string
AdviseOnRssi(std::string_view title)
{
    return Title(title).HasAny(words::QUALITY)
               ? "LQI is a link quality on a scale of the radio's own, and not dBm. Log the RSSI, "
                 "or "
                 "add a column rssi_dbm by the formula in the radio's data sheet"
               : "If these are a register's values, --rssiOffset takes the dB to add, from the "
                 "radio's data sheet; it is -256 for a signed byte that was printed unsigned. If "
                 "they "
                 "only lack their minus sign, put it in";
}

std::string
AdviseOnMeters(const std::string& path,
               const std::string& xTitle,
               const std::string& yTitle,
               std::optional<LatLon> near)
{
    const std::string code =
        near ? std::to_string((near->latitude < 0 ? 32701 : 32601) +
                              static_cast<int>((near->longitude + 180) / 6) % 60)
             : "CODE";
    const std::string columns =
        xTitle.empty() ? ""
                       : " -oo " + ShellWord("X_POSSIBLE_NAMES=" + xTitle) + " -oo " +
                             ShellWord("Y_POSSIBLE_NAMES=" + yTitle) + " -oo KEEP_GEOM_COLUMNS=NO";
    return "To bring projected meters into degrees, give GDAL the EPSG code of their system" +
           (near ? " (UTM there is " + code + "): " : ": ") +
           (xTitle.empty() ? "ogr2ogr -f GeoJSON converted.geojson "
                           : "ogr2ogr -f CSV /vsistdout/ ") +
           ShellWord(path) + columns + " -s_srs EPSG:" + code + " -t_srs EPSG:4326" +
           (xTitle.empty() ? "" : AS_DEGREES);
}

} // namespace ns3::orchard
