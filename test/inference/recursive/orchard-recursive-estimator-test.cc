// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/recursive/orchard-recursive-estimator.h"

#include "ns3/orchard-estimator.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace ns3::orchard
{

namespace
{

/** Three by four cells of 30 m; landmark 1 and sensors, all at 15 dBm. */
class RecursiveTest : public testing::Test
{
  protected:
    RecursiveTest()
    {
        m_configuration->field = Field(Bounds{{0, 0}, {90, 120}});
        m_configuration->cellSize = 30;
        m_configuration->landmarks[1] = {0, 0};
        m_configuration->otherRadios[1] = {15, true};
    }

    Sample From(NodeId sender, std::vector<double> mass, int rssiDbm) const
    {
        Pmf pmf{m_grid, std::move(mass)};
        pmf.Normalize();
        return {sender, rssiDbm, PmfCodec(m_grid).Encode(pmf, PmfCoding::LOSSLESS, 1000)};
    }

    Sample FromLandmark(int rssiDbm) const
    {
        return {1, rssiDbm, RecursiveEstimator(m_configuration, 1).Announce(59)};
    }

    /** The paper's likelihood, written out. */
    static double Likelihood(double lossDb, double distance, double pl0, double n, double sigma)
    {
        double total = 0;
        for (int k = -static_cast<int>(3 * sigma); k <= 3 * sigma; ++k)
        {
            total += std::exp(-k * k / (2 * sigma * sigma));
        }
        const double k = std::round(lossDb - pl0 - 10 * n * std::log10(distance / 10));
        return std::fabs(k) > 3 * sigma ? 1e-4 : std::exp(-k * k / (2 * sigma * sigma)) / total;
    }

    std::shared_ptr<Configuration> m_configuration = std::make_shared<Configuration>();
    Grid m_grid{{{0, 0}, {90, 120}}, 3, 4};
};

TEST_F(RecursiveTest, AStepOfSeveralSamplesEqualsTheBruteForceSum)
{
    const std::vector<std::vector<double>> senders{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
                                                   {0, 9, 0, 1, 0, 0, 0, 0, 3, 0, 0, 0}};
    const std::vector<int> rssi{-88, -75};
    RecursiveEstimator estimator(m_configuration, 9);
    for (const Sample& sample :
         {FromLandmark(-80), From(2, senders[0], rssi[0]), From(3, senders[1], rssi[1])})
    {
        ASSERT_TRUE(estimator.Update(sample));
    }

    std::vector<double> expected;
    for (double y : {15, 45, 75, 105})
    {
        for (double x : {15, 45, 75})
        {
            double product = Likelihood(95, std::hypot(x, y), 72, 2.91, 4.14);
            for (size_t s = 0; s < senders.size(); ++s)
            {
                double sum = 0;
                for (int cell = 0; cell < 12; ++cell)
                {
                    const int row = cell / 3;
                    const double d = std::hypot(x - 15 - 30 * (cell % 3), y - 15 - 30 * row);
                    sum += senders[s][cell] *
                           Likelihood(15 - rssi[s], d > 0 ? d : 0.5214 * 30, 75, 3.61, 5.27);
                }
                product *= sum;
            }
            expected.push_back(product);
        }
    }
    const double total = std::accumulate(expected.begin(), expected.end(), 0.0);
    for (size_t cell = 0; cell < 12; ++cell)
    {
        EXPECT_NEAR(estimator.GetPmf().mass[cell] * total / expected[cell], 1, 1e-5);
    }
    const size_t best = std::max_element(expected.begin(), expected.end()) - expected.begin();
    EXPECT_EQ(Distance(estimator.GetEstimate().position, m_grid.Center(best)), 0);
}

TEST_F(RecursiveTest, StaysFiniteAndNormalizedThroughOutliersAndManyUpdates)
{
    RecursiveEstimator estimator(m_configuration, 9);
    Sample samples[] = {FromLandmark(0), From(2, {1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, 0)};
    std::mt19937 random(1);
    for (int i = 0; i < 100000; ++i)
    {
        Sample& sample = samples[i % 2];
        sample.rssiDbm = i % 7 == 0 ? static_cast<int>(random() % 2000) - 1000 : -70;
        ASSERT_TRUE(estimator.Update(sample));
    }
    const auto mass = estimator.GetPmf().mass;
    EXPECT_NEAR(std::accumulate(mass.begin(), mass.end(), 0.0), 1, 1e-12);
    EXPECT_GT(*std::min_element(mass.begin(), mass.end()), 0);
}

TEST_F(RecursiveTest, SkipsSensorsBeyondTheConnectivityDistance)
{
    // At 5 dBm that distance is 64 m. The landmark puts the node in the first cell.
    m_configuration->sensorRadio.txPowerDbm = 5;
    const auto learnsFrom = [this](size_t cell) {
        RecursiveEstimator estimator(m_configuration, 9);
        estimator.Update(FromLandmark(-62));
        estimator.Update(FromLandmark(-62));
        const auto before = estimator.GetPmf().mass;
        std::vector<double> mass(12);
        mass[cell] = 1;
        estimator.Update(From(2, mass, -95));
        return estimator.GetPmf().mass != before;
    };
    EXPECT_TRUE(learnsFrom(6));
    EXPECT_FALSE(learnsFrom(9));
    m_configuration->connectedOnly = false;
    EXPECT_TRUE(learnsFrom(9));
}

TEST_F(RecursiveTest, TheBaselinesDoNotCooperate)
{
    for (const char* name : {"landmarks", "none"})
    {
        const auto estimator = FindEstimator(name)(m_configuration, 9);
        estimator->Update(From(2, std::vector<double>(12, 1), -70));
        EXPECT_FALSE(estimator->GetEstimate().located);
        EXPECT_NEAR(Distance(estimator->GetEstimate().position, {45, 60}), 0, 1e-9);
        estimator->Update(FromLandmark(-70));
        EXPECT_EQ(estimator->GetEstimate().located, name == std::string("landmarks"));
        EXPECT_TRUE(estimator->Announce(59).empty());
    }
}

} // namespace

} // namespace ns3::orchard
