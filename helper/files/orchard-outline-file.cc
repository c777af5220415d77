// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-outline-file.h"

#include "orchard-coordinates.h"
#include "orchard-csv-writer.h"
#include "orchard-geojson.h"
#include "orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t COLUMN_RING = COORDINATE_COLUMNS;
constexpr size_t COLUMN_BLOCK = COLUMN_RING + 1;

std::vector<Field::Block>
ReadVertices(const Table& table, bool degrees)
{
    std::vector<Field::Block> blocks;
    for (size_t row = 0; row < table.Size(); ++row)
    {
        const auto changes = [&](size_t column) {
            return row == 0 || table.Text(row, column) != table.Text(row - 1, column);
        };
        if (changes(COLUMN_BLOCK))
        {
            blocks.emplace_back();
        }
        if (changes(COLUMN_BLOCK) || changes(COLUMN_RING))
        {
            blocks.back().emplace_back();
        }
        const auto vertex = ReadCoordinates(table, row, degrees);
        if (!vertex)
        {
            throw table.Error(row, "the vertex has no coordinates");
        }
        blocks.back().back().push_back(*vertex);
    }
    return blocks;
}

std::vector<Point>
AllVertices(const std::vector<Field::Block>& blocks)
{
    std::vector<Point> vertices;
    for (const auto& block : blocks)
    {
        for (const auto& ring : block)
        {
            vertices.insert(vertices.end(), ring.begin(), ring.end());
        }
    }
    return vertices;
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
ReadOutline(const std::string& path, bool preferMeters, Reading* reading)
{
    std::string text = ReadTextFile(path);
    Outline outline;
    std::vector<Field::Block> blocks;
    bool degrees = !preferMeters;
    if (Trim(text).front() == '{')
    {
        blocks = ParseGeoJsonPolygons(path, text, degrees);
        degrees |= MustBeDegrees(BoundsOf(AllVertices(blocks)));
    }
    else
    {
        Table table(path,
                    std::move(text),
                    WithCoordinates({KnownColumn("ring"), KnownColumn("block")}),
                    {{COLUMN_X, COLUMN_Y}, {COLUMN_LATITUDE, COLUMN_LONGITUDE}},
                    reading);
        table.DropClosingSummary();
        degrees = ChooseCoordinates(table, degrees);
        outline.xTitle = degrees ? "" : table.GetTitle(COLUMN_X);
        outline.yTitle = degrees ? "" : table.GetTitle(COLUMN_Y);
        blocks = ReadVertices(table, degrees);
        table.Report();
    }

    const std::vector<Point> vertices = AllVertices(blocks);
    if (vertices.size() > MAX_OUTLINE_VERTICES)
    {
        throw FileError(path,
                        0,
                        "more than the limit of " + std::to_string(MAX_OUTLINE_VERTICES) +
                            " vertices");
    }
    if (degrees)
    {
        outline.frame = FrameAround(vertices);
    }
    size_t holes = 0;
    for (auto& block : blocks)
    {
        holes += block.size() - 1;
        for (auto& ring : block)
        {
            for (Point& p : ring)
            {
                p = outline.frame ? outline.frame->ToMeters({p.y, p.x}) : p;
            }
            const auto same = [](Point a, Point b) { return Distance(a, b) == 0; };
            ring.erase(std::unique(ring.begin(), ring.end(), same), ring.end());
        }
    }
    CheckExtent(path, BoundsOf(AllVertices(blocks)));
    try
    {
        outline.field = Field::OfBlocks(blocks);
    }
    catch (const std::invalid_argument& error)
    {
        throw FileError(path, 0, error.what());
    }
    CheckArea(path, outline.field);
    if (reading)
    {
        reading->AddNote("The outline in " + path + " is in " + (degrees ? "degrees" : "meters") +
                         ": " + Counted(blocks.size(), "block") + ", " + Counted(holes, "hole") +
                         ", " + FormatNumber(outline.field.GetArea() / 1e4, 2) + " ha.");
    }
    return outline;
}

} // namespace ns3::orchard
