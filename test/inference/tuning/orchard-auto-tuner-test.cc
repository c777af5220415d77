// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/tuning/orchard-auto-tuner.h"
#include "../../../utils/tools/floods/orchard-flood-model.h"

#include "ns3/orchard-estimator.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{
namespace
{

FloodModel
Flooded(const FloodSettings& settings, Tuning tuning, const PathLoss& given = {})
{
    FloodModel model(settings);
    Configuration configuration = model.GetDeployment().Configure();
    configuration.pathLoss = given;
    model.Start(configuration, FindEstimator("per-link"), tuning);
    model.Flood(12);
    return model;
}

TEST(LossRegression, RaisingTheSumsIsRaisingThePoints)
{
    const auto point = [](double x, double y) { return LossRegression{1, x, x * x, y, x * y}; };
    LossRegression sums = point(2, 1);
    sums.Add(point(5, -1), 3);
    LossRegression raised = point(2, 1 + 4 + 0.5 * 2);
    raised.Add(point(5, -1 + 4 + 0.5 * 5), 3);
    EXPECT_DOUBLE_EQ(sums.Raised(4, 0.5).wy, raised.wy);
    EXPECT_DOUBLE_EQ(sums.Raised(4, 0.5).wxy, raised.wxy);
}

TEST(AutoTuner, FindsTheSeasonAndNearlyMatchesTheOracle)
{
    for (const auto& [exponent, lossDb] :
         {std::pair(-0.6, 5.0), {0.0, 0.0}, {0.6, 0.0}, {0.6, 5.0}})
    {
        FloodSettings settings;
        settings.pathLoss = PathLoss{}.Shifted(exponent, lossDb);
        const LogDistance& truth = settings.pathLoss.below;
        double tuned = 0;
        double oracle = 0;
        for (settings.run = 1; settings.run <= 2; ++settings.run)
        {
            const FloodModel model = Flooded(settings, Tuning::AUTO);
            const std::vector<size_t> sensors = model.GetDeployment().Sensors();
            double meanExponent = 0;
            double meanLossDb = 0;
            for (size_t i : sensors)
            {
                const LogDistance found = model.GetLocalizer(i).GetTunedPathLoss().value().below;
                meanExponent += found.exponent / sensors.size();
                meanLossDb += found.MeanLossDb(70) / sensors.size();
            }
            EXPECT_NEAR(meanExponent, truth.exponent, 0.2);
            EXPECT_NEAR(meanLossDb, truth.MeanLossDb(70), 1);
            EXPECT_LE(model.Score().tuningBytes, AutoTuner::BYTES + 2);
            tuned += model.Score().drms2;
            oracle += Flooded(settings, Tuning::OFF, settings.pathLoss).Score().drms2;
        }
        EXPECT_LT(tuned, 1.3 * oracle);
    }
}

TEST(AutoTuner, KeepsTheGivenModelWithTooFewLandmarks)
{
    FloodSettings settings;
    settings.hectares = 4;
    settings.landmarks = 2;
    const FloodModel model = Flooded(settings, Tuning::AUTO);
    EXPECT_EQ(model.Score().tuningBytes, 0);
    for (size_t i : model.GetDeployment().Sensors())
    {
        EXPECT_FALSE(model.GetLocalizer(i).GetTunedPathLoss());
    }
}

TEST(AutoTuner, LeavesOtherEstimatorsAlone)
{
    const auto configuration =
        std::make_shared<const Configuration>(FloodModel({}).GetDeployment().Configure());
    for (const std::string name : {"none", "recursive", "per-link"})
    {
        Localizer localizer(configuration, 1, FindEstimator(name), Tuning::AUTO);
        EXPECT_EQ(localizer.Announce(61).tuning.empty(), name != "per-link");
    }
}

TEST(AutoTuner, RefusesCorruptSumsAndSurvivesRandomOnes)
{
    const auto configuration =
        std::make_shared<const Configuration>(FloodModel({}).GetDeployment().Configure());
    const Message advertisement =
        Localizer(configuration, 1, FindEstimator("per-link"), Tuning::AUTO).Announce(61);
    Localizer sensor(configuration, 20, FindEstimator("per-link"), Tuning::AUTO);
    Message message = advertisement;
    message.tuning[3] ^= 1;
    EXPECT_FALSE(sensor.Hear(1, -90, message));
    EXPECT_TRUE(sensor.Hear(1, -90, advertisement));
    EXPECT_FALSE(sensor.GetTunedPathLoss());

    std::mt19937 random(1);
    for (int frame = 0; frame < 300; ++frame)
    {
        message.tuning.resize(AutoTuner::BYTES - 1);
        std::generate(message.tuning.begin(), message.tuning.end(), [&] {
            return random() & 0xff;
        });
        message.tuning[0] = (message.tuning[0] & 0x0f) | (advertisement.tuning[0] & 0xf0);
        message.tuning = Seal(message.tuning);
        ASSERT_TRUE(sensor.Hear(1, -90, message));
        sensor.Announce(61);
        ASSERT_GT(sensor.GetTunedPathLoss().value_or(PathLoss{}).above.exponent, 1);
        ASSERT_EQ(configuration->field.DistanceTo(sensor.GetEstimator().GetEstimate().position), 0);
    }
}

} // namespace
} // namespace ns3::orchard
