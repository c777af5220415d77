// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/aodv/orchard-aodv-messages.h"
#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "../../model/orchard-attributes.h"
#include "testbed.h"

#include "ns3/orchard-radio-helper.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <filesystem>
#include <fstream>

namespace ns3::orchard
{

namespace
{

class StackHelperTest : public SimulationTest
{
  protected:
    void Deploy(double hectares = 2)
    {
        DeploymentHelper layout;
        layout.field = Field::Square(hectares);
        m_deployment = layout.Generate();
        m_nodes = CreateNodes(m_deployment);
    }

    Ptr<RadioNetDevice> Device(uint32_t i) const
    {
        return RadioNetDevice::Of(m_nodes.Get(i));
    }

    std::string Aodv(uint32_t i, const std::string& name) const
    {
        return GetAttributeText(*m_nodes.Get(i)->GetObject<aodv::RoutingProtocol>(), name);
    }

    /** Three reports, and all that was counted. */
    Statistics Run()
    {
        const auto statistics = CreateObject<StatisticsHelper>();
        statistics->Install(m_nodes);
        LocalizationHelper(m_deployment.Configure()).Install(m_nodes);
        ReportHelper(m_nodes, m_deployment).Schedule(3, Seconds(20), Seconds(20));
        RunUntil(70);
        Statistics counted = statistics->Collect();
        Simulator::Destroy();
        return counted;
    }

