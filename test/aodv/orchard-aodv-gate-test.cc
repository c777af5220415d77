// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/application/orchard-extensions.h"
#include "testbed.h"

#include "ns3/orchard-radio-net-device.h"

namespace ns3::orchard
{

namespace
{

using AodvTest = Testbed;

TEST_F(AodvTest, ASteadyFlowNeedsOneDiscovery)
{
    BuildChain(4);
    for (int i = 1; i <= 100; ++i)
    {
        ReportAt(i, 1, 4);
    }
    RunUntil(102);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 100U);
    EXPECT_EQ(m_statistics->Collect().discoveries.size(), 1U);
}

TEST_F(AodvTest, AnUnacknowledgedReplyBreaksNoLink)
{
    m_stack.SetDeviceAttribute("Compress", BooleanValue(true)); // So that ARP is not in the way
    BuildChain(2);
    Radio(2)->GetRadio().SetTxPower(-30);
    ReportAt(1, 1, 2);
    RunUntil(2);
    EXPECT_EQ(Tx(2, FrameKind::RREP)[TxEvent::NO_ACK], 1U);
    EXPECT_EQ(m_statistics->Collect().nodes.at(2).interventions[static_cast<size_t>(
                  Intervention::INJECTED)],
              0U);
}

TEST_F(AodvTest, OnlyForwardedRequestsAreJittered)
{
    m_stack.SetDeviceAttribute("Jitter", TimeValue(Seconds(1)));
    BuildChain(2);
    std::vector<double> waits[2];
    for (NodeId id : {1, 2})
    {
        Listen<Ptr<const Packet>, bool>(&Radio(id)->GetRadio(),
                                        "FrameSent",
                                        [&waits, id](Ptr<const Packet>, bool) {
                                            waits[id - 1].push_back(
                                                std::fmod(Simulator::Now().GetSeconds(), 2));
                                        });
    }
    for (int i = 0; i < 100; ++i)
    {
        At(2 + 100 * i, [this] { FindApplication<ReportApplication>(m_nodes.Get(0))->Report(99); });
    }
    for (int i = 0; i < 100; ++i)
    {
        // Only the first request of each search starts on an even second.
        RunUntil(100 * i + 1.9);
        waits[0].clear();
        const size_t forwarded = waits[1].size();
        RunUntil(100 * i + 3.9);
        ASSERT_EQ(waits[0].size(), 1U);
        EXPECT_LT(waits[0][0], 0.015);
        ASSERT_EQ(waits[1].size(), forwarded + 1);
        RunUntil(100 * i + 99);
        waits[1].resize(forwarded + 1);
    }
    EXPECT_LT(*std::max_element(waits[1].begin(), waits[1].end()), 1.035);
    EXPECT_NEAR(std::accumulate(waits[1].begin(), waits[1].end(), 0.0) / 100, 0.5, 0.1);
    EXPECT_EQ(m_statistics->Collect().discoveries.size(), 100U);
}

TEST_F(AodvTest, ALateCopyOfARequestIsNotFloodedAgain)
{
    m_stack.SetDeviceAttribute("Jitter", TimeValue(Seconds(60)));
    BuildChain(5);
    ReportAt(1, 1, 5);
    RunUntil(200);
    EXPECT_EQ(m_statistics->Collect().TotalTx(FrameKind::RREQ).frames, 4U);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
}

TEST_F(AodvTest, TwoStrongHopsBeatOneMarginalHop)
{
    m_stack.SetDeviceAttribute("Jitter", TimeValue(Seconds(1)));
    BuildChain(3);
    Link(1, 3, -104);
    ReportAt(1, 1, 3);
    RunUntil(5);
    EXPECT_EQ(Tx(2, FrameKind::DATA)[TxEvent::COMPLETED], 1U);
}

TEST_F(AodvTest, HellosAreAKindOfTheirOwn)
{
    SayHelloEvery(Seconds(1));
    BuildChain(2);
    RunUntil(10);
    EXPECT_EQ(Tx(1, FrameKind::HELLO).frames, 10U);
    EXPECT_EQ(Tx(1, FrameKind::RREP).frames, 0U);
}

TEST_F(AodvTest, ASearchThatEndsWithoutAReplyDoesNotAbsorbTheNext)
{
    BuildChain(2);
    Radio(2)->GetRadio().SetEnabled(false);
    ReportAt(1, 1, 2);
    At(1.5, [this] { Radio(2)->GetRadio().SetEnabled(true); });
    ReportAt(2, 2, 1); // This flood gives node 1 its route
    ReportAt(100, 1, 2);
    RunUntil(102);
    const Statistics statistics = m_statistics->Collect();
    EXPECT_EQ(statistics.ReportsDelivered(), 3U);
    ASSERT_EQ(statistics.discoveries.size(), 3U);
    EXPECT_FALSE(statistics.discoveries[0].latency);
    EXPECT_LT(statistics.discoveries[2].latency.value(), Seconds(1));
}

TEST_F(AodvTest, ARepeatedRequestBelongsToItsSearch)
{
    m_stack.expandingRing = true;
    BuildChain(6);
    ReportAt(1, 1, 6);
    RunUntil(10);
    const auto discoveries = m_statistics->Collect().discoveries;
    ASSERT_EQ(discoveries.size(), 1U);
    EXPECT_EQ(discoveries[0].requests, 3U); // Rings of 1, 3 and 5 hops
}

TEST_F(AodvTest, AHelloOverAOneWayLinkGivesNoRoute)
{
    SayHelloEvery(Seconds(1));
    BuildChain(3);
    Link(1, 3, -98);
    Radio(1)->GetRadio().SetTxPower(0);
    Radio(1)->GetRadio().AddLouderPeer(3, 15);
    ReportAt(3.5, 1, 3);
    RunUntil(6);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
    EXPECT_EQ(Tx(2, FrameKind::DATA)[TxEvent::COMPLETED], 1U);
}

class DeadHopTest : public AodvTest, public testing::WithParamInterface<bool>
{
};

TEST_P(DeadHopTest, TrafficGoesRoundADeadHopOnlyWithFeedback)
{
    // 1 - 2 - 3 - 4, where 5 can stand in for 3 once it is on.
    BuildChain(5);
    Link(2, 5, -80);
    Radio(5)->GetRadio().SetEnabled(false);
    Radio(2)->GetObject<AodvGate>()->SetAttribute("LinkFeedback", BooleanValue(GetParam()));
    for (int i = 0; i < 10; ++i)
    {
        ReportAt(1 + 0.5 * i, 1, 4);
    }
    At(1.9, [this] {
        Radio(3)->GetRadio().SetEnabled(false);
        Radio(5)->GetRadio().SetEnabled(true);
    });
    RunUntil(6);
    EXPECT_EQ(Tx(2, FrameKind::DATA)[TxEvent::NO_ACK], GetParam() ? 1U : 8U);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), GetParam() ? 9U : 2U);
}

