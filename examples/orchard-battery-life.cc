// SPDX-License-Identifier: GPL-2.0-only

// How many days of battery does localization cost? One sleeping network reports for a day: without
// localization, with beliefs on AODV, and with beliefs in beacons. battery.csv has every column.

#include "ns3/orchard-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Settings day;
        day.period = 900;
        day.duration = 86400;
        day.sleep = std::nullopt; // auto
        day.compress = true;
        CommandLine commandLine(__FILE__);
        commandLine.Usage("Compares the battery life with each carrier against no localization.");
        const Settings settings = ParseSettings(commandLine,
                                                {argv, argv + argc},
                                                day,
                                                {"routing",
                                                 "carrier",
                                                 "pmfId",
                                                 "timelineFrames",
                                                 "pcap",
                                                 "netanim",
                                                 "frameLog",
                                                 "sniffer",
                                                 "quiet"});

        std::vector<Settings> variants(3, settings);
        variants[0].estimator = "none";
        variants[0].tuning = "off";
        variants[2].carrier = "beacons";
        const std::vector<Plan> plans(variants.begin(), variants.end());
        const std::filesystem::path folder = settings.outputDir;
        PrepareOutputFolder("--outputDir", folder, {"battery.csv"}, plans[0].GetInputs());

        std::vector<CsvRow> rows;
        double without = 0;
        for (const Plan& plan : plans)
        {
            const Results results = Simulate(plan);
            const double days = results.lifetimeDays.value_or(NAN);
            if (rows.empty())
            {
                without = days;
                std::cout << "Without localization the worst sensor lasts " << FormatNumber(days, 1)
                          << " days.";
            }
            else
            {
                std::cout << "With the carrier " << plan.settings.carrier << " it lasts "
                          << FormatNumber(days, 1) << " days, a cost of "
                          << FormatNumber(without - days, 1) << ", and the 2DRMS is "
                          << FormatNumber(results.accuracy.Drms2(), 1) << " m.";
            }
            std::cout << std::endl;
            rows.push_back(Summarize(plan, results));
        }
        WriteWholeFile(folder / "battery.csv", ToCsv(rows));
    });
}
