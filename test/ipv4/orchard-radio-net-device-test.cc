// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-radio-net-device.h"

#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

using RadioTest = Testbed;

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

TEST_F(RadioTest, ARetransmittedFrameIsPassedUpOnce)
{
    BuildChain(2);
    Radio(2)->GetRadio().SetTxPower(-30); // Its ACKs do not arrive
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

TEST_F(RadioTest, ABusyChannelAndAFullQueueDropPackets)
{
    m_stack.SetDeviceAttribute("MaxBackoffs", UintegerValue(1));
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

TEST_F(RadioTest, AQuietRadioCountsNoMorePackets)
{
    SayHelloEvery(Seconds(0.1));
    BuildChain(2);
    At(1, [this] { Radio(1)->GetRadio().Quiesce(); });
    RunUntil(10);
    EXPECT_LE(Tx(1, FrameKind::HELLO)[TxEvent::OFFERED], 10U);
    EXPECT_EQ(Tx(1, FrameKind::HELLO)[TxEvent::QUEUE_DROP], 0U);
}

} // namespace

} // namespace ns3::orchard
