// SPDX-License-Identifier: GPL-2.0-only

/** @file Builds the network of a Scenario, and runs it. */

#include "../../model/orchard-attributes.h"
#include "orchard-flag.h"
#include "orchard-results.h"
#include "orchard-scenario.h"

#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-localization-helper.h"
#include "ns3/orchard-report-helper.h"
#include "ns3/orchard-simulation.h"
#include "ns3/orchard-stack-helper.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/boolean.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <chrono>
#include <iostream>

namespace ns3::orchard
{

namespace
{

void
InstallStack(const Scenario& plan,
             const NodeContainer& nodes,
             const Ptr<PropagationLossModel>& loss)
{
    const Settings& settings = plan.settings;
    StackHelper stack;
    stack.routing = settings.routing;
    stack.loss = loss;
    stack.idealRange = plan.configuration.hardRange;
    stack.stockChannel = settings.channel == "stock";
    stack.scale = plan.scale;
    stack.expandingRing = settings.expandingRing;
    stack.stockAodv = settings.aodv == "stock";
    stack.SetMac(settings.mac);
    if (settings.link == "ideal")
    {
        stack.SetMac("ideal", "LongFrames", BooleanValue(settings.codec == "lossless"));
    }
    if (settings.forwarding != "flood")
    {
        stack.SetForwardingPolicy(settings.forwarding);
    }
    stack.Install(nodes);
}

/** The moments of the timeline: before each report or flood, and evenly over a long rest. */
std::vector<Time>
StopsOf(const Scenario& plan)
{
    constexpr int64_t EVEN_STOPS = 20;
    std::vector<Time> stops;
    for (int64_t i = 0; i < plan.discoveries; ++i)
    {
        stops.push_back(plan.firstReport + plan.interval * i);
    }
    const Time from = plan.firstReport + plan.interval * int64_t{plan.discoveries};
    for (int64_t i = 0;
         plan.quiet - from > 3 * std::max(plan.interval, plan.scale.GetReportInterval()) &&
         i < EVEN_STOPS;
         ++i)
    {
        stops.push_back(from + (plan.quiet - from) / EVEN_STOPS * i);
    }
    stops.push_back(plan.end);
    return stops;
}

void
RunUntil(Time time)
{
    Simulator::Stop(time - Simulator::Now());
    Simulator::Run();
}

/** A plan's network, while the simulator exists. */
class Network
{
  public:
    Network(const Scenario& plan, const Setup& setup)
        : m_plan(plan),
          m_settings(plan.settings),
          m_nodes(CreateNodes(plan.deployment)),
          m_statistics(CreateObject<StatisticsHelper>()),
          m_loss(plan.MakeLossModel())
    {
        InstallRadios();
        m_applications = LocalizationHelper(plan.configuration).Install(m_nodes);
        m_applications.Start(plan.formed);
        ScheduleTraffic();
        m_addEnergy = InstallEnergy(plan, m_devices);
        ScheduleFaults();
        m_statistics->Install(m_nodes);
        ScheduleEnd();
        if (m_settings.timelineFrames > 0)
        {
            m_statistics->TraceConnectWithoutContext("Transmission",
                                                     MakeCallback(&Network::OnTransmission, this));
        }
        if (setup)
        {
            Scene scene{m_settings,
                        plan.deployment,
                        m_nodes,
                        m_devices,
                        *m_reports,
                        *m_statistics,
                        plan.firstEvent,
                        plan.lastEvent};
            setup(scene);
            m_columns = scene.columns;
            CheckColumns(plan, m_columns);
        }
    }

    const NetDeviceContainer& GetDevices() const
    {
        return m_devices;
    }

    StatisticsHelper& GetStatistics() const
    {
        return *m_statistics;
    }

