// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/per-link/orchard-per-link-codec.h"
#include "../../../model/inference/per-link/orchard-per-link-table.h"

#include <gtest/gtest.h>

#include <set>

namespace ns3::orchard
{
namespace
{

using Kind = PerLinkBelief::Kind;

Configuration
On(const Bounds& bounds)
{
    Configuration configuration;
    configuration.field = Field(bounds);
    return configuration;
}

PerLinkBelief
Placed(const PerLinkCodec& codec, const Moments& moments, NodeId rumored)
{
    PerLinkBelief belief;
    belief.kind = Kind::PLACED;
    belief.moments = codec.Pack(moments);
    belief.rumors.fill({rumored, belief.moments});
    belief.rumorCount = belief.rumors.size();
    return belief;
}

TEST(PerLinkCodec, MomentsSurviveFromARoomTo200Hectares)
{
    for (const double side : {7.0, 447.0, 1414.0})
    {
        const PerLinkCodec codec(On({{-50, 1e6}, {side - 50, 1e6 + side}}));
        const double unit = std::min(side, 155.0) / 20;
        const double u2 = unit * unit;
        const Moments sent{{0.3 * side - 50, 1e6 + 0.9 * side},
                           {4 * u2, -u2, 2 * u2},
                           -3.3,
                           {1.1F, -2.5F, 0, 9}};
        const Bytes bytes = codec.Encode(Placed(codec, sent, 200), 59);
        EXPECT_LE(bytes.size(), 15U);

        const PerLinkBelief belief = codec.Decode(bytes).value();
        const Moments got = codec.Unpack(belief.moments);
        EXPECT_LT(Distance(got.mean, sent.mean), unit / 10);
        // A variance is within a quarter of an octave, and an axis within 1/32 of a half turn.
        EXPECT_NEAR(got.covariance.xx, 4 * u2, u2);
        EXPECT_NEAR(got.covariance.xy, -u2, u2 / 2);
        EXPECT_NEAR(got.covariance.yy, 2 * u2, u2 * 0.6);
        EXPECT_NEAR(got.gainDb, -3.3, 0.2);
        EXPECT_NEAR(got.patternDb[0], 1.1, 0.2);
        EXPECT_NEAR(got.patternDb[1], -2.5, 0.2);
        EXPECT_EQ(got.patternDb[2], 0);
        EXPECT_FLOAT_EQ(got.patternDb[3], 6) << "the most that fits";

        ASSERT_EQ(belief.rumorCount, side < 500 ? 2U : 1U);
        EXPECT_EQ(belief.rumors[0].id, 200);
        const Moments rumor = codec.Unpack(belief.rumors[0].moments);
        EXPECT_LT(Distance(rumor.mean, sent.mean), 1.6 * unit);
        EXPECT_NEAR(rumor.gainDb, -3.3, 1.2);
    }
}

TEST(PerLinkCodec, FitsAnyRoomAndAnyId)
{
    const PerLinkCodec codec(On({{0, 0}, {447, 447}}));
    for (const NodeId id : {0, 255, 256, 1024, 4096, 65535})
    {
        for (size_t room = 0; room < 20; ++room)
        {
            const Bytes bytes = codec.Encode(Placed(codec, {{10, 10}, {9, 0, 9}, 0}, id), room);
            EXPECT_LE(bytes.size(), room);
            ASSERT_EQ(bytes.empty(), room < 10);
            if (room >= 10)
            {
                const PerLinkBelief belief = codec.Decode(bytes).value();
                EXPECT_TRUE(room < 14 || belief.rumorCount > 0);
                EXPECT_TRUE(belief.rumorCount == 0 || belief.rumors[0].id == id);
            }
        }
    }
}

TEST(PerLinkCodec, RefusesShortCorruptAndForeignBytes)
{
    const PerLinkCodec codec(On({{0, 0}, {447, 447}}));
    const Bytes good = codec.Encode(Placed(codec, {{10, 10}, {9, 0, 9}, 0}, 7), 59);
    for (size_t bit = 0; bit < 8 * good.size(); ++bit)
    {
        Bytes bad = good;
        bad[bit / 8] ^= 1 << (bit % 8);
        EXPECT_FALSE(codec.Decode(bad));
    }
    for (size_t size = 0; size < good.size(); ++size)
    {
        EXPECT_FALSE(codec.Decode({good.begin(), good.begin() + size}));
    }
    for (const uint8_t recursiveFormat : {1, 2, 3})
    {
        Bytes foreign(good.begin(), good.end() - 1);
        foreign[0] = recursiveFormat;
        EXPECT_FALSE(codec.Decode(Seal(foreign)));
    }
}

TEST(LinkTable, KeepsTheSameNodesWhateverTheOrderAndLandmarksFirst)
{
    constexpr NodeId NODES = 5000;
    const auto keep = [](bool ascending) {
        LinkTable table(9);
        for (NodeId i = 1; i <= NODES; ++i)
        {
            const NodeId id = ascending ? i : NODES + 1 - i;
            table.Admit(id, id % 1000 == 0);
        }
        std::set<NodeId> ids;
        for (NodeId id = 1; id <= NODES; ++id)
        {
            const bool found = table.Find(id, id % 1000 == 0) != nullptr;
            EXPECT_EQ(found, table.WouldKeep(id, id % 1000 == 0));
            EXPECT_TRUE(found || id % 1000 != 0);
            if (found)
            {
                ids.insert(id);
            }
        }
        EXPECT_EQ(table.GetHeapSize(), LinkTable::CAPACITY * sizeof(LinkRecord));
        return ids;
    };
    EXPECT_EQ(keep(true).size(), LinkTable::CAPACITY);
    EXPECT_EQ(keep(true), keep(false));
}

} // namespace
} // namespace ns3::orchard
