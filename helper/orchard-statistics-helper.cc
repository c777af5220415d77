// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-statistics-helper.h"

#include "../model/statistics/orchard-monitor.h"
#include "files/orchard-staged-files.h"
#include "scenario/orchard-run-folder.h"

#include "ns3/object-factory.h"
#include "ns3/string.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(StatisticsHelper);

namespace
{

std::set<StatisticsHelper*>&
LiveStatistics()
{
    static auto* const live =
        new std::set<StatisticsHelper*>; // A script's static helper ends later
    return *live;
}

} // namespace

TypeId
StatisticsHelper::GetTypeId()
{
    using Self = StatisticsHelper;
    static TypeId tid =
        TypeId("ns3::orchard::StatisticsHelper")
            .SetParent<Object>()
            .SetGroupName("Orchard")
            .AddConstructor<Self>()
            .AddAttribute("SearchTracker",
                          "The type that tells when a node searches for a route",
                          StringValue("ns3::orchard::DiscoveryTracker"),
                          MakeStringAccessor(&Self::m_trackerType),
                          MakeStringChecker())
            .AddTraceSource("Transmission",
                            "A node put a frame on the air",
                            MakeTraceSourceAccessor(&Self::m_transmissionTrace),
                            "ns3::orchard::StatisticsHelper::TransmissionTracedCallback")
            .AddTraceSource("Reception",
                            "A frame met its fate at a receiver",
                            MakeTraceSourceAccessor(&Self::m_receptionTrace),
                            "ns3::orchard::StatisticsHelper::ReceptionTracedCallback")
            .AddTraceSource("Discovery",
                            "A route discovery was answered",
                            MakeTraceSourceAccessor(&Self::m_discoveryTrace),
                            "ns3::orchard::StatisticsHelper::DiscoveryTracedCallback")
            .AddTraceSource("Report",
                            "A report arrived",
                            MakeTraceSourceAccessor(&Self::m_reportTrace),
                            "ns3::orchard::StatisticsHelper::ReportTracedCallback");
    return tid;
}

StatisticsHelper::StatisticsHelper()
    : m_monitor(new Monitor{m_transmissionTrace, m_receptionTrace, m_discoveryTrace, m_reportTrace})
{
    LiveStatistics().insert(this);
}

StatisticsHelper::~StatisticsHelper()
{
    LiveStatistics().erase(this);
    for (const auto& [id, watch] : m_monitor->watches)
    {
        for (const auto& disconnect : watch->disconnections)
        {
            disconnect();
        }
    }
}

FrameKind
StatisticsHelper::AddKind(const std::string& name)
{
    CsvRow summary;
    Statistics{{}, {}, {}, {}, m_monitor->kinds}.AddTo(summary);
    NS_ABORT_MSG_IF(name.empty() || summary.Header().find("," + name + "_frames,") != name.npos,
                    "A kind of frame needs a name that no column has yet, unlike '" << name << "'");
    m_monitor->kinds.push_back(name);
    return static_cast<FrameKind>(m_monitor->kinds.size() - 1);
}

FrameClassifier&
StatisticsHelper::GetClassifier()
{
    return m_monitor->classifier;
}

void
StatisticsHelper::Install(const NodeContainer& nodes)
{
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const Ptr<Radio> radio = Radio::Of(*node);
        NS_ABORT_MSG_UNLESS(radio,
                            "Node " << (*node)->GetId()
                                    << " has no device from RadioHelper or StackHelper");
        devices.Add(radio->GetObject<NetDevice>());
    }
    Install(devices);
}

void
StatisticsHelper::Install(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const Ptr<Radio> radio = Radio::Of(*device);
        NS_ABORT_MSG_UNLESS(
            radio,
            "The statistics need the devices that RadioHelper or StackHelper returned");
        auto& watch = m_monitor->watches[radio->GetId()];
        NS_ABORT_MSG_IF(watch,
                        "Short address " << radio->GetId()
                                         << " is watched already: use one StatisticsHelper for "
                                            "each network, once on each node");
        const auto tracker = ObjectFactory(m_trackerType).Create<SearchTracker>();
        watch = std::make_unique<Watch>(Watch{*m_monitor, *device, radio, radio->GetId(), tracker});
        watch->HookRadio();
        watch->HookUpperLayers();
        if (m_monitor->log)
        {
            m_monitor->log->Add(watch->id, *radio);
        }
    }
    Simulator::ScheduleNow(&StatisticsHelper::FindNewLayers);
}

void
StatisticsHelper::FindNewLayers()
{
    for (StatisticsHelper* helper : LiveStatistics())
    {
        for (const auto& [id, watch] : helper->m_monitor->watches)
        {
            if (watch->device->GetNode()) // It has none once its simulation is destroyed
            {
                watch->HookUpperLayers();
            }
        }
    }
}

void
StatisticsHelper::EnableFrameLog(const std::string& folder, const Statistics::Namer& name)
{
    std::filesystem::create_directories(folder);
    EnableFrameLog([&folder](const std::string& file) { return folder + "/" + file; }, name);
}

void
StatisticsHelper::EnableFrameLog(const std::function<std::string(const std::string&)>& path,
                                 const Statistics::Namer& name)
{
    NS_ABORT_MSG_IF(m_monitor->log, "This helper writes a frame log already");
    m_monitor->log = std::make_shared<FrameLog>(path, name);
    for (const auto& [id, watch] : m_monitor->watches)
    {
        m_monitor->log->Add(id, *watch->radio);
    }
    Simulator::ScheduleDestroy(
        +[](std::shared_ptr<FrameLog> log) { log->Close(); },
        m_monitor->log);
}

void
StatisticsHelper::CloseFrameLog()
{
    if (const auto log = std::exchange(m_monitor->log, nullptr))
    {
        log->Close();
    }
}

const TxLedger&
StatisticsHelper::GetSent() const
{
    return m_monitor->sent;
}

Statistics
StatisticsHelper::Collect() const
{
    Statistics statistics{{},
                          {},
                          m_monitor->discoveries,
                          m_monitor->reports.Collect(),
                          m_monitor->kinds,
                          m_monitor->floods};
    for (const auto& [id, watch] : m_monitor->watches)
    {
        NodeStatistics& node = statistics.nodes[id] = watch->counts;
        node.pending = watch->radio->GetPending();
        node.energy = watch->GetEnergy();
        watch->ListHeard(statistics.heard);
    }
    std::sort(statistics.heard.begin(),
              statistics.heard.end(),
              [](const HeardLink& a, const HeardLink& b) {
                  return std::tie(a.tx, a.rx) < std::tie(b.tx, b.rx);
              });
    return statistics;
}

void
Statistics::Write(const std::string& folder) const
{
    std::filesystem::create_directories(folder);
    StagedFiles files(folder);
    for (const auto& [name, content] : ToFiles())
    {
        files.Write(name, content);
    }
    files.Publish(RunFolder(folder).ListPage()); // That would show the earlier ledgers
}

} // namespace ns3::orchard
