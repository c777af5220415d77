// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include <set>

namespace ns3::orchard
{

namespace
{

using Spots = std::set<std::pair<long, long>>;
using DeploymentHelperTest = SimulationTest;

/** On a square of 300 m. */
Spots
Landmarks(size_t count)
{
    DeploymentHelper helper;
    helper.field = Field::Square(9);
    helper.landmarks = count;
    Spots spots;
    for (const auto& [id, p] : helper.Generate().Configure().landmarks)
    {
        spots.insert({std::lround(p.x), std::lround(p.y)});
    }
    return spots;
}

TEST_F(DeploymentHelperTest, LandmarksStandOnTheBorder)
{
    EXPECT_EQ(Landmarks(2), (Spots{{150, 0}, {150, 300}}));
    EXPECT_EQ(Landmarks(3), (Spots{{0, 0}, {300, 100}, {100, 300}}));
    Spots expected{{0, 0}, {300, 0}, {0, 300}, {300, 300}};
    EXPECT_EQ(Landmarks(4), expected);
    Spots twelve = expected;
    expected.insert({{150, 0}, {150, 300}});
    EXPECT_EQ(Landmarks(6), expected);
    expected.insert({{0, 150}, {300, 150}});
    EXPECT_EQ(Landmarks(8), expected);
    twelve.insert(
        {{100, 0}, {200, 0}, {100, 300}, {200, 300}, {0, 100}, {0, 200}, {300, 100}, {300, 200}});
    EXPECT_EQ(Landmarks(12), twelve);
}

/** The area of the largest triangle that three landmarks form, as a share of the bounding box. */
double
Spread(const DeploymentHelper& helper)
{
    const auto landmarks = helper.Generate().Configure().landmarks;
    EXPECT_EQ(landmarks.size(), helper.landmarks);
    double largest = 0;
    for (const auto& [i, a] : landmarks)
    {
        EXPECT_LT(helper.field.DistanceTo(a), 1e-6);
        for (const auto& [j, b] : landmarks)
        {
            for (const auto& [k, c] : landmarks)
            {
                largest =
                    std::max(largest, ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2);
            }
        }
    }
    return largest / (helper.field.GetBounds().Width() * helper.field.GetBounds().Height());
}

TEST_F(DeploymentHelperTest, LandmarksStandRoundAFieldOfStripsAndNotInALine)
{
    DeploymentHelper helper;
    helper.density = 0;
    for (int strips = 2; strips <= 9; ++strips)
    {
        std::vector<Field::Block> blocks;
        for (int strip = 0; strip < strips; ++strip)
        {
            const double x = 30 * strip;
            blocks.push_back({{{x, 0}, {x + 26, 0}, {x + 26, 200}, {x, 200}}});
        }
        helper.field = Field::OfBlocks(blocks);
        for (helper.landmarks = 3; helper.landmarks <= 9; ++helper.landmarks)
        {
            // No triangle in a rectangle has over half its area.
            EXPECT_GT(Spread(helper), 0.25) << strips << " strips, " << helper.landmarks;
        }
    }
}

TEST_F(DeploymentHelperTest, CentralLandmarksInABayDoNotLineUpOnItsEdge)
{
    DeploymentHelper helper;
    helper.density = 0;
    helper.centralLandmarks = true;
    helper.field =
        Field({{0, 0}, {600, 0}, {600, 300}, {580, 300}, {580, 20}, {20, 20}, {20, 300}, {0, 300}});
    for (helper.landmarks = 3; helper.landmarks <= 8; ++helper.landmarks)
    {
        EXPECT_GT(Spread(helper), 0.005) << helper.landmarks;
    }
}

TEST_F(DeploymentHelperTest, GridsHaveThePapersSpacing)
{
    DeploymentHelper helper;
    helper.grid = true;
    for (const auto& [density, spacing, count] : {std::array{7, 40, 144}, std::array{3, 60, 64}})
    {
        helper.density = density;
        const Deployment deployment = helper.Generate();
        EXPECT_EQ(static_cast<int>(deployment.Sensors().size()), count);
        EXPECT_NEAR(Distance(*deployment.sites[8].position, *deployment.sites[9].position),
                    spacing,
                    1e-9);
    }
}

TEST_F(DeploymentHelperTest, RandomSensorsFillAnOutlineEvenly)
{
    DeploymentHelper helper;
    helper.field = Field({{0, 0}, {600, 0}, {0, 300}});
    helper.density = 400;
    const Deployment deployment = helper.Generate();
    ASSERT_EQ(deployment.Sensors().size(), 3600U);
    double meanX = 0;
    for (size_t i : deployment.Sensors())
    {
        const Point p = *deployment.sites[i].position;
        ASSERT_LE(p.x + 2 * p.y, 600);
        meanX += p.x / 3600;
    }
    EXPECT_NEAR(meanX, 200, 9);
}

} // namespace

} // namespace ns3::orchard