    Deployment m_deployment;
    NodeContainer m_nodes;
};

TEST_F(StackHelperTest, NodeByNodeAndAfterDestroyGivesTheSameRunAsAllAtOnce)
{
    const StackHelper stack;
    Deploy();
    stack.Install(m_nodes);
    const Statistics together = Run();
    EXPECT_EQ(together.ReportsDelivered(), 3U);
    Deploy();
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        i % 2 == 0 ? stack.Install(m_nodes.Get(i)) : StackHelper().Install(m_nodes.Get(i));
    }
    EXPECT_EQ(Run().ToFiles(), together.ToFiles());
}

TEST_F(StackHelperTest, AssignStreamsDecidesTheRun)
{
    const auto run = [this](int64_t stream) {
        Deploy();
        StackHelper::AssignStreams(StackHelper().Install(m_nodes), stream);
        return Run().ToFiles();
    };
    EXPECT_EQ(run(5000), run(5000));
    EXPECT_NE(run(5000), run(6000));
}

TEST_F(StackHelperTest, ChosenDefaultsSurviveAndTheRestFollows)
{
    Config::SetDefault("ns3::orchard::Radio::Sensitivity", DoubleValue(-95));
    Config::SetDefault("ns3::orchard::Radio::TxPower", DoubleValue(3));
    Config::SetDefault("ns3::aodv::RoutingProtocol::TtlStart", UintegerValue(1)); // ns-3's own
    Config::SetDefault("ns3::ArpCache::MaxRetries", UintegerValue(2));
    Deploy();
    StackHelper().Install(m_nodes, m_deployment);
    Device(9)->GetArpCache()->SetAttribute("PendingQueueSize", UintegerValue(5));
    RunUntil(1);
    EXPECT_EQ(Device(9)->GetRadio().GetSensitivity(), -95);
    EXPECT_EQ(Device(9)->GetRadio().GetTxPower(), 3);
    EXPECT_EQ(Aodv(9, "TtlStart"), "1");
    EXPECT_EQ(Aodv(9, "DestinationOnly"), "true");
    EXPECT_EQ(GetAttributeText(*Device(9)->GetArpCache(), "MaxRetries"), "2");
    EXPECT_EQ(GetAttributeText(*Device(9)->GetArpCache(), "PendingQueueSize"), "5");
    EXPECT_EQ(GetAttributeText(*Device(9)->GetChannel(), "Cutoff"), "-108");
}

TEST_F(StackHelperTest, StockAodvAndAUsersOwnAreLeftAlone)
{
    Deploy();
    StackHelper stock;
    stock.stockAodv = true;
    stock.Install(m_nodes.Get(0));
    AodvHelper aodv;
    aodv.Set("RreqRetries", UintegerValue(4));
    StackHelper own;
    own.SetRoutingHelper(aodv);
    own.Install(m_nodes.Get(1));
    RunUntil(1);
    const auto fresh = CreateObject<aodv::RoutingProtocol>();
    for (const char* name : {"EnableHello", "TtlStart", "NetTraversalTime", "ActiveRouteTimeout"})
    {
        EXPECT_EQ(Aodv(0, name), GetAttributeText(*fresh, name));
        EXPECT_EQ(Aodv(1, name), GetAttributeText(*fresh, name));
    }
    EXPECT_EQ(Aodv(1, "RreqRetries"), "4");
    EXPECT_EQ(GetAttributeText(*Device(0)->GetArpCache(), "MaxRetries"), "3");
    fresh->Dispose();
}

TEST_F(StackHelperTest, AGatewayReachesAWiredHostAndALateNodeTheGateway)
{
    const NodeContainer server(1);
    Deploy();
    const StackHelper stack;
    stack.Install(m_nodes, m_deployment);
    EXPECT_EQ(Device(0)->GetId(), 1);
    InternetStackHelper().Install(server);
    const auto wire =
        Ipv4AddressHelper("10.1.1.0", "255.255.255.0")
            .Assign(SimpleNetDeviceHelper().Install(NodeContainer(server, m_nodes.Get(0))));

    const NodeContainer late(1);
    late.Get(0)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    const auto host = Socket::CreateSocket(server.Get(0), UdpSocketFactory::GetTypeId());
    host->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    const auto uplink = Socket::CreateSocket(m_nodes.Get(0), UdpSocketFactory::GetTypeId());
    std::vector<Ptr<ReportApplication>> applications;
    for (const auto& node : {m_nodes.Get(0), late.Get(0)})
    {
        applications.push_back(CreateObject<ReportApplication>());
        applications.back()->SetStartTime(Seconds(6));
        node->AddApplication(applications.back());
    }
    Listen<NodeId, uint32_t>(applications[0], "Received", [&](NodeId, uint32_t) {
        uplink->SendTo(Create<Packet>(7), 0, InetSocketAddress(wire.GetAddress(0), 9));
    });
    At(5, [&] { stack.Install(late); });
    At(7, [&] { applications[1]->Report(1); });
    RunUntil(12);
    EXPECT_EQ(host->GetRxAvailable(), 7U);
}

TEST_F(StackHelperTest, TracesHoldWhatTheLedgerCounts)
{
    const std::string prefix = testing::TempDir() + "orchard-trace";
    Deploy();
    StackHelper stack;
    const NetDeviceContainer devices = stack.Install(m_nodes);
    stack.EnablePcap(prefix + ".pcap", devices.Get(9), true, true);
    const NodeStatistics node = Run().nodes.at(10);
    uint64_t expected = node.rx[RxOutcome::RECEIVED] + node.rx.belowSensitivity;
    for (const TxLedger& tx : node.tx)
    {
        expected += tx.frames;
    }
    PcapFileWrapper file;
    file.Open(prefix + ".pcap", std::ios::in);
    uint64_t records = 0;
    for (Time time; file.Read(time);)
    {
        ++records;
    }
    EXPECT_EQ(records, expected);
    std::filesystem::remove(prefix + ".pcap");
}

TEST_F(StackHelperTest, AsciiTracesShowEachStep)
{
    // ns-3 can print packets only in a process that has made none yet.
    testing::FLAGS_gtest_death_test_style = "threadsafe";
    const auto trace = [this] {
        Deploy();
        StackHelper stack;
        stack.EnableAscii(Create<OutputStreamWrapper>(&std::cerr), stack.Install(m_nodes).Get(9));
        Run();
        std::_Exit(0);
    };
    EXPECT_EXIT(trace(),
                testing::ExitedWithCode(0),
                "r 0.02.*/NodeList/9/.*RSSI -.*\\+ 20.* rreq.*\nt 2");
}

TEST_F(StackHelperTest, LedgersThatStartInAFloodBalanceAndSeeLaterReports)
{
    Deploy();
    StackHelper().Install(m_nodes);
    At(1, [this] { Device(0)->GetNode()->GetObject<Transport>()->FormRoutes(0); });
    RunUntil(1.05);
    const auto statistics = CreateObject<StatisticsHelper>();
    statistics->Install(m_nodes);
    RunUntil(10);
    ReportHelper(m_nodes, m_deployment).Schedule(1, Seconds(20), Seconds(20));
    RunUntil(40);
    const Statistics counted = statistics->Collect();
    EXPECT_EQ(counted.ReportsDelivered(), 1U);
    EXPECT_EQ(counted.TotalTx().Pending(), 0);
    EXPECT_EQ(counted.TotalRx().InFlight(), 0);
}

TEST_F(StackHelperTest, APowerSetOnTheStockPhyIsKnownOnAStockChannel)
{
    Deploy();
    RadioHelper helper;
    helper.SetChannel(CreateObject<SingleModelSpectrumChannel>());
    const auto device = DynamicCast<compat::wpan::LrWpanNetDevice>(helper.Install(m_nodes).Get(0));
    device->GetPhy()->SetTxPowerSpectralDensity(
        compat::wpan::LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(-3, 11));
    At(1, [&] { device->Send(Create<Packet>(9), device->GetBroadcast(), 0); });
    RunUntil(2);
    EXPECT_NEAR(Radio::Of(m_nodes.Get(0))->GetTxPower(), -3, 1e-6);
}

TEST_F(StackHelperTest, MisuseSaysWhatToDo)
{
    Deploy();
    StackHelper stack;
    EXPECT_DEATH(CreateObject<StatisticsHelper>()->Install(m_nodes), "RadioHelper or StackHelper");
    const NetDeviceContainer devices = stack.Install(m_nodes.Get(0));
    EXPECT_DEATH(stack.Install(m_nodes), "has a radio already");
    EXPECT_DEATH(devices.Get(0)->Send(Create<Packet>(9), devices.Get(0)->GetBroadcast(), 0x86dd),
                 "RadioHelper");
    InternetStackHelper().Install(m_nodes.Get(1));
    EXPECT_DEATH(stack.Install(m_nodes.Get(1)), "has IPv4 already");
    stack.stockAodv = true;
    stack.SetDeviceAttribute("RoutingAid", BooleanValue(true));
    EXPECT_DEATH(stack.Install(m_nodes.Get(2)), "set only one");
    RadioHelper radios;
    radios.SetDeviceAttribute("Jitter", TimeValue());
    EXPECT_DEATH(radios.Install(m_nodes.Get(3)), "has an attribute Jitter");
}

} // namespace

} // namespace ns3::orchard
