// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "testbed.h"

#include "ns3/orchard-radio-net-device.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"

namespace ns3::orchard
{

namespace
{

/** Without shadowing, 15 dBm falls to -96.1 dBm at 100 m and to -116 dBm at 355.8 m. */
class CulledChannelTest : public SimulationTest
{
  protected:
    CulledChannelTest()
    {
        m_loss->SetAttribute("BelowSigma", DoubleValue(0));
        m_channel->AddPropagationLossModel(m_loss);
    }

    template <typename Mobility = ConstantPositionMobilityModel>
    Ptr<Mobility> Join(double x)
    {
        const auto node = CreateObject<Node>();
        const auto mobility = CreateObject<Mobility>();
        mobility->SetPosition({x, 0, SENSOR_HEIGHT});
        node->AggregateObject(mobility);
        StackHelper stack;
        stack.SetChannel(m_channel);
        stack.Install(node);
        m_devices.push_back(RadioNetDevice::Of(node));
        const NodeId id = m_devices.size();
        Listen<NodeId, int>(Radio::Of(node), "Rssi", [this, id](NodeId, int rssi) {
            m_heard[id] = rssi;
        });
        return mobility;
    }

    /** The RSSI at each node that hears the first. */
    std::map<NodeId, int> Probe()
    {
        m_heard.clear();
        const double now = Simulator::Now().GetSeconds();
        At(now + 0.5, [this] {
            m_devices[0]->Send(Create<Packet>(28), m_devices[0]->GetBroadcast(), PROTOCOL_ARP);
        });
        RunUntil(now + 1);
        return m_heard;
    }

    using Heard = std::map<NodeId, int>;
    Ptr<OrchardPropagationLossModel> m_loss = CreateObject<OrchardPropagationLossModel>();
    Ptr<CulledSpectrumChannel> m_channel = CreateObject<CulledSpectrumChannel>();
    std::vector<Ptr<RadioNetDevice>> m_devices;
    Heard m_heard;
};

TEST_F(CulledChannelTest, StopsAtTheCutoff)
{
    Join(0);
    Join(10);
    Join(100);
    m_channel->SetAttribute("Cutoff", DoubleValue(-96));
    EXPECT_EQ(Probe(), (Heard{{2, -60}}));
    m_channel->SetAttribute("Cutoff", DoubleValue(-96.2));
    EXPECT_EQ(Probe(), (Heard{{2, -60}, {3, -96}}));
}

TEST_F(CulledChannelTest, FollowsNodesThatJumpOrJoin)
{
    const auto sender = Join(0);
    const auto far = Join(5000);
    EXPECT_EQ(Probe(), Heard{});
    far->SetPosition({100, 0, SENSOR_HEIGHT});
    EXPECT_EQ(Probe(), (Heard{{2, -96}}));
    Join(10);
    EXPECT_EQ(Probe(), (Heard{{2, -96}, {3, -60}}));
    sender->SetPosition({110, 0, SENSOR_HEIGHT});
    EXPECT_EQ(Probe(), (Heard{{2, -60}, {3, -96}}));
}

TEST_F(CulledChannelTest, FollowsANodeInMotion)
{
    Join(0);
    Join<ConstantVelocityMobilityModel>(1600)->SetVelocity({-1000, 0, 0});
    EXPECT_EQ(Probe(), Heard{});
    ASSERT_EQ(Probe().size(), 1U);
    EXPECT_NEAR(m_heard[2], -96, 1);
}

TEST_F(CulledChannelTest, FollowsChangesOfTheLossModelAndThePower)
{
    Join(0);
    Join(1000);
    EXPECT_EQ(Probe(), Heard{});
    m_devices[0]->GetRadio().SetTxPower(50);
    EXPECT_EQ(Probe(), (Heard{{2, -97}}));
    m_loss->SetAttribute("BelowExponent", DoubleValue(3));
    EXPECT_EQ(Probe(), (Heard{{2, -85}}));
    const auto next = CreateObject<FixedRssLossModel>();
    next->SetRss(-120);
    m_loss->SetNext(next);
    EXPECT_EQ(Probe(), (Heard{{2, -70}}));
}

} // namespace

} // namespace ns3::orchard