    Results Run(std::ostream* progress)
    {
        RecordStep();
        const std::vector<Time> stops = StopsOf(m_plan);
        for (size_t done = 0; done < stops.size(); ++done)
        {
            const Time from = Simulator::Now();
            const auto began = std::chrono::steady_clock::now();
            RunUntil(stops[done]);
            RecordStep();
            const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
            if (progress)
            {
                // Floods are no guide to the pace of what follows them, nor the advertisements to
                // floods.
                const bool typical =
                    done > (stops.size() > m_plan.discoveries + 1 ? m_plan.discoveries : 0);
                const double share =
                    (m_plan.quiet - stops[done]).GetSeconds() / (stops[done] - from).GetSeconds();
                ShowProgress(*progress, done, typical ? took.count() * share : 0);
            }
        }
        return Collect();
    }

  private:
    Ptr<Radio> RadioAt(size_t site) const
    {
        return Radio::Of(m_nodes.Get(site));
    }

    const LocalizationApplication& LocalizerAt(size_t site) const
    {
        return *DynamicCast<LocalizationApplication>(m_applications.Get(site));
    }

    void InstallRadios()
    {
        if (m_settings.routing == "zigbee")
        {
            m_countZigbee = InstallZigbee(m_plan, m_nodes, m_loss);
        }
        else
        {
            InstallStack(m_plan, m_nodes, m_loss);
        }
        for (size_t site = 0; site < m_nodes.GetN(); ++site)
        {
            RadioAt(site)->SetTxPower(m_plan.deployment.sites[site].txPowerDbm);
            m_devices.Add(RadioAt(site)->GetObject<NetDevice>());
        }
    }

    void ScheduleTraffic()
    {
        m_reports = std::make_unique<ReportHelper>(m_nodes, m_plan.deployment);
        if (m_settings.refine)
        {
            m_reports->ShareTables();
        }
        const ReportHelper& reports = *m_reports;
        if (m_plan.periods)
        {
            reports.SchedulePeriodic(*m_plan.periods);
        }
        else if (m_plan.flooders.empty())
        {
            reports.Schedule(m_plan.discoveries, m_plan.firstReport, m_plan.interval);
        }
        for (uint32_t round = 0; round < m_plan.flooders.size(); ++round)
        {
            Simulator::Schedule(m_plan.firstReport + m_plan.interval * round,
                                &Transport::FormRoutes,
                                m_nodes.Get(m_plan.flooders[round])->GetObject<Transport>(),
                                round);
        }
        if (m_plan.collection && !m_plan.flooders.empty())
        {
            reports.ScheduleRound(*m_plan.collection, m_plan.reportSlot);
        }
        else if (m_plan.collection)
        {
            reports.ScheduleCollection(*m_plan.collection);
        }
        if (m_settings.alarm)
        {
            reports.ScheduleAlarm(Seconds(*m_settings.alarm));
        }
        if (m_settings.commands > 0)
        {
            reports.ScheduleCommands(m_settings.commands, m_plan.firstEvent, m_plan.lastEvent);
        }
        if (m_settings.background > 0)
        {
            reports.ScheduleBackground(m_settings.background, m_plan.firstEvent, m_plan.lastEvent);
        }
    }

    void ScheduleFaults() const
    {
        for (size_t site : m_plan.killed)
        {
            Simulator::Schedule(GetFaultTime(m_plan, m_settings.killTime),
                                &Radio::SetEnabled,
                                RadioAt(site),
                                false);
        }
        for (size_t site : m_plan.late)
        {
            RadioAt(site)->SetEnabled(false);
            Simulator::Schedule(GetFaultTime(m_plan, m_settings.lateTime),
                                &Radio::SetEnabled,
                                RadioAt(site),
                                true);
        }
        for (size_t site : m_plan.moved)
        {
            const Site& place = m_plan.afterMoves.sites[site];
            Simulator::Schedule(m_plan.halfway,
                                &MobilityModel::SetPosition,
                                m_nodes.Get(site)->GetObject<MobilityModel>(),
                                Vector(place.position->x, place.position->y, place.height));
        }
    }

    void ScheduleEnd() const
    {
        for (uint32_t i = 0; i < m_devices.GetN(); ++i)
        {
            Simulator::Schedule(m_plan.quiet, &Radio::Quiesce, RadioAt(i));
        }
    }

