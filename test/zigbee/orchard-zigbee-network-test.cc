// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "../../model/zigbee/orchard-zigbee-shim.h"
#include "testbed.h"

#include "ns3/orchard-radio-helper.h"
#include "ns3/orchard-zigbee-network-helper.h"

#include "ns3/string.h"
#include "ns3/uinteger.h"

#if ORCHARD_HAVE_ZIGBEE

#include "ns3/zigbee-helper.h"

namespace ns3::orchard
{

namespace
{

/** Nodes that are numbered from 1, and hear only whom the test links them to. 1 is a landmark. */
class ZigbeeTest : public SimulationTest
{
  protected:
    void BuildChain(NodeId count)
    {
        m_deployment.sites.resize(count, Site{"", false, Point{50, 50}});
        m_deployment.sites[0] = {"", true, Point{}, LANDMARK_HEIGHT};
        m_nodes = CreateNodes(m_deployment);
        m_loss->SetDefaultLoss(300);
        for (NodeId id = 1; id < count; ++id)
        {
            Link(id, id + 1, -80);
        }
        const auto channel = CreateObject<CulledSpectrumChannel>();
        channel->AddPropagationLossModel(m_loss);
        RadioHelper radios;
        radios.SetChannel(channel);
        m_devices = radios.Install(m_nodes);
        m_statistics->Install(m_devices);
    }

    void Link(NodeId a, NodeId b, double dbm)
    {
        m_loss->SetLoss(m_nodes.Get(a - 1)->GetObject<MobilityModel>(),
                        m_nodes.Get(b - 1)->GetObject<MobilityModel>(),
                        15 - dbm);
    }

    /** Takes until 20 s. */
    void Join()
    {
        m_network = std::make_unique<ZigbeeNetworkHelper>(m_devices);
        m_network->SetReceiver(
            [this](NodeId source, NodeId, const Bytes& bytes) { m_received[source] = bytes; });
        m_network->Join(Seconds(20));
        RunUntil(20);
    }

    void Localize(const std::string& carrier)
    {
        LocalizationHelper helper(m_deployment.Configure());
        helper.SetAttribute("Carrier", StringValue(carrier));
        helper.Install(m_nodes);
    }

    Ptr<zigbee::ZigbeeNwk> Nwk(NodeId id) const
    {
        return m_nodes.Get(id - 1)->GetObject<zigbee::ZigbeeStack>()->GetNwk();
    }

    TxLedger Sent(FrameKind kind) const
    {
        return m_statistics->Collect().TotalTx(kind);
    }

