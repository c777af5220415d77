// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-energy-helper.h"
#include "ns3/orchard-radio.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <random>

namespace ns3::orchard
{

namespace
{

using Outcomes =
    decltype(RxLedger::outcomes); // Received, locked, interference, not listening, noise
using ReceptionTest = Testbed;

TEST_F(ReceptionTest, ALoneFrameIsReceivedWithItsPowerInWholeDbm)
{
    Build(3);
    Link(1, 2, -80.4);
    Link(1, 3, -80.6);
    SendAt(1, 1);
    RunUntil(2);
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{1, 0, 0, 0, 0}));
    EXPECT_EQ(Rx(2).captured, 0U);
    const auto heard = m_statistics->Collect().heard;
    ASSERT_EQ(heard.size(), 2U);
    EXPECT_EQ(heard[0].rssiDbm, -80);
    EXPECT_EQ(heard[1].rssiDbm, -81);
}

TEST_F(ReceptionTest, AStrongFrameCapturesTheReceiverFromAHiddenTerminal)
{
    Build(3);
    Link(1, 3, -80);
    Link(2, 3, -86);
    SendAt(1, 1);
    SendAt(1.001, 2);
    RunUntil(2);
    EXPECT_EQ(Rx(3).audible, 2U);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{1, 1, 0, 0, 0}));
    EXPECT_EQ(Rx(3).captured, 1U);
    EXPECT_EQ(Rx(3).hiddenTerminal, 1U);
    // Both together have -79 dBm: the RSSI is the frame's own.
    EXPECT_EQ(m_statistics->Collect().heard.at(0).rssiDbm, -80);
}

TEST_F(ReceptionTest, AStrongLatecomerCorruptsTheFirstFrameAndIsLostItself)
{
    Build(3);
    Link(1, 3, -90);
    Link(2, 3, -70);
    SendAt(1, 1);
    SendAt(1.001, 2);
    RunUntil(2);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{0, 1, 1, 0, 0}));
    EXPECT_EQ(Rx(3).captured, 0U);
    EXPECT_EQ(Rx(3).hiddenTerminal, 2U);
}

TEST_F(ReceptionTest, ALatecomerThatEndsFirstCorruptsAFrameExceptInTheStockPhy)
{
    Build(4);
    Radio(4)->GetRadio().SetAttribute("Phy", StringValue("stock"));
    for (NodeId receiver : {3, 4})
    {
        Link(1, receiver, -90);
        Link(2, receiver, -70);
    }
    SendAt(1, 1);
    SendAt(1.001, 2, BROADCAST, 28);
    RunUntil(2);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{0, 1, 1, 0, 0}));
    EXPECT_EQ(Rx(4).outcomes, (Outcomes{1, 1, 0, 0, 0}));
}

TEST_F(ReceptionTest, OnlyALatecomerOverTheCaptureMarginTakesTheReceiverOver)
{
    m_stack.SetDeviceAttribute("Capture", DoubleValue(9));
    Build(4);
    Link(1, 3, -90);
    Link(2, 3, -80.9);
    Link(1, 4, -90);
    Link(2, 4, -81.1);
    SendAt(1, 1);
    SendAt(1.001, 2);
    RunUntil(2);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{1, 0, 1, 0, 0}));
    EXPECT_EQ(m_statistics->Collect().heard.at(0).rssiDbm, -81);
    EXPECT_EQ(Rx(4).outcomes, (Outcomes{0, 1, 1, 0, 0}));
}

TEST_F(ReceptionTest, AReceptionInProgressMakesTheChannelBusyAtAnyCcaLevel)
{
    m_stack.SetDeviceAttribute("Cca", DoubleValue(-77));
    Build(3);
    Link(1, 2, -100);
    Link(1, 3, -112); // Too weak to lock on
    SendAt(1, 1);
    SendAt(1.001, 2);
    SendAt(1.001, 3);
    RunUntil(2);
    EXPECT_GT(Tx(2, FrameKind::ARP)[TxEvent::CCA_BUSY], 0U);
    EXPECT_EQ(Rx(2)[RxOutcome::RECEIVED], 1U);
    EXPECT_EQ(Tx(3, FrameKind::ARP)[TxEvent::CCA_BUSY], 0U);
}

TEST_F(ReceptionTest, OnRequestEnergyAloneMakesTheChannelBusy)
{
    m_stack.SetDeviceAttribute("CcaEnergyOnly", BooleanValue(true));
    m_stack.SetDeviceAttribute("Cca", DoubleValue(-77));
    Build(3);
    Link(1, 2, -76.9);
    Link(1, 3, -77.1);
    SendAt(1, 1);
    SendAt(1.001, 2);
    SendAt(1.001, 3);
    RunUntil(2);
    EXPECT_GT(Tx(2, FrameKind::ARP)[TxEvent::CCA_BUSY], 0U);
    EXPECT_EQ(Tx(3, FrameKind::ARP)[TxEvent::CCA_BUSY], 0U);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{0, 0, 0, 1, 0}));
}

