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

#include "../../helper/scenario/orchard-scenario.h"

#include "ns3/orchard-flags.h"
#include "ns3/orchard-output-folder.h"
#include "ns3/orchard-simulation.h"

#include <iomanip>
#include <iostream>
#include <utility>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

using Line = std::vector<std::string>;

void
Print(std::ostream& out, const Line& cells)
{
    out << std::left << std::setw(15) << cells[0] << std::setw(10) << cells[1] << std::right;
    for (size_t i = 2; i < cells.size(); ++i)
    {
        out << std::setw(10) << cells[i];
    }
    out << std::endl;
}

std::string
NameLink(const Plan& plan)
{
    if (plan.settings.carrier != "aodv")
    {
        return plan.settings.carrier;
    }
    if (plan.settings.link == "ideal")
    {
        return "ideal";
    }
    return "jitter " + FormatNumber(plan.GetScenario().jitter.GetSeconds() * 1000, 0) + " ms";
}

Line
Describe(const Plan& plan, const Results& results)
{
    const Statistics& statistics = results.statistics;
    const RxLedger rx = statistics.TotalRx();
    const TxLedger tx = statistics.TotalTx();
    Line line{NameLink(plan), plan.settings.estimator};
    for (auto cause : {RxOutcome::LOST_LOCKED,
                       RxOutcome::LOST_INTERFERENCE,
                       RxOutcome::LOST_NOT_LISTENING,
                       RxOutcome::LOST_NOISE})
    {
        line.push_back(FormatNumber(100.0 * rx[cause] / std::max<uint64_t>(rx.audible, 1), 1));
    }
    line.insert(line.end(),
                {std::to_string(tx[TxEvent::CCA_FAILURE]),
                 std::to_string(statistics.ReportsDelivered()) + "/" +
                     std::to_string(statistics.ReportsSent()),
                 std::to_string(tx.airBytes),
                 std::to_string(tx.beliefBytes),
                 FormatNumber(statistics.TotalEnergy().traffic, 3),
                 FormatNumber(results.accuracy.Drms2(), 1)});
    return line;
}

Line
DescribeCarrier(const Plan& plan, const Results& results)
{
    const Step& last = results.timeline.back();
    const auto settled =
        std::find_if(results.timeline.rbegin(), results.timeline.rend(), [&last](const Step& step) {
            return step.drms2.value_or(0) > 1.1 * last.drms2.value_or(0);
        }).base();
    return {plan.settings.carrier,
            "",
            FormatNumber(settled->time.GetSeconds(), 1),
            std::to_string(settled->localizationBytes),
            std::to_string(last.localizationBytes),
            FormatNumber(100.0 * last.localizationBytes / last.airBytes, 0) + "%",
            FormatNumber(last.drms2, 1)};
}

/**
 * One deployment over the ideal link, without jitter and with it, each without an
 * extension and with each estimator; then with beacons and with TDMA.
 *
 * @throws std::invalid_argument naming the flag at fault
 */
std::vector<Plan>
PlanComparison(const Settings& settings)
{
    Settings ideal = settings;
    ideal.link = "ideal";
    ideal.phy = Settings().phy;
    ideal.capture = ideal.cca = std::nullopt;
    ideal.sensitivity = settings.links == "none" ? DEFAULT_SENSITIVITY_DBM : settings.sensitivity;

    Settings bare = settings;
    bare.jitter = 0;

    std::vector<std::string> estimators = EstimatorNames();
    std::stable_partition(estimators.begin(), estimators.end(), [](const std::string& name) {
        return name == "none";
    });
    // The carriers are compared over the chosen link, by a timeline with a few steps in each flood.
    const Plan chosen(settings);
    const unsigned timelineFrames = std::max<size_t>(chosen.deployment.sites.size() / 2, 1);
    std::vector<Plan> plans;
    for (const Settings* link : {&std::as_const(ideal), &std::as_const(bare), &settings})
    {
        for (const auto& estimator : estimators)
        {
            Settings variant = *link;
            variant.estimator = estimator;
            variant.tuning = estimator == "none" ? "off" : settings.tuning;
            variant.timelineFrames =
                link == &settings && estimator == DEFAULT_ESTIMATOR ? timelineFrames : 0;
            plans.emplace_back(variant);
        }
    }
    for (const char* carrier : {"beacons", "tdma"})
    {
        Settings own = settings;
        own.carrier = carrier;
        own.duration = chosen.GetScenario().end.GetSeconds();
        own.timelineFrames = timelineFrames;
        plans.emplace_back(own);
    }
    return plans;
}

/** Simulates each plan, prints its line of the table, and returns the rows of summary.csv. */
std::string
Compare(const std::vector<Plan>& plans, std::ostream& out)
{
    out << std::string(29, ' ') << "-- % of the audible frames lost to --\n";
    Print(out,
          {"link",
           "estimator",
           "locked",
           "interfer.",
           "not",
           "noise",
           "CCA",
           "reports",
           "air",
           "belief",
           "traffic",
           "2DRMS"});
    Print(out,
          {"",
           "",
           "receiver",
           "",
           "listening",
           "",
           "failures",
           "arrived",
           "(bytes)",
           "(bytes)",
           "(J)",
           "(m)"});
    std::vector<CsvRow> rows;
    double idleJoules = 0;
    std::vector<Line> carriers;
    for (const Plan& plan : plans)
    {
        const Results results = Simulate(plan);
        Print(out, Describe(plan, results));
        rows.push_back(Summarize(plan, results));
        idleJoules = results.statistics.TotalEnergy().idle;
        if (plan.settings.timelineFrames > 0)
        {
            carriers.push_back(DescribeCarrier(plan, results));
        }
    }
    out << "\nWhat localization adds to the air, until 2DRMS stays within 10% of its last value "
           "and in all:\n";
    Print(out, {"carrier", "", "until (s)", "(bytes)", "in all", "of air", "2DRMS (m)"});
    for (const Line& line : carriers)
    {
        Print(out, line);
    }
    out << "Idle listening takes another " << FormatNumber(idleJoules, 0)
        << " J, over all nodes.\n";
    return ToCsv(rows);
}

} // namespace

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
                                                 "routing",
                                                 "carrier"});
        const std::vector<Plan> plans = PlanComparison(settings);
        const std::filesystem::path folder = settings.outputDir;
        PrepareOutputFolder("--outputDir", folder, {"collisions.csv"}, plans.front().GetInputs());
        RequireOwnFile("--outputDir", folder / "collisions.csv", "orchard_version");
        WriteWholeFile(folder / "collisions.csv", Compare(plans, std::cout));
    });
}
