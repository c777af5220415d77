// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Which nodes should pass a route request on? One deployment runs under each forwarding policy,
 * yours too if you define it in this file. The table is printed, and flooding.csv has every column.
 */

#include "ns3/orchard-module.h"

#include <cstdio>

using namespace ns3;
using namespace ns3::orchard;

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        CommandLine commandLine(__FILE__);
        commandLine.Usage("Compares the forwarding policies on one deployment.");
        Settings settings;
        settings.discoveries = 60;
        settings = ParseSettings(commandLine,
                                 {argv, argv + argc},
                                 settings,
                                 {"forwarding",
                                  "forwardingLevel",
                                  "aodv",
                                  "routing",
                                  "pmfId",
                                  "timelineFrames",
                                  "pcap",
                                  "netanim",
                                  "quiet",
                                  "frameLog",
                                  "sniffer"});
        std::vector<Plan> plans{Plan(settings)};
        for (const auto& [name, type] : ForwardingPolicy::GetTypes())
        {
            settings.forwarding = name;
            if (name != "flood")
            {
                plans.emplace_back(settings);
            }
        }
        const std::filesystem::path folder = settings.outputDir;
        PrepareOutputFolder("--outputDir", folder, {"flooding.csv"}, plans.front().GetInputs());

        std::puts("policy       RREQs  suppressed  nodes reached  reports  air bytes  2DRMS (m)");
        std::vector<CsvRow> rows;
        for (const Plan& plan : plans)
        {
            const Results results = Simulate(plan);
            const Statistics& counts = results.statistics;
            double reached = 0;
            for (const FloodRecord& flood : counts.floods)
            {
                reached += 1.0 * flood.reached / counts.nodes.size() / counts.floods.size();
            }
            std::printf("%-10s %7.0f %11.0f %13.1f%% %4zu/%-3zu %10.0f %10s\n",
                        plan.settings.forwarding.c_str(),
                        1.0 * counts.TotalTx(FrameKind::RREQ).frames,
                        1.0 * counts.CountSuppressed(),
                        100 * reached,
                        counts.ReportsDelivered(),
                        counts.ReportsSent(),
                        1.0 * counts.TotalTx().airBytes,
                        FormatNumber(results.accuracy.Drms2(), 1).c_str());
            rows.push_back(Summarize(plan, results).Number("reached", reached, 4));
        }
        WriteWholeFile(folder / "flooding.csv", ToCsv(rows));
    });
}
