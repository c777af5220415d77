// SPDX-License-Identifier: GPL-2.0-only

#include "../../../utils/tools/floods/orchard-radius-fit.h"
#include "../../../utils/tools/floods/orchard-random-orchard.h"

#include <gtest/gtest.h>

#include <set>

namespace ns3::orchard
{
namespace
{

TEST(Radius, WithoutSignsIsThatOfTheNormalDistribution)
{
    // The 95% quantiles of chi squared are 5.991 with two degrees of freedom, and 3.841 with one.
    EXPECT_NEAR((ErrorBudget{{4, 0, 4}}.Radius95({})), 2 * std::sqrt(5.991), 0.01);
    EXPECT_NEAR((ErrorBudget{{4, 0, 0}}.Radius95({})), 2 * std::sqrt(3.841), 0.01);
}

TEST(Radius, HoldsInOrchardsThatItWasNotFittedTo)
{
    constexpr size_t ORCHARDS = 60;
    double inside = 0;
    double ratio = 0;
    size_t poor = 0;
    for (uint64_t seed = 0; seed < ORCHARDS; ++seed)
    {
        const FloodScore score = FloodOrchard(DrawOrchard(77000000 + seed)).Score();
        inside += score.inside95 / ORCHARDS;
        ratio += score.radiusRatio / ORCHARDS;
        poor += score.inside95 < 0.75;
    }
    EXPECT_GT(inside, 0.93);
    EXPECT_LT(ratio, 2.8);
    EXPECT_LE(poor, ORCHARDS / 20);
}

TEST(RandomOrchard, DependsOnItsSeedAloneAndMixesItsEffects)
{
    std::set<std::string> effects;
    size_t plain = 0;
    size_t mixed = 0;
    for (uint64_t seed = 1; seed <= 300; ++seed)
    {
        const RandomOrchard orchard = DrawOrchard(seed);
        EXPECT_EQ(orchard.settings.channel, DrawOrchard(seed).settings.channel);
        effects.insert(orchard.effects.begin(), orchard.effects.end());
        plain += orchard.effects.empty();
        mixed += orchard.effects.size() > 2;
    }
    EXPECT_EQ(effects.size(), 19U);
    EXPECT_GT(plain, 30U);
    EXPECT_GT(mixed, 60U);
}

TEST(RadiusFit, FindsThePowerOfTheSignThatTheErrorsFollow)
{
    // The errors' variance is the pmf's times the square of the first sign. The second says
    // nothing.
    std::mt19937 random(1);
    std::normal_distribution<> normal;
    std::uniform_real_distribution<> sign(3, 12);
    std::vector<RadiusTrial> trials(150, {{}, 2.6});
    for (RadiusTrial& trial : trials)
    {
        ErrorBudget budget{{1, 0, 1}};
        budget.signs.fill(1);
        budget.signs[0] = sign(random);
        budget.signs[1] = sign(random);
        for (int sensor = 0; sensor < 30; ++sensor)
        {
            const Point error{normal(random), normal(random)};
            trial.sensors.emplace_back(budget, budget.signs[0] * Distance(error, {}));
        }
    }
    const RadiusTerm term = FitRadius(trials, 1, 600).at(0);
    EXPECT_NEAR(term.powers[0], 2, 0.2);
    EXPECT_NEAR(term.powers[1], 0, 0.2);
}

} // namespace
} // namespace ns3::orchard
