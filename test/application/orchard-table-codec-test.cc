// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/application/orchard-table-codec.h"

#include "ns3/orchard-report-application.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{
namespace
{

TEST(TablePart, HasTheLayoutThatTheManualGives)
{
    TablePart part{0, 0, {{{4, -96.4, 4}, {0, -70, 8}}, 1.5}};
    // After the 55 bits of the header: 1 1000110 111, and 00100 1100000 011.
    const Bytes bytes{0, 0, 0xff, 0xff, 2, 8, 0b00011001, 0b10001101, 0b11001001, 0b10000001, 0x80};
    EXPECT_EQ(part.Encode(), bytes);
    EXPECT_FALSE(TablePart::Decode({bytes.begin(), bytes.end() - 1}));
    EXPECT_FALSE(TablePart::Decode({}));
}

TEST(TablePart, AGatewayPutsALongTableTogetherInAnyOrder)
{
    NeighborTable table{{}, 2};
    for (NodeId id = 7; id < 20000; id += 191)
    {
        table.lines.push_back({id, -50.0 - id % 53, 1U + id % 8});
    }
    std::vector<Bytes> parts;
    for (TablePart part{0, 0, table}; part.last != TablePart::LAST_ID; part.first = part.last + 1)
    {
        parts.push_back(part.Encode());
        EXPECT_LE(parts.back().size(), TablePart::ROOM);
    }
    ASSERT_GT(parts.size(), 2U);
    const auto gateway = CreateObject<Gateway>();
    for (uint32_t serial = parts.size(); serial-- > 0;)
    {
        gateway->Receive(SensorReport{serial, 3, {}, {42}, parts[serial]}.Encode());
        EXPECT_EQ(gateway->GetTables().at(3).whole, serial == 0);
    }
    const NeighborTable arrived = gateway->GetTables().at(3);
    ASSERT_EQ(arrived.lines.size(), table.lines.size());
    for (size_t i = 0; i < table.lines.size(); ++i)
    {
        EXPECT_EQ(arrived.lines[i].sender, table.lines[i].sender);
        EXPECT_EQ(arrived.lines[i].rssiDbm, table.lines[i].rssiDbm);
        EXPECT_EQ(arrived.lines[i].frames, table.lines[i].frames);
    }
    EXPECT_EQ(arrived.fadingDb, 2);
    EXPECT_EQ(gateway->GetRecords().at(3).report.payload, Bytes{42});
}

} // namespace
} // namespace ns3::orchard
