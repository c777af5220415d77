// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/mac/orchard-windowed-mac.h"
#include "testbed.h"

#include "ns3/orchard-report-application.h"

#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

/** Node 1 reports to node 3 by way of node 2. Its first report finds the route. */
class FateTest : public Testbed
{
  protected:
    void Start()
    {
        BuildChain(3);
        ReportAt(1, 1, 3);
        RunUntil(2);
        ASSERT_EQ(LastFate(), "arrived");
    }

    std::string LastFate() const
    {
        return REPORT_FATE_NAMES[static_cast<size_t>(m_statistics->Collect().reports.back().fate)];
    }

    std::string FateOfAnother()
    {
        ReportAt(2.5, 1, 3);
        RunUntil(30);
        return LastFate();
    }
};

TEST_F(FateTest, NoRoute)
{
    Build(3);
    EXPECT_EQ(FateOfAnother(), "no_route");
}

TEST_F(FateTest, NoAckAtARelay)
{
    Start();
    Link(2, 3, -200);
    EXPECT_EQ(FateOfAnother(), "no_ack");
}

TEST_F(FateTest, ALostAckLosesNoReport)
{
    Start();
    m_loss->SetLoss(m_nodes.Get(1)->GetObject<MobilityModel>(),
                    m_nodes.Get(0)->GetObject<MobilityModel>(),
                    300,
                    false);
    Radio(3)->GetRadio().SetEnabled(false);
    EXPECT_EQ(FateOfAnother(), "radio_off");
    EXPECT_EQ(Tx(1, FrameKind::DATA)[TxEvent::NO_ACK], 1U);
}

TEST_F(FateTest, ASleepingNextHop)
{
    Start();
    Radio(2)->GetObject<WindowedMac>()->SetDuty(WindowedMac::Duty::ASLEEP);
    EXPECT_EQ(FateOfAnother(), "asleep");
}

TEST_F(FateTest, AFullQueueAndOneThatIsNeverServed)
{
    m_stack.SetDeviceAttribute("QueueLimit", UintegerValue(1));
    Start();
    Radio(1)->GetObject<WindowedMac>()->SetDuty(WindowedMac::Duty::LISTENING);
    ReportAt(2.4, 1, 3);
    EXPECT_EQ(FateOfAnother(), "queue");
    EXPECT_EQ(m_statistics->Collect().reports.at(1).fate, ReportFate::UNFINISHED);
}

TEST_F(FateTest, ABusyChannel)
{
    m_stack.SetDeviceAttribute("MaxBackoffs", UintegerValue(0));
    m_stack.SetDeviceAttribute("Compress", BooleanValue(true));
    Build(3);
    Link(1, 3, -80);
    Link(1, 2, -80);
    ReportAt(1, 1, 3);
    SendAt(2.499, 2);
    EXPECT_EQ(FateOfAnother(), "busy_channel");
}

TEST_F(FateTest, NoAnswerToArp)
{
    Start();
    Radio(1)->GetArpCache()->Flush();
    Link(1, 2, -200);
    EXPECT_EQ(FateOfAnother(), "arp");
}

TEST_F(FateTest, ALossThatNoAckTellsOf)
{
    Start();
    Config::Set("/NodeList/0/DeviceList/0/UseAcks", BooleanValue(false));
    Link(1, 2, -200);
    EXPECT_EQ(FateOfAnother(), "false_ack");
}

} // namespace

} // namespace ns3::orchard
