// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Which MAC suits an orchard? One field with one sink runs on each, with steady reports, with an
 * alarm, and beside the farmhouse's Wi-Fi. The table is printed, and macs.csv has every column.
 */

#include "farmhouse.h"

#include "ns3/orchard-module.h"

#include "ns3/wifi-module.h"

#include <cstdio>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

struct Contender
{
    const char* name;
    const char* mac;
    const char* schedule = "orchestra";
    bool sleeps = false;
};

constexpr Contender CONTENDERS[] = {{"CSMA/CA, awake", "csma"},
                                    {"CSMA/CA, sleep window", "csma", "orchestra", true},
                                    {"low-power listening", "lpl"},
                                    {"TSCH, Orchestra", "tsch"},
                                    {"TSCH, minimal", "tsch", "minimal"}};

/** The alarm and the Wi-Fi start when the slowest network has formed. */
constexpr double EVENT_S = 1800;
constexpr double WIFI_S = 300;

void
StartCamera(Scene& scene)
{
    const Point sink = scene.deployment.sites[scene.deployment.Sinks().front()].position.value();
    AddWifi(scene.devices.Get(0)->GetChannel(), {sink.x - 30, sink.y}, 2, Seconds(EVENT_S));
}

/** Prints the row of one run, whose delays count from an event at a random time. */
CsvRow
Run(Settings settings, const std::string& trial, const Contender& contender)
{
    settings.mac = contender.mac;
    settings.schedule = contender.schedule;
    settings.sleep = contender.sleeps ? Settings::Optional() : 0;
    if (trial == "alarm")
    {
        settings.alarm = EVENT_S + *settings.period / 2;
        settings.duration = EVENT_S + 3 * *settings.period;
    }
    if (trial == "Wi-Fi")
    {
        settings.period = WIFI_S / 10;
        settings.duration = EVENT_S + WIFI_S;
        settings.radioChannel = settings.mac == "tsch" ? FIRST_CHANNEL : 17; // Under channel 6
    }
    const Plan plan(settings);
    const Results results = Simulate(plan, nullptr, trial == "Wi-Fi" ? StartCamera : Setup());

    size_t sent = 0;
    size_t arrived = 0;
    double seconds = 0;
    for (const Report& report : results.statistics.reports)
    {
        const bool counts = (trial != "alarm" || report.kind == ReportKind::ALARM) &&
                            (trial != "Wi-Fi" || report.sent >= Seconds(EVENT_S));
        sent += counts;
        arrived += counts && report.delay;
        seconds += counts ? report.delay.value_or(Time()).GetSeconds() : 0;
    }
    // A slotted report is due in its window, for which an event has to wait.
    const bool slotted = plan.settings.traffic == "slotted" && trial != "alarm";
    const double delay = seconds / arrived + (slotted ? results.measures.eventWait.value_or(0) : 0);
    const double delivery = 1.0 * arrived / sent;
    std::printf("%-7s %-22s %9.3f %15.3f", trial.c_str(), contender.name, delivery, delay);
    if (trial == "steady")
    {
        std::printf(" %15s %10s",
                    FormatNumber(results.lifetimeDays, 0).c_str(),
                    FormatNumber(results.accuracy.Drms2(), 1).c_str());
    }
    std::puts("");
    std::fflush(stdout);
    return Summarize(plan, results)
        .Text("trial", trial)
        .Text("contender", contender.name)
        .Number("trial_delivery", delivery, 6)
        .Number("trial_delay_s", delay, 6);
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Settings defaults;
        defaults.hectares = 6;
        defaults.txPower = 0;
        defaults.sinks = 1;
        defaults.routing = "tree";
        defaults.period = 900;
        defaults.duration = 86400;
        CommandLine commandLine(__FILE__);
        commandLine.Usage("Compares the MACs in delivery, delay, battery life and the map.");
        const Settings settings = ParseSettings(commandLine,
                                                {argv, argv + argc},
                                                defaults,
                                                {"mac",
                                                 "schedule",
                                                 "slotframe",
                                                 "wakeInterval",
                                                 "sleep",
                                                 "alarm",
                                                 "radioChannel",
                                                 "link",
                                                 "phy",
                                                 "channel",
                                                 "nodes",
                                                 "links",
                                                 "pmfId",
                                                 "pcap",
                                                 "netanim",
                                                 "quiet",
                                                 "frameLog",
                                                 "sniffer"});
        if (!settings.period)
        {
            throw std::invalid_argument("--period: this comparison needs one");
        }
        const std::filesystem::path folder = settings.outputDir;
        PrepareOutputFolder("--outputDir", folder, {"macs.csv"}, Plan(settings).GetInputs());
        RequireOwnFile("--outputDir", folder / "macs.csv", "orchard_version");

        std::puts(
            "trial   MAC                     delivery  mean delay (s)  battery (days)  2DRMS (m)");
        std::vector<CsvRow> rows;
        for (const char* trial : {"steady", "alarm", "Wi-Fi"})
        {
            for (const Contender& contender : CONTENDERS)
            {
                rows.push_back(Run(settings, trial, contender));
            }
        }
        WriteWholeFile(folder / "macs.csv", ToCsv(rows));
    });
}
