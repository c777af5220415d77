// SPDX-License-Identifier: GPL-2.0-only

// The ledgers, the energy model and localization on a stock 6LoWPAN network, without AODV.
// RadioHelper stands where LrWpanHelper would, and the rest is as in any ns-3 script.

#include "ns3/orchard-module.h"

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/sixlowpan-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    DeploymentHelper layout;
    layout.field = Field::Square(1); // Small enough to need no routing
    const Deployment deployment = layout.Generate();
    const NodeContainer nodes = CreateNodes(deployment);

    const NetDeviceContainer radios = RadioHelper().Install(nodes, deployment);
    InternetStackHelper().Install(nodes);
    const auto addresses =
        Ipv6AddressHelper("2001:db8::", Ipv6Prefix(64)).Assign(SixLowPanHelper().Install(radios));

    // Each sensor sends 20 datagrams, of two fragments each, to the first landmark.
    PacketSinkHelper sinks("ns3::UdpSocketFactory", Inet6SocketAddress(Ipv6Address::GetAny(), 9));
    const auto sink = DynamicCast<PacketSink>(sinks.Install(nodes.Get(0)).Get(0));
    UdpClientHelper client(addresses.GetAddress(0, 1), 9);
    client.SetAttribute("PacketSize", UintegerValue(100));
    client.SetAttribute("MaxPackets", UintegerValue(20));
    client.SetAttribute("Interval", TimeValue(Seconds(10)));
    for (size_t i : deployment.Sensors())
    {
        client.Install(nodes.Get(i)).Start(Seconds(5 + 0.3 * i));
    }

    LocalizationHelper localization(deployment.Configure());
    localization.SetAttribute("Carrier", StringValue("beacons"));
    localization.Install(nodes);
    const auto energy = InstallEnergyModel(radios.Get(0));
    const auto ledgers = CreateObject<StatisticsHelper>();
    ledgers->Install(radios);

    Simulator::Stop(Seconds(300));
    Simulator::Run();

    const Statistics statistics = ledgers->Collect();
    std::cout << "datagrams arrived: " << sink->GetTotalRx() / 100 << '\n';
    for (FrameKind kind : {FrameKind::DATA, FrameKind::CONTROL, FrameKind::BEACON, FrameKind::ACK})
    {
        std::cout << FRAME_KIND_NAMES[static_cast<size_t>(kind)]
                  << " frames: " << statistics.TotalTx(kind).frames << '\n';
    }
    for (size_t i = 0; i < RX_OUTCOME_NAMES.size(); ++i)
    {
        std::cout << RX_OUTCOME_NAMES[i] << ": " << statistics.TotalRx().outcomes[i] << '\n';
    }
    const auto last = FindApplication<LocalizationApplication>(nodes.Get(nodes.GetN() - 1));
    std::cout << "joules at the landmark: " << energy->GetTotalEnergyConsumption() << '\n'
              << "meters that the last sensor is off: "
              << Distance(last->GetEstimate().position, *deployment.sites.back().position) << '\n';
    Simulator::Destroy();
    return 0;
}
