// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-ipv4-lr-wpan-net-device.h"

#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

class RadioTest : public Testbed
{
  protected:
    void BuildChain(NodeId count)
    {
        m_stack.minBackoffExponent = 3;
        Build(count);
        for (NodeId id = 1; id < count; ++id)
        {
            Link(id, id + 1, -80);
        }
    }
};

TEST_F(RadioTest, ARouteFormsOverThreeHopsAndEveryByteIsAccountedFor)
{
    BuildChain(4);
    ReportAt(1, 1, 4);
    RunUntil(3);
    const Statistics statistics = m_statistics->Collect();
    EXPECT_EQ(statistics.ReportsDelivered(), 1U);
    ASSERT_EQ(statistics.discoveries.size(), 1U);
    EXPECT_EQ(statistics.discoveries[0].target, 4);
    EXPECT_LT(statistics.discoveries[0].latency.value(), statistics.reports[0].delay.value());

    const TxLedger requests = statistics.TotalTx(FrameKind::RREQ);
    EXPECT_EQ(requests.frames, 3U);
    EXPECT_EQ(requests.phyBytes, 3U * 6);
    EXPECT_EQ(requests.macBytes, 3U * (9 + 1 + 2));
    EXPECT_EQ(requests.ipUdpBytes, 3U * (20 + 8));
    EXPECT_EQ(requests.aodvBytes, 3U * 24);
    EXPECT_EQ(requests.airBytes, 3U * 70);
    const TxLedger data = statistics.TotalTx(FrameKind::DATA);
    EXPECT_EQ(data[TxEvent::COMPLETED], 3U);
    EXPECT_EQ(data.payloadBytes, data.frames * 16);
    EXPECT_EQ(statistics.TotalTx(FrameKind::RREP)[TxEvent::COMPLETED], 3U);
    const TxLedger acks = statistics.TotalTx(FrameKind::ACK);
    EXPECT_GE(acks.frames, 6U);
    EXPECT_EQ(acks.airBytes, acks.frames * 11);
}

TEST_F(RadioTest, ADatagramLargerThanAFrameArrivesInFragments)
{
    BuildChain(2);
    FindApplication<ReportApplication>(m_nodes.Get(0))->SetAttribute("Size", UintegerValue(200));
    ReportAt(1, 1, 2);
    RunUntil(3);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
    EXPECT_EQ(Tx(1, FrameKind::DATA).frames, 3U);
    EXPECT_EQ(Tx(1, FrameKind::DATA).payloadBytes, 200U);
}

TEST_F(RadioTest, AnEthernetSizedDatagramCrossesAnIdleHop)
{
    BuildChain(2);
    FindApplication<ReportApplication>(m_nodes.Get(0))->SetAttribute("Size", UintegerValue(1472));
    ReportAt(1, 1, 2);
    RunUntil(3);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
}

TEST_F(RadioTest, ASteadyFlowNeedsOneDiscovery)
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

TEST_F(RadioTest, AnUnacknowledgedReplyBreaksNoLink)
{
    m_stack.SetDeviceAttribute("Compress", BooleanValue(true)); // So that ARP is not in the way
    BuildChain(2);
    Radio(2)->SetTxPower(-30);
    ReportAt(1, 1, 2);
    RunUntil(2);
    EXPECT_EQ(Tx(2, FrameKind::RREP)[TxEvent::NO_ACK], 1U);
    EXPECT_EQ(m_statistics->Collect().nodes.at(2).interventions[static_cast<size_t>(
                  Intervention::INJECTED)],
              0U);
}

TEST_F(RadioTest, ARetransmittedFrameIsPassedUpOnce)
{
    BuildChain(2);
    Radio(2)->SetTxPower(-30); // Its ACKs do not arrive
    int passedUp = 0;
    Radio(2)->SetReceiveCallback(MakeBoundCallback(
        +[](int* count, Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
            return ++*count > 0;
        },
        &passedUp));
    SendAt(1, 1, 2);
    SendAt(1.1, 1, 2);
    RunUntil(2);
    EXPECT_EQ(Rx(2)[RxOutcome::RECEIVED], 8U);
    EXPECT_EQ(passedUp, 2);
}

