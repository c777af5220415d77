// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/radio/orchard-node-map.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace ns3::orchard
{

TEST(NodeMapTest, AgreesWithTheStandardMap)
{
    std::mt19937 random(1);
    NodeMap<int> map;
    std::map<NodeId, int> expected;
    for (int step = 1; step <= 5000; ++step)
    {
        // Multiples of 64 would collide under a plain modulus, and include id 0.
        const auto id = static_cast<NodeId>(random() % 2 ? random() : 64 * (random() % 200));
        ASSERT_EQ(map.Find(id) != nullptr, expected.count(id) == 1);
        ASSERT_EQ(map[id] += step, expected[id] += step);
    }
    std::map<NodeId, int> visited;
    map.ForEach([&](NodeId id, int value) { visited[id] += value; });
    EXPECT_EQ(visited, expected);
}

} // namespace ns3::orchard
