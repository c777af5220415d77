// SPDX-License-Identifier: GPL-2.0-only

#include "../files/orchard-text-file.h"
#include "orchard-results.h"

#include "ns3/orchard-propagation-loss-model.h"
#include "ns3/orchard-radio.h"

#include "ns3/mobility-model.h"

#include <numeric>

namespace ns3::orchard
{

namespace
{

constexpr double USUAL_DELIVERY = 0.95;

/** Tells which links of a run's true channel work, without drawing a random number. */
class TrueLinks
{
  public:
    TrueLinks(const Scenario& plan,
              const NodeContainer& nodes,
              const Ptr<PropagationLossModel>& model)
        : m_plan(plan)
    {
        m_modeled = DynamicCast<OrchardPropagationLossModel>(model);
        m_measured = DynamicCast<MeasuredLinkLossModel>(model);
        double budgetDb = 0;
        double height = 0;
        for (auto node = nodes.Begin(); node != nodes.End(); ++node)
        {
            m_ends.push_back(
                OrchardPropagationLossModel::End::Of((*node)->GetObject<MobilityModel>()));
            m_radios.push_back(Radio::Of(*node));
            budgetDb = std::max(budgetDb,
                                m_radios.back()->GetTxPower() - m_radios.back()->GetSensitivity());
            height = std::max(height, m_ends.back().position.z);
        }
        if (m_modeled && !plan.configuration.hardRange)
        {
            m_reach = std::max(m_modeled->GetReach(0, 0, budgetDb),
                               m_modeled->GetReach(0, height, budgetDb));
        }
    }

    bool WorksBothWays(size_t a, size_t b) const
    {
        return GetDistance(a, b) < m_reach && Works(a, b) && Works(b, a);
    }

  private:
    double GetDistance(size_t a, size_t b) const
    {
        return Distance({m_ends[a].position.x, m_ends[a].position.y},
                        {m_ends[b].position.x, m_ends[b].position.y});
    }

    bool Works(size_t tx, size_t rx) const
    {
        const double txDbm = m_radios[tx]->GetTxPower();
        if (const auto& range = m_plan.configuration.hardRange)
        {
            const bool above =
                std::max(m_ends[tx].position.z, m_ends[rx].position.z) > CANOPY_HEIGHT;
            return GetDistance(tx, rx) < range->At(txDbm, above);
        }
        return txDbm - GetLossDb(tx, rx) >= m_radios[rx]->GetSensitivity();
    }

    double GetLossDb(size_t tx, size_t rx) const
    {
        if (m_modeled)
        {
            return m_modeled->GetMeanLossDb(m_ends[tx], m_ends[rx]);
        }
        const std::vector<double>& samples = m_measured->GetSamples(tx, rx);
        const double sum = std::accumulate(samples.begin(), samples.end(), 0.0);
        return samples.empty() ? MeasuredLinkLossModel::NO_LINK_LOSS_DB : sum / samples.size();
    }

