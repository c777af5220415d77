// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-field.h"

#include <gtest/gtest.h>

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

} // namespace
} // namespace ns3::orchard
