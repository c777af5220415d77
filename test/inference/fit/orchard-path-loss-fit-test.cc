// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/fit/orchard-path-loss-fit.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{
namespace
{

const std::vector<LossSample> SAMPLES{{5, 66}, {10, 74}, {20, 88}, {40, 93}, {80, 109}, {160, 113}};

TEST(FitPathLoss, AgreesWithSciPysLinregress)
{
    const PathLossFit fit = FitPathLoss(SAMPLES);
    EXPECT_NEAR(fit.model.exponent, 3.274472, 1e-5);
    EXPECT_NEAR(fit.model.referenceLossDb, 75.714286, 1e-5);
    EXPECT_NEAR(fit.rSquared, 0.980881, 1e-5);
    EXPECT_NEAR(fit.exponent95.high - fit.model.exponent, 0.634637, 1e-5);
    EXPECT_NEAR(fit.model.referenceLossDb - fit.referenceLoss95.low, 4.342504, 1e-5);
    EXPECT_NEAR(fit.model.sigmaDb, 2.350279, 1e-5);
}

TEST(FitPathLoss, AgreesWithSciPysMaximumOfTheTruncatedLikelihood)
{
    auto samples = SAMPLES;
    for (auto& sample : samples)
    {
        sample.maxLossDb = 114;
    }
    const LogDistance model = FitPathLoss(samples).model;
    EXPECT_NEAR(model.referenceLossDb, 75.507366, 1e-4);
    EXPECT_NEAR(model.exponent, 3.480972, 1e-4);
    EXPECT_NEAR(model.sigmaDb, 2.168358, 1e-4);
}

TEST(FitPathLoss, CorrectedIntervalsCoverTheTruthWherePlainOnesMissIt)
{
    const LogDistance truth = PathLoss{}.below;
    std::mt19937 random(1);
    std::uniform_real_distribution<> distance(10, 300);
    std::normal_distribution<> shadowing(0, truth.sigmaDb);
    const auto covers = [](Interval i, double value) { return i.low < value && value < i.high; };
    const int trials = 400;
    int exponents = 0;
    int losses = 0;
    int plainExponents = 0;
    for (int trial = 0; trial < trials; ++trial)
    {
        std::vector<LossSample> plain;
        std::vector<LossSample> truncated;
        while (plain.size() < 300)
        {
            const double d = distance(random);
            if (const double loss = truth.MeanLossDb(d) + shadowing(random); loss < 118)
            {
                plain.push_back({d, loss});
                truncated.push_back({d, loss, 0, 118});
            }
        }
        const PathLossFit fit = FitPathLoss(truncated);
        exponents += covers(fit.exponent95, truth.exponent);
        losses += covers(fit.referenceLoss95, truth.referenceLossDb);
        plainExponents += covers(FitPathLoss(plain).exponent95, truth.exponent);
    }
    const double tolerance = 3 * std::sqrt(trials * 0.95 * 0.05);
    EXPECT_NEAR(exponents, 0.95 * trials, tolerance);
    EXPECT_NEAR(losses, 0.95 * trials, tolerance);
    EXPECT_LT(plainExponents, 0.2 * trials);
}

TEST(FitPathLoss, RefusesSamplesThatDetermineNoLine)
{
    EXPECT_THROW(FitPathLoss({{1, 40}, {10, 70}}), std::invalid_argument);
    EXPECT_THROW(FitPathLoss({{7, 40}, {7, 70}, {7, 50}}), std::invalid_argument);
}

} // namespace
} // namespace ns3::orchard