TEST_F(ReceptionTest, LossesBehindAnInaudibleFrameAreCountedApart)
{
    Build(4);
    Link(1, 3, -105);
    Link(1, 4, -102);
    Link(2, 3, -80);
    Link(2, 4, -80);
    SendAt(1, 1);
    SendAt(1.001, 2);
    RunUntil(2);
    EXPECT_EQ(Rx(3)[RxOutcome::LOST_LOCKED] + Rx(4)[RxOutcome::LOST_LOCKED], 2U);
    EXPECT_EQ(Rx(3).lockedInaudible, 1U);
    EXPECT_EQ(Rx(4).lockedInaudible, 0U);
}

TEST_F(ReceptionTest, TheRegisterHasAFloorAndAStep)
{
    m_stack.SetDeviceAttribute("RssiFloor", DoubleValue(-91));
    m_stack.SetDeviceAttribute("RssiStep", UintegerValue(3));
    Build(3);
    Link(1, 2, -99);
    Link(1, 3, -80.8);
    SendAt(1, 1);
    RunUntil(2);
    EXPECT_EQ(m_statistics->Collect().heard.at(0).rssiDbm, -91);
    EXPECT_EQ(m_statistics->Collect().heard.at(1).rssiDbm, -82);
}

TEST_F(ReceptionTest, NetworksOnTwoChannelsDoNotMeet)
{
    Build(4);
    for (NodeId id : {3, 4})
    {
        Radio(id)->GetRadio().SetAttribute("ChannelNumber", UintegerValue(26));
        Link(1, id, -70);
        Link(2, id, -70);
    }
    Link(1, 2, -80);
    Link(3, 4, -85);
    SendAt(1, 1);
    SendAt(1.001, 3);
    RunUntil(2);
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{1, 0, 0, 0, 0}));
    EXPECT_EQ(Rx(4).outcomes, (Outcomes{1, 0, 0, 0, 0}));
    EXPECT_EQ(m_statistics->Collect().heard.at(1).rssiDbm, -85);
    EXPECT_EQ(Tx(3, FrameKind::ARP)[TxEvent::CCA_BUSY], 0U);
}

TEST_F(ReceptionTest, AFrameThatMeetsASleepingRadioHasItsPlaceAndTheRadioItsState)
{
    Build(2);
    Link(1, 2, -80);
    const auto energy = InstallEnergyModel(Radio(2));
    Radio(2)->GetRadio().GetMac().Follow({Seconds(0), Seconds(10), Seconds(1), MilliSeconds(100)});
    SendAt(5, 1);
    SendAt(5, 2); // It waits for the next window
    SendAt(10.9, 1);
    RunUntil(9);
    EXPECT_EQ(Rx(1).audible, 0U);
    RunUntil(15);
    EXPECT_EQ(Rx(1).outcomes, (Outcomes{1, 0, 0, 0, 0}));
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{1, 0, 0, 1, 0}));
    EXPECT_EQ(Rx(2).asleep, 1U);
    // Two windows and three guard times.
    EXPECT_NEAR(energy->GetTimeIn(RadioState::SLEEPING).GetSeconds(), 15 - 2.3, 1e-6);
    EXPECT_NEAR(energy->GetEnergyIn(RadioState::SLEEPING), 12.7 * 3 * 1.4e-6, 1e-10);
}

TEST_F(ReceptionTest, NeighborsThatSendTogetherAreDeafToEachOtherButNotHidden)
{
    Build(3);
    Link(1, 2, -70);
    Link(1, 3, -70);
    Link(2, 3, -90);
    SendAt(1, 1);
    SendAt(1.0001, 2); // Its assessment ends while the other is turning around
    RunUntil(2);
    EXPECT_EQ(Rx(1).outcomes, (Outcomes{0, 0, 0, 1, 0}));
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{0, 0, 0, 1, 0}));
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{1, 1, 0, 0, 0}));
    EXPECT_EQ(Rx(3).hiddenTerminal, 0U);
}

TEST_F(ReceptionTest, AFrameUnderOneThatBeganWhileSendingIsLostToInterference)
{
    Build(3);
    Link(1, 3, -70);
    Link(2, 3, -90);
    SendAt(1, 3, BROADCAST, 28);
    SendAt(1.0001, 1);
    SendAt(1.0025, 2, BROADCAST, 28);
    RunUntil(2);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{0, 0, 1, 1, 0}));
}

