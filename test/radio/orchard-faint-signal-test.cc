// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

namespace ns3::orchard
{

namespace
{

/** Node 1 listens, node 2 is its neighbor, and the others are too faint to lock on. */
class FaintSignalTest : public Testbed
{
  protected:
    /** Each brings a quarter of the sensitivity. */
    void BuildWithFaint(NodeId count)
    {
        Build(2 + count);
        for (NodeId id = 3; id < 3 + count; ++id)
        {
            Link(id, 1, -109);
        }
    }

    /** For 3.8 ms. */
    void AllFaintSendAt(double seconds)
    {
        for (uint32_t id = 3; id <= m_nodes.GetN(); ++id)
        {
            SendAt(seconds, id);
        }
    }

    uint64_t BusyAssessments() const
    {
        return Tx(1, FrameKind::ARP)[TxEvent::CCA_BUSY];
    }
};

// Eight of them take the SINR of a frame at -101 dBm from 2.4 dB to -2.6 dB.
TEST_F(FaintSignalTest, ThoseThatBeganEarlierStillCorruptAFrame)
{
    BuildWithFaint(8);
    Link(2, 1, -101);
    AllFaintSendAt(1);
    SendAt(1.0001, 2, BROADCAST, 90);
    RunUntil(2);
    EXPECT_EQ(Rx(1).audible, 1U);
    EXPECT_EQ(Rx(1)[RxOutcome::LOST_INTERFERENCE], 1U);
    EXPECT_EQ(Rx(1).hiddenTerminal, 1U);
}

TEST_F(FaintSignalTest, SoDoThoseThatBeginLater)
{
    BuildWithFaint(8);
    Link(2, 1, -101);
    SendAt(1, 2);
    AllFaintSendAt(1.0002);
    RunUntil(2);
    EXPECT_EQ(Rx(1)[RxOutcome::LOST_INTERFERENCE], 1U);
}

TEST_F(FaintSignalTest, TheyEndOnTime)
{
    BuildWithFaint(8);
    Link(2, 1, -101);
    AllFaintSendAt(1);
    SendAt(1.00377, 2, BROADCAST, 90); // They overlap its first two bits
    RunUntil(2);
    EXPECT_EQ(Rx(1)[RxOutcome::RECEIVED], 1U);
}

// Fifty of them make -92 dBm, which is over the threshold in every version of ns-3.
TEST_F(FaintSignalTest, TogetherTheyKeepTheChannelBusy)
{
    BuildWithFaint(50);
    AllFaintSendAt(1);
    SendAt(1.005, 1);
    RunUntil(2);
    EXPECT_EQ(BusyAssessments(), 0U);
    AllFaintSendAt(2.5);
    SendAt(2.501, 1);
    RunUntil(3);
    EXPECT_GT(BusyAssessments(), 0U);
}

// The noise is -103.41 dBm, and the stock PHY locks from 5 dB under it.
TEST_F(FaintSignalTest, TheWeakestFrameThatThePhyLocksOnIsNotSetAside)
{
    Build(3);
    Link(2, 1, -80);
    Link(3, 1, -108.45);
    SendAt(1, 3);
    SendAt(1.001, 2);
    RunUntil(2);
    EXPECT_EQ(Rx(1)[RxOutcome::RECEIVED], 1U);
    Link(3, 1, -108.37);
    SendAt(2.5, 3);
    SendAt(2.501, 2);
    RunUntil(3);
    EXPECT_EQ(Rx(1)[RxOutcome::LOST_LOCKED], 1U);
}

} // namespace

} // namespace ns3::orchard
