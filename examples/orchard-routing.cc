// SPDX-License-Identifier: GPL-2.0-only

// AODV, OLSR and DSDV on the same fields: how many reports arrive, and what the routing costs.

#include "ns3/orchard-module.h"

#include "ns3/core-module.h"
#include "ns3/dsdv-module.h"
#include "ns3/olsr-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** Prints the row of one run. */
void
Compare(const std::string& protocol, double hectares)
{
    DeploymentHelper layout;
    layout.field = Field::Square(hectares);
    const Deployment deployment = layout.Generate();
    const NodeContainer nodes = CreateNodes(deployment);

    StackHelper stack;
    if (protocol == "olsr")
    {
        stack.SetRoutingHelper(OlsrHelper());
    }
    else if (protocol == "dsdv")
    {
        stack.SetRoutingHelper(DsdvHelper());
    }
    stack.Install(nodes, deployment);
    ReportHelper(nodes, deployment).Schedule(20, Seconds(40), Seconds(2));
    const auto ledgers = CreateObject<StatisticsHelper>();
    ledgers->Install(nodes);

    Simulator::Stop(Seconds(90));
    Simulator::Run();

    const Statistics statistics = ledgers->Collect();
    uint64_t routingBytes = 0;
    for (auto kind :
         {FrameKind::RREQ, FrameKind::RREP, FrameKind::HELLO, FrameKind::RERR, FrameKind::CONTROL})
    {
        routingBytes += statistics.TotalTx(kind).airBytes;
    }
    const RxLedger rx = statistics.TotalRx();
    std::cout << hectares << ',' << nodes.GetN() << ',' << protocol << ','
              << statistics.ReportsSent() << ',' << statistics.ReportsDelivered() << ','
              << routingBytes << ','
              << FormatNumber(1 - 1.0 * rx[RxOutcome::RECEIVED] / rx.audible, 3) << std::endl;
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    unsigned largest = 4;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("largest", "The field doubles from 1 ha up to so many hectares", largest);
    commandLine.Parse(argc, argv);
    NS_ABORT_MSG_IF(largest < 1 || largest > 1000, "--largest must be from 1 to 1000");

    std::cout
        << "hectares,nodes,protocol,reports_sent,reports_delivered,routing_bytes,loss_share\n";
    for (unsigned hectares = 1; hectares <= largest; hectares *= 2)
    {
        for (const char* protocol : {"aodv", "olsr", "dsdv"})
        {
            Compare(protocol, hectares);
        }
    }
    return 0;
}
