// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * What does localization cost the network, and what do collisions cost localization?
 *
 * One deployment, one channel and one schedule of reports run over three links, each without an
 * extension and with each estimator. Two more runs put the beliefs in beacons and in the slots
 * of the paper's TDMA. The table is printed, and collisions.csv has every column.
 *
 *     A ----> R <---- B     A and B forward the same RREQ within stock AODV's 10 ms,
 *                           and R loses one of them or both.
 */

#include "ns3/orchard-comparison.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-output-folder.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        CommandLine commandLine(__FILE__);
        commandLine.Usage("Compares links and estimators on one deployment.");
        const Settings settings = ParseSettings(commandLine,
                                                {argv, argv + argc},
                                                {},
                                                {"estimator",
                                                 "link",
                                                 "codec",
                                                 "pmfId",
                                                 "timelineFrames",
                                                 "pcap",
                                                 "netanim",
                                                 "frameLog",
                                                 "sniffer",
                                                 "quiet",

                                                 "carrier"});
        const std::vector<Plan> plans = PlanComparison(settings);
        const std::filesystem::path folder = settings.outputDir;
        PrepareOutputFolder("--outputDir", folder, {"collisions.csv"}, plans.front().GetInputs());
        RequireOwnFile("--outputDir", folder / "collisions.csv", "orchard_version");
        WriteWholeFile(folder / "collisions.csv", Compare(plans, std::cout));
    });
}
