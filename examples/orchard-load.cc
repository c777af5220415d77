// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * How much can one sink take? Twenty sensors that all hear one another report to it at Poisson
 * times, ever more often, under two settings of CSMA/CA. The table is printed, and load.csv has
 * every column.
 */

#include "ns3/orchard-module.h"

#include "ns3/boolean.h"
#include "ns3/config.h"

#include <cstdio>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

struct Csma
{
    const char* name;
    unsigned minBe;
    unsigned maxBe;
    unsigned maxBackoffs;
};

/** The standard's defaults, and a MAC that waits about four times as long and tries once more. */
constexpr Csma SETTINGS[] = {{"standard", 3, 5, 4}, {"patient", 5, 8, 5}};

/** Reports a second, from all sensors together. */
constexpr double LOADS[] = {25, 50, 100, 150, 200, 250, 300, 400, 600, 800};

Settings
OneHop()
{
    Settings settings;
    settings.hectares = 0.04;
    settings.density = 500;
    settings.landmarks = 1;
    settings.estimator = "none";
    settings.compress = true;
    settings.discoveries = 1;
    settings.traffic = "poisson";
    settings.duration = 20;
    return settings;
}

} // namespace

int
main(int argc, char* argv[])
{
    // The routing neither repeats a report nor gives up a link, so that the MAC alone decides.
    Config::SetDefault("ns3::orchard::AodvGate::SecondChances", BooleanValue(false));
    Config::SetDefault("ns3::orchard::AodvGate::LinkFeedback", BooleanValue(false));
    return RunProgram([&] {
        CommandLine commandLine(__FILE__);
        commandLine.Usage("Gives delivery, collisions and delay against the offered load.");
        Settings settings = ParseSettings(commandLine,
                                          {argv, argv + argc},
                                          OneHop(),
                                          {"period",
                                           "minBe",
                                           "maxBe",
                                           "maxBackoffs",
                                           "routing",
                                           "pmfId",
                                           "pcap",
                                           "netanim",
                                           "quiet",
                                           "frameLog",
                                           "sniffer"});
        settings.period = 1;
        const Plan field(settings);
        const std::filesystem::path folder = settings.outputDir;
        PrepareOutputFolder("--outputDir", folder, {"load.csv"}, field.GetInputs());
        RequireOwnFile("--outputDir", folder / "load.csv", "orchard_version");

        std::puts("CSMA/CA   offered/s  delivered/s  delivery  collisions  median delay (ms)  95th "
                  "percentile");
        std::vector<CsvRow> rows;
        for (const Csma& csma : SETTINGS)
        {
            settings.minBe = csma.minBe;
            settings.maxBe = csma.maxBe;
            settings.maxBackoffs = csma.maxBackoffs;
            for (const double load : LOADS)
            {
                settings.period = field.configuration.sensorCount / load;
                const Plan plan(settings);
                const Results results = Simulate(plan);
                const Measures& measures = results.measures;
                std::printf("%-8s %10.1f %12.1f %9.3f %11.3f %18.1f %16.1f\n",
                            csma.name,
                            measures.offeredPerSecond.value_or(NAN),
                            measures.deliveredPerSecond.value_or(NAN),
                            measures.deliveryRatio.value_or(NAN),
                            measures.collisionRatio.value_or(NAN),
                            1000 * measures.medianDelay.value_or(NAN),
                            1000 * measures.delay95.value_or(NAN));
                rows.push_back(
                    Summarize(plan, results).Text("csma", csma.name).Number("load", load, 0));
            }
        }
        WriteWholeFile(folder / "load.csv", ToCsv(rows));
    });
}
