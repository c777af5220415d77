// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-foreign-formats.h"

#include "orchard-text-file.h"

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
constexpr size_t MARK_WITHIN_BYTES = 4096;

constexpr Format FORMATS[] = {
    {"\x1F\x8B", "", "compressed with gzip", "gzip -dk"},
    {"BZh", "1AY&SY", "compressed with bzip2", "bzip2 -dk"},
    {"\xFD\x37zXZ", "", "compressed with xz", "xz -dk"},
    {"\x28\xB5\x2F\xFD", "", "compressed with Zstandard", "zstd -d"},
    {"\x04\x22\x4D\x18", "", "compressed with LZ4", "lz4 -d"},
    {"7z\xBC\xAF", "", "a 7-Zip archive", "7z x"},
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

std::string
Ogr2ogr(const std::string& path, bool outline, const std::string& options = "")
{
    const std::string source = ShellWord(path) + options + " -t_srs EPSG:4326";
    return outline ? "ogr2ogr -f GeoJSON converted.geojson " + source
                   : "ogr2ogr -f CSV /vsistdout/ " + source +
                         " -lco GEOMETRY=AS_XY | sed 1s/X,Y/lon,lat/ > converted.csv";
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
    return "convert it with GDAL, as the orchard launcher does for --field and --nodes: " +
           Ogr2ogr(path, outline);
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
           Ogr2ogr(path, xTitle.empty(), columns + " -s_srs EPSG:" + code);
}

} // namespace ns3::orchard
