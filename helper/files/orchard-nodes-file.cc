// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-nodes-file.h"

#include "orchard-outline-file.h"
#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

enum NodeColumn : size_t
{
    ID = COORDINATE_COLUMNS,
    ROLE,
    IS_LANDMARK,
    HEIGHT,
    Z,
    TX_POWER
};

/** Meters. Rounding its coordinates can put a node on the edge this far outside. */
constexpr double EDGE_TOLERANCE = 0.1;

/** Meters. Further from the field than this and than its diagonal, a position is a mistake. */
constexpr double NEAR_FIELD = 500;

/** The least ratio of a default field's sides: nodes in one row still need an area. */
constexpr double MIN_ASPECT = 0.02;

/** A table of ids and positions, with further columns. */
TableFormat
PlacedIds(const std::string& flag, std::vector<Column> others = {})
{
    others.insert(others.begin(), KnownColumn("id"));
    return {flag,
            WithCoordinates(others),
            {{ID, COLUMN_X, COLUMN_Y},
             {ID, COLUMN_LATITUDE, COLUMN_LONGITUDE},
             {COLUMN_X, COLUMN_Y},
             {COLUMN_LATITUDE, COLUMN_LONGITUDE}}};
}

TableFormat
NodeFormat()
{
    Column power = KnownColumn("tx_power");
    power.synonyms += ",power"; // Beside an RSSI it could be either, but not here
    return PlacedIds("nodes",
                     {KnownColumn("role"),
                      KnownColumn("landmark"),
                      KnownColumn("height"),
                      KnownColumn("z"),
                      power});
}

/** Of two columns for one purpose, keeps the first, unless the user chose the second. */
size_t
KeepOne(Table& table, size_t first, size_t second)
{
    const bool useFirst = table.Has(first) && (table.IsChosen(first) || !table.IsChosen(second));
    table.Ignore(useFirst ? second : first);
    return useFirst ? first : second;
}

bool
IsLandmark(const Table& table, size_t row)
{
    const bool yesOrNo = table.Has(IS_LANDMARK);
    const std::string_view text = table.Text(row, yesOrNo ? IS_LANDMARK : ROLE);
    const std::string role = Fold(text);
    if (IsListed(role, words::LANDMARK) || (yesOrNo && IsListed(role, words::YES)))
    {
        return true;
    }
    if (text.empty() || IsListed(role, words::SENSOR) || (yesOrNo && IsListed(role, words::NO)))
    {
        return false;
    }
    throw table.Error(row,
                      "the role " + Quote(text) + " is neither " +
                          (yesOrNo ? "yes nor no" : "landmark nor sensor") +
                          "; correct it, or give --landmarkIds");
}

double
FurthestOutside(const Field& field)
{
    return std::max(NEAR_FIELD, Distance(field.GetBounds().min, field.GetBounds().max));
}

NodeTable
ReadIds(Table& table)
{
    table.DropClosingSummary();
    NodeTable nodes;
    const bool named = table.Has(ID) || table.TakeFirstColumn(ID);
    std::unordered_map<std::string, size_t> lines;
    for (size_t row = 0; row < table.Size(); ++row)
    {
        const std::string id = named ? std::string(table.Text(row, ID)) : std::to_string(row + 1);
        if (row == MAX_NODES)
        {
            throw table.Error(row,
                              "more than the limit of " + std::to_string(MAX_NODES) + " nodes");
        }
        if (id.empty() ||
            std::any_of(id.begin(), id.end(), [](unsigned char c) { return c < ' '; }))
        {
            throw table.Error(row, "the id is empty or has a control character");
        }
        const auto [earlier, first] = lines.emplace(id, table.Line(row));
        if (!first)
        {
            throw table.Error(row,
                              "the id " + Quote(id) + " is repeated from line " +
                                  std::to_string(earlier->second));
        }
        nodes.sites.emplace_back().id = id;
        nodes.lines.push_back(table.Line(row));
    }
    return nodes;
}

void
MarkLandmarks(const DeploymentFiles& files, std::vector<Site>& sites)
{
    std::string text = files.landmarkIds;
    std::vector<std::string_view> ids;
    Require(RowScanner(text, ',').Next(ids), "--landmarkIds: a quote is not closed");
    const SiteIndex index(sites);
    for (std::string_view id : ids)
    {
        const auto found = index.Find(id);
        if (!found || sites[*found].landmark)
        {
            throw std::invalid_argument("--landmarkIds: the id " + Quote(id) +
                                        (found ? " is repeated" : " is not in " + files.nodes));
        }
        sites[*found].landmark = true;
    }
}

std::vector<Point>
KnownPositions(const std::vector<Site>& sites)
{
    std::vector<Point> positions;
    for (const Site& site : sites)
    {
        if (site.position)
        {
            positions.push_back(*site.position);
        }
    }
    return positions;
}

