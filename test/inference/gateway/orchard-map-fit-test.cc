// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/gateway/orchard-linear-posterior.h"
#include "../../../model/inference/gateway/orchard-survey.h"
#include "../../../model/inference/yardsticks/orchard-link-graph.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{
namespace
{

TEST(LinearPosterior, GivesTheMeanAndTheVarianceOfARandomWalk)
{
    // Each unknown is the last plus 1, give or take 1. The k-th has the mean and the variance k.
    constexpr size_t WALKS = 60;
    constexpr size_t LENGTH = 5;
    LinearPosterior posterior(WALKS * LENGTH);
    for (size_t i = 0; i < WALKS * LENGTH; ++i)
    {
        if (i % LENGTH == 0)
        {
            posterior.AddPrior(i, 1, 1);
            continue;
        }
        posterior.Add(i, {{i, 1}, {i - 1, -1}}, 1, 1);
    }
    posterior.Solve(20);
    double variance = 0;
    for (size_t last = LENGTH - 1; last < WALKS * LENGTH; last += LENGTH)
    {
        EXPECT_NEAR(posterior.GetStep(last), LENGTH, 1e-3);
        variance += posterior.GetVariance({{last, 1}}) / WALKS;
    }
    EXPECT_NEAR(variance, LENGTH, 3 * LENGTH * std::sqrt(2.0 / WALKS / LinearPosterior::DRAWS));
}

/** A field of 300 m with a wall of 10 dB along y = 200. Sensors believe what `belief` gives. */
struct WalledSite
{
    explicit WalledSite(const std::function<Point(Point)>& belief)
    {
        std::mt19937 random(1);
        Configuration& configuration = survey.configuration;
        configuration.field = Field::Square(9);
        configuration.landmarks = {{1, {0, 0}}, {2, {300, 0}}, {3, {150, 250}}, {4, {40, 150}}};
        truth = configuration.landmarks;
        for (NodeId id = 5; id < 86; ++id)
        {
            const int row = (id - 5) / 9;
            truth[id] = {16.0 + 33 * ((id - 5) % 9), 16.0 + 33 * row};
            survey.sensors[id] = {belief(truth[id]), 50, true};
        }
        const LogDistance& model = configuration.pathLoss.below;
        for (const auto& [a, one] : truth)
        {
            for (auto other = truth.upper_bound(a); other != truth.end(); ++other)
            {
                const auto [b, at] = *other;
                const double wallDb = (one.y > 200) != (at.y > 200) ? 10 : 0;
                const double shadowDb = std::normal_distribution<>(0, model.sigmaDb)(random);
                const double dbm = 15 - model.MeanLossDb(Distance(one, at)) - wallDb - shadowDb;
                survey.tables[a].lines.push_back({b, dbm, 10});
                survey.tables[b].lines.push_back({a, dbm, 10});
            }
        }
        survey.drawing.blocks = {{"", {{{0, 200}, {300, 200}, {300, 300}, {0, 300}}}}};
        survey.drawing.lines = {{"", {{0, 200}, {300, 200}}}};
    }

    double GetRms(const FittedMap& map) const
    {
        double squares = 0;
        for (const auto& [id, estimate] : map.sensors)
        {
            squares += std::pow(Distance(estimate.position, truth.at(id)), 2);
        }
        return std::sqrt(squares / map.sensors.size());
    }

    Survey survey;
    std::map<NodeId, Point> truth;
};

TEST(FitMap, TurnsOverABlockThatTheSensorsHaveMirrored)
{
    const WalledSite site([](Point p) { return Point{p.y > 200 ? 300 - p.x : p.x, p.y}; });
    EXPECT_LT(site.GetRms(FitMap(site.survey)), 33 / 2.0);
}

TEST(FitMap, ComesNearTheBoundFromAStartWithoutRssi)
{
    constexpr NodeId SENSORS = 80;
    constexpr NodeId LAST = SENSORS + 4;
    constexpr unsigned FIELDS = 4;
    double ratio = 0;
    for (unsigned seed = 1; seed <= FIELDS; ++seed)
    {
        std::mt19937 random(seed);
        std::uniform_real_distribution<> place(0, 400);
        Survey survey;
        Configuration& configuration = survey.configuration;
        configuration.field = Field(Bounds{{0, 0}, {400, 400}});
        configuration.sensorCount = SENSORS;
        configuration.landmarks = {{1, {0, 0}}, {2, {400, 0}}, {3, {0, 400}}, {4, {400, 400}}};
        std::vector<Point> truth{{0, 0}, {400, 0}, {0, 400}, {400, 400}};
        LinkGraph graph(configuration);
        while (truth.size() < graph.Size())
        {
            truth.push_back({place(random), place(random)});
        }
        for (NodeId a = 1; a <= LAST; ++a)
        {
            for (NodeId b = 1; b < a; ++b)
            {
                const LogDistance& model = graph.ModelBetween(a - 1, b - 1);
                const double shadowDb = std::normal_distribution<>(0, model.sigmaDb)(random);
                const double dbm =
                    15 - model.MeanLossDb(Distance(truth[a - 1], truth[b - 1])) - shadowDb;
                if (dbm > configuration.sensitivityDbm - configuration.perLink.reliableDb)
                {
                    graph.Add(a, b, dbm);
                    survey.tables[a].lines.push_back({b, dbm, 10});
                    survey.tables[b].lines.push_back({a, dbm, 10});
                }
            }
        }
        const std::vector<Point> start = DvHop(graph);
        for (NodeId id = 5; id <= LAST; ++id)
        {
            survey.sensors[id] = {start[id - 1], PriorEstimate(configuration, id).radius95};
        }
        double squares = 0;
        for (const auto& [id, estimate] : FitMap(survey).sensors)
        {
            squares += std::pow(Distance(estimate.position, truth[id - 1]), 2);
        }
        ratio += std::sqrt(squares / SENSORS) / CramerRaoRms(graph, truth).value() / FIELDS;
    }
    EXPECT_LT(ratio, 1) << "it has all that the bound counts, and the outline and silence too";
}

TEST(FitMap, LeavesASensorWithoutLinksAsItWas)
{
    WalledSite site([](Point p) { return p; });
    site.survey.sensors[900] = {{1, 2}, 170, false};
    for (const bool tables : {true, false})
    {
        if (!tables)
        {
            site.survey.tables.clear();
        }
        const Estimate alone = FitMap(site.survey, {{16, 16}}).sensors.at(900);
        EXPECT_EQ(Distance(alone.position, {1, 2}), 0);
        EXPECT_EQ(alone.radius95, 170);
    }
}

} // namespace
} // namespace ns3::orchard