    void OnTransmission(NodeId /* sender */, const Frame& frame, bool /* retry */)
    {
        m_localizationBytes +=
            frame.kind == FrameKind::BEACON ? frame.AirBytes() : frame.extensions.size();
        if (m_statistics->GetSent().frames % m_settings.timelineFrames == 0)
        {
            RecordStep();
        }
    }

    void RecordStep()
    {
        m_results.estimates.clear();
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            const Estimator& estimator = LocalizerAt(i).GetEstimator();
            m_results.estimates.push_back(estimator.GetEstimate());
            if (!m_plan.deployment.sites[i].landmark)
            {
                const MemoryUse use = estimator.GetMemoryUse();
                m_results.memory = {std::max(m_results.memory.state, use.state),
                                    std::max(m_results.memory.scratch, use.scratch)};
            }
        }
        m_results.accuracy =
            Accuracy::Of(Simulator::Now() < m_plan.halfway ? m_plan.deployment : m_plan.afterMoves,
                         m_results.estimates);
        const TxLedger& sent = m_statistics->GetSent();
        m_results.timeline.push_back({Simulator::Now(),
                                      sent.frames,
                                      sent.airBytes,
                                      m_results.accuracy.Drms2(),
                                      m_localizationBytes});
    }

    void ShowProgress(std::ostream& out, size_t done, double secondsLeft) const
    {
        const Step& step = m_results.timeline.back();
        if (done <= m_plan.discoveries)
        {
            out << "discovery " << done << " of " << m_plan.discoveries << ": ";
        }
        out << FormatNumber(step.time.GetSeconds(), 0) << " of "
            << FormatNumber(m_plan.end.GetSeconds(), 0) << " s, " << step.frames << " frames";
        if (step.drms2)
        {
            out << ", 2DRMS " << FormatNumber(step.drms2, 1) << " m";
        }
        if (secondsLeft >= 1)
        {
            out << "; about "
                << (secondsLeft < 120 ? FormatNumber(secondsLeft, 0) + " s"
                                      : FormatNumber(secondsLeft / 60, 0) + " min")
                << " left";
        }
        out << std::endl;
    }

    Results Collect()
    {
        m_results.run = RngSeedManager::GetRun();
        m_results.seed = RngSeedManager::GetSeed();
        m_results.duration = Simulator::Now();
        m_results.statistics = m_statistics->Collect();
        if (m_countZigbee)
        {
            m_results.zigbee = m_countZigbee();
        }
        m_results.yardsticks = FindYardsticks(m_plan, m_results);
        m_results.pmf = LocalizerAt(m_plan.pmfSite).GetEstimator().GetPmf();
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            m_results.alive.push_back(RadioAt(i)->IsOn());
            m_results.ignoredExtensions += LocalizerAt(i).GetIgnoredCount();
        }
        m_results.connected = FindConnected(m_plan, m_nodes, m_loss);
        std::vector<ChannelEstimate> channels;
        for (size_t site : m_plan.deployment.Sensors())
        {
            if (const auto own = LocalizerAt(site).GetEstimator().GetChannelEstimate())
            {
                channels.push_back(*own);
            }
            const auto tuned = LocalizerAt(site).GetTunedPathLoss();
            m_results.tunedSensors += tuned.has_value();
            m_results.exponent += tuned.value_or(m_plan.configuration.pathLoss).below.exponent /
                                  m_plan.configuration.sensorCount;
        }
        m_results.channel = channels.empty() ? std::nullopt : std::optional(MeanOf(channels));
        m_addEnergy(m_results);
        if (m_settings.refine)
        {
            m_results.gateway =
                GatewayMap::Of(*m_reports->GetGateway(), m_plan.configuration.field);
            m_results.gateway.Refine(m_plan.configuration,
                                     m_plan.inputs.outline.drawing,
                                     m_reports->GetTables(),
                                     m_plan.inputs.spots);
        }
        else
        {
            m_results.gateway = GatewayMap::Of(*m_reports->GetGateway(),
                                               m_plan.configuration.field,
                                               m_plan.inputs.spots);
        }
        m_results.measures = Measure(m_plan, m_results);
        for (const auto& [name, column] : m_columns)
        {
            m_results.columns.emplace_back(name, column(m_results));
        }
        return std::move(m_results);
    }

