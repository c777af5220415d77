// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/per-link/orchard-per-link-estimator.h"
#include "../../../utils/tools/floods/orchard-flood-model.h"

#include "ns3/orchard-estimator.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{
namespace
{

constexpr size_t ROOM = 59;
constexpr NodeId SENSOR = 10;

/** A 400 m square with landmarks 1 to 4 at its corners. */
std::shared_ptr<Configuration>
Corners()
{
    auto configuration = std::make_shared<Configuration>();
    configuration->field = Field::Square(16);
    configuration->landmarks = {{1, {0, 0}}, {2, {400, 0}}, {3, {0, 400}}, {4, {400, 400}}};
    configuration->sensorCount = 100;
    return configuration;
}

Sample
From(const std::shared_ptr<Configuration>& configuration, NodeId sender, int rssiDbm)
{
    return {sender, rssiDbm, PerLinkEstimator(configuration, sender).Announce(ROOM)};
}

FloodScore
MeanScore(FloodSettings settings,
          size_t runs,
          size_t floods = 12,
          const char* estimator = "per-link",
          bool hardRange = false)
{
    FloodScore mean;
    for (settings.run = 1; settings.run <= runs; ++settings.run)
    {
        FloodModel model(settings);
        Configuration configuration = model.GetDeployment().Configure();
        configuration.hardRange = hardRange ? std::optional(HardRange{}) : std::nullopt;
        model.Start(configuration, FindEstimator(estimator));
        model.Flood(floods);
        const FloodScore score = model.Score();
        mean.drms2 += score.drms2 / runs;
        mean.inside95 += score.inside95 / runs;
        mean.radiusRatio += score.radiusRatio / runs;
        mean.beliefBytes += score.beliefBytes / runs;
    }
    return mean;
}

TEST(PerLinkEstimator, LandmarksAloneGiveBayesPosterior)
{
    // Landmarks 1 and 2 are heard, and 3 and 4 are not. The reference sums the normal model over
    // 2 m cells; the estimator's heavier tails may widen that a little.
    const auto configuration = Corners();
    const std::map<NodeId, int> heard{{1, -97}, {2, -104}};
    PerLinkIngredients ingredients;
    ingredients.gains = false;
    PerLinkEstimator estimator(configuration, SENSOR, ingredients);
    for (int repeat = 0; repeat < 3; ++repeat)
    {
        for (const auto& [id, rssi] : heard)
        {
            ASSERT_TRUE(estimator.Update(From(configuration, id, rssi)));
        }
    }

    const LogDistance& model = configuration->pathLoss.below;
    Pmf exact = Pmf::Uniform({configuration->field.GetBounds(), 200, 200}, configuration->field);
    for (size_t cell = 0; cell < exact.mass.size(); ++cell)
    {
        for (const auto& [id, position] : configuration->landmarks)
        {
            const double mean = 15 - model.MeanLossDb(Distance(position, exact.grid.Center(cell)));
            const double z = ((heard.count(id) ? heard.at(id) : -105.5) - mean) / model.sigmaDb;
            exact.mass[cell] *=
                heard.count(id) ? std::exp(-z * z / 2) : std::erfc(-z / std::sqrt(2));
        }
    }
    exact.Normalize();
    const Estimate estimate = estimator.GetEstimate();
    const double radius = exact.Radius(exact.Mean(), 0.95);
    EXPECT_TRUE(estimate.located);
    EXPECT_LT(Distance(estimate.position, exact.Mean()), 0.15 * radius);
    const double ownRadius = estimator.GetPmf().Radius(estimate.position, 0.95);
    EXPECT_NEAR(ownRadius / radius, 1.15, 0.2);
    EXPECT_GT(estimate.radius95, radius);
    EXPECT_LT(estimate.radius95, 1.5 * ownRadius);
    EXPECT_LT(Distance(estimator.GetPmf().Mean(), estimate.position), 1e-9);
}

TEST(PerLinkEstimator, ARepeatedFrameIsNoNewEvidence)
{
    const auto configuration = Corners();
    const auto radiusAfter = [&](int repeats) {
        PerLinkEstimator estimator(configuration, SENSOR);
        for (int i = 0; i < 4 * repeats; ++i)
        {
            estimator.Update(From(configuration, 1 + i % 4, -102));
        }
        return estimator.GetEstimate().radius95;
    };
    EXPECT_DOUBLE_EQ(radiusAfter(1), radiusAfter(300));
}

TEST(PerLinkEstimator, ASensorWithNoChainToALandmarkSaysSo)
{
    const auto configuration = Corners();
    PerLinkEstimator first(configuration, SENSOR);
    PerLinkEstimator second(configuration, SENSOR + 1);
    for (int round = 0; round < 20; ++round)
    {
        ASSERT_TRUE(second.Update({SENSOR, -70, first.Announce(ROOM)}));
        ASSERT_TRUE(first.Update({SENSOR + 1, -70, second.Announce(ROOM)}));
    }
    EXPECT_FALSE(second.GetEstimate().located);
    EXPECT_EQ(second.GetEstimate().radius95, PriorEstimate(*configuration, SENSOR).radius95);

    first.Update(From(configuration, 4, -70));
    second.Update({SENSOR, -70, first.Announce(ROOM)});
    EXPECT_TRUE(second.GetEstimate().located);
    EXPECT_LT(Distance(second.GetEstimate().position, {400, 400}), 100);
}

TEST(Estimator, ReadsWhatANeighborAnnouncedAndMeasuresItsOwnNews)
{
    const auto configuration = Corners();
    for (const char* name : {"per-link", "recursive"})
    {
        const auto make = [&](NodeId id) { return FindEstimator(name)(configuration, id); };
        const auto sensor = make(SENSOR);
        const auto reader = make(SENSOR + 1);
        EXPECT_EQ(sensor->MeasureNews(), INFINITY);
        EXPECT_FALSE(reader->ReadBelief(SENSOR, {1, 2, 3}));
        const Bytes landmark = make(4)->Announce(ROOM);
        EXPECT_LT(Distance(reader->ReadBelief(4, landmark).value().position, {400, 400}), 0.1);

        sensor->Update({4, -85, landmark});
        Bytes belief;
        for (int round = 0; round < 12; ++round)
        {
            belief = sensor->Announce(ROOM);
        }
        const Estimate read = reader->ReadBelief(SENSOR, belief).value();
        EXPECT_LT(Distance(read.position, sensor->GetEstimate().position), read.radius95 / 2);
        EXPECT_NEAR(read.radius95 / sensor->GetEstimate().radius95, 1, 0.5);
        EXPECT_LT(sensor->MeasureNews(), 0.05);
        sensor->Update({3, -100, make(3)->Announce(ROOM)});
        EXPECT_GT(sensor->MeasureNews(), 0.5);
    }
}

TEST(PerLinkEstimator, ASensorWithTheRadiusOfTheWholeFieldIsNotLocated)
{
    // Under such shadowing, a landmark in the middle is heard anywhere.
    const auto configuration = Corners();
    configuration->landmarks = {{1, {200, 200}}};
    configuration->pathLoss.below.sigmaDb = 40;
    PerLinkEstimator estimator(configuration, SENSOR);
    ASSERT_TRUE(estimator.Update(From(configuration, 1, -100)));
    EXPECT_GT(estimator.GetEstimate().radius95, 200);
    EXPECT_FALSE(estimator.GetEstimate().located);
}

TEST(PerLinkEstimator, AScriptCanSetTheConstants)
{
    // The weights are those of variances, so a quarter as much halves the radius.
    const auto radius = [](double factor) {
        const auto configuration = Corners();
        for (double& weight : configuration->perLink.radiusWeights)
        {
            weight *= factor;
        }
        PerLinkEstimator estimator(configuration, SENSOR);
        for (const NodeId landmark : {1, 2, 3, 4})
        {
            estimator.Update(From(configuration, landmark, -98 - landmark));
        }
        const double own = estimator.GetEstimate().radius95;
        Bytes belief;
        for (int round = 0; round < 12; ++round)
        {
            belief = estimator.Announce(ROOM);
        }
        return std::pair(own, estimator.ReadBelief(SENSOR, belief).value().radius95);
    };
    EXPECT_NEAR(radius(0.0625).first / radius(0.25).first, 0.5, 1e-9);
    EXPECT_NEAR(radius(0.25).second / radius(1).second, 0.5, 1e-9);
}

TEST(PerLinkEstimator, TheStateIncludesTheOutline)
{
    const auto configuration = Corners();
    const size_t square = PerLinkEstimator(configuration, SENSOR).GetMemoryUse().state;
    configuration->field =
        Field(Field::Ring{{0, 0}, {400, 0}, {400, 200}, {200, 200}, {200, 400}, {0, 400}});
    EXPECT_EQ(PerLinkEstimator(configuration, SENSOR).GetMemoryUse().state, square + 16);
}

TEST(PerLinkEstimator, RefusesASenderInTheWrongRole)
{
    const auto configuration = Corners();
    PerLinkEstimator estimator(configuration, SENSOR);
    EXPECT_FALSE(estimator.Update({SENSOR + 1, -70, From(configuration, 1, 0).belief}));
    EXPECT_FALSE(estimator.Update({1, -70, From(configuration, SENSOR + 1, 0).belief}));
    EXPECT_FALSE(estimator.Update({1, -70, {}}));
    EXPECT_FALSE(estimator.GetEstimate().located);
}

TEST(PerLinkEstimator, StaysFiniteAndWithin8KbUnderRandomBeliefsFromThousandsOfNodes)
{
    const auto configuration = Corners();
    configuration->perLink.conviction = INFINITY; // Or it would start afresh, as one that has moved
    PerLinkEstimator estimator(configuration, SENSOR);
    std::mt19937 random(1);
    size_t accepted = 0;
    for (int frame = 1; frame <= 100000; ++frame)
    {
        Bytes bytes(random() % 16);
        std::generate(bytes.begin(), bytes.end(), [&] { return random() & 0xff; });
        const int rssiDbm = static_cast<int>(random() % 400) - 300;
        accepted += estimator.Update({static_cast<NodeId>(random()), rssiDbm, Seal(bytes)});
        if (frame % 5000 == 0)
        {
            EXPECT_LE(estimator.Announce(ROOM).size(), 15U);
            const Estimate estimate = estimator.GetEstimate();
            EXPECT_EQ(configuration->field.DistanceTo(estimate.position), 0);
            EXPECT_TRUE(std::isfinite(estimate.radius95));
        }
    }
    EXPECT_GT(accepted, 2 * LinkTable::CAPACITY);
    EXPECT_GT(estimator.GetMemoryUse().state, LinkTable::CAPACITY * sizeof(LinkRecord));
    EXPECT_LE(estimator.GetMemoryUse().state, 8000U);
}

TEST(PerLinkEstimator, WatchingARunDoesNotChangeIt)
{
    const auto run = [](bool watched) {
        FloodSettings settings;
        settings.hectares = 4;
        FloodModel model(settings);
        model.Start(model.GetDeployment().Configure(), FindEstimator("per-link"), Tuning::AUTO);
        for (int flood = 0; flood < 5; ++flood)
        {
            model.Flood(1);
            EXPECT_TRUE(!watched || model.Score().drms2 > 0);
        }
        return model.Score().drms2;
    };
    EXPECT_EQ(run(true), run(false));
}

TEST(PerLinkEstimator, MeetsItsTargetsWithAnHonestRadius)
{
    struct Target
    {
        double hectares;
        double density;
        size_t landmarks;
        double drms2;
    };

    for (const Target target :
         {Target{20, 7, 8, 21}, {20, 3, 8, 36}, {20, 7, 4, 26}, {6, 7, 8, 22}})
    {
        FloodSettings settings;
        settings.hectares = target.hectares;
        settings.density = target.density;
        settings.landmarks = target.landmarks;
        const FloodScore score = MeanScore(settings, 6);
        EXPECT_LT(score.drms2, target.drms2);
        EXPECT_GT(score.inside95, 0.9);
        // Four landmarks are too few to show that the orchard is plain.
        EXPECT_LT(score.radiusRatio, target.landmarks > 4 ? 2.6 : 3.5);
        EXPECT_LE(score.beliefBytes, 17);
    }
}

TEST(PerLinkEstimator, ResistsGainErrorsAndWeakLinks)
{
    FloodSettings real;
    real.gainErrorDb = 3;
    real.weakLinks = 0.05;
    EXPECT_LT(MeanScore(real, 6).drms2, 1.4 * MeanScore({}, 6).drms2);
}

TEST(PerLinkEstimator, MoreTrafficDoesNotHurt)
{
    FloodSettings settings;
    settings.hectares = 10;
    EXPECT_LT(MeanScore(settings, 3, 100).drms2, 1.02 * MeanScore(settings, 3).drms2);
}

TEST(PerLinkEstimator, BeatsTheRecursionOnOtherChannels)
{
    FloodSettings plain;
    plain.hectares = 8;
    FloodSettings fading = plain;
    fading.perPacketShadowing = true;
    FloodSettings quiet = plain;
    quiet.txPowerDbm = 0;
    for (const auto& [settings, hardRange] :
         {std::pair(plain, true), {fading, false}, {quiet, false}})
    {
        EXPECT_LT(MeanScore(settings, 2, 12, "per-link", hardRange).drms2,
                  MeanScore(settings, 2, 12, "recursive", hardRange).drms2);
    }
}

TEST(PerLinkEstimator, ErrorsScaleWithTheFieldWhenEveryPairIsHeard)
{
    // Shadowing is a relative error of distance, so a room and a yard are the same problem.
    const auto relativeError = [](double side) {
        FloodSettings settings;
        settings.hectares = side * side / 1e4;
        settings.density = 30 / settings.hectares;
        double sum = 0;
        for (settings.run = 1; settings.run <= 3; ++settings.run)
        {
            // On flat ground, as the landmarks' height would count for more in the room.
            const Deployment deployment = FloodModel(settings).GetDeployment();
            const std::vector<Site>& sites = deployment.sites;
            std::vector<std::vector<float>> lossDb(sites.size(), std::vector<float>(sites.size()));
            for (size_t i = 0; i < sites.size(); ++i)
            {
                for (size_t j = 0; j < i; ++j)
                {
                    const LogDistance& mode = settings.pathLoss.Mode(sites[j].landmark);
                    lossDb[i][j] = lossDb[j][i] =
                        mode.MeanLossDb(Distance(*sites[i].position, *sites[j].position)) +
                        mode.sigmaDb * FrozenRandom(settings.run).For(i).For(j).Normal();
                }
            }
            FloodModel model(settings, deployment, lossDb);
            model.Start(deployment.Configure(), FindEstimator("per-link"));
            model.Flood(12);
            sum += model.Score().drms2;
        }
        return sum / 3 / side;
    };
    EXPECT_NEAR(relativeError(7) / relativeError(35), 1, 0.05);
    EXPECT_LT(relativeError(7), 0.12);
}

TEST(PerLinkEstimator, ReachesSensorsThatHearNoLandmark)
{
    FloodSettings settings;
    settings.hectares = 200;
    settings.density = 3;
    settings.landmarks = 24;
    // The center is 700 m from the border, and a guess there would have a 2DRMS of 1,155 m.
    EXPECT_LT(MeanScore(settings, 1, 8).drms2, 80);
}

TEST(PerLinkEstimator, LateSensorsCopeWithADeadLandmark)
{
    FloodModel model({});
    const std::vector<size_t> sensors = model.GetDeployment().Sensors();
    const auto switchLate = [&](bool on) {
        for (size_t i = 0; i < sensors.size(); i += 3)
        {
            model.Switch(sensors[i], on);
        }
    };
    switchLate(false);
    model.Start(model.GetDeployment().Configure(), FindEstimator("per-link"));
    model.Flood(4);
    model.Switch(model.GetDeployment().Landmarks()[1], false);
    switchLate(true);
    model.Flood(8);
    EXPECT_LT(model.Score().drms2, 26);
}

TEST(PerLinkEstimator, TheRadiusAdmitsWhatTooFewLandmarksLeaveOpen)
{
    for (const size_t landmarks : {1, 2})
    {
        FloodSettings settings;
        settings.landmarks = landmarks;
        EXPECT_GT(MeanScore(settings, 2, 6).inside95, 0.9);
    }
}

TEST(LandmarkSymmetry, OnlyAMirrorImageInsideTheFieldIsATwin)
{
    Configuration configuration = *Corners();
    EXPECT_FALSE(HasTwin(configuration, {100, 300}));
    configuration.landmarks = {{1, {0, 0}}, {2, {200, 200}}, {3, {400, 400}}};
    EXPECT_TRUE(HasTwin(configuration, {100, 300}));
    configuration.landmarks = {{1, {0, 100}}, {2, {400, 100}}};
    EXPECT_TRUE(HasTwin(configuration, {100, 190}));
    EXPECT_FALSE(HasTwin(configuration, {100, 210}));
}

} // namespace
} // namespace ns3::orchard
