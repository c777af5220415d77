// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/per-link/orchard-per-link-table.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{
namespace
{

constexpr double THRESHOLD_DBM = -105.5;

/** What a node makes of links with these readings and counts of frames. */
HearingModel
Surveyed(const std::vector<std::pair<int, int>>& links, double fadingDb = 0)
{
    LinkTable table(1);
    NodeId id = 1;
    for (const auto& [rssiDbm, frames] : links)
    {
        LinkRecord* record = table.Admit(++id, false);
        record->rssiDbm = rssiDbm;
        record->frames = frames;
    }
    HearingModel hearing{THRESHOLD_DBM, fadingDb};
    hearing.Measure(table, 8, {});
    return hearing;
}

TEST(HearingModel, ALinkHeardOnlyInItsLuckyFramesIsNotTakenForStronger)
{
    constexpr int OFFERED = 30;
    constexpr double FADING_DB = 6;
    const HearingModel hearing = Surveyed({{-70, OFFERED}, {-80, OFFERED}, {-105, 1}}, FADING_DB);
    std::mt19937 random(1);
    for (const double trueDbm : {-110.0, -105.0, -95.0})
    {
        constexpr int TRIALS = 200;
        double corrected = 0;
        double naive = 0;
        for (int trial = 0; trial < TRIALS; ++trial)
        {
            LinkRecord record{};
            for (int frame = 0; frame < OFFERED || record.frames == 0; ++frame)
            {
                const double dbm = std::normal_distribution<>(trueDbm, FADING_DB)(random);
                if (dbm > THRESHOLD_DBM)
                {
                    ++record.frames;
                    record.rssiDbm += (dbm - record.rssiDbm) / record.frames;
                }
            }
            corrected += hearing.MeanOf(record).dbm / TRIALS;
            naive += record.rssiDbm / TRIALS;
        }
        EXPECT_NEAR(corrected, trueDbm, 0.5);
        EXPECT_TRUE(trueDbm > -100 || naive > trueDbm + 4);
    }
    // 30 frames give even odds where one has a chance of 1 - 2^(-1/30): 2.0 deviations under.
    EXPECT_NEAR(hearing.edge.dbm, THRESHOLD_DBM - 2.0 * FADING_DB, 0.3);
}

TEST(HearingModel, TellsAShortTableFromAFloorAndFromTheSensitivity)
{
    std::vector<std::pair<int, int>> links;
    for (int dbm = -70; dbm >= -84; dbm -= 2)
    {
        links.emplace_back(dbm, 10);
    }
    const HearingModel table = Surveyed(links);
    EXPECT_NEAR(table.edge.dbm, -84, 1) << "where the readings stop";
    EXPECT_GT(table.freakChance, 0.2) << "a far node may have this one in its table";
    EXPECT_EQ(table.floorDbm, -INFINITY);

    links.insert(links.end(), 12, {-94, 10});
    const HearingModel floor = Surveyed(links);
    EXPECT_EQ(floor.edge.dbm, THRESHOLD_DBM);
    EXPECT_EQ(floor.floorDbm, -93.5);

    links.emplace_back(-105, 10);
    const HearingModel whole = Surveyed(links);
    EXPECT_EQ(whole.edge.dbm, THRESHOLD_DBM);
    EXPECT_EQ(whole.floorDbm, -INFINITY);
}

TEST(HearingModel, SilenceSaysLessWhereSendersSpeakUnevenly)
{
    const HearingModel even = Surveyed({{-80, 4}, {-90, 4}, {-100, 4}, {-95, 4}});
    const HearingModel uneven = Surveyed({{-80, 1}, {-90, 13}, {-100, 1}, {-95, 1}});
    EXPECT_NEAR(even.missChance, PER_LINK_DEFAULTS.brokenLinks, 0.01);
    EXPECT_GT(uneven.missChance, 0.2);
}

} // namespace
} // namespace ns3::orchard
