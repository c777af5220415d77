// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * What does the farmhouse's Wi-Fi do to the orchard? A camera beside the field streams to the house
 * on Wi-Fi channel 6, and the same orchard runs on each IEEE 802.15.4 channel in turn.
 *
 *     802.15.4   11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26
 *     Wi-Fi                    |---- 6 ----|
 */

#include "farmhouse.h"

#include "ns3/orchard-module.h"

#include "ns3/core-module.h"
#include "ns3/wifi-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** Prints the row of one run. */
void
Run(unsigned radioChannel, double hectares, unsigned discoveries, double megabits)
{
    DeploymentHelper layout;
    layout.field = Field::Square(hectares);
    const Deployment deployment = layout.Generate();
    const NodeContainer nodes = CreateNodes(deployment);
    StackHelper stack;
    stack.SetDeviceAttribute("ChannelNumber", UintegerValue(radioChannel));
    stack.Install(nodes, deployment);
    const auto applications = LocalizationHelper(deployment.Configure()).Install(nodes);
    ReportHelper(nodes, deployment).Schedule(discoveries, Seconds(25), Seconds(25));
    const auto ledgers = CreateObject<StatisticsHelper>();
    ledgers->Install(nodes);
    if (megabits > 0)
    {
        const auto [low, high] = deployment.field.GetBounds();
        AddWifi(stack.GetChannel(), {high.x + 10, (low.y + high.y) / 2}, megabits, MilliSeconds(1));
    }

    Simulator::Stop(Seconds(25 * discoveries + 15));
    Simulator::Run();
    std::vector<Estimate> estimates;
    for (uint32_t i = 0; i < applications.GetN(); ++i)
    {
        estimates.push_back(
            DynamicCast<LocalizationApplication>(applications.Get(i))->GetEstimate());
    }
    const Statistics statistics = ledgers->Collect();
    const RxLedger rx = statistics.TotalRx();
    std::cout << radioChannel << ',' << megabits << ','
              << FormatNumber(1 - 1.0 * rx[RxOutcome::RECEIVED] / rx.audible, 3) << ','
              << statistics.TotalTx()[TxEvent::CCA_FAILURE] << ',' << statistics.ReportsSent()
              << ',' << statistics.ReportsDelivered() << ','
              << FormatNumber(Accuracy::Of(deployment, estimates).Drms2(), 1) << std::endl;
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    double hectares = 3;
    unsigned discoveries = 6;
    double megabits = 2;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("hectares", "Area of the square field", hectares);
    commandLine.AddValue("discoveries", "Reports, each of which starts a flood", discoveries);
    commandLine.AddValue("megabits", "What the camera sends in a second, at a rate of 6", megabits);
    commandLine.Parse(argc, argv);
    NS_ABORT_MSG_UNLESS(hectares >= 0.2 && hectares <= 20, "--hectares must be from 0.2 to 20");
    NS_ABORT_MSG_UNLESS(discoveries >= 1 && discoveries <= 100,
                        "--discoveries must be from 1 to 100");
    NS_ABORT_MSG_UNLESS(megabits >= 0.01 && megabits <= 6, "--megabits must be from 0.01 to 6");

    std::cout
        << "channel,wifi_mbps,loss_share,cca_failures,reports_sent,reports_delivered,drms2_m\n";
    Run(11, hectares, discoveries, 0);
    for (unsigned channel = 11; channel <= 26; ++channel)
    {
        Run(channel, hectares, discoveries, megabits);
    }
    return 0;
}
