// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/fit/orchard-fit-checks.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace ns3::orchard
{
namespace
{

/** The strength of each effect in a made-up orchard. */
struct Effects
{
    double gainDb = 0;
    double rowsDb = 0; //!< Between along and across the rows, which run at 60 degrees
    double canopyDb = 0;
    double floorDbm = -200;
    double stepDb = 1;
    double sensitivityDbm = -103;
};

struct Findings : FitChecks
{
    FitCheck floor;

    std::string Letters() const
    {
        return std::string(gains.found ? "g" : "") + (direction.found ? "d" : "") +
               (correlation.found ? "c" : "") + (floor.found ? "f" : "");
    }
};

/** The checks of 80 nodes on 9 ha, with the links too weak to hear missing. */
Findings
CheckOrchard(unsigned seed, const Effects& effects)
{
    std::mt19937 random(seed);
    std::normal_distribution<> normal;
    std::uniform_real_distribution<> uniform(0, 300);
    std::vector<Point> nodes(80);
    std::vector<double> gains;
    for (Point& node : nodes)
    {
        node = {uniform(random), uniform(random)};
        gains.push_back(effects.gainDb * normal(random));
    }
    std::vector<CheckedLink> links;
    for (size_t a = 0; a < nodes.size(); ++a)
    {
        for (size_t b = 0; b < a; ++b)
        {
            const Point p = nodes[a];
            const Point q = nodes[b];
            const double bearing = std::atan2(q.x - p.x, q.y - p.y);
            const double residual =
                4 * normal(random) - gains[a] - gains[b] -
                effects.rowsDb / 2 * std::cos(2 * (bearing - M_PI / 3)) +
                effects.canopyDb * std::sin((p.x + q.x) / 60) * std::sin((p.y + q.y) / 60);
            const double rssi = -60 - 36 * std::log10(Distance(p, q) / 10) - residual;
            const double reading = effects.stepDb * std::round(rssi / effects.stepDb);
            if (rssi > effects.sensitivityDbm)
            {
                links.push_back(
                    {a, b, Distance(p, q), std::max(reading, effects.floorDbm), residual});
            }
        }
    }
    return {CheckResiduals(nodes, links), CheckFloor(links)};
}

TEST(FitChecks, APlainOrchardRarelyRaisesAnAlarm)
{
    int alarms = 0;
    for (unsigned seed = 1; seed <= 40; ++seed)
    {
        const Findings findings = CheckOrchard(seed, {0, 0, 0, -200, 1.0 + seed % 3});
        ASSERT_TRUE(findings.gains.tested && findings.direction.tested &&
                    findings.correlation.tested && findings.floor.tested);
        alarms += !findings.Letters().empty();
    }
    EXPECT_LE(alarms, 2);
}

TEST(FitChecks, EachEffectIsFoundAndTakenForNoOther)
{
    for (const auto& [letter, effects] : {std::pair{"g", Effects{2}},
                                          {"d", Effects{0, 5}},
                                          {"c", Effects{0, 0, 5}},
                                          {"f", Effects{0, 0, 0, -94}}})
    {
        int right = 0;
        for (unsigned seed = 1; seed <= 10; ++seed)
        {
            right += CheckOrchard(seed, effects).Letters() == letter;
        }
        EXPECT_GE(right, 9) << letter;
    }
}

TEST(FitChecks, MixedEffectsAreMeasured)
{
    const Findings findings = CheckOrchard(1, {2, 6, 0, -94, 1, -200});
    EXPECT_EQ(findings.Letters(), "gdf");
    EXPECT_NEAR(findings.gains.size, 2, 0.4);
    EXPECT_NEAR(findings.direction.size, 6, 0.8);
    EXPECT_NEAR(findings.bearingDeg, 60, 5);
    EXPECT_EQ(findings.floor.size, -94);
}

TEST(FitChecks, OneRowOfNodesShowsNoDirection)
{
    std::mt19937 random(1);
    std::vector<Point> nodes;
    std::vector<CheckedLink> links;
    for (size_t a = 0; a < 20; ++a)
    {
        nodes.push_back({0, 5.0 * a});
        for (size_t b = 0; b < a; ++b)
        {
            links.push_back({a, b, 5.0 * (a - b), -70, std::normal_distribution<>()(random)});
        }
    }
    EXPECT_FALSE(CheckResiduals(nodes, links).direction.tested);
    EXPECT_TRUE(CheckResiduals(nodes, links).gains.tested);
    links.resize(10);
    EXPECT_FALSE(CheckResiduals(nodes, links).gains.tested);
}

TEST(FitChecks, RepeatedReadingsAtTheEndOfAWalkAreNoFloor)
{
    std::vector<CheckedLink> links(100, {0, 0, 90, -95});
    for (int stop = 1; stop <= 8; ++stop)
    {
        links.insert(links.end(), 10, {0, 0, 10.0 * stop, -60.0 - 4 * stop});
    }
    EXPECT_FALSE(CheckFloor(links).found);
    links.front().distance = 60;
    EXPECT_TRUE(CheckFloor(links).found);
}

} // namespace
} // namespace ns3::orchard