/** Whether to take the table's degrees. With both kinds, those that place more of its nodes. */
bool
PrefersDegrees(const Table& table)
{
    std::ptrdiff_t lead = 0;
    for (size_t row = 0; row < table.Size(); ++row)
    {
        lead += table.Text(row, COLUMN_X).empty() - table.Text(row, COLUMN_LATITUDE).empty();
    }
    return HasCoordinates(table, true) && (!HasCoordinates(table, false) || lead >= 0);
}

/** Names a node that is far from most of the others, such as a GPS without a fix at 0,0. */
void
RefuseStrays(const Table& table, const std::vector<Site>& sites)
{
    std::vector<Point> positions = KnownPositions(sites);
    const auto median = [&positions](auto axis) {
        const auto middle = positions.begin() + positions.size() / 2;
        std::nth_element(positions.begin(), middle, positions.end(), [axis](Point a, Point b) {
            return a.*axis < b.*axis;
        });
        return *middle.*axis;
    };
    const Point center{median(&Point::x), median(&Point::y)};
    for (size_t row = 0; row < sites.size(); ++row)
    {
        const Point p = sites[row].position.value_or(center);
        if (std::max(std::fabs(p.x - center.x), std::fabs(p.y - center.y)) > MAX_EXTENT)
        {
            throw table.Error(row,
                              Quote(sites[row].id) + " is " +
                                  FormatNumber(Distance(p, center) / 1000, 0) +
                                  " km from the other nodes, and the limit is 50 km");
        }
    }
}

/** In meters. Degrees go into the nodes' frame, or for want of one into a frame round them. */
void
Place(const Table& table,
      const std::string& path,
      bool degrees,
      const InputContext& context,
      NodeTable& nodes)
{
    for (size_t row = 0; row < table.Size(); ++row)
    {
        std::optional<Point>& position = nodes.sites[row].position =
            ReadCoordinates(table, row, degrees);
        if (position && !degrees && context.projection)
        {
            // The unit that a title names is the system's own, which the projection converts.
            position = context.projection(
                {position->x / table.GetFactor(COLUMN_X), position->y / table.GetFactor(COLUMN_Y)});
        }
    }
    const auto listed = KnownPositions(nodes.sites);
    if (listed.empty())
    {
        throw FileError(path, "no node has coordinates");
    }
    if (degrees)
    {
        const LocalFrame frame = nodes.frame.value_or(FrameAround(listed));
        nodes.frame = frame;
        for (Site& site : nodes.sites)
        {
            if (site.position)
            {
                site.position = frame.ToMeters({site.position->y, site.position->x});
            }
        }
    }
}

void
ReadPositions(Table& table, const DeploymentFiles& files, NodeTable& nodes, InputContext& context)
{
    const bool meters = table.IsChosen(COLUMN_X) || table.IsChosen(COLUMN_Y);
    bool degrees = PrefersDegrees(table) && !(meters && HasCoordinates(table, false));
    std::optional<Outline> outline;
    if (!files.field.empty())
    {
        outline = ReadOutline(files.field, !degrees, context);
        degrees = outline->frame.has_value();
        nodes.outline = outline->field;
        nodes.frame = outline->frame;
        nodes.planting = outline->planting;
        nodes.drawing = outline->drawing;
    }
    const bool wanted = degrees;
    degrees = ChooseCoordinates(table, wanted);
    if (outline && degrees != wanted && !context.projection)
    {
        throw FileError(
            files.field,
            std::string("the outline is in ") + (wanted ? "degrees" : "meters") +
                ", but the positions in " + files.nodes +
                " are not. Name their columns lon and lat if they are degrees. Otherwise give both "
                "files in one system; GDAL's ogr2ogr converts them");
    }
    Place(table, files.nodes, degrees, context, nodes);
    if (!nodes.outline)
    {
        RefuseStrays(table, nodes.sites);
        CheckExtent(files.nodes, BoundsOf(KnownPositions(nodes.sites)));
    }
}

Field
DefaultField(const NodeTable& nodes, const std::string& path)
{
    const auto positions = KnownPositions(nodes.sites);
    const Bounds box = BoundsOf(positions);
    const double longer = std::max(box.Width(), box.Height());
    const double least = longer > 0 ? MIN_ASPECT * longer : 1;
    const double padX = std::max(0.0, least - box.Width()) / 2;
    const double padY = std::max(0.0, least - box.Height()) / 2;
    if (padX + padY > 0 && positions.size() < nodes.sites.size())
    {
        throw FileError(path,
                        "the listed positions span no area in which to look for the sensors "
                        "without coordinates; give the outline with --field");
    }
    Field field(Bounds{{box.min.x - padX, box.min.y - padY}, {box.max.x + padX, box.max.y + padY}});
    CheckArea(path, field);
    return field;
}

} // namespace

