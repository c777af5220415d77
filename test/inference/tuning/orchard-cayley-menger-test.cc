// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/orchard-localizer.h"
#include "../../../model/inference/tuning/orchard-cayley-menger.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{
namespace
{

TEST(CayleyMenger, DeterminantIs288TimesTheSquaredVolume)
{
    EXPECT_DOUBLE_EQ(CayleyMengerDeterminant({1, 1, 1, 1, 1, 1}), 288.0 / 72);
    EXPECT_DOUBLE_EQ(CayleyMengerDeterminant({1, 4, 9, 5, 10, 13}), 288); // Right angles; 1, 2, 3
    EXPECT_DOUBLE_EQ(CayleyMengerDeterminant({9, 16, 25, 25, 16, 9}), 0); // A rectangle
}

TEST(CayleyMenger, PlanarExponentIsExactWithoutShadowing)
{
    const std::array<Point, 4> p{{{0, 0}, {50, 5}, {12, 70}, {90, 44}}};
    for (double exponent : {2.0, 3.61, 5.5})
    {
        const auto loss = [&](int a, int b) {
            return LogDistance{20 * exponent, exponent, 0}.MeanLossDb(Distance(p[a], p[b]));
        };
        EXPECT_NEAR(PlanarExponent(
                        {loss(0, 1), loss(0, 2), loss(0, 3), loss(1, 2), loss(1, 3), loss(2, 3)}),
                    exponent,
                    0.005);
    }
}

/** Fills all the room that it gets, and shows the model that it was last given. */
class GreedyEstimator : public Estimator
{
  public:
    bool Update(const Sample& /* sample */) override
    {
        return true;
    }

    Bytes Announce(size_t room) override
    {
        return Bytes(room);
    }

    Estimate GetEstimate() const override
    {
        return {};
    }

    Pmf GetPmf() const override
    {
        throw std::logic_error("not used");
    }

    void SetPathLoss(const PathLoss& given) override
    {
        pathLoss = given;
    }

    PathLoss pathLoss;
};

std::shared_ptr<Configuration>
Orchard(size_t sensors)
{
    auto configuration = std::make_shared<Configuration>();
    configuration->field = Field::Square(20);
    configuration->sensorCount = sensors;
    return configuration;
}

/** Twelve rounds of broadcasts among random sensors, with a tenth of the receptions lost. */
std::vector<Localizer>
Exchange(const std::shared_ptr<Configuration>& configuration, const LogDistance& truth, int seed)
{
    constexpr size_t ROOM = 59;
    std::mt19937 random(seed);
    std::uniform_real_distribution<> place(0, configuration->field.GetBounds().Width());
    std::normal_distribution<> shadowing(0, truth.sigmaDb);
    std::vector<Point> positions;
    std::vector<Localizer> nodes;
    std::vector<std::vector<std::pair<size_t, int>>> links(configuration->sensorCount);
    for (size_t i = 0; i < links.size(); ++i)
    {
        positions.push_back({place(random), place(random)});
        nodes.emplace_back(
            configuration,
            i + 1,
            [](const auto&, NodeId) { return std::make_unique<GreedyEstimator>(); },
            Tuning::CAYLEY_MENGER);
        for (size_t j = 0; j < i; ++j)
        {
            const double loss = truth.MeanLossDb(Distance(positions[i], positions[j]));
            if (const int rssi = std::lround(15 - loss + shadowing(random)); rssi > -106)
            {
                links[i].emplace_back(j, rssi);
                links[j].emplace_back(i, rssi);
            }
        }
    }
    for (size_t frame = 0; frame < 12 * nodes.size(); ++frame)
    {
        const size_t sender = frame % nodes.size();
        const Message message = nodes[sender].Announce(ROOM);
        EXPECT_EQ(message.belief.size() + message.tuning.size(),
                  ROOM - (message.tuning.empty() ? 2 : 4));
        EXPECT_GT(message.belief.size(), message.tuning.size());
        for (const auto& [receiver, rssi] : links[sender])
        {
            EXPECT_TRUE(random() % 10 == 0 || nodes[receiver].Hear(sender + 1, rssi, message));
        }
    }
    return nodes;
}

TEST(CayleyMengerTuner, FindsTheExponentOfEverySeason)
{
    const auto configuration = Orchard(140);
    const int runs = 3;
    for (const auto& [exponentOffset, lossOffset] : {std::pair{-0.6, 0}, {0, 0}, {0.6, 0}, {0, -5}})
    {
        const PathLoss truth = PathLoss{}.Shifted(exponentOffset, lossOffset);
        PathLoss mean{{0, 0, 0}, {0, 0, 0}};
        for (int run = 0; run < runs; ++run)
        {
            for (const Localizer& node : Exchange(configuration, truth.below, run))
            {
                const auto& used =
                    dynamic_cast<const GreedyEstimator&>(node.GetEstimator()).pathLoss;
                EXPECT_EQ(used.below.exponent,
                          node.GetTunedPathLoss().value_or(PathLoss{}).below.exponent);
                mean.below.exponent += used.below.exponent / (140 * runs);
                mean.above.exponent += used.above.exponent / (140 * runs);
            }
        }
        EXPECT_NEAR(mean.below.exponent, truth.below.exponent, 0.2);
        EXPECT_NEAR(mean.above.exponent, truth.above.exponent, 0.2);
    }
}

TEST(CayleyMengerTuner, SensorsEndUpAgreeing)
{
    const auto nodes = Exchange(Orchard(140), PathLoss{}.below, 9);
    for (const Localizer& node : nodes)
    {
        EXPECT_NEAR(node.GetTunedPathLoss().value().below.exponent,
                    nodes.front().GetTunedPathLoss().value().below.exponent,
                    0.05);
    }
}

TEST(CayleyMengerTuner, GivesNothingWithTooFewQuadruples)
{
    for (size_t sensors : {3, 14})
    {
        for (const Localizer& node : Exchange(Orchard(sensors), PathLoss{}.below, 1))
        {
            EXPECT_FALSE(node.GetTunedPathLoss());
        }
    }
}

TEST(CayleyMengerTuner, AnnouncesItsLinksToSensorsInTheDocumentedFormat)
{
    const auto configuration = Orchard(3);
    configuration->landmarks[1] = {};
    CayleyMengerTuner tuner(configuration, 2);
    tuner.Hear(1, -60, {});
    tuner.Hear(3, -104, {});
    EXPECT_EQ(tuner.Announce(27), Seal({0xC1, 0, 0, 0, 104}));
    EXPECT_TRUE(CayleyMengerTuner(configuration, 1).Announce(27).empty());
    tuner.Hear(0x1234, -90, {});
    EXPECT_TRUE(tuner.Announce(5).empty());
    EXPECT_EQ(tuner.Announce(8), Seal({0xC1, 0, 0, 0, 104}));
    const Bytes sent = tuner.Announce(9);
    EXPECT_EQ(sent, Seal({0xC1, 0, 0, 0, 104, 0x12, 0x34, 90}));

    EXPECT_TRUE(tuner.Hear(4, -70, {{}, sent}));
    Bytes damaged = sent;
    damaged[5] ^= 1;
    for (const Bytes& bytes :
         {damaged, Bytes{0xC1}, Seal({0xC2, 0, 0, 0, 1}), Seal({0xC1, 0, 0, 0, 1, 7})})
    {
        EXPECT_FALSE(tuner.Hear(4, -70, {{}, bytes}));
    }
}

} // namespace
} // namespace ns3::orchard
