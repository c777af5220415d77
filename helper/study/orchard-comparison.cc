// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-comparison.h"

#include "ns3/orchard-simulation.h"

#include <iomanip>

namespace ns3::orchard
{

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

Line
Describe(const Plan& plan, const Results& results)
{
    const Statistics& statistics = results.statistics;
    const RxLedger rx = statistics.TotalRx();
    const TxLedger tx = statistics.TotalTx();
    Line line{plan.settings.link == "ideal"
                  ? "ideal"
                  : "jitter " + FormatNumber(plan.jitter.GetSeconds() * 1000, 0) + " ms",
              plan.settings.estimator};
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

} // namespace

std::vector<Plan>
PlanComparison(const Settings& settings)
{
    Settings ideal = settings;
    ideal.link = "ideal";
    Settings stock = settings;
    stock.jitter = 0;

    std::vector<std::string> estimators = EstimatorNames();
    std::stable_partition(estimators.begin(), estimators.end(), [](const std::string& name) {
        return name == "none";
    });
    std::vector<Plan> plans;
    for (Settings variant : {ideal, stock, settings})
    {
        for (const auto& estimator : estimators)
        {
            variant.estimator = estimator;
            variant.tuning = estimator == "none" ? "off" : settings.tuning;
            plans.emplace_back(variant);
        }
    }
    return plans;
}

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
    for (const Plan& plan : plans)
    {
        const Results results = Simulate(plan);
        Print(out, Describe(plan, results));
        rows.push_back(Summarize(plan, results));
        idleJoules = results.statistics.TotalEnergy().idle;
    }
    out << "Idle listening takes another " << FormatNumber(idleJoules, 0)
        << " J, over all nodes.\n";
    return ToCsv(rows);
}

} // namespace ns3::orchard