TEST_P(DeadHopTest, AndRoundOneThatDiedBeforeArpResolvedIt)
{
    // 1 - 2 - 3, where 4 can stand in for 2. Node 1 learns its route from a search for nobody.
    BuildChain(4);
    Link(1, 4, -80);
    Radio(4)->GetRadio().SetEnabled(false);
    Radio(1)->GetObject<AodvGate>()->SetAttribute("LinkFeedback", BooleanValue(GetParam()));
    At(1, [this] { FindApplication<ReportApplication>(m_nodes.Get(2))->Report(99); });
    At(1.4, [this] { Radio(2)->GetRadio().SetEnabled(false); });
    At(4, [this] { Radio(4)->GetRadio().SetEnabled(true); });
    for (double time : {2.0, 4.5, 7.0})
    {
        ReportAt(time, 1, 3);
    }
    RunUntil(9.4);
    EXPECT_EQ(Tx(1, FrameKind::DATA).arpDrops, GetParam() ? 1U : 3U);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), GetParam() ? 2U : 0U);
}

INSTANTIATE_TEST_SUITE_P(Feedback, DeadHopTest, testing::Bool());

TEST_F(AodvTest, ARequestHasTheRoomThatTheOtherCarriersOffer)
{
    BuildChain(2);
    size_t offered = 0;
    Radio(1)->SetExtensionSource([&offered](size_t room) {
        offered = room;
        return Bytes();
    });
    ReportAt(1, 1, 2);
    RunUntil(2);
    EXPECT_EQ(offered, EXTENSION_ROOM);
}

} // namespace

} // namespace ns3::orchard
