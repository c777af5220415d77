// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-channel-effect.h"
#include "ns3/orchard-propagation-loss-model.h"

#include "ns3/string.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace ns3::orchard
{
namespace
{

using End = OrchardPropagationLossModel::End;
using Model = Ptr<OrchardPropagationLossModel>;
using Attributes = std::map<std::string, std::string>;

const Attributes EVERYTHING{{"RowBearing", "30"},
                            {"RowStrength", "0.6"},
                            {"PatchShare", "0.5"},
                            {"Block", "-500|100|-500|500"},
                            {"BlockExponentOffset", "-0.8"},
                            {"AntennaLobes", "3"},
                            {"SigmaFactor", "1.5"}};

Model
With(const Attributes& attributes)
{
    const auto model = CreateObject<OrchardPropagationLossModel>();
    for (const auto& [name, value] : attributes)
    {
        model->SetAttribute(name, StringValue(value));
    }
    return model;
}

End
Toward(const End& from, double bearingDeg, double distance, uint64_t id)
{
    const double bearing = bearingDeg * M_PI / 180;
    return {from.position + Vector(distance * std::sin(bearing), distance * std::cos(bearing), 0),
            id};
}

double
Loss(const Model& model, const End& a, const End& b)
{
    return model->GetLeastLossesDb(a, {b}).front();
}

/** What a link has beyond the paper's mean loss. */
double
Excess(const Model& model, const End& a, const End& b)
{
    return Loss(model, a, b) - PathLoss{}
                                   .Mode(a.position.z > CANOPY_HEIGHT)
                                   .MeanLossDb(CalculateDistance(a.position, b.position));
}

TEST(ChannelEffects, RowsLowerTheExponentAlongThemAndLessSoOverTheCanopy)
{
    const Model model = With({{"SigmaFactor", "0"}, {"RowBearing", "30"}, {"RowStrength", "0.45"}});
    for (const auto& [height, perDecadeDb] : {std::pair(2.5, 4.5), {4.0, 1.5}})
    {
        const End a{{7, 9, height}, 0};
        EXPECT_NEAR(Excess(model, a, Toward(a, 30, 100, 1)), -perDecadeDb, 1e-9);
        EXPECT_NEAR(Excess(model, a, Toward(a, 210, 1000, 1)), -2 * perDecadeDb, 1e-9);
        EXPECT_NEAR(Excess(model, a, Toward(a, 75, 100, 1)), 0, 1e-9);
        EXPECT_NEAR(Excess(model, a, Toward(a, 120, 100, 1)), perDecadeDb, 1e-9);
    }
}

TEST(ChannelEffects, ABlockCountsByTheShareOfTheLinkWithinIt)
{
    const Model model =
        With({{"SigmaFactor", "0"}, {"Block", "0|200|0|50"}, {"BlockExponentOffset", "-0.8"}});
    const End a{{20, 25, 0}, 0};
    EXPECT_NEAR(Excess(model, a, Toward(a, 90, 100, 1)), -8, 1e-9);
    EXPECT_NEAR(Excess(model, a, Toward(a, 0, 100, 1)), -2, 1e-9);
    EXPECT_NEAR(Excess(model, {{-30, -15, 0}, 0}, {{30, 65, 0}, 1}), -2.5, 1e-9);
    EXPECT_NEAR(Excess(model, {{0, 60, 0}, 0}, {{100, 60, 0}, 1}), 0, 1e-9);

    const uint64_t fingerprint = model->GetFingerprint();
    model->AddEffect(std::make_shared<BlockEffect>(Bounds{{0, 50}, {200, 500}}, 0.4));
    EXPECT_NEAR(Excess(model, a, Toward(a, 0, 100, 1)), -2 + 3, 1e-9);
    EXPECT_NE(model->GetFingerprint(), fingerprint);
    EXPECT_DEATH(Excess(With({{"BlockExponentOffset", "1"}}), a, a), "needs a Block");
}

TEST(ChannelEffects, AntennasHaveTwoLobesAndAreTurnedAtRandom)
{
    // Two cosines of amplitude 3 have a variance of 9, half of it from each end.
    const Model model = With({{"SigmaFactor", "0"}, {"AntennaLobes", "3"}});
    constexpr uint64_t COUNT = 4000;
    double variance = 0;
    double covariance = 0;
    for (uint64_t id = 0; id < 3 * COUNT; id += 3)
    {
        const End a{{}, id};
        const double excess = Excess(model, a, Toward(a, 10, 80, id + 1));
        ASSERT_NEAR(Excess(model, a, Toward(a, 190, 40, id + 1)), excess, 1e-9);
        ASSERT_NEAR(Excess(model, a, Toward(a, 100, 80, id + 1)), -excess, 1e-9);
        variance += excess * excess / COUNT;
        covariance += excess * Excess(model, a, Toward(a, 10, 80, id + 2)) / COUNT;
    }
    EXPECT_NEAR(variance, 9, 0.5);
    EXPECT_NEAR(covariance, 4.5, 0.5);
}

TEST(ChannelEffects, PatchesCorrelateNearbyLinksAndLeaveSigmaAsItIs)
{
    const Model model = With({{"PatchShare", "0.5"}, {"SigmaFactor", "1.6"}});
    const double variance = std::pow(1.6 * PathLoss{}.below.sigmaDb, 2);
    std::mt19937 random(1);
    for (const double length : {20, 200})
    {
        for (const double apart : {0, 40, 200})
        {
            constexpr uint64_t COUNT = 3000;
            double squares = 0;
            double products = 0;
            for (uint64_t id = 0; id < 4 * COUNT; id += 4)
            {
                model->AssignStreams(id / 200);
                const double bearing = random() % 360;
                const End a{Vector(random() % 9999, random() % 9999, 0), id};
                const End b = Toward(a, bearing + 90, apart, id + 1);
                const double excess = Excess(model, a, Toward(a, bearing, length, id + 2));
                squares += excess * excess / COUNT;
                products += excess * Excess(model, b, Toward(b, bearing, length, id + 3)) / COUNT;
            }
            EXPECT_NEAR(squares / variance, 1, 0.1);
            EXPECT_NEAR(products / variance, 0.5 * std::exp(-apart * apart / 2 / 40 / 40), 0.08);
        }
    }
}

TEST(ChannelEffects, AreReciprocalAndIndependentOfTheOrderOfCalls)
{
    const End a{{0, 0, 2.5}, 5};
    const End b{{130, -40, 4}, 2};
    const End c{{-60, 75, 2.5}, 9};
    const Model first = With(EVERYTHING);
    const Model second = With(EVERYTHING);
    const double ab = Loss(first, a, b);
    const double ac = Loss(first, a, c);
    EXPECT_EQ(Loss(second, c, a), ac);
    EXPECT_EQ(Loss(second, b, a), ab);

    // An attribute takes hold at once, and tells those who cache losses.
    const Model late = With({});
    for (const auto& [name, value] : EVERYTHING)
    {
        const uint64_t fingerprint = late->GetFingerprint();
        EXPECT_NE(Loss(late, a, b), ab);
        late->SetAttribute(name, StringValue(value));
        EXPECT_NE(late->GetFingerprint(), fingerprint) << name;
    }
    EXPECT_EQ(Loss(late, a, b), ab);
}

TEST(ChannelEffects, NoLinkBeyondTheReachIsStrongEnough)
{
    const Model model = With({{"RowStrength", "0.6"},
                              {"Block", "-9999|9999|-9999|9999"},
                              {"BlockExponentOffset", "-0.8"},
                              {"AntennaLobes", "3"},
                              {"SigmaFactor", "0"}});
    const double reach = model->GetReach(0, 0, 120);
    double least = INFINITY;
    for (uint64_t id = 0; id < 2000; id += 2)
    {
        const End a{{}, id};
        least = std::min(least, Loss(model, a, Toward(a, id % 3 * 45, reach, id + 1)));
    }
    EXPECT_GE(least, 120);
    EXPECT_LT(least, 120.5);
}

TEST(ChannelEffects, EachBlockHasItsOwnRowsAndExponent)
{
    const auto strip = [](double west, double east) {
        return Field::Block{{{west, -500}, {east, -500}, {east, 500}, {west, 500}}};
    };
    const Model model = With({{"SigmaFactor", "0"}, {"RowBearing", "0"}, {"RowStrength", "0.4"}});
    const uint64_t fingerprint = model->GetFingerprint();
    model->SetPlanting(
        {{{strip(0, 200), 90}, {strip(200, 400), 0, 0.1, 0.5}, {strip(300, 400), {}, 0, -1}}});
    EXPECT_NE(model->GetFingerprint(), fingerprint);
    const auto excess = [&](double x, double bearingDeg, double height = 2.5) {
        const End a{{x, 0, height}, 0};
        return Excess(model, a, Toward(a, bearingDeg, 100, 1));
    };
    EXPECT_NEAR(excess(-150, 90), 4, 1e-9) << "across the field's rows";
    EXPECT_NEAR(excess(50, 90), -4, 1e-9) << "along the block's, at the field's strength";
    EXPECT_NEAR(excess(50, 90, 4), -4.0 / 3, 1e-9);
    EXPECT_NEAR(excess(250, 0), -1 + 5, 1e-9);
    EXPECT_NEAR(excess(175, 90), 0.25 * -4 + 0.75 * (1 + 5), 1e-9);
    EXPECT_NEAR(excess(275, 270), excess(175, 90), 1e-9);
    EXPECT_NEAR(excess(350, 0), -10, 1e-9) << "the later block counts";
    EXPECT_NEAR(model->GetReach(2, 2, 75 + 26.1), 100, 1e-6);
}

TEST(ChannelEffects, AWindbreakTakesItsLossAtEachCrossing)
{
    const Model model = With({{"SigmaFactor", "0"}});
    model->SetPlanting({{}, {{{{0, -50}, {0, 0}, {0, 50}, {30, 50}, {30, 10}}, 8}}});
    const auto excess = [&](double y, double length, double height = 2.5) {
        return Excess(model, {{-20, y, height}, 0}, {{length - 20, y, 2.5}, 1});
    };
    EXPECT_NEAR(excess(-20, 19), 0, 1e-9);
    EXPECT_NEAR(excess(-20, 90), 8, 1e-9);
    EXPECT_NEAR(excess(-20, 90, 4), 8, 1e-9);
    EXPECT_NEAR(excess(0, 90), 8, 1e-9) << "through a vertex";
    EXPECT_NEAR(excess(20, 90), 16, 1e-9);
    EXPECT_NEAR(excess(60, 90), 0, 1e-9) << "past its end";
}

} // namespace
} // namespace ns3::orchard
