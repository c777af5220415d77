// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-configuration.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{
namespace
{

Field::Ring
Box(double west, double south, double east, double north)
{
    return {{west, south}, {east, south}, {east, north}, {west, north}};
}

TEST(Field, SeveralBlocksAddUp)
{
    const Field field =
        Field::OfBlocks({{Box(0, 0, 100, 100), Box(40, 40, 60, 60)}, {Box(156, 0, 256, 48)}});
    EXPECT_EQ(field.GetArea(), 9600 + 4800);
    EXPECT_NEAR(field.GetCentroid().x, (2 * 50 + 206) / 3.0, 1e-9);
    EXPECT_EQ(field.GetRings().size(), 3U);
    EXPECT_FALSE(field.IsRectangle());

    EXPECT_EQ(field.DistanceTo({200, 20}), 0);
    EXPECT_EQ(field.DistanceTo({256, 48}), 0);
    EXPECT_EQ(field.DistanceTo({140, 20}), 16);
    EXPECT_EQ(field.DistanceTo({50, 43}), 3);
    EXPECT_EQ(field.DistanceTo({259, 52}), 5);

    EXPECT_EQ(field.Coverage({{110, 0}, {150, 100}}), 0);
    EXPECT_NEAR(field.Coverage({{146, 0}, {186, 25}}), 0.75, 1e-9);
}

TEST(Field, BlocksMayTouchOrOverlapByASliver)
{
    EXPECT_TRUE(Field::OfBlocks({{Box(0, 0, 50, 80)}, {Box(50, 0, 90, 80)}}).IsRectangle());
    const Field field = Field::OfBlocks({{Box(0, 0, 50.5, 80)}, {Box(50, 0, 90, 40)}});
    EXPECT_NEAR(field.GetArea(), 50.5 * 80 + 39.5 * 40, 1e-6);
    EXPECT_EQ(field.DistanceTo({50.2, 10}), 0);
    EXPECT_EQ(field.Coverage({{45, 0}, {55, 20}}), 1);
}

TEST(Field, BlocksThatOverlapAreJoined)
{
    // Four bars round a yard, a strip within one of them, and a block of its own.
    const Field field = Field::OfBlocks({{Box(0, 0, 100, 20)},
                                         {Box(0, 80, 100, 100)},
                                         {Box(0, 0, 20, 100)},
                                         {Box(80, 0, 100, 100)},
                                         {Box(5, 5, 10, 95)},
                                         {Box(120, 0, 160, 100), Box(130, 40, 150, 60)}});
    EXPECT_EQ(field.GetBlocks().size(), 2U);
    EXPECT_EQ(field.GetRings().size(), 4U);
    EXPECT_NEAR(field.GetArea(), 6400 + 3600, 1e-6);
    EXPECT_NEAR(field.GetCentroid().x, 0.64 * 50 + 0.36 * 140, 1e-6);
    EXPECT_NEAR(field.DistanceTo({50, 50}), 30, 1e-6);
    EXPECT_TRUE(Field::OfBlocks({{Box(0, 0, 9, 9)}, {Box(0, 0, 9, 9)}}).IsRectangle());
}

TEST(Field, JoinedBlocksCoverWhatAnyOfThemDid)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 40; ++trial)
    {
        // On a coarse lattice, many corners and edges coincide.
        const auto place = [&] { return 10.1 * (random() % 6); };
        std::vector<Field::Block> blocks{{Box(0, 0, 20.2, 20.2)}, {Box(0, 0, 10.1, 30.3)}};
        while (blocks.size() < 8)
        {
            const Point p{place(), place()};
            blocks.push_back({{p, {p.x + 10.1 + place(), p.y}, {place(), p.y + 20.2}}});
        }
        const Field field = Field::OfBlocks(blocks);
        for (int i = 0; i < 20; ++i)
        {
            const Point p{random() % 1000 / 11.3, random() % 1000 / 13.7};
            double least = INFINITY;
            for (const auto& block : blocks)
            {
                least = std::min(least, Field(block[0]).DistanceTo(p));
            }
            ASSERT_NEAR(field.DistanceTo(p), least, 1e-4) << trial;
        }
    }
}

} // namespace
} // namespace ns3::orchard
