// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/yardsticks/orchard-link-graph.h"

#include <gtest/gtest.h>

#include <random>

namespace ns3::orchard
{
namespace
{

const LogDistance MODEL = PathLoss{}.below;

/** The standard deviation of a range from one link, as a share of that range. */
const double RANGE_ERROR = M_LN10 * MODEL.sigmaDb / (10 * MODEL.exponent);

/** No link yet. The first positions are the landmarks'. */
LinkGraph
GraphOf(const std::vector<Point>& positions, size_t landmarks, Bounds field = {{0, 0}, {400, 400}})
{
    Configuration configuration;
    configuration.field = Field(field);
    configuration.sensorCount = positions.size() - landmarks;
    for (size_t i = 0; i < landmarks; ++i)
    {
        configuration.landmarks[i + 1] = positions[i];
    }
    return LinkGraph(configuration);
}

TEST(CramerRao, ASensorAmidLandmarksOnACircle)
{
    // N landmarks at distance r give each axis the information N / 2 / (r * RANGE_ERROR)^2.
    std::vector<Point> positions(6);
    for (int i = 0; i < 5; ++i)
    {
        positions[i] = {80 * std::cos(0.4 * M_PI * i), 80 * std::sin(0.4 * M_PI * i)};
    }
    LinkGraph graph = GraphOf(positions, 5);
    for (NodeId landmark = 1; landmark <= 5; ++landmark)
    {
        graph.Add(landmark, 6, -90, 3);
        graph.Add(6, landmark, -90, 1);
    }
    const double bound = 2 * 80 * RANGE_ERROR / std::sqrt(5);
    EXPECT_NEAR(CramerRaoRms(graph, positions).value(), bound, 1e-9);
    EXPECT_NEAR(CramerRaoRms(graph, positions, true).value(), bound / 2, 1e-9);
}

TEST(CramerRao, ErrorsAddUpAlongAChain)
{
    // Sensor k is held across a slanting chain by its own landmark, and along it by k links.
    const int count = 6;
    const auto at = [](double along, double across) {
        return Point{300 - 0.6 * along + 0.8 * across, 0.8 * along + 0.6 * across};
    };
    std::vector<Point> positions(2 * count + 1, at(0, 0));
    for (int k = 1; k <= count; ++k)
    {
        positions[k] = at(50 * k, 20);
        positions[count + k] = at(50 * k, 0);
    }
    LinkGraph graph = GraphOf(positions, count + 1);
    for (int k = 1; k <= count; ++k)
    {
        graph.Add(k + 1, count + k + 1, -90);
        EXPECT_FALSE(CramerRaoRms(graph, positions)) << "a sensor with one link is undetermined";
        graph.Add(k == 1 ? 1 : count + k, count + k + 1, -90);
    }
    EXPECT_NEAR(CramerRaoRms(graph, positions).value(),
                RANGE_ERROR * std::sqrt(20 * 20 + 50 * 50 * (count + 1) / 2.0),
                1e-9);
}

TEST(DvHop, IsExactAlongAStraightChain)
{
    // Opposite corners are four hops apart; the last sensor hears nothing.
    LinkGraph graph = GraphOf({{0, 0}, {400, 400}, {}, {}, {}, {}}, 2, {{-100, -100}, {400, 400}});
    for (const auto& [a, b] : {std::pair{1, 3}, {3, 4}, {4, 5}, {5, 2}})
    {
        graph.Add(a, b, -90);
    }
    const auto positions = DvHop(graph);
    const double expected[] = {0, 400, 100, 200, 300, 150};
    for (size_t i = 0; i < positions.size(); ++i)
    {
        EXPECT_NEAR(Distance(positions[i], {expected[i], expected[i]}), 0, 1e-6) << i;
    }
}

} // namespace
} // namespace ns3::orchard