TEST_F(ReceptionTest, OnePercentOfTheStandardsTestFramesAreLostAtTheSensitivity)
{
    // IEEE 802.15.4 defines the sensitivity by 20-byte PSDUs.
    constexpr unsigned FRAMES = 6000;
    Build(2);
    Link(1, 2, -103);
    for (unsigned i = 0; i < FRAMES; ++i)
    {
        SendAt(1 + 0.005 * i, 1, BROADCAST, 8);
    }
    RunUntil(32);
    ASSERT_EQ(Tx(1, FrameKind::ARP).airBytes, FRAMES * (20 + PHY_BYTES));
    const RxLedger rx = Rx(2);
    EXPECT_EQ(rx[RxOutcome::RECEIVED] + rx[RxOutcome::LOST_NOISE], FRAMES);
    EXPECT_NEAR(1.0 * rx[RxOutcome::LOST_NOISE] / FRAMES, 0.01, 0.005);
}

TEST_F(ReceptionTest, FramesDecodedBelowTheSensitivityAreCountedApart)
{
    Build(2);
    Link(1, 2, -104.5);
    for (int i = 0; i < 200; ++i)
    {
        SendAt(1 + 0.01 * i, 1, BROADCAST, 28);
    }
    RunUntil(4);
    EXPECT_EQ(Rx(2).audible, 0U);
    EXPECT_EQ(Rx(2).outcomes, Outcomes{});
    EXPECT_GT(Rx(2).belowSensitivity, 50U);
    EXPECT_LT(Rx(2).belowSensitivity, 190U);
    EXPECT_EQ(m_statistics->Collect().heard.at(0).frames, Rx(2).belowSensitivity);
}

TEST_F(ReceptionTest, ARadioThatIsOffNeitherHearsNorSendsAndCanComeBack)
{
    Build(2);
    Link(1, 2, -80);
    SendAt(1, 1, 2);
    At(1.002, [this] { Radio(2)->GetRadio().SetEnabled(false); }); // In the middle of that frame
    SendAt(2, 2);
    At(3, [this] { Radio(2)->GetRadio().SetEnabled(true); });
    SendAt(4, 1, 2);
    RunUntil(5);
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{1, 0, 0, 4, 0}));
    EXPECT_EQ(Rx(1).audible, 1U);
    EXPECT_EQ(Tx(2, FrameKind::ACK).frames, 1U);
    EXPECT_EQ(Tx(2, FrameKind::ARP)[TxEvent::OFF_DROP], 1U);
    EXPECT_EQ(Tx(1, FrameKind::ARP)[TxEvent::NO_ACK], 1U);
    EXPECT_EQ(Tx(1, FrameKind::ARP).retries, 3U);
}

// Weak frames between sendings are what leaves the PHY of ns-3.47 and later stuck.
TEST_F(ReceptionTest, NoReceptionOutlastsTheLongestFrameInRandomTraffic)
{
    constexpr NodeId NODES = 12;
    std::mt19937 random(1);
    Build(NODES);
    std::vector<std::optional<Time>> since(NODES + 1);
    Time longest;
    for (NodeId id = 1; id <= NODES; ++id)
    {
        Radio(id)->GetRadio().SetAttribute("Phy", StringValue(id % 2 == 0 ? "exact" : "stock"));
        for (NodeId other = 1; other < id; ++other)
        {
            Link(id, other, -112 + 0.1 * (random() % 200));
        }
        Listen<RadioState>(&Radio(id)->GetRadio(), "RadioState", [&, id](RadioState state) {
            longest = std::max(longest, Simulator::Now() - since[id].value_or(Simulator::Now()));
            since[id] =
                state == RadioState::RECEIVING ? std::optional(Simulator::Now()) : std::nullopt;
        });
    }
    for (int i = 0; i < 5000; ++i)
    {
        SendAt(1 + 1e-6 * (random() % 10000000),
               1 + random() % NODES,
               i % 2 == 0 ? BROADCAST : 1 + random() % NODES,
               28 + random() % 86);
    }
    RunUntil(20);
    EXPECT_GT(longest, MilliSeconds(4));
    EXPECT_LE(longest, Airtime(PHY_BYTES + MAX_FRAME_BYTES));
    EXPECT_EQ(std::count(since.begin(), since.end(), std::nullopt), NODES + 1);
    EXPECT_EQ(m_statistics->Collect().TotalRx().InFlight(), 0);
}

TEST_F(ReceptionTest, TheIdealLinkHasNoCollisionsAndAHardRange)
{
    m_stack = {};
    m_stack.SetMac("ideal");
    m_deployment.sites = {{"", false, Point{0, 0}},
                          {"", false, Point{119, 0}},
                          {"", false, Point{240, 0}},
                          {"", true, Point{-219, 0}, LANDMARK_HEIGHT}};
    Build(4);
    for (NodeId id = 1; id <= 4; ++id)
    {
        SendAt(1, id);
    }
    RunUntil(2);
    EXPECT_EQ(Rx(1).outcomes, (Outcomes{2, 0, 0, 0, 0}));
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{1, 0, 0, 0, 0}));
    EXPECT_EQ(Rx(3).audible, 0U);
    EXPECT_EQ(Rx(4).outcomes, (Outcomes{1, 0, 0, 0, 0}));
}

} // namespace

} // namespace ns3::orchard
