// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-simulation.h"

#include "ns3/orchard-animation.h"
#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-energy-helper.h"
#include "ns3/orchard-localization-helper.h"
#include "ns3/orchard-output-folder.h"
#include "ns3/orchard-pcap-helper.h"
#include "ns3/orchard-printout.h"
#include "ns3/orchard-stack-helper.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <iostream>

namespace ns3::orchard
{

namespace
{

StackHelper
StackFor(const Plan& plan)
{
    const Settings& settings = plan.settings;
    StackHelper stack;
    stack.loss = plan.MakeLossModel();
    stack.ideal = settings.link == "ideal";
    stack.idealRange = plan.configuration.hardRange;
    stack.idealLongFrames = plan.configuration.pmfCoding == PmfCoding::LOSSLESS;
    stack.stockChannel = settings.channel == "stock";
    stack.cutoffDbm = settings.cutoff.value_or(CulledSpectrumChannel::NO_CUTOFF_DBM);
    stack.minBackoffExponent = settings.minBe;
    stack.maxBackoffExponent = settings.maxBe;
    stack.maxBackoffs = settings.maxBackoffs;
    stack.maxRetries = settings.maxRetries;
    stack.scale = plan.scale;
    stack.jitter = plan.jitter;
    stack.helloInterval = Seconds(settings.hello);
    stack.expandingRing = settings.expandingRing;
    return stack;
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
    explicit Network(const Plan& plan)
        : m_plan(plan),
          m_settings(plan.settings),
          m_nodes(CreateNodes(plan.deployment)),
          m_devices(StackFor(plan).Install(m_nodes, plan.deployment)),
          m_statistics(CreateObject<StatisticsHelper>())
    {
        InstallApplications();
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            const bool onBattery = m_settings.battery && !plan.deployment.sites[i].landmark;
            InstallEnergyModel(Radio(i),
                               onBattery ? InstallBattery(m_nodes.Get(i), *m_settings.battery)
                                         : nullptr);
        }
        ScheduleFaults();
        m_statistics->Install(m_nodes);
        if (m_settings.timelineFrames > 0)
        {
            m_statistics->TraceConnectWithoutContext("Transmission",
                                                     MakeCallback(&Network::OnTransmission, this));
        }
    }

    const NetDeviceContainer& GetDevices() const
    {
        return m_devices;
    }

    Results Run(std::ostream* progress)
    {
        RecordStep();
        for (unsigned done = 0; done <= m_settings.discoveries; ++done)
        {
            if (done < m_settings.discoveries)
            {
                RunUntil(TimeOfReport(done));
            }
            else
            {
                Finish();
            }
            RecordStep();
            if (progress)
            {
                ShowProgress(*progress, done);
            }
        }
        return Collect();
    }

  private:
    Ptr<RadioNetDevice> Radio(size_t site) const
    {
        return DynamicCast<RadioNetDevice>(m_devices.Get(site));
    }

    const Localizer& LocalizerAt(size_t site) const
    {
        return DynamicCast<LocalizationApplication>(m_applications.Get(site))->GetLocalizer();
    }

    Time TimeOfReport(int64_t index) const
    {
        return m_firstReport + m_plan.interval * index;
    }

    void InstallApplications()
    {
        LocalizationHelper localization(m_plan.configuration);
        localization.SetAttribute("Estimator", StringValue(m_settings.estimator));
        localization.SetAttribute(
            "Tuning",
            StringValue(m_settings.tuning == "oracle" ? "off" : m_settings.tuning));
        m_applications = localization.Install(m_nodes);

        // The advertisements leave routes to the landmarks, which have to expire first.
        const Time advertised =
            DynamicCast<LocalizationApplication>(m_applications.Get(0))->GetAdvertisingTime();
        m_firstReport = Seconds(std::ceil(advertised.GetSeconds())) +
                        std::max(m_plan.interval, m_plan.scale.GetReportInterval());
        const ReportHelper reports(m_nodes, m_plan.deployment);
        reports.Schedule(m_settings.discoveries, m_firstReport, m_plan.interval);
        if (m_settings.background > 0)
        {
            reports.ScheduleBackground(m_settings.background,
                                       m_firstReport,
                                       TimeOfReport(m_settings.discoveries));
        }
    }

