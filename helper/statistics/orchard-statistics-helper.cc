// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-statistics-helper.h"

#include "ns3/orchard-discovery-tracker.h"
#include "ns3/orchard-localization-helper.h"
#include "ns3/orchard-node-map.h"
#include "ns3/orchard-radio-energy-model.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <set>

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

/** The counts of one node, and the trace sinks that keep them. */
struct StatisticsHelper::Watch
{
    struct Neighbor
    {
        Time audibleUntil;
        int64_t rssiSum = 0;
        uint64_t frames = 0;
    };

    StatisticsHelper& owner;
    Ptr<NetDevice> device;
    Ptr<Radio> radio;
    NodeId id;
    Ptr<ReportApplication> reporter{};
    Ptr<ArpCache> arpCache{};
    Time since = Simulator::Now();
    NodeStatistics counts{};
    NodeMap<Neighbor> neighbors{};
    FragmentMemory fragments{};
    std::unique_ptr<SearchTracker> searches = owner.m_makeTracker();
    std::map<uint32_t, size_t> reports{}; //!< From serial to index in m_reports
    std::optional<EnergyUse> marked{};    //!< At MarkSteady()
    std::vector<std::function<void()>> disconnections{};

    template <typename Sink>
    void Hook(Ptr<Object> source, const char* name, Sink sink)
    {
        const auto callback = MakeCallback(sink, this);
        source->TraceConnectWithoutContext(name, callback);
        disconnections.emplace_back([=] { source->TraceDisconnectWithoutContext(name, callback); });
    }

    void HookRadio()
    {
        Hook(radio, "FrameSent", &Watch::OnFrameSent);
        Hook(radio, "TxEvent", &Watch::OnTxEvent);
        Hook(radio, "Audible", &Watch::OnAudible);
        Hook(radio, "Reception", &Watch::OnReception);
        Hook(radio, "Decoded", &Watch::OnDecoded);
        if (DynamicCast<RadioNetDevice>(device))
        {
            Hook(device, "Intervention", &Watch::OnIntervention);
        }
    }

    void HookUpperLayers()
    {
        const auto ip = DynamicCast<RadioNetDevice>(device);
        if (ip && !arpCache && ip->GetArpCache())
        {
            arpCache = ip->GetArpCache();
            owner.m_ids[ip->GetIpv4Address()] = id;
            Hook(arpCache, "Drop", &Watch::OnArpDrop);
            Hook(device->GetNode()->GetObject<ArpL3Protocol>(), "Drop", &Watch::OnArpDrop);
        }
        if (const auto found = FindApplication<ReportApplication>(device->GetNode());
            found && !reporter)
        {
            reporter = found;
            Hook(reporter, "Sent", &Watch::OnReportSent);
            Hook(reporter, "Received", &Watch::OnReportReceived);
        }
    }

    void OnFrameSent(Ptr<const Packet> psdu, bool retry)
    {
        const Frame frame =
            fragments.Classify(MacFrame::Read(*psdu, radio->GetId()), owner.m_classifier);
        if (radio->GetId() != id)
        {
            owner.m_renamed[radio->GetId()] = this;
        }
        counts.GetTx(frame.kind).Count(frame, psdu->GetSize(), retry);
        owner.m_sent.Count(frame, psdu->GetSize(), retry);
        owner.m_transmissionTrace(id, frame, retry);
    }

    void OnTxEvent(const MacFrame& frame, TxEvent event)
    {
        const Frame packet = fragments.Classify(frame, owner.m_classifier);
        if (event >= TxEvent::COMPLETED && counts.GetTx(packet.kind).Pending() == 0)
        {
            return; // It was offered before the watch began
        }
        ++counts.GetTx(packet.kind).events[static_cast<size_t>(event)];
        ++owner.m_sent.events[static_cast<size_t>(event)];
        if (event != TxEvent::OFFERED)
        {
            return;
        }
        auto& discoveries = owner.m_discoveries;
        if (const auto search = searches->NoteSent(*device->GetNode(), packet, discoveries.size()))
        {
            if (*search == discoveries.size())
            {
                discoveries.push_back(
                    {id, owner.IdOf(packet.target), Simulator::Now(), 0, std::nullopt});
            }
            ++discoveries[*search].requests;
        }
    }

