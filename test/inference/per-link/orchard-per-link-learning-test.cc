// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/scenario/orchard-results.h"
#include "flooded.h"

#include "ns3/orchard-estimator.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{
namespace
{

ChannelEstimate
LearnedBy(const FloodModel& model)
{
    std::vector<ChannelEstimate> nodes;
    for (size_t i : model.GetDeployment().Sensors())
    {
        nodes.push_back(model.GetLocalizer(i).GetEstimator().GetChannelEstimate().value());
    }
    return MeanOf(nodes);
}

using Ingredient = bool PerLinkIngredients::*;

/** The mean 2DRMS of two runs, whose radii must be right if nothing was left out. */
double
Drms2(FloodSettings settings, Ingredient leftOut = nullptr)
{
    PerLinkIngredients ingredients;
    if (leftOut)
    {
        ingredients.*leftOut = false;
    }
    const bool plain = settings.channel.empty() && !settings.extraLossDb && settings.tableSize == 0;
    FloodScore mean;
    for (settings.run = 1; settings.run <= 2; ++settings.run)
    {
        const FloodScore score = Flooded(settings, 12, ingredients).Score();
        mean.drms2 += score.drms2 / 2;
        mean.inside95 += score.inside95 / 2;
        mean.radiusRatio += score.radiusRatio / 2;
        EXPECT_LE(score.beliefBytes + score.tuningBytes, 30);
    }
    EXPECT_TRUE(leftOut || mean.inside95 >= 0.88) << mean.inside95;
    EXPECT_TRUE(leftOut || mean.radiusRatio <= (plain ? 2.6 : 3.5)) << mean.radiusRatio;
    return mean.drms2;
}

TEST(Learning, FindsNothingWhereThereIsNothing)
{
    const ChannelEstimate learned = LearnedBy(Flooded(World({})));
    EXPECT_NEAR(learned.sigmaDb, 5.27, 0.4);
    EXPECT_LT(learned.rowStrength, 0.06);
    EXPECT_FALSE(FitsBadly(learned, 70));
}

TEST(Learning, FindsTheBearingAndStrengthOfRows)
{
    for (const int bearing : {25, 110})
    {
        const FloodSettings rows =
            World({{"RowStrength", "0.45"}, {"RowBearing", std::to_string(bearing)}});
        const FloodModel model = Flooded(rows);
        const ChannelEstimate learned = LearnedBy(model);
        EXPECT_NEAR(learned.rowBearingDeg, bearing, 6);
        EXPECT_NEAR(learned.rowStrength, 0.45, 0.15);
        EXPECT_FALSE(FitsBadly(learned, 70));
        // Without tuning, it is the shared lobes that learn the rows, less well.
        PerLinkIngredients blind;
        blind.canopy = false;
        EXPECT_LT(model.Score().drms2, 0.6 * Flooded(rows, 12, blind, Tuning::OFF).Score().drms2);
        EXPECT_LT(model.Score().drms2, 0.9 * Flooded(rows, 12, {}, Tuning::OFF).Score().drms2);
    }
}

TEST(Learning, FindsSigmaAndWarnsOfAWideOneEvenWithoutTuning)
{
    for (const Tuning tuning : {Tuning::AUTO, Tuning::OFF})
    {
        const ChannelEstimate wide =
            LearnedBy(Flooded(World({{"SigmaFactor", "1.6"}}), 12, {}, tuning));
        EXPECT_NEAR(wide.sigmaDb / 5.27, 1.6, tuning == Tuning::AUTO ? 0.15 : 0.3);
        EXPECT_TRUE(FitsBadly(wide, 70));
    }
    EXPECT_LT(Drms2(World({{"SigmaFactor", "1.6"}})), 36);
}

TEST(Learning, ANarrowSigmaIsNotTakenForShadowingThatLinksShare)
{
    const FloodSettings smooth = World({{"SigmaFactor", "0.6"}});
    const ChannelEstimate learned = LearnedBy(Flooded(smooth));
    EXPECT_NEAR(learned.sigmaDb / 5.27, 0.6, 0.08);
    EXPECT_FALSE(FitsBadly(learned, 70));
    EXPECT_LT(Drms2(smooth), 0.75 * Drms2(World({})));
}

TEST(Learning, AntennaPatternsAreLearned)
{
    const FloodSettings antennas = World({{"AntennaLobes", "3"}});
    EXPECT_LT(Drms2(antennas), 0.9 * Drms2(antennas, &PerLinkIngredients::patterns));
}

TEST(Learning, ABlockOfOtherTreesIsLearnedAndReported)
{
    const FloodSettings blocks =
        World({{"Block", "-1|149|-1|448"}, {"BlockExponentOffset", "-0.8"}}, 20);
    EXPECT_LT(Drms2(blocks), 0.85 * Drms2(blocks, &PerLinkIngredients::canopy));
    EXPECT_TRUE(FitsBadly(LearnedBy(Flooded(blocks)), 140));
}

TEST(Learning, TheRadiusHoldsInAPatchyCanopy)
{
    EXPECT_LT(Drms2(World({{"PatchShare", "0.5"}}, 20)), 60);
}

TEST(Learning, NarrowAlleysShowInTheResidualsAndWidenTheRadius)
{
    // Only links that run along an alley gain, which is far from the cosine that the nodes assume.
    FloodSettings settings = World({}, 20);
    double inside = 0;
    for (settings.run = 1; settings.run <= 3; ++settings.run)
    {
        const Deployment deployment = FloodModel(settings).GetDeployment();
        const auto& sites = deployment.sites;
        std::vector lossDb(sites.size(), std::vector<float>(sites.size()));
        std::mt19937 random(settings.run);
        for (size_t i = 0; i < sites.size(); ++i)
        {
            for (size_t j = 0; j < i; ++j)
            {
                const Point a = *sites[i].position;
                const Point b = *sites[j].position;
                const double off = std::remainder(std::atan2(b.y - a.y, b.x - a.x) - 0.5, M_PI);
                LogDistance model = settings.pathLoss.Mode(sites[j].landmark);
                model.exponent -= (sites[j].landmark ? 0.3 : 1) * std::exp(-16 * off * off);
                lossDb[i][j] = lossDb[j][i] =
                    model.MeanLossDb(Distance(a, b)) +
                    std::normal_distribution<>(0, 0.8 * model.sigmaDb)(random);
            }
        }
        FloodModel model(settings, deployment, lossDb);
        model.Start(deployment.Configure(), FindEstimator("per-link"), Tuning::AUTO);
        model.Flood(12);
        EXPECT_GT(LearnedBy(model).likeness, 0.1);
        inside += model.Score().inside95 / 3;
    }
    EXPECT_GE(inside, 0.88);
}

TEST(Learning, ReadingsAtTheRegistersFloorAreNotTakenAtTheirWord)
{
    FloodSettings floor = World({});
    floor.rssiFloorDbm = -94;
    EXPECT_LT(Drms2(floor), 0.9 * Drms2(floor, &PerLinkIngredients::floor));
}

TEST(Learning, FadingCostsLittleAndMoreFramesHelp)
{
    FloodSettings normal = World({});
    normal.fadingDb = 6;
    FloodSettings rician = World({});
    rician.riceFactor = 3;
    const double steady = Drms2(World({}));
    EXPECT_LT(Drms2(normal), 1.4 * steady);
    EXPECT_LT(Drms2(rician), 1.3 * steady);
    EXPECT_LT(Flooded(normal, 60).Score().drms2, 1.03 * Flooded(normal).Score().drms2);
}

TEST(Learning, ShortTablesStillGiveAMap)
{
    // A central fit that knows the model and the tables reaches 30 and 23 m.
    FloodSettings settings = World({}, 20);
    settings.tableSize = 8;
    EXPECT_LT(Drms2(settings), 1.5 * 30);
    settings.tableSize = 16;
    EXPECT_LT(Drms2(settings), 1.3 * 23);
}

TEST(Learning, ShortTablesAreNotTakenForMoreLoss)
{
    FloodSettings settings = World({}, 20);
    settings.tableSize = 8;
    const FloodModel model = Flooded(settings);
    const auto lossAt50m = [](const PathLoss& pathLoss) { return pathLoss.below.MeanLossDb(50); };
    double sum = 0;
    const auto sensors = model.GetDeployment().Sensors();
    for (size_t i : sensors)
    {
        sum += lossAt50m(model.GetLocalizer(i).GetTunedPathLoss().value_or(settings.pathLoss));
    }
    EXPECT_NEAR(sum / sensors.size(), lossAt50m(settings.pathLoss), 2);
}

TEST(Learning, BlocksWithRowsOfTheirOwnAreLearned)
{
    FloodSettings settings = World({{"SigmaFactor", "0.85"}}, 20);
    settings.extraLossDb = [](const Site& a, const Site& b) {
        const Point step{b.position->x - a.position->x, b.position->y - a.position->y};
        const double west = std::min(a.position->x, b.position->x);
        const double inWest = std::clamp((224 - west) / (std::fabs(step.x) + 1e-9), 0.0, 1.0);
        const double lobes = (2 * inWest - 1) * std::cos(2 * std::atan2(step.y, step.x));
        const double strength = a.landmark || b.landmark ? 0.12 : 0.4;
        return strength * lobes * 10 * std::log10(std::max(1.0, Distance(step, {}) / 10));
    };
    double sum = 0;
    for (settings.run = 1; settings.run <= 2; ++settings.run)
    {
        const FloodModel model = Flooded(settings);
        sum += model.Score().drms2;
        EXPECT_GE(model.Score().inside95, 0.88);
    }
    EXPECT_LT(sum / 2, 0.85 * Drms2(settings, &PerLinkIngredients::canopy));
}

TEST(Learning, TreesThatGrowDenserAcrossTheFieldAreLearned)
{
    FloodSettings settings = World({}, 20);
    settings.extraLossDb = [](const Site& a, const Site& b) {
        const double offset = (a.position->y + b.position->y) / 2 / 447 - 0.5;
        const double decades = std::log10(std::max(1.0, Distance(*a.position, *b.position) / 10));
        return (a.landmark || b.landmark ? 0.3 : 0.9) * offset * 10 * decades;
    };
    EXPECT_LT(Drms2(settings), 0.8 * Drms2(settings, &PerLinkIngredients::canopy));
}

TEST(NeighborTraits, ASlopeOfTheCanopyIsCarriedOnToTheBorder)
{
    // All neighbors are to the east, where the gain rises by 1 dB in 50 m. Their mean is 3 dB.
    NeighborTraits traits(100);
    for (int column = 1; column <= 9; ++column)
    {
        for (int row = -4; row <= 4; ++row)
        {
            traits.Add({{20.0 * column, 20.0 * row}, {1, 0, 1}, 1 + 0.4 * column}, false);
        }
    }
    using Role = NeighborTraits::Role;
    EXPECT_NEAR(traits.Expect(Moments{}, 10, {}, Role::SENSOR).gainDb, 1, 0.1);
    EXPECT_EQ(traits.Expect(Moments{}, 10, {}, Role::REMOTE).gainDb, 0);
}

TEST(Learning, AnExponentThatChangesWithTheDistanceIsLearned)
{
    for (const double change : {-1.4, 1.2})
    {
        FloodSettings settings = World({}, 20);
        settings.extraLossDb = [change](const Site& a, const Site& b) {
            const double decades =
                std::log10(std::max(1.0, Distance(*a.position, *b.position) / 60));
            return a.landmark || b.landmark ? 0 : 10 * change * decades;
        };
        EXPECT_LT(Drms2(settings), 30) << change; // Without the far exponent, the first gives 55 m
    }
}

TEST(Learning, AClearingDoesNotDrawTheMapTogether)
{
    FloodSettings settings = World({}, 20);
    settings.extraLossDb = [](const Site& a, const Site& b) {
        double share = 0;
        for (int step = 0; step < 10; ++step)
        {
            const double t = (step + 0.5) / 10;
            const Point p{a.position->x + t * (b.position->x - a.position->x),
                          a.position->y + t * (b.position->y - a.position->y)};
            share += Distance(p, {160, 280}) < 70 ? 0.1 : 0;
        }
        const double decades = std::log10(std::max(1.0, Distance(*a.position, *b.position) / 10));
        return -(a.landmark || b.landmark ? 6 : 14) * share * decades;
    };
    EXPECT_LT(Drms2(settings), 0.8 * Drms2(settings, &PerLinkIngredients::canopy));
}

TEST(Learning, SensorsFarQuieterThanTheLandmarksStillCooperate)
{
    FloodSettings quiet = World({}, 20);
    quiet.txPowerDbm = 0;
    EXPECT_LT(Drms2(quiet), 33);
}

TEST(Learning, WithoutTuningTheGainsMakeUpForMuchOfASeason)
{
    FloodSettings summer = World({}, 20);
    summer.pathLoss = PathLoss{}.Shifted(0.6, 5);
    const FloodModel model = Flooded(summer, 12, {}, Tuning::OFF);
    EXPECT_LT(model.Score().drms2, 75);
    EXPECT_TRUE(FitsBadly(LearnedBy(model), 140));
}

TEST(Learning, ALargeFieldInAnotherSeasonDoesNotFold)
{
    // Many sensors hear no landmark, and the model overstates the range by half.
    FloodSettings summer = World({}, 120);
    summer.landmarks = 16;
    summer.pathLoss = PathLoss{}.Shifted(0.6, 0);
    EXPECT_LT(Flooded(summer).Score().drms2, 45);
}

TEST(FloodModel, DrawsTheSameWorldForARunAndRefusesWhatItCannotDo)
{
    FloodSettings settings = World({}, 2);
    const double first = Flooded(settings).Score().drms2;
    settings.run = 2;
    EXPECT_NE(Flooded(settings).Score().drms2, first);
    settings.run = 1;
    EXPECT_EQ(Flooded(settings).Score().drms2, first);
    EXPECT_THROW(FloodModel(World({{"FadingSigma", "2"}})), std::invalid_argument);
    FloodModel given(settings, FloodModel(settings).GetDeployment(), {});
    EXPECT_THROW(given.Move(9, {}), std::logic_error);
}

} // namespace
} // namespace ns3::orchard