    Deployment m_deployment;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    Ptr<MatrixPropagationLossModel> m_loss = CreateObject<MatrixPropagationLossModel>();
    Ptr<StatisticsHelper> m_statistics = CreateObject<StatisticsHelper>();
    std::unique_ptr<ZigbeeNetworkHelper> m_network;
    std::map<NodeId, Bytes> m_received;
};

TEST_F(ZigbeeTest, ARequestCarriesBeliefsAndLeavesRoutesForFiveHops)
{
    BuildChain(7);
    Join();
    Localize("zigbee");
    At(21, [this] { m_network->Discover(1); });
    At(23, [this] { m_network->Send(6, 1, {1, 2, 3}); });
    RunUntil(25);
    EXPECT_EQ(m_received, (std::map<NodeId, Bytes>{{6, {1, 2, 3}}}));
    EXPECT_TRUE(m_network->HasJoined(7));
    EXPECT_FALSE(m_network->HasRoute(7, 1));
    EXPECT_EQ(Sent(FrameKind::RREQ).frames, 5U);
    EXPECT_EQ(Sent(FrameKind::DATA).frames, 5U);
    EXPECT_EQ(Sent(FrameKind::DATA).payloadBytes, 15U);
    const Statistics statistics = m_statistics->Collect();
    ASSERT_EQ(statistics.floods.size(), 1U);
    EXPECT_EQ(statistics.floods[0].originator, 1);
    EXPECT_EQ(statistics.floods[0].reached, 6U);
    // Node 3 does not hear the landmark, so its fix has come on node 2's request.
    const auto heard = FindApplication<LocalizationApplication>(m_nodes.Get(2))->GetNeighbors();
    EXPECT_TRUE(heard.at(0).estimate.located);
    EXPECT_EQ(m_network->GetCounts().keptAddresses, 6U);
    EXPECT_EQ(m_network->GetCounts().ownFrames, 3U);
}

TEST_F(ZigbeeTest, TheNetworkFormsOnItsChannelAlthoughThatIsBusy)
{
    BuildChain(4);
    Link(1, 4, -40);
    for (int frame = 0; frame < 10; ++frame)
    {
        Radio::Of(m_nodes.Get(3))->Send({Create<Packet>(100)});
    }
    NetDeviceContainer members;
    for (uint32_t i = 0; i < 3; ++i)
    {
        members.Add(m_devices.Get(i));
    }
    m_devices = members;
    Join();
    EXPECT_TRUE(m_network->HasJoined(2));
    EXPECT_TRUE(m_network->HasJoined(3));
    EXPECT_EQ(Radio::Of(m_nodes.Get(0))->GetChannelNumber(), 11);
}

TEST_F(ZigbeeTest, ANodeJoinsTheStrongerOfTwoRouters)
{
    BuildChain(3);
    Link(1, 3, -90);
    std::set<NodeId> parents;
    Listen<NodeId, const Frame&, bool>(m_statistics,
                                       "Transmission",
                                       [&](NodeId sender, const Frame& frame, bool) {
                                           if (sender == 3 && frame.kind == FrameKind::CONTROL &&
                                               frame.destination != BROADCAST)
                                           {
                                               parents.insert(frame.destination);
                                           }
                                       });
    Join();
    EXPECT_EQ(parents, std::set<NodeId>{2});
}

TEST_F(ZigbeeTest, NoDiscoveryRenewsARoute)
{
    BuildChain(3);
    Join();
    for (const double time : {200, 300, 330})
    {
        At(time, [this] { m_network->Discover(1); });
    }
    RunUntil(200 + ZigbeeNetworkHelper::ROUTE_LIFE_S);
    EXPECT_TRUE(m_network->HasRoute(3, 1));
    RunUntil(335);
    EXPECT_FALSE(m_network->HasRoute(3, 1));
    EXPECT_EQ(m_statistics->Collect().floods.size(), 2U);
}

TEST_F(ZigbeeTest, AWeakLinkIsALastResort)
{
    BuildChain(5);
    Link(1, 3, DEFAULT_SENSITIVITY_DBM + 1);
    Link(4, 5, DEFAULT_SENSITIVITY_DBM + 1);
    Join();
    m_network->Discover(1);
    RunUntil(22);
    bool neighbor = false;
    EXPECT_EQ(Nwk(3)->FindRoute(ToShortAddress(1), neighbor), ToShortAddress(2));
    EXPECT_TRUE(m_network->HasRoute(5, 1));
    EXPECT_GT(m_network->GetCounts().weakRequests, 0U);
    EXPECT_GT(m_network->GetCounts().withheldBeacons, 0U);
}

TEST_F(ZigbeeTest, EachAidCanBeSwitchedOff)
{
    Config::SetDefault("ns3::orchard::ZigbeeShim::KeepAddress", BooleanValue(false));
    Config::SetDefault("ns3::orchard::ZigbeeShim::Parents", UintegerValue(0));
    Config::SetDefault("ns3::orchard::ZigbeeShim::WeakMargin", DoubleValue(0));
    BuildChain(3);
    Link(1, 3, DEFAULT_SENSITIVITY_DBM + 1);
    Join();
    m_network->Discover(1);
    RunUntil(22);
    bool neighbor = false;
    EXPECT_EQ(Nwk(3)->FindRoute(ToShortAddress(1), neighbor), ToShortAddress(1));
    EXPECT_NE(Nwk(3)->GetNetworkAddress(), ToShortAddress(3));
    const ZigbeeCounts counts = m_network->GetCounts();
    EXPECT_EQ(counts.keptAddresses + counts.withheldBeacons + counts.weakRequests, 0U);
}

TEST_F(ZigbeeTest, AStockScriptGetsLedgersAndNoneOfOurFrames)
{
    BuildChain(3);
    ZigbeeHelper().Install(m_devices);
    At(1, [this] {
        zigbee::NlmeNetworkFormationRequestParams params;
        params.m_scanChannelList.channelsField = {3U << 11};
        params.m_scanDuration = 0;
        Nwk(1)->NlmeNetworkFormationRequest(params);
    });
    for (const NodeId id : {2, 3})
    {
        At(3 * id, [=, this] {
            zigbee::NlmeNetworkDiscoveryRequestParams params;
            params.m_scanChannelList.channelsField = {1U << 11};
            Nwk(id)->NlmeNetworkDiscoveryRequest(params);
        });
        At(3 * id + 1, [=, this] {
            zigbee::NlmeJoinRequestParams params{};
            params.m_extendedPanId = Nwk(1)->GetIeeeAddress().ConvertToInt();
            params.m_capabilityInfo = zigbee::CapabilityInformation().GetCapability();
            Nwk(id)->NlmeJoinRequest(params);
        });
        At(3 * id + 2, [=, this] { Nwk(id)->NlmeStartRouterRequest({}); });
    }
    At(12, [this] {
        zigbee::NlmeRouteDiscoveryRequestParams params;
        params.m_dstAddr = ToShortAddress(0);
        Nwk(3)->NlmeRouteDiscoveryRequest(params);
    });
    // An empty beacon, which is shorter than the header that the network layer would read.
    At(15, [this] { Radio::Of(m_nodes.Get(1))->Send({Create<Packet>(&DISPATCH_BEACON, 1)}); });
    RunUntil(16);

    EXPECT_EQ(Sent(FrameKind::MAC_BEACON).frames, 2U);
    EXPECT_EQ(Sent(FrameKind::RREQ).frames, 1U);
    EXPECT_EQ(Sent(FrameKind::RREP).frames, 1U);
    EXPECT_EQ(Sent(FrameKind::DATA).frames, 1U); // That beacon, as its node does not localize
    EXPECT_EQ(Sent(FrameKind::DATA).payloadBytes, 1U);
    const Statistics statistics = m_statistics->Collect();
    ASSERT_EQ(statistics.discoveries.size(), 1U);
    EXPECT_EQ(statistics.discoveries[0].originator, 3);
    EXPECT_EQ(statistics.discoveries[0].target, 1);
    EXPECT_TRUE(statistics.discoveries[0].latency);
    const ZigbeeCounts counts = m_nodes.Get(2)->GetObject<ZigbeeShim>()->GetCounts();
    EXPECT_EQ(counts.ownFrames, 1U);
    EXPECT_EQ(counts.keptAddresses + counts.withheldBeacons, 0U);
}

} // namespace

} // namespace ns3::orchard

#endif