    void OnIntervention(Intervention intervention)
    {
        ++counts.interventions[static_cast<size_t>(intervention)];
    }

    void OnArpDrop(Ptr<const Packet> packet)
    {
        // ARP also reports here the replies that it did not ask for.
        if (const Frame frame = owner.m_classifier.Classify(*packet, PROTOCOL_IPV4);
            frame.ipUdpBytes > 0)
        {
            ++counts.GetTx(frame.kind).arpDrops;
            ++owner.m_sent.arpDrops;
        }
    }

    void OnDecoded(const MacFrame& frame, Ptr<const Packet> /* psdu */, int rssiDbm)
    {
        if (frame.hasSource)
        {
            Neighbor& neighbor = neighbors[frame.source];
            neighbor.rssiSum += rssiDbm;
            ++neighbor.frames;
        }
        if (const auto search = frame.hasDestination && frame.destination == radio->GetId()
                                    ? searches->NoteReceived(owner.m_classifier.Classify(frame))
                                    : std::nullopt)
        {
            Discovery& discovery = owner.m_discoveries[*search];
            discovery.latency = Simulator::Now() - discovery.start;
            owner.m_discoveryTrace(discovery);
        }
    }

    void OnAudible(NodeId sender, Time duration)
    {
        ++counts.rx.audible;
        neighbors[sender].audibleUntil = Simulator::Now() + duration;
    }

    void OnReception(const Reception& reception)
    {
        if (reception.start < since)
        {
            return;
        }
        const bool collided = reception.outcome == RxOutcome::LOST_LOCKED ||
                              reception.outcome == RxOutcome::LOST_INTERFERENCE;
        const bool hidden =
            collided && owner.Find(reception.sender) && owner.Find(reception.rival) &&
            !owner.WasAudible(reception.sender, reception.rival, reception.start) &&
            !owner.WasAudible(reception.rival, reception.sender, reception.rivalStart);
        ++(reception.audible ? counts.rx.outcomes[static_cast<size_t>(reception.outcome)]
                             : counts.rx.belowSensitivity);
        counts.rx.captured += reception.captured;
        counts.rx.hiddenTerminal += hidden;
        counts.rx.lockedInaudible += reception.behindInaudible;
        counts.rx.asleep += reception.asleep;
        owner.m_receptionTrace(id, reception, hidden);
    }

    std::optional<EnergyUse> GetEnergy() const
    {
        const auto model = device->GetObject<RadioEnergyModel>();
        if (!model)
        {
            return std::nullopt;
        }
        EnergyUse use{model->GetIdleEnergy(),
                      model->GetTrafficEnergy(),
                      model->GetTotalEnergyConsumption(),
                      {},
                      model->GetTimeIn(RadioState::SLEEPING)};
        for (size_t state = 0; state < use.time.size(); ++state)
        {
            use.time[state] = model->GetTimeIn(static_cast<RadioState>(state));
        }
        const EnergyUse before = marked.value_or(EnergyUse{});
        if (const Time on =
                use.GetAwakeTime() + use.sleeping - before.GetAwakeTime() - before.sleeping;
            on.IsStrictlyPositive())
        {
            use.steadyWatts = (use.total - before.total) / on.GetSeconds();
        }
        return use;
    }

    void ListHeard(std::vector<HeardLink>& links) const
    {
        neighbors.ForEach([&](NodeId sender, const Neighbor& neighbor) {
            if (neighbor.frames > 0)
            {
                const double meanDbm = static_cast<double>(neighbor.rssiSum) / neighbor.frames;
                const Watch* watch = owner.Find(sender);
                links.push_back({watch ? watch->id : sender, id, meanDbm, neighbor.frames});
            }
        });
    }

