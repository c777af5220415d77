// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

using ForwardingTest = Testbed;

/** Keeps what it is shown, and never forwards. */
struct Witness : ForwardingPolicy
{
    static inline std::map<uint32_t, std::vector<Flood::Copy>> seen;

    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("Witness").SetParent<ForwardingPolicy>().AddConstructor<Witness>();
        return tid;
    }

    bool ShouldForward(const Flood& flood) override
    {
        seen[flood.node->GetId() + 1] = flood.copies;
        return flood.node->GetId() < 3;
    }
};

TEST_F(ForwardingTest, AUsersPolicySeesEveryCopySoFarAndIsObeyed)
{
    // 1 reaches 2 and 3, which reach 4, which alone reaches 5.
    m_stack.SetForwardingPolicy(Witness::GetTypeId().GetName());
    m_stack.SetDeviceAttribute("MinBe", UintegerValue(3));
    Build(5);
    for (const auto& [a, b, dbm] :
         {std::tuple(1, 2, -70), {1, 3, -70}, {2, 3, -70}, {2, 4, -72}, {3, 4, -75}, {4, 5, -70}})
    {
        Link(a, b, dbm);
    }
    Radio(2)->GetObject<AodvGate>()->SetAttribute("Jitter", TimeValue(MilliSeconds(100)));
    Radio(4)->GetObject<AodvGate>()->SetAttribute("Jitter", TimeValue(Seconds(1000)));
    At(1, [this] { Radio(1)->GetNode()->GetObject<Transport>()->FormRoutes(0); });
    RunUntil(1002);
    std::map<NodeId, int> copies;
    for (const Flood::Copy& copy : Witness::seen.at(4))
    {
        copies[copy.sender] = copy.rssiDbm;
    }
    EXPECT_EQ(copies, (std::map<NodeId, int>{{2, -72}, {3, -75}}));
    EXPECT_EQ(Witness::seen.count(1), 0U);
    const Statistics statistics = m_statistics->Collect();
    const FloodRecord flood = statistics.floods.at(0);
    EXPECT_EQ(std::tuple(flood.originator, flood.frames, flood.suppressed, flood.reached),
              std::tuple(1, 3U, 1U, 4U));
    EXPECT_EQ(statistics.TotalTx()[TxEvent::OFFERED], 3U);
}

TEST_F(ForwardingTest, GossipReachesAsFarAlongAChainAsItsClosedFormSays)
{
    constexpr int NODES = 20;
    constexpr int FLOODS = 1000;
    constexpr double P = 0.8;
    m_stack.SetForwardingPolicy("gossip", "Probability", DoubleValue(P));
    BuildChain(NODES);
    for (int i = 0; i < FLOODS; ++i)
    {
        At(1 + i, [this, i] { Radio(1)->GetNode()->GetObject<Transport>()->FormRoutes(i); });
    }
    RunUntil(FLOODS + 2);
    double mean = 0;
    for (const FloodRecord& flood : m_statistics->Collect().floods)
    {
        mean += 1.0 * flood.reached / FLOODS;
    }
    // The node k hops away is reached if the k - 1 before it forward. The law is nearly geometric.
    EXPECT_NEAR(mean,
                1 + (1 - std::pow(P, NODES - 1)) / (1 - P),
                4 * std::sqrt(P / FLOODS) / (1 - P));
}

TEST_F(ForwardingTest, TheCounterAndTheRssiPoliciesDecideAtTheirLevels)
{
    const auto forwards = [](const char* name, const std::vector<int>& readings) {
        Flood flood;
        for (const int dbm : readings)
        {
            flood.copies.push_back({1, dbm});
        }
        return ObjectFactory(ForwardingPolicy::GetTypes().at(name).GetName())
            .Create<ForwardingPolicy>()
            ->ShouldForward(flood);
    };
    EXPECT_TRUE(forwards("counter", {-50, -50}));
    EXPECT_FALSE(forwards("counter", {-99, -99, -99}));
    EXPECT_TRUE(forwards("rssi", {-81, -90, -99, -85}));
    EXPECT_FALSE(forwards("rssi", {-99, -80}));
}

TEST_F(ForwardingTest, TheDistancePolicyGoesByAnnouncedPositionsAndNotByTrueOnes)
{
    // All nodes truly stand at one spot. The configuration puts them 50 and 70 m from the first.
    m_stack.SetForwardingPolicy("distance");
    m_stack.SetDeviceAttribute("MinBe", UintegerValue(3));
    Build(3);
    Link(1, 2, -70);
    Link(1, 3, -70);
    Deployment told;
    told.sites = {{"", true, Point{0, 0}}, {"", true, Point{50, 0}}, {"", true, Point{0, 70}}};
    LocalizationHelper(told.Configure()).Install(m_nodes);
    At(1, [this] { Radio(1)->GetNode()->GetObject<Transport>()->FormRoutes(0); });
    RunUntil(2);
    EXPECT_EQ(m_statistics->Collect().nodes.at(2).suppressed, 1U);
    EXPECT_EQ(m_statistics->Collect().floods.at(0).frames, 2U);
    const auto neighbors = FindApplication<LocalizationApplication>(m_nodes.Get(0))->GetNeighbors();
    ASSERT_EQ(neighbors.size(), 2U);
    EXPECT_EQ(std::tuple(neighbors[1].id, neighbors[1].rssiDbm, neighbors[1].estimate.position.y),
              std::tuple(3, -70.0, 70.0));
}

TEST_F(ForwardingTest, APolicyThatWouldNeverBeAskedIsRefused)
{
    EXPECT_DEATH(m_stack.SetForwardingPolicy("ns3::Node"), "no ForwardingPolicy named ns3::Node");
    m_stack.SetForwardingPolicy("counter", "Copies", UintegerValue(2));
    m_stack.stockAodv = true;
    Build(2);
    EXPECT_DEATH(RunUntil(1), "needs AODV with the module's own routing aid");
}

} // namespace

} // namespace ns3::orchard