TEST_F(RadioTest, OnlyForwardedRequestsAreJittered)
{
    m_stack.jitter = Seconds(1);
    BuildChain(2);
    std::vector<double> waits[2];
    for (NodeId id : {1, 2})
    {
        Listen<const Frame&, Ptr<const Packet>, bool>(
            Radio(id),
            "FrameSent",
            [&waits, id](const Frame&, Ptr<const Packet>, bool) {
                waits[id - 1].push_back(std::fmod(Simulator::Now().GetSeconds(), 2));
            });
    }
    for (int i = 0; i < 100; ++i)
    {
        At(2 + 100 * i,
           [this] { FindApplication<ReportApplication>(m_nodes.Get(0))->Report("10.1.9.9"); });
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

TEST_F(RadioTest, ALateCopyOfARequestIsNotFloodedAgain)
{
    m_stack.jitter = Seconds(60);
    BuildChain(5);
    ReportAt(1, 1, 5);
    RunUntil(200);
    EXPECT_EQ(m_statistics->Collect().TotalTx(FrameKind::RREQ).frames, 4U);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
}

TEST_F(RadioTest, TwoStrongHopsBeatOneMarginalHop)
{
    m_stack.jitter = Seconds(1);
    BuildChain(3);
    Link(1, 3, -104);
    ReportAt(1, 1, 3);
    RunUntil(5);
    EXPECT_EQ(Tx(2, FrameKind::DATA)[TxEvent::COMPLETED], 1U);
}

TEST_F(RadioTest, ABusyChannelAndAFullQueueDropPackets)
{
    m_stack.maxBackoffs = 1;
    Build(2);
    Link(1, 2, -80);
    SendAt(1, 1);
    SendAt(1.001, 2);
    for (int i = 0; i < 20; ++i)
    {
        SendAt(2, 1);
    }
    RunUntil(3);
    const TxLedger blocked = Tx(2, FrameKind::ARP);
    EXPECT_EQ(blocked.frames, 0U);
    EXPECT_EQ(blocked[TxEvent::BACKOFF], 2U);
    EXPECT_EQ(blocked[TxEvent::CCA_BUSY], 2U);
    EXPECT_EQ(blocked[TxEvent::CCA_FAILURE], 1U);
    EXPECT_EQ(Tx(1, FrameKind::ARP)[TxEvent::QUEUE_DROP], 4U);
    EXPECT_EQ(Tx(1, FrameKind::ARP).frames, 17U);
}

TEST_F(RadioTest, HellosAreAKindOfTheirOwn)
{
    m_stack.helloInterval = Seconds(1);
    BuildChain(2);
    RunUntil(10);
    EXPECT_EQ(Tx(1, FrameKind::HELLO).frames, 10U);
    EXPECT_EQ(Tx(1, FrameKind::RREP).frames, 0U);
}

TEST_F(RadioTest, AQuietRadioCountsNoMorePackets)
{
    m_stack.helloInterval = Seconds(0.1);
    BuildChain(2);
    At(1, [this] { Radio(1)->Quiesce(); });
    RunUntil(10);
    EXPECT_LE(Tx(1, FrameKind::HELLO)[TxEvent::OFFERED], 10U);
    EXPECT_EQ(Tx(1, FrameKind::HELLO)[TxEvent::QUEUE_DROP], 0U);
}

TEST_F(RadioTest, ASearchThatEndsWithoutAReplyDoesNotAbsorbTheNext)
{
    BuildChain(2);
    Radio(2)->SetEnabled(false);
    ReportAt(1, 1, 2);
    At(1.5, [this] { Radio(2)->SetEnabled(true); });
    ReportAt(2, 2, 1); // This flood gives node 1 its route
    ReportAt(100, 1, 2);
    RunUntil(102);
    const Statistics statistics = m_statistics->Collect();
    EXPECT_EQ(statistics.ReportsDelivered(), 3U);
    ASSERT_EQ(statistics.discoveries.size(), 3U);
    EXPECT_FALSE(statistics.discoveries[0].latency);
    EXPECT_LT(statistics.discoveries[2].latency.value(), Seconds(1));
}

TEST_F(RadioTest, ARepeatedRequestBelongsToItsSearch)
{
    m_stack.expandingRing = true;
    BuildChain(6);
    ReportAt(1, 1, 6);
    RunUntil(10);
    const auto discoveries = m_statistics->Collect().discoveries;
    ASSERT_EQ(discoveries.size(), 1U);
    EXPECT_EQ(discoveries[0].requests, 3U); // Rings of 1, 3 and 5 hops
}

TEST_F(RadioTest, AHelloOverAOneWayLinkGivesNoRoute)
{
    m_stack.helloInterval = Seconds(1);
    BuildChain(3);
    Link(1, 3, -98);
    Radio(1)->SetTxPower(0);
    Radio(1)->AddLouderPeer(3, 15);
    ReportAt(3.5, 1, 3);
    RunUntil(6);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
    EXPECT_EQ(Tx(2, FrameKind::DATA)[TxEvent::COMPLETED], 1U);
}

class DeadHopTest : public RadioTest, public testing::WithParamInterface<bool>
{
};

TEST_P(DeadHopTest, TrafficGoesRoundADeadHopOnlyWithFeedback)
{
    // 1 - 2 - 3 - 4, where 5 can stand in for 3 once it is on.
    BuildChain(5);
    Link(2, 5, -80);
    Radio(5)->SetEnabled(false);
    Radio(2)->SetAttribute("LinkFeedback", BooleanValue(GetParam()));
    for (int i = 0; i < 10; ++i)
    {
        ReportAt(1 + 0.5 * i, 1, 4);
    }
    At(1.9, [this] {
        Radio(3)->SetEnabled(false);
        Radio(5)->SetEnabled(true);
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
    Radio(4)->SetEnabled(false);
    Radio(1)->SetAttribute("LinkFeedback", BooleanValue(GetParam()));
    At(1, [this] { FindApplication<ReportApplication>(m_nodes.Get(2))->Report("10.1.9.9"); });
    At(1.4, [this] { Radio(2)->SetEnabled(false); });
    At(4, [this] { Radio(4)->SetEnabled(true); });
    for (double time : {2.0, 4.5, 7.0})
    {
        ReportAt(time, 1, 3);
    }
    RunUntil(9.4);
    EXPECT_EQ(Tx(1, FrameKind::DATA).arpDrops, GetParam() ? 1U : 3U);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), GetParam() ? 2U : 0U);
}

INSTANTIATE_TEST_SUITE_P(Feedback, DeadHopTest, testing::Bool());

} // namespace

} // namespace ns3::orchard
