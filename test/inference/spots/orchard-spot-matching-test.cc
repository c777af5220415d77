// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-estimator.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

namespace ns3::orchard
{

namespace
{

/** A shuffled lattice of 12 by 12 spots, 37 m apart. Sensor i hangs at spot i. */
struct Planted
{
    static constexpr double AREA = 444 * 444;

    std::vector<Point> spots;
    std::vector<Estimate> sensors;

    /** The radii hold 95% of the scatter, and know nothing of the bend. */
    Planted(unsigned seed, size_t count, double scatter, double bend = 0)
    {
        std::mt19937 random(seed);
        for (int row = 0; row < 12; ++row)
        {
            for (int column = 0; column < 12; ++column)
            {
                spots.push_back({37.0 * column, 37.0 * row});
            }
        }
        std::shuffle(spots.begin(), spots.end(), random);
        std::normal_distribution<double> noise(0, scatter);
        for (size_t i = 0; i < count; ++i)
        {
            const auto [x, y] = spots[i];
            const double bulge = bend * std::sin(M_PI * x / 407) * std::sin(M_PI * y / 407);
            sensors.push_back(
                {{x + bulge + noise(random), y + noise(random)}, 2.45 * scatter, true});
        }
    }

    std::vector<SpotMatch> Match() const
    {
        return MatchToSpots(sensors, spots, AREA);
    }
};

TEST(SpotMatching, ASensorHalfwayBetweenTwoSpotsIsAsLikelyAtEither)
{
    const auto match = MatchToSpots({{{20, 0}, 40, true}}, {{0, 0}, {40, 0}}, 1e6).at(0);
    EXPECT_TRUE(match.spot);
    EXPECT_NEAR(match.probability.value_or(0), 0.5, 0.125); // Two deviations of 64 tosses
}

TEST(SpotMatching, ProbabilitiesAreTheSharesThatAreRight)
{
    std::array<double, 3> count{};
    std::array<double, 3> promised{};
    std::array<double, 3> right{};
    for (unsigned seed = 1; seed <= 6; ++seed)
    {
        const auto matches = Planted(seed, 120, 12).Match();
        for (size_t i = 0; i < matches.size(); ++i)
        {
            const double probability = matches[i].probability.value_or(0);
            const size_t bin = probability < 0.7 ? 0 : probability < SURE_MATCH ? 1 : 2;
            ++count[bin];
            promised[bin] += probability;
            right[bin] += matches[i].spot == i;
        }
    }
    for (size_t bin = 0; bin < count.size(); ++bin)
    {
        // Four binomial standard deviations, since errors come in pairs.
        const double share = promised[bin] / count[bin];
        EXPECT_GT(count[bin], 50);
        EXPECT_NEAR(right[bin], promised[bin], 4 * std::sqrt(count[bin] * share * (1 - share)));
    }
}

TEST(SpotMatching, FollowsAMapThatIsBentByMoreThanHalfASpacing)
{
    const Planted orchard(1, 122, 3, 24);
    const auto matches = orchard.Match();
    size_t nearerToAnother = 0;
    for (size_t i = 0; i < matches.size(); ++i)
    {
        nearerToAnother += orchard.sensors[i].position.x - orchard.spots[i].x > 37 / 2.0;
        EXPECT_EQ(matches[i].spot, i);
    }
    EXPECT_GT(nearerToAnother, 10U);
}

TEST(SpotMatching, TheOrderOfSensorsAndSpotsChangesNothing)
{
    const Planted orchard(2, 100, 14);
    Planted reversed = orchard;
    std::reverse(reversed.sensors.begin(), reversed.sensors.end());
    std::rotate(reversed.spots.begin(), reversed.spots.begin() + 1, reversed.spots.end());
    const auto first = orchard.Match();
    const auto second = reversed.Match();
    for (size_t i = 0; i < first.size(); ++i)
    {
        const SpotMatch& other = second[first.size() - 1 - i];
        EXPECT_EQ(first[i].probability, other.probability);
        EXPECT_EQ(first[i].spot, other.spot ? std::optional((*other.spot + 1) % 144) : other.spot);
    }
}

TEST(SpotMatching, SensorsThatAllSayTheSameAreRightOnlyByChance)
{
    Planted orchard(3, 144, 1);
    std::sort(orchard.spots.begin(), orchard.spots.end(), [](Point a, Point b) {
        return std::pair(a.x, a.y) < std::pair(b.x, b.y);
    });
    orchard.sensors.assign(144, {{203, 203}, 280, true});
    const auto matches = orchard.Match();
    size_t right = 0;
    for (size_t i = 0; i < matches.size(); ++i)
    {
        right += matches[i].spot == i;
        EXPECT_FALSE(matches[i].spot && matches[i].probability > 0.5);
    }
    EXPECT_LE(right, 6U); // A random permutation has one fixed point on average
}

TEST(SpotMatching, AStrayGetsNoSpotAndASensorWithoutAFixNoAnswer)
{
    Planted orchard(4, 144, 2);
    orchard.sensors.push_back({{55, 55}, 5, true});
    orchard.sensors[0].located = false;
    orchard.spots[0] = {2000, 0};
    const auto matches = orchard.Match();
    EXPECT_FALSE(matches.back().spot);
    EXPECT_GT(matches.back().probability, SURE_MATCH);
    EXPECT_FALSE(matches[0].spot || matches[0].probability);
    for (size_t i = 1; i < 144; ++i)
    {
        EXPECT_EQ(matches[i].spot, i);
    }
}

TEST(SpotMatching, NoSpotGetsTwoSensors)
{
    for (const size_t spots : {0, 1, 2, 40})
    {
        Planted orchard(5, 60, 25);
        orchard.spots.resize(spots);
        orchard.spots.resize(spots + spots / 2, {0, 0}); // Some at one place
        std::set<size_t> taken;
        for (const SpotMatch& match : orchard.Match())
        {
            EXPECT_TRUE(match.probability >= 0.0 && match.probability <= 1.0);
            EXPECT_TRUE(!match.spot ||
                        (*match.spot < orchard.spots.size() && taken.insert(*match.spot).second));
        }
    }
    EXPECT_TRUE(MatchToSpots({}, {{0, 0}}, 1).empty());
    EXPECT_THROW(MatchToSpots({{{NAN, 0}, 1, true}}, {{0, 0}}, 1), std::invalid_argument);
    EXPECT_THROW(MatchToSpots({}, {}, 0), std::invalid_argument);
}

} // namespace

} // namespace ns3::orchard