    void OnReportSent(Ipv4Address destination, uint32_t serial, bool background)
    {
        reports[serial] = owner.m_reports.size();
        owner.m_reports.push_back(
            {id, owner.IdOf(destination), background, Simulator::Now(), std::nullopt});
    }

    void OnReportReceived(Ipv4Address source, uint32_t serial)
    {
        Watch* sender = owner.Find(owner.IdOf(source));
        if (!sender)
        {
            return;
        }
        if (const auto sent = sender->reports.extract(serial))
        {
            Report& report = owner.m_reports[sent.mapped()];
            report.delay = Simulator::Now() - report.sent;
            report.destination = id; // A repeated report may have gone elsewhere
            owner.m_reportTrace(report);
        }
    }
};

TypeId
StatisticsHelper::GetTypeId()
{
    using Self = StatisticsHelper;
    static TypeId tid =
        TypeId("ns3::orchard::StatisticsHelper")
            .SetParent<Object>()
            .SetGroupName("Orchard")
            .AddConstructor<Self>()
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
    : m_makeTracker([] { return std::make_unique<DiscoveryTracker>(); })
{
    LiveStatistics().insert(this);
}

StatisticsHelper::~StatisticsHelper()
{
    LiveStatistics().erase(this);
    for (const auto& [id, watch] : m_watches)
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
    Statistics{{}, {}, {}, {}, m_kinds}.AddTo(summary);
    NS_ABORT_MSG_IF(name.empty() || summary.Header().find("," + name + "_frames,") != name.npos,
                    "A kind of frame needs a name that no column has yet, unlike '" << name << "'");
    m_kinds.push_back(name);
    return static_cast<FrameKind>(m_kinds.size() - 1);
}

FrameClassifier&
StatisticsHelper::GetClassifier()
{
    return m_classifier;
}

void
StatisticsHelper::SetTracker(std::function<std::unique_ptr<SearchTracker>()> factory)
{
    m_makeTracker = std::move(factory);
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
        auto& watch = m_watches[radio->GetId()];
        NS_ABORT_MSG_IF(watch,
                        "Short address " << radio->GetId()
                                         << " is watched already: use one StatisticsHelper for "
                                            "each network, once on each node");
        watch = std::make_unique<Watch>(Watch{*this, *device, radio, radio->GetId()});
        watch->HookRadio();
        watch->HookUpperLayers();
    }
    Simulator::ScheduleNow(&StatisticsHelper::FindNewLayers);
}

void
StatisticsHelper::FindNewLayers()
{
    for (StatisticsHelper* helper : LiveStatistics())
    {
        for (const auto& [id, watch] : helper->m_watches)
        {
            if (watch->device->GetNode()) // It has none once its simulation is destroyed
            {
                watch->HookUpperLayers();
            }
        }
    }
}

void
StatisticsHelper::MarkSteady()
{
    for (const auto& [id, watch] : m_watches)
    {
        watch->marked = watch->GetEnergy();
    }
}

StatisticsHelper::Watch*
StatisticsHelper::Find(NodeId id) const
{
    if (const auto renamed = m_renamed.find(id); renamed != m_renamed.end())
    {
        return renamed->second;
    }
    const auto found = m_watches.find(id);
    return found == m_watches.end() ? nullptr : found->second.get();
}

NodeId
StatisticsHelper::IdOf(Ipv4Address address) const
{
    const auto found = m_ids.find(address);
    return found != m_ids.end() ? found->second : Find(0) ? NO_ADDRESS : 0;
}

bool
StatisticsHelper::WasAudible(NodeId sender, NodeId receiver, Time after) const
{
    const Watch::Neighbor* neighbor = Find(receiver)->neighbors.Find(sender);
    return neighbor && neighbor->audibleUntil > after;
}

const TxLedger&
StatisticsHelper::GetSent() const
{
    return m_sent;
}

Statistics
StatisticsHelper::Collect() const
{
    Statistics statistics{{}, {}, m_discoveries, m_reports, m_kinds};
    for (const auto& [id, watch] : m_watches)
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

} // namespace ns3::orchard
