// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-outline-file.h"

#include "ns3/orchard-csv-writer.h"

#include <set>

namespace ns3::orchard
{

namespace
{

/** Whether two blocks have the same corners, in any order and with or without a closing one. */
bool
HaveSameCorners(const Field::Block& one, const Field::Block& other)
{
    const auto corners = [](const Field::Block& block) {
        std::set<std::pair<double, double>> all;
        for (const Field::Ring& ring : block)
        {
            for (const Point p : ring)
            {
                all.emplace(p.x, p.y);
            }
        }
        return all;
    };
    return corners(one) == corners(other);
}

/**
 * The field's blocks, each with its trees. Where the field has joined blocks that overlap, the
 * planted ones follow it as they were drawn, since the later of two counts.
 */
std::vector<Planting::Block>
ListBlocks(const Field& field, const Planting& planting)
{
    std::vector<Planting::Block> blocks;
    auto planted = planting.blocks.begin();
    for (const Field::Block& rings : field.GetBlocks())
    {
        Planting::Block block;
        if (planted != planting.blocks.end() && HaveSameCorners(rings, planted->rings))
        {
            block = *planted++;
        }
        block.rings = rings;
        blocks.push_back(block);
    }
    blocks.insert(blocks.end(), planted, planting.blocks.end());
    return blocks;
}

} // namespace

std::string
OutlineToCsv(const Field& field, const Planting& planting)
{
    std::vector<CsvRow> rows;
    size_t count = 0;
    const auto add = [&](const Planting::Block& block, std::optional<double> windbreakLossDb) {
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
                    .Number("windbreak_loss", windbreakLossDb, 4);
            }
        }
        ++count;
    };
    for (const Planting::Block& block : ListBlocks(field, planting))
    {
        add(block, std::nullopt);
    }
    for (const Planting::Windbreak& windbreak : planting.windbreaks)
    {
        add({{windbreak.line}}, windbreak.lossDb);
    }
    return ToCsv(rows);
}

} // namespace ns3::orchard
