// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-outline-file.h"

#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <algorithm>
#include <array>

namespace ns3::orchard
{

namespace
{

constexpr size_t COLUMN_RING = COORDINATE_COLUMNS;
constexpr size_t COLUMN_BLOCK = COLUMN_RING + 1;
constexpr size_t COLUMN_NAME = COLUMN_BLOCK + 1;
constexpr size_t COLUMN_IS_LINE = COLUMN_NAME + 1;
constexpr size_t FIRST_TRAIT = COLUMN_IS_LINE + 1;

/** What a block or a windbreak can have. */
constexpr std::array TRAITS{"row_bearing", "row_strength", "exponent_offset", "windbreak_loss"};

/** A block or a line, as its file gives it. */
struct Part
{
    Field::Block rings;
    std::string place; //!< The file, and the line or the feature
    std::array<std::optional<double>, TRAITS.size()> traits = {};

    std::string name = {};
    bool drawnAsLine = false;

    bool IsLine() const
    {
        return drawnAsLine || traits.back().has_value();
    }

    /** A trait may be given once, or on every vertex. */
    void Set(size_t trait, std::optional<double> value)
    {
        if (value && traits[trait].value_or(*value) != *value)
        {
            throw FileError(place,
                            std::string("the block has two values of ") + TRAITS[trait] +
                                "; give each part a block of its own");
        }
        traits[trait] = value ? value : traits[trait];
    }
};

std::vector<Part>
ReadVertices(const std::string& path, const Table& table, bool degrees)
{
    std::vector<Part> parts;
    for (size_t row = 0; row < table.Size(); ++row)
    {
        const auto changes = [&](size_t column) {
            return row == 0 || table.Text(row, column) != table.Text(row - 1, column);
        };
        if (changes(COLUMN_BLOCK))
        {
            parts.push_back({{}, path + ", line " + std::to_string(table.Line(row))});
            const std::string_view name =
                table.Text(row, table.Has(COLUMN_NAME) ? COLUMN_NAME : COLUMN_BLOCK);
            if (table.Has(COLUMN_NAME) || !ParseNumber(name, Quantity::NUMBER))
            {
                parts.back().name = name;
            }
        }
        else if (changes(COLUMN_NAME) && !table.Text(row, COLUMN_NAME).empty())
        {
            parts.back().name.clear(); // These are the names of vertices
        }
        parts.back().drawnAsLine |= table.OptionalNumber(row, COLUMN_IS_LINE) > 0;
        if (changes(COLUMN_BLOCK) || changes(COLUMN_RING))
        {
            parts.back().rings.emplace_back();
        }
        const auto vertex = ReadCoordinates(table, row, degrees);
        if (!vertex)
        {
            throw table.Error(row, "the vertex has no coordinates");
        }
        parts.back().rings.back().push_back(*vertex);
        for (size_t trait = 0; trait < TRAITS.size(); ++trait)
        {
            parts.back().Set(trait, table.OptionalNumber(row, FIRST_TRAIT + trait));
        }
    }
    return parts;
}

/** Reads a property as a table's cell would be. Returns whether it is one of the traits. */
bool
ReadProperty(const Title& name, const std::string& text, Part& part, InputContext& context)
{
    for (size_t trait = 0; trait < TRAITS.size(); ++trait)
    {
        const Column& column = KnownColumn(TRAITS[trait]);
        const std::string choice = context.GetChoice("field", column.name);
        const bool named = name.Match(column).has_value();
        const bool chosen = Fold(choice) == Fold(name.GetText());
        if (!choice.empty() && (chosen || choice == "none"))
        {
            context.MarkObeyed("field", column.name);
        }
        if (choice.empty() ? !named : !chosen)
        {
            continue;
        }
        const auto number = ParseNumber(text, column.quantity);
        if (!number || number->value < column.min || number->value > column.max ||
            name.GetFactor(column.quantity) != 1)
        {
            throw FileError(part.place,
                            name.GetText() + " " + Quote(text) + " is not a " + TRAITS[trait] +
                                " from " + FormatNumber(column.min) + " to " +
                                FormatNumber(column.max));
        }
        part.Set(trait, number->value);
        return true;
    }
    return false;
}

/** @param ignored gets a sentence on what is left unread */
std::vector<Part>
ReadFeatures(const std::string& path,
             const std::vector<GeoShape>& shapes,
             InputContext& context,
             std::string& ignored)
{
    constexpr size_t MOST_LISTED = 10;
    std::vector<Part> parts;
    std::set<std::string> unread;
    for (const GeoShape& shape : shapes)
    {
        Part part{shape.rings, path + ", feature " + std::to_string(shape.feature)};
        for (const auto& [name, text] : shape.properties)
        {
            const Title title(name);
            if (part.name.empty() &&
                (title.Match(KnownColumn("name")) || title.Match(KnownColumn("block"))))
            {
                part.name = text;
            }
            else if (!ReadProperty(title, text, part, context) && unread.insert(name).second &&
                     unread.size() <= MOST_LISTED)
            {
                ignored += ", " + Quote(name);
            }
        }
        part.drawnAsLine = shape.isLine;
        if (shape.isLine ? !part.rings.empty() && part.rings[0].size() > 1 : !part.IsLine())
        {
            parts.push_back(part);
        }
        else if (part.traits != Part().traits)
        {
            throw FileError(part.place,
                            "a windbreak is a line of two or more valid positions, and a block is "
                            "a polygon without a windbreak_loss");
        }
    }
    ignored += unread.size() > MOST_LISTED ? " and more" : "";
    if (parts.size() < shapes.size())
    {
        ignored +=
            ", " + Counted(shapes.size() - parts.size(), "line") + " without two valid positions";
    }
    ignored = ignored.empty() ? "" : " Ignored:" + ignored.substr(1) + ".";
    return parts;
}

std::vector<Point>
AllVertices(const std::vector<Part>& parts, bool lines = false)
{
    std::vector<Point> vertices;
    for (const Part& part : parts)
    {
        for (size_t i = 0; i < part.rings.size() && (lines || !part.IsLine()); ++i)
        {
            vertices.insert(vertices.end(), part.rings[i].begin(), part.rings[i].end());
        }
    }
    return vertices;
}

void
Plant(const Part& part, Outline& outline)
{
    Planting& planting = outline.planting;
    const auto& [bearing, strength, offset, loss] = part.traits;
    if (part.IsLine() &&
        (bearing || strength || offset || part.rings.size() != 1 || part.rings[0].size() < 2))
    {
        throw FileError(
            part.place,
            "a windbreak is one line of two or more vertices, with only a windbreak_loss");
    }
    if (strength > 0 && !bearing)
    {
        throw FileError(part.place, "a row_strength needs a row_bearing");
    }
    if (part.IsLine())
    {
        outline.drawing.lines.push_back({part.name, part.rings[0]});
    }
    else
    {
        outline.drawing.blocks.push_back({part.name, part.rings, bearing});
    }
    if (loss)
    {
        planting.windbreaks.push_back({part.rings[0], *loss});
    }
    else if (bearing || strength || offset)
    {
        planting.blocks.push_back({part.rings, bearing, strength, offset.value_or(0)});
    }
}

std::string
DescribePlanting(const Outline& outline)
{
    const Planting& planting = outline.planting;
    std::string text;
    const auto strong = [](const Planting::Block& block) {
        return block.rowStrength || block.exponentOffset != 0;
    };
    if (!planting.windbreaks.empty() ||
        std::any_of(planting.blocks.begin(), planting.blocks.end(), strong))
    {
        text += " It gives the trees of " + Counted(planting.blocks.size(), "block") + ", and " +
                Counted(planting.windbreaks.size(), "windbreak") + ".";
    }
    if (const size_t bare = outline.drawing.lines.size() - planting.windbreaks.size(); bare > 0)
    {
        text += " It has " + Counted(bare, "line") + " without a windbreak_loss.";
    }
    return text;
}

/** The way from the own system of a converted file to meters; nothing if it has meters. */
std::function<Point(Point)>
FindProjection(const std::string& path, const std::string& text)
{
    if (!HasOwnSystem(text))
    {
        return nullptr;
    }
    std::array<std::vector<Point>, 2> vertices; // In that system, and in degrees
    for (const bool degrees : {false, true})
    {
        for (const GeoShape& shape : ParseGeoJsonShapes(path, text, degrees))
        {
            for (size_t ring = 0; ring < shape.rings.size() && !shape.isLine; ++ring)
            {
                vertices[degrees].insert(vertices[degrees].end(),
                                         shape.rings[ring].begin(),
                                         shape.rings[ring].end());
            }
        }
    }
    auto& [own, placed] = vertices;
    if (own.size() != placed.size() || Distance(own.front(), placed.front()) < 1)
    {
        return nullptr; // Its own system is one of degrees
    }
    const LocalFrame frame = FrameAround(placed);
    for (Point& p : placed)
    {
        p = frame.ToMeters({p.y, p.x});
    }
    return FitProjection(own, placed);
}

/** As meters, these would be a field under 10 cm across. */
bool
MustBeDegrees(const Bounds& box)
{
    return std::max(box.Width(), box.Height()) < 0.1 && std::fabs(box.min.x) <= 180 &&
           std::fabs(box.min.y) <= 90;
}

} // namespace

Outline
ReadOutline(const std::string& path, bool preferMeters, InputContext& context)
{
    std::string text = ReadTextFile(path);
    Outline outline;
    std::vector<Part> parts;
    std::string ignored;
    bool degrees = !preferMeters;
    if (Trim(text).front() == '{')
    {
        context.projection = FindProjection(path, text);
        degrees |= context.projection != nullptr;
        parts = ReadFeatures(path, ParseGeoJsonShapes(path, text, degrees), context, ignored);
        degrees |= MustBeDegrees(BoundsOf(AllVertices(parts)));
    }
    else
    {
        auto columns = WithCoordinates({KnownColumn("ring"),
                                        KnownColumn("block"),
                                        KnownColumn("name"),
                                        KnownColumn("is_line")});
        std::transform(TRAITS.begin(), TRAITS.end(), std::back_inserter(columns), KnownColumn);
        Table table(path,
                    std::move(text),
                    {"field", columns, {{COLUMN_X, COLUMN_Y}, {COLUMN_LATITUDE, COLUMN_LONGITUDE}}},
                    context);
        table.DropClosingSummary();
        degrees = ChooseCoordinates(table, degrees);
        parts = ReadVertices(path, table, degrees);
        table.Report();
    }

    const std::vector<Point> vertices = AllVertices(parts);
    if (vertices.empty())
    {
        throw FileError(path, "there is no block: only a windbreak has a windbreak_loss");
    }
    if (AllVertices(parts, true).size() > MAX_OUTLINE_VERTICES)
    {
        throw FileError(path,
                        "more than the limit of " + std::to_string(MAX_OUTLINE_VERTICES) +
                            " vertices");
    }
    if (degrees)
    {
        outline.frame = FrameAround(vertices);
    }
    std::vector<Field::Block> blocks;
    std::vector<std::string> places;
    for (Part& part : parts)
    {
        for (auto& ring : part.rings)
        {
            for (Point& p : ring)
            {
                p = outline.frame ? outline.frame->ToMeters({p.y, p.x}) : p;
            }
            const auto same = [](Point a, Point b) { return Distance(a, b) == 0; };
            ring.erase(std::unique(ring.begin(), ring.end(), same), ring.end());
        }
        Plant(part, outline);
        if (!part.IsLine())
        {
            blocks.push_back(part.rings);
            places.push_back(part.place);
        }
    }
    CheckExtent(path, BoundsOf(AllVertices(parts, true)));
    try
    {
        outline.field = Field::OfBlocks(blocks);
    }
    catch (const InvalidBlock& error)
    {
        throw FileError(places[error.block], error.what());
    }
    catch (const std::invalid_argument& error)
    {
        throw FileError(path, error.what());
    }
    CheckArea(path, outline.field);
    const size_t count = outline.field.GetBlocks().size();
    const size_t holes = outline.field.GetRings().size() - count;
    const std::string joined =
        count == blocks.size()
            ? ""
            : " Its " + Counted(blocks.size(), "polygon") + " overlap, and were joined.";
    context.AddNote("The outline in " + path + " is in " + (degrees ? "degrees" : "meters") + ": " +
                    Counted(count, "block") + ", " + Counted(holes, "hole") + ", " +
                    FormatNumber(outline.field.GetArea() / 1e4, 2) + " ha." + joined +
                    DescribePlanting(outline) + ignored);
    return outline;
}

} // namespace ns3::orchard