    const Scenario& m_plan;
    Ptr<OrchardPropagationLossModel> m_modeled;
    Ptr<MeasuredLinkLossModel> m_measured;
    std::vector<OrchardPropagationLossModel::End> m_ends;
    std::vector<Ptr<Radio>> m_radios;
    double m_reach = HUGE_VAL;
};

const char*
DescribeFate(ReportFate fate)
{
    switch (fate)
    {
    case ReportFate::NO_ROUTE:
        return "no route was found for them";
    case ReportFate::LOOP:
        return "their route ran in a circle";
    case ReportFate::ARP:
        return "ARP had no answer from a next hop";
    case ReportFate::QUEUE:
        return "a radio's queue was full";
    case ReportFate::BUSY_CHANNEL:
        return "the channel stayed busy";
    case ReportFate::NO_ACK:
        return "a next hop gave no ACK";
    case ReportFate::FALSE_ACK:
        return "the MAC took a lost frame for delivered";
    case ReportFate::ASLEEP:
        return "a next hop was asleep";
    case ReportFate::RADIO_OFF:
        return "a radio on their way was off";
    default:
        return "the run ended while they waited";
    }
}

/** What about a run's settings is known to lose reports. */
std::string
Advise(const Scenario& plan, const Results& results)
{
    if (results.zigbee && results.zigbee->counts.unrouted > 0)
    {
        return ". ns-3's many-to-one discoveries reach only joined nodes within 5 hops";
    }
    if (!plan.periods || !plan.periods->window)
    {
        return "";
    }
    Periods automatic = *plan.periods;
    automatic.window.reset();
    const Time needed =
        Timetable::Of(automatic, plan.GetRouting(), plan.deployment).schedule.window;
    if (plan.timetable.schedule.window >= needed)
    {
        return "";
    }
    return ". The window is short: --sleep=auto gives " + FormatNumber(needed.GetSeconds(), 2) +
           " s";
}

size_t
SiteOfSensor(const Report& report)
{
    return Deployment::IndexOf(report.kind == ReportKind::COMMAND ? report.destination
                                                                  : report.source);
}

/**
 * By site: whether a sensor is on, has no path, and lost its last report. One without a path can
 * still get through, where a link fades about the sensitivity.
 */
std::vector<bool>
FindCutOff(const Scenario& plan, const Results& results)
{
    std::vector<bool> delivers(results.connected.size());
    for (const Report& report : results.statistics.reports)
    {
        delivers.at(SiteOfSensor(report)) = report.fate == ReportFate::ARRIVED;
    }
    std::vector<bool> cutOff(delivers.size());
    for (const size_t site : plan.deployment.Sensors())
    {
        cutOff[site] = results.alive[site] && !results.connected[site] && !delivers[site];
    }
    return cutOff;
}

size_t
CountCutOff(const Scenario& plan, const Results& results)
{
    const std::vector<bool> cutOff = FindCutOff(plan, results);
    return std::count(cutOff.begin(), cutOff.end(), true);
}

/** Whether a report can have met this fate for want of a working link. */
bool
CanFollowFromCut(ReportFate fate)
{
    return fate == ReportFate::NO_ROUTE || fate == ReportFate::NO_ACK || fate == ReportFate::ARP ||
           fate == ReportFate::RADIO_OFF;
}

} // namespace

std::vector<bool>
FindConnected(const Scenario& plan,
              const NodeContainer& nodes,
              const Ptr<PropagationLossModel>& loss)
{
    const TrueLinks links(plan, nodes, loss);
    std::vector<size_t> reached;
    std::vector<size_t> others;
    for (size_t site = 0; site < nodes.GetN(); ++site)
    {
        if (Radio::Of(nodes.Get(site))->IsOn())
        {
            const Site& place = plan.deployment.sites[site];
            auto& list = place.landmark && place.takesReports ? reached : others;
            list.push_back(site);
        }
    }
    std::vector<bool> connected(nodes.GetN());
    for (size_t next = 0; next < reached.size(); ++next)
    {
        const size_t site = reached[next];
        connected[site] = true;
        const auto linked = std::partition(others.begin(), others.end(), [&](size_t other) {
            return !links.WorksBothWays(site, other);
        });
        reached.insert(reached.end(), linked, others.end());
        others.erase(linked, others.end());
    }
    return connected;
}

size_t
CountConnectedSensors(const Scenario& plan, const Results& results)
{
    size_t count = 0;
    for (size_t site = 0; site < results.connected.size(); ++site)
    {
        count += results.connected[site] && !plan.deployment.sites[site].landmark;
    }
    return count;
}

bool
IsCutApart(const Scenario& plan, const Results& results)
{
    return CountCutOff(plan, results) > (1 - USUAL_DELIVERY) * plan.configuration.sensorCount;
}

std::string
DescribeCut(const Scenario& plan, const Results& results)
{
    return "the field is not connected, and " + std::to_string(CountCutOff(plan, results)) +
           " of " + Counted(plan.configuration.sensorCount, "sensor") +
           " have no route to a sink over links that reach the sensitivity both ways";
}

std::string
ExplainLostReports(const Scenario& plan, const Results& results)
{
    const std::vector<Report>& reports = results.statistics.reports;
    std::array<size_t, REPORT_FATE_NAMES.size()> fates{};
    const std::vector<bool> isCutOff = FindCutOff(plan, results);
    size_t arrived = 0;
    size_t cutOff = 0;
    for (const Report& report : reports)
    {
        if (report.fate == ReportFate::ARRIVED)
        {
            ++arrived;
        }
        else if (isCutOff[SiteOfSensor(report)] && CanFollowFromCut(report.fate))
        {
            ++cutOff;
        }
        else
        {
            ++fates[static_cast<size_t>(report.fate)];
        }
    }
    if (arrived >= USUAL_DELIVERY * reports.size())
    {
        return "";
    }

    const std::string start = "only " + std::to_string(arrived) + " of " +
                              Counted(reports.size(), "report") + " arrived. The main cause, for ";
    const auto commonest = std::max_element(fates.begin(), fates.end());
    if (cutOff >= *commonest)
    {
        return start + std::to_string(cutOff) + ": " + DescribeCut(plan, results);
    }
    const size_t fate = commonest - fates.begin();
    return start + std::to_string(*commonest) + ": " + DescribeFate(static_cast<ReportFate>(fate)) +
           " (" + REPORT_FATE_NAMES[fate] + " in reports.csv)" + Advise(plan, results);
}

} // namespace ns3::orchard
