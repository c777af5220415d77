// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-aodv-gate.h"
#include "ns3/orchard-frame.h"
#include "ns3/orchard-medium.h"

namespace ns3::orchard
{

namespace
{

using LegacyTest = Testbed;

TEST_F(LegacyTest, TheDevicesAttributesAndTracesAreItsRadiosAndItsGates)
{
    Config::SetDefault("ns3::orchard::RadioNetDevice::WeakLinkMargin", DoubleValue(9));
    BuildChain(2);
    DoubleValue margin;
    AodvGate::Of(*Radio(1)).GetAttribute("WeakLinkMargin", margin);
    EXPECT_EQ(margin.Get(), 9);
    Radio(1)->SetAttribute("TxPower", DoubleValue(10));
    EXPECT_EQ(Radio(1)->GetRadio().GetTxPower(), 10);
    std::vector<int> readings;
    Listen<NodeId, int>(Radio(2), "Rssi", [&](NodeId, int dbm) { readings.push_back(dbm); });
    SendAt(1, 1);
    RunUntil(2);
    EXPECT_EQ(readings, std::vector{-85});
}

TEST_F(LegacyTest, TheMediumKnowsItsRadios)
{
    BuildChain(3);
    EXPECT_EQ(Medium::Of(Radio(1)->GetChannel())->GetRadios().size(), 3U);
}

TEST_F(LegacyTest, AGlobalClassifierReachesEveryHelper)
{
    ClassifyDispatch(0x3e,
                     [](const uint8_t*, uint32_t, Frame& frame) { frame.kind = FrameKind::HELLO; });
    BuildChain(2);
    const uint8_t bytes[] = {0x3e, 1, 2};
    At(1, [&] { Radio(1)->GetRadio().Send({Create<Packet>(bytes, 3)}); });
    RunUntil(2);
    EXPECT_EQ(Tx(1, FrameKind::HELLO).frames, 1U);
}

} // namespace

} // namespace ns3::orchard
