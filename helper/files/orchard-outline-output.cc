// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-outline-file.h"

#include "ns3/orchard-csv-writer.h"

namespace ns3::orchard
{

namespace
{

bool
AreSame(const std::vector<Point>& one, const std::vector<Point>& other)
{
    const auto same = [](Point a, Point b) { return Distance(a, b) == 0; };
    return std::equal(one.begin(), one.end(), other.begin(), other.end(), same);
}

} // namespace

std::string
OutlineToCsv(const Field& field, const Outline& outline)
{
    std::vector<CsvRow> rows;
    size_t count = 0;
    const auto add = [&](const std::string& name,
                         const Planting::Block& block,
                         std::optional<double> lossDb,
                         bool line) {
        for (size_t ring = 0; ring < block.rings.size(); ++ring)
        {
            for (const Point p : block.rings[ring])
            {
                rows.emplace_back()
                    .Count("ring", ring)
                    .Number("x_m", p.x, 4)
                    .Number("y_m", p.y, 4)
                    .Count("block", count)
                    .Number("row_bearing", block.rowBearingDeg, 4)
                    .Number("row_strength", block.rowStrength, 4)
                    .Number("exponent_offset",
                            block.exponentOffset != 0 ? block.exponentOffset : NAN,
                            4)
                    .Number("windbreak_loss", lossDb, 4)
                    .Text("name", name)
                    .Count("is_line", line);
            }
        }
        ++count;
    };
    for (size_t i = 0; outline.drawing.blocks.empty() && i < field.GetBlocks().size(); ++i)
    {
        add("", {field.GetBlocks()[i]}, std::nullopt, false);
    }
    // The planting has those of the drawn shapes that have trees or a loss, in the same order.
    auto planted = outline.planting.blocks.begin();
    for (const Drawing::Block& block : outline.drawing.blocks)
    {
        const bool has =
            planted != outline.planting.blocks.end() && AreSame(planted->rings[0], block.rings[0]);
        add(block.name, has ? *planted++ : Planting::Block{block.rings}, std::nullopt, false);
    }
    auto windbreak = outline.planting.windbreaks.begin();
    for (const Drawing::Line& line : outline.drawing.lines)
    {
        std::optional<double> lossDb;
        if (windbreak != outline.planting.windbreaks.end() && AreSame(windbreak->line, line.points))
        {
            lossDb = windbreak++->lossDb;
        }
        add(line.name, {{line.points}}, lossDb, true);
    }
    return ToCsv(rows);
}

} // namespace ns3::orchard
