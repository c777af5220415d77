// SPDX-License-Identifier: GPL-2.0-only

#include "flooded.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{
namespace
{

size_t
CountSpeakers(const FloodModel& model)
{
    size_t count = 0;
    for (size_t i = 0; i < model.GetDeployment().sites.size(); ++i)
    {
        count += model.GetLocalizer(i).HasNews();
    }
    return count;
}

TEST(Quiet, ANetworkAtRestSaysLittleAndLosesLittle)
{
    PerLinkIngredients talkative;
    talkative.quiet = false;
    const FloodScore always = Flooded(World({}), 60, talkative).Score();
    const FloodScore quiet = Flooded(World({}), 60).Score();
    EXPECT_LT(quiet.beliefBytes + quiet.tuningBytes, 9);
    EXPECT_GT(always.beliefBytes + always.tuningBytes, 28);
    EXPECT_LT(quiet.drms2, 1.05 * always.drms2);
}

TEST(Quiet, LateSensorsWakeTheirNeighborsAndAreLocated)
{
    FloodModel model(World({}));
    const std::vector<size_t> sensors = model.GetDeployment().Sensors();
    const auto switchLate = [&](bool on) {
        for (size_t i = 0; i < sensors.size(); i += 3)
        {
            model.Switch(sensors[i], on);
        }
    };
    switchLate(false);
    model.Start(model.GetDeployment().Configure(), FindEstimator("per-link"), Tuning::AUTO);
    model.Flood(30);
    EXPECT_LT(CountSpeakers(model), sensors.size() / 2);
    switchLate(true);
    model.Flood(1);
    EXPECT_GT(CountSpeakers(model), 0.9 * sensors.size());
    model.Flood(11);
    EXPECT_LT(model.Score().drms2, 1.2 * Flooded(World({})).Score().drms2);
}

TEST(Quiet, MovedSensorsAreFollowed)
{
    FloodModel model = Flooded(World({}), 24);
    const double still = model.Score().drms2;
    const std::vector<size_t> sensors = model.GetDeployment().Sensors();
    const double side = model.GetDeployment().field.GetBounds().Width();
    std::mt19937 random(1);
    for (size_t i = 0; i < sensors.size(); i += 10)
    {
        const double x = random() % 1000 * side / 1000;
        model.Move(sensors[i], {x, random() % 1000 * side / 1000});
    }
    EXPECT_GT(model.Score().drms2, 3 * still);
    model.Flood(12);
    EXPECT_LT(model.Score().drms2, 1.3 * still);
}

/** That of a node which has heard twelve frames from each of forty neighbors. */
ChangeDetector
Acquainted()
{
    ChangeDetector detector;
    for (int frame = 0; frame < 480; ++frame)
    {
        detector.Count(frame < 40);
    }
    return detector;
}

TEST(ChangeDetector, TellsItsOwnMoveFromFadingAndFromItsNeighborsMoves)
{
    ChangeDetector detector = Acquainted();
    for (int frame = 0; frame < 200; ++frame)
    {
        EXPECT_FALSE(detector.Compare(frame % 2 ? 2 : -2, 255));
    }
    EXPECT_NEAR(detector.GetFadingVariance(), 4, 0.1);
    for (int frame = 0; frame < 20; ++frame)
    {
        EXPECT_EQ(detector.Compare(frame % 4 ? 0 : 25, 255), frame % 4 == 0);
        detector.Meet(frame % 4 ? 1 : 30);
        ASSERT_FALSE(detector.HasMoved());
    }
    for (int frame = 0; frame < 7; ++frame)
    {
        detector.Compare(-30, 255);
    }
    EXPECT_TRUE(detector.HasMoved());
}

TEST(ChangeDetector, AFewStrangersWhoStayShowAMoveButNewNeighborsAmongOldOnesDoNot)
{
    for (const int oldNeighbors : {0, 16})
    {
        ChangeDetector detector = Acquainted();
        for (unsigned frames = 0; frames < 4; ++frames)
        {
            for (int stranger = 0; stranger < 8; ++stranger)
            {
                for (int old = 0; old < oldNeighbors / 8 + 1; ++old)
                {
                    detector.Compare(0, old == 0 ? frames + 1 : 12, INFINITY, old == 0);
                }
                detector.Meet(10);
            }
        }
        EXPECT_EQ(detector.HasMoved(), oldNeighbors == 0);
    }
}

TEST(ChangeDetector, AmongManyStrangersOnlyThoseFromTooFarAwayShowAMove)
{
    for (const double deviations : {0, 3})
    {
        ChangeDetector detector;
        for (int stranger = 0; stranger < 40; ++stranger)
        {
            detector.Meet(10, stranger < 35 ? 0 : deviations);
            detector.Count(true);
        }
        EXPECT_EQ(detector.HasMoved(), deviations > 0);
    }
}

} // namespace
} // namespace ns3::orchard