    void ScheduleFaults() const
    {
        // Just before the middle report, and so between two floods.
        const Time halfway = TimeOfReport(m_settings.discoveries / 2) - MilliSeconds(1);
        const auto when = [halfway](Settings::Optional seconds) {
            return seconds ? Seconds(*seconds) : halfway;
        };
        for (size_t site : m_plan.killed)
        {
            Simulator::Schedule(when(m_settings.killTime),
                                &RadioNetDevice::SetEnabled,
                                Radio(site),
                                false);
        }
        for (size_t site : m_plan.late)
        {
            Radio(site)->SetEnabled(false);
            Simulator::Schedule(when(m_settings.lateTime),
                                &RadioNetDevice::SetEnabled,
                                Radio(site),
                                true);
        }
    }

    /** Gives the last reports their time, then lets the air clear so that the ledgers close. */
    void Finish()
    {
        Time end = TimeOfReport(m_settings.discoveries);
        if (m_settings.discoveries > 0)
        {
            const Time lastSent = m_settings.background > 0 ? end : end - m_plan.interval;
            const int64_t searches = m_settings.expandingRing ? 3 : 1;
            end = std::max(end, lastSent + m_plan.scale.GetReportInterval() * searches);
        }
        RunUntil(end);
        for (uint32_t i = 0; i < m_devices.GetN(); ++i)
        {
            Radio(i)->Quiesce();
        }
        // Eight tries of six backoffs of up to 82 ms each.
        RunUntil(Simulator::Now() + Seconds(4));
    }

    void OnTransmission(NodeId /* sender */, const Frame& /* frame */, bool /* retry */)
    {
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
        m_results.accuracy = Accuracy::Of(m_plan.deployment, m_results.estimates);
        const TxLedger& sent = m_statistics->GetSent();
        m_results.timeline.push_back(
            {Simulator::Now(), sent.frames, sent.airBytes, m_results.accuracy.Drms2()});
    }

    void ShowProgress(std::ostream& out, unsigned done) const
    {
        const Step& step = m_results.timeline.back();
        out << "discovery " << done << " of " << m_settings.discoveries << ": "
            << FormatNumber(step.time.GetSeconds(), 0) << " s, " << step.frames << " frames";
        if (step.drms2)
        {
            out << ", 2DRMS " << FormatNumber(step.drms2, 1) << " m";
        }
        out << std::endl;
    }

    Results Collect()
    {
        m_results.run = RngSeedManager::GetRun();
        m_results.seed = RngSeedManager::GetSeed();
        m_results.duration = Simulator::Now();
        m_results.statistics = m_statistics->Collect();
        m_results.yardsticks = Yardsticks::Of(m_plan, m_results.statistics.heard);
        m_results.pmf = LocalizerAt(m_plan.pmfSite).GetEstimator().GetPmf();
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            m_results.alive.push_back(Radio(i)->IsOn());
            m_results.ignoredExtensions +=
                DynamicCast<LocalizationApplication>(m_applications.Get(i))->GetIgnoredCount();
        }
        for (size_t site : m_plan.deployment.Sensors())
        {
            const auto tuned = LocalizerAt(site).GetTunedPathLoss();
            m_results.tunedSensors += tuned.has_value();
            m_results.exponent += tuned.value_or(m_plan.configuration.pathLoss).below.exponent /
                                  m_plan.configuration.sensorCount;
        }
        return std::move(m_results);
    }

    const Plan& m_plan;
    const Settings& m_settings;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    Ptr<StatisticsHelper> m_statistics;
    ApplicationContainer m_applications;
    Time m_firstReport;
    Results m_results;
};

} // namespace

Results
Simulate(const Plan& plan, std::ostream* progress)
{
    const std::filesystem::path folder = plan.settings.outputDir;
    std::vector<std::filesystem::path> traces;
    const auto startTrace = [&](const char* name) {
        return UnfinishedPath(traces.emplace_back(folder / name)).string();
    };
    Results results;
    {
        if (plan.settings.pcap)
        {
            GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
        }
        Network network(plan);
        if (plan.settings.pcap)
        {
            EnablePcap(network.GetDevices(), startTrace("frames.pcap"), startTrace("ip.pcap"));
        }
        const auto animation =
            plan.settings.netanim ? Animate(plan.deployment, startTrace("netanim.xml")) : nullptr;
        results = network.Run(progress);
    }
    Simulator::Destroy();
    for (const auto& trace : traces)
    {
        std::filesystem::rename(UnfinishedPath(trace), trace);
    }
    return results;
}

int
RunScenario(CommandLine& commandLine,
            const std::vector<std::string>& arguments,
            const Settings& defaults)
{
    return RunProgram([&] {
        const Plan plan(ParseSettings(commandLine, arguments, defaults));
        PrepareOutput(plan);
        const Results results = Simulate(plan, plan.settings.quiet ? nullptr : &std::clog);
        WriteResults(plan, results);
        PrintResults(std::cout, plan, results);
    });
}

} // namespace ns3::orchard