NodeTable
ReadNodes(const DeploymentFiles& files, InputContext& context)
{
    Table table(files.nodes, NodeFormat(), context);
    NodeTable nodes = ReadIds(table);
    ReadPositions(table, files, nodes, context);
    nodes.sensorTxPowerDbm = files.sensorTxPowerDbm;
    const size_t height = KeepOne(table, HEIGHT, Z);
    if (table.Has(height) && !table.IsChosen(height) && table.Mentions(words::TREES) &&
        !Title(table.GetTitle(height)).Holds(words::ANTENNA))
    {
        table.Ignore(height); // The table's report then says how to have it read
    }
    const size_t role = KeepOne(table, IS_LANDMARK, ROLE);
    if (!files.landmarkIds.empty())
    {
        table.Ignore(role, "--landmarkIds replaces it");
        MarkLandmarks(files, nodes.sites);
    }
    for (size_t row = 0; row < table.Size(); ++row)
    {
        Site& site = nodes.sites[row];
        if (files.landmarkIds.empty())
        {
            site.landmark = (files.sensorsElsewhere && !table.Has(role)) || IsLandmark(table, row);
        }
        site.height = table.OptionalNumber(row, height)
                          .value_or(site.landmark ? LANDMARK_HEIGHT : SENSOR_HEIGHT);
        const auto power = table.OptionalNumber(row, TX_POWER);
        site.txPowerDbm =
            power.value_or(site.landmark ? files.landmarkTxPowerDbm : files.sensorTxPowerDbm);
        nodes.assumesTxPower |= !power;
        nodes.hasTxPower.push_back(power.has_value());
    }
    table.Report();
    if (!table.Has(ID))
    {
        context.AddNote(files.nodes + " has no ids, so its nodes are numbered by row from 1.");
    }
    return nodes;
}

void
AddSensor(NodeTable& nodes, const std::string& id, std::optional<Point> position)
{
    nodes.sites.push_back({id, false, position, SENSOR_HEIGHT, nodes.sensorTxPowerDbm});
    nodes.lines.push_back(0);
    nodes.hasTxPower.push_back(false);
    nodes.assumesTxPower = true;
}

Deployment
ToDeployment(const NodeTable& nodes, const DeploymentFiles& files)
{
    for (size_t i = 0; i < nodes.sites.size(); ++i)
    {
        const Site& site = nodes.sites[i];
        const auto refusal = [&](const std::string& cause) {
            return FileError(files.nodes,
                             nodes.lines[i],
                             (site.landmark ? "the landmark " : "the sensor ") + Quote(site.id) +
                                 cause);
        };
        if (!site.position && (site.landmark || !files.positionsOptional))
        {
            throw refusal(site.landmark ? " has no coordinates"
                                        : " has no coordinates, which only --links allows");
        }
        const double outside =
            site.position && nodes.outline ? nodes.outline->DistanceTo(*site.position) : 0;
        if (nodes.outline &&
            !(outside <= (site.landmark ? FurthestOutside(*nodes.outline) : EDGE_TOLERANCE)))
        {
            throw refusal(
                " is " + FormatNumber(outside, 1) + " m outside the outline in " + files.field +
                (outside > MAX_EXTENT
                     ? "; both files need one system and unit, and degrees the titles lat and lon"
                     : ""));
        }
    }
    Deployment deployment{nodes.outline ? *nodes.outline : DefaultField(nodes, files.nodes),
                          nodes.sites,
                          nodes.frame};
    if (deployment.Landmarks().empty())
    {
        throw FileError(files.nodes, "no landmark; add a role column, or give --landmarkIds");
    }
    if (deployment.Sensors().empty())
    {
        throw FileError(files.nodes, "no sensor to locate: every node is a landmark");
    }
    return deployment;
}

std::vector<Site>
ReadSpots(const std::string& path, const Deployment& deployment, InputContext& context)
{
    Table table(path, PlacedIds("spots"), context);
    NodeTable spots = ReadIds(table);
    spots.frame = deployment.frame;
    const bool degrees = ChooseCoordinates(table, spots.frame && PrefersDegrees(table));
    if (degrees && !spots.frame)
    {
        throw FileError(path,
                        "the spots are in degrees, but the field is in meters; give them x and y "
                        "in those meters, or give --nodes or --field in degrees");
    }
    Place(table, path, degrees, context, spots);
    for (size_t row = 0; row < table.Size(); ++row)
    {
        const Site& spot = spots.sites[row];
        const double outside = spot.position ? deployment.field.DistanceTo(*spot.position) : NAN;
        if (!(outside <= FurthestOutside(deployment.field)))
        {
            throw table.Error(row,
                              "the spot " + Quote(spot.id) +
                                  (spot.position
                                       ? " is " + FormatNumber(outside, 0) + " m outside the field"
                                       : " has no coordinates"));
        }
    }
    table.Report();
    if (spots.frame && !degrees && !context.projection)
    {
        const LatLon origin = spots.frame->origin;
        context.AddNote("Warning: " + path +
                        " is in meters, and the field in degrees. The meters are taken to count "
                        "east and north from " +
                        FormatNumber(origin.latitude, 7) + ", " +
                        FormatNumber(origin.longitude, 7) + ".");
    }
    return spots.sites;
}

} // namespace ns3::orchard
