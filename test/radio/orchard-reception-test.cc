// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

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

// The manual's Limitations state this of the stock PHY.
TEST_F(ReceptionTest, ALatecomerThatEndsFirstDoesNoHarm)
{
    Build(3);
    Link(1, 3, -90);
    Link(2, 3, -70);
    SendAt(1, 1);
    SendAt(1.001, 2, BROADCAST, 28);
    RunUntil(2);
    EXPECT_EQ(Rx(3).outcomes, (Outcomes{1, 1, 0, 0, 0}));
    EXPECT_EQ(Rx(3).captured, 1U);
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
    At(1.002, [this] { Radio(2)->SetEnabled(false); }); // In the middle of that frame
    SendAt(2, 2);
    At(3, [this] { Radio(2)->SetEnabled(true); });
    SendAt(4, 1, 2);
    RunUntil(5);
    EXPECT_EQ(Rx(2).outcomes, (Outcomes{1, 0, 0, 4, 0}));
    EXPECT_EQ(Rx(1).audible, 1U);
    EXPECT_EQ(Tx(2, FrameKind::ACK).frames, 1U);
    EXPECT_EQ(Tx(2, FrameKind::ARP)[TxEvent::OFF_DROP], 1U);
    EXPECT_EQ(Tx(1, FrameKind::ARP)[TxEvent::NO_ACK], 1U);
    EXPECT_EQ(Tx(1, FrameKind::ARP).retries, 3U);
}

TEST_F(ReceptionTest, TheIdealLinkHasNoCollisionsAndAHardRange)
{
    m_stack.ideal = true;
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