    const Scenario& m_plan;
    const Settings& m_settings;
    NodeContainer m_nodes;
    Ptr<StatisticsHelper> m_statistics;
    Ptr<PropagationLossModel> m_loss;
    std::function<ZigbeeResults()> m_countZigbee;
    NetDeviceContainer m_devices;
    ApplicationContainer m_applications;
    std::function<void(Results&)> m_addEnergy;
    std::unique_ptr<ReportHelper> m_reports;
    std::vector<std::pair<std::string, Scene::Column>> m_columns;

    Results m_results;
    uint64_t m_localizationBytes = 0;
};

/** Takes the batteries' life from a longer run, and leaves all other results as they are. */
void
MeasureLifetime(const Scenario& longer,
                std::ostream* progress,
                const Setup& setup,
                Results& results)
{
    if (progress)
    {
        *progress << "the routing has not settled in so few periods, so a longer run measures the "
                     "batteries' life"
                  << std::endl;
    }
    const Results measured = Network(longer, setup).Run(progress);
    Simulator::Destroy();
    results.lifetimeDays = measured.lifetimeDays;
    results.worstSensor = measured.worstSensor;
    results.lifetimeRun = measured.duration;
    for (auto& [id, node] : results.statistics.nodes)
    {
        // A battery that ran out early in that run has left no steady power.
        if (const EnergyUse& later = measured.statistics.nodes.at(id).energy.value();
            later.steadyWatts)
        {
            node.energy.value().steadyWatts = later.steadyWatts;
            node.energy.value().steadyDutyCycle = later.steadyDutyCycle;
        }
    }
    if (const auto longest = PlanLifetimeRun(longer, measured))
    {
        MeasureLifetime(*longest, progress, setup, results);
    }
}

} // namespace

Results
Simulate(const Scenario& plan, std::ostream* progress, StagedFiles& staged, const Setup& setup)
{
    const ScopedDefaults flags(AttributesOf(plan.settings));
    const auto startTrace = [&staged](const std::string& name) { return staged.PathOf(name); };
    Results results;
    try
    {
        NS_ABORT_MSG_IF(
            NodeList::GetNNodes() > 0,
            "Simulate() makes all the nodes of its simulation: call Simulator::Destroy() first");
        Network network(plan, setup);
        if (plan.settings.pcap)
        {
            EnablePcap(network.GetDevices(), startTrace("frames.pcap"), startTrace("ip.pcap"));
        }
        if (plan.snifferSite)
        {
            EnableSniffer(network.GetDevices().Get(*plan.snifferSite), startTrace("sniffer.pcap"));
        }
        if (plan.settings.frameLog)
        {
            network.GetStatistics().EnableFrameLog(startTrace, [&plan](NodeId id) {
                return plan.deployment.sites[Deployment::IndexOf(id)].id;
            });
        }
        const auto finishAnimation =
            plan.settings.netanim ? Animate(plan.deployment, startTrace("netanim.xml")) : nullptr;
        results = network.Run(progress);
        network.GetStatistics().CloseFrameLog();
        if (finishAnimation)
        {
            finishAnimation();
        }
        Simulator::Destroy(); // This closes the pcap files
    }
    catch (const std::runtime_error& error)
    {
        throw std::runtime_error(staged.WithFinalPath(error.what()));
    }
    if (const auto longer = plan.settings.duration ? std::nullopt : PlanLifetimeRun(plan, results))
    {
        MeasureLifetime(*longer, progress, setup, results);
        results.measures = Measure(plan, results);
    }
    results.traces = staged.GetNames();
    return results;
}

} // namespace ns3::orchard
