// SPDX-License-Identifier: GPL-2.0-only

/** @file A user's own program, which test_own_program.py compiles against the public headers. */

#include "ns3/orchard-module.h"

#include <fstream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** Three reports in quick succession at the start of each slot. */
struct Bursts : Traffic
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("Bursts").SetParent<Traffic>().AddConstructor<Bursts>();
        return tid;
    }

    Time GetTime(const Turn& turn, UniformRandomVariable& /* random */) override
    {
        return turn.slot + turn.period * (turn.count / 3) + MilliSeconds(20 * (turn.count % 3));
    }
};

/** A run from the helpers alone, which writes its ledgers to a folder. */
void
RunScript(const std::string& folder)
{
    DeploymentHelper layout;
    layout.field = Field::Square(2);
    const Deployment deployment = layout.Generate();
    const NodeContainer nodes = CreateNodes(deployment);
    StackHelper().Install(nodes, deployment);
    ReportHelper(nodes, deployment).ScheduleAlarm(Seconds(1));
    const auto ledgers = CreateObject<StatisticsHelper>();
    ledgers->Install(nodes);
    ledgers->EnableFrameLog(folder);
    Simulator::Stop(Seconds(30));
    Simulator::Run();
    ledgers->Collect().Write(folder);
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    if (argc == 3 && std::string(argv[1]) == "script")
    {
        RunScript(argv[2]);
        return 0;
    }
    Bursts::GetTypeId();
    double valves = 0;
    std::string column = "valve_balance";
    std::string offsetFile = "none";
    CommandLine commandLine;
    commandLine.AddValue("valves", "Seconds between the commands for each sensor", valves);
    commandLine.AddValue("column", "The name of the added column", column);
    commandLine.AddValue("offset-file", "Holds a number to add to that column", offsetFile);
    return RunScenario(commandLine, {argv, argv + argc}, [&](Scene& scene) {
        if (valves > 0)
        {
            scene.reports.ScheduleTraffic(ReportKind::COMMAND,
                                          "random",
                                          Seconds(valves),
                                          scene.from,
                                          scene.until);
        }
        double offset = 0;
        std::ifstream(offsetFile) >> offset;
        scene.AddColumn(column, [offset, nodes = scene.nodes](const Results& results) {
            const Delivery commands = results.statistics.GetDelivery(ReportKind::COMMAND);
            return offset + commands.GetSent() - nodes.GetN();
        });
    });
}
