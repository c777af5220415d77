// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../ipv4/orchard-frame-classifier.h"
#include "../radio/orchard-node-map.h"
#include "orchard-frame-log.h"
#include "orchard-report-ledger.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio-energy-model.h"
#include "ns3/orchard-report-application.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::orchard
{

struct Watch;

/** What a StatisticsHelper keeps: a Watch on each node, and what concerns several of them. */
struct Monitor
{
    Watch* Find(NodeId id) const;
    NodeId IdOf(Ipv4Address address) const;
    /** Whether a frame of one node that was on the air after a time was audible at another. */
    bool WasAudible(NodeId sender, NodeId receiver, Time after) const;

    /** The helper's trace sources. */
    TracedCallback<NodeId, const Frame&, bool>& transmissionTrace;
    TracedCallback<NodeId, const Reception&, bool>& receptionTrace;
    TracedCallback<const Discovery&>& discoveryTrace;
    TracedCallback<const Report&>& reportTrace;

    FrameClassifier classifier = FrameClassifier::Shared();
    std::vector<std::string> kinds = Statistics().kinds;
    std::map<NodeId, std::unique_ptr<Watch>> watches{};
    std::map<NodeId, Watch*> renamed{}; //!< By a short address that they got later
    std::map<Ipv4Address, NodeId> ids{};
    TxLedger sent{};
    std::vector<Discovery> discoveries{};
    ReportLedger reports{};
    std::vector<FloodRecord> floods{};
    std::map<std::pair<Ipv4Address, uint32_t>, size_t> floodIndices{}; //!< By originator and id
    std::shared_ptr<FrameLog> log{};
};

/** The counts of one node, and the trace sinks that keep them. */
struct Watch
{
    struct Neighbor
    {
        const Watch* watch = nullptr;
        Time audibleUntil;
        int64_t rssiSum = 0;
        uint64_t frames = 0;
    };

    Monitor& owner;
    Ptr<NetDevice> device;
    Ptr<Radio> radio;
    NodeId id;
    Ptr<SearchTracker> searches;
    Ptr<ReportApplication> reporter{};
    Ptr<ArpCache> arpCache{};
    Time since = Simulator::Now();
    NodeStatistics counts{};
    NodeMap<Neighbor> neighbors{};
    Layers layers = LayersOf(*device);
    FragmentMemory fragments{};
    uint64_t lastPacket = 0;       //!< In its last frame
    bool passedOn = false;         //!< Whether the next hop has decoded the packet that its MAC has
    std::optional<size_t> flood{}; //!< Index in the floods, if its last frame was part of one
    std::vector<bool> reachedBy{}; //!< By that index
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
        Hook(radio, "Withdrawn", &Watch::OnWithdrawn);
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
            owner.ids[ip->GetIpv4Address()] = id;
            Hook(arpCache, "Drop", &Watch::OnArpDrop);
            Hook(device->GetNode()->GetObject<ArpL3Protocol>(), "Drop", &Watch::OnArpDrop);
        }
        if (const auto found = FindApplication<ReportApplication>(device->GetNode());
            found && !reporter)
        {
            reporter = found;
            Hook(reporter, "Sent", &Watch::OnReportSent);
            Hook(reporter, "Copy", &Watch::OnReportCopy);
            Hook(reporter, "Received", &Watch::OnReportReceived);
        }
    }

    void OnFrameSent(Ptr<const Packet> psdu, bool retry)
    {
        const MacFrame mac = MacFrame::Read(*psdu, radio->GetId());
        const Frame frame = fragments.Classify(mac, owner.classifier, layers);
        if (radio->GetId() != id)
        {
            owner.renamed[radio->GetId()] = this;
        }
        lastPacket = mac.packet;
        counts.GetTx(frame.kind).Count(frame, psdu->GetSize(), retry);
        owner.sent.Count(frame, psdu->GetSize(), retry);
        flood = frame.IsFlood() ? std::optional(CountFloodFrame(frame)) : std::nullopt;
        if (owner.log)
        {
            owner.log->NoteSent(id,
                                mac,
                                frame,
                                owner.kinds.at(static_cast<size_t>(frame.kind)),
                                psdu->GetUid(),
                                flood);
        }
        owner.transmissionTrace(id, frame, retry);
    }

    size_t CountFloodFrame(const Frame& frame)
    {
        auto& floods = owner.floods;
        const Time now = Simulator::Now();
        const bool own = frame.originator == frame.ipSource;
        const auto [entry, first] =
            owner.floodIndices.try_emplace({frame.originator, frame.requestId});
        // A protocol with short ids uses them again, but not within a minute.
        if (first || (own && floods[entry->second].last + Minutes(1) < now))
        {
            entry->second = floods.size();
            floods.push_back({own ? id : owner.IdOf(frame.originator), now});
        }
        FloodRecord& record = floods[entry->second];
        ++record.frames;
        record.airBytes += frame.AirBytes();
        record.last = std::max(record.last, now + Airtime(frame.AirBytes()));
        NoteReached(entry->second);
        return entry->second;
    }

    void NoteReached(size_t index)
    {
        reachedBy.resize(owner.floods.size());
        owner.floods[index].reached += !reachedBy[index];
        reachedBy[index] = true;
    }

    void OnWithdrawn(const MacFrame& mac)
    {
        const Frame frame = owner.classifier.Classify(mac, layers);
        counts.suppressed += frame.IsFlood();
        if (const auto found = owner.floodIndices.find({frame.originator, frame.requestId});
            found != owner.floodIndices.end())
        {
            ++owner.floods[found->second].suppressed;
        }
    }

    void OnTxEvent(const MacFrame& frame, TxEvent event)
    {
        const Frame packet = fragments.Classify(frame, owner.classifier, layers);
        if (event >= TxEvent::COMPLETED && counts.GetTx(packet.kind).Pending() == 0)
        {
            return; // It was offered before the watch began
        }
        ++counts.GetTx(packet.kind).events[static_cast<size_t>(event)];
        ++owner.sent.events[static_cast<size_t>(event)];
        FollowReport(frame, event);
        if (event != TxEvent::OFFERED)
        {
            return;
        }
        auto& discoveries = owner.discoveries;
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

    void FollowReport(const MacFrame& frame, TxEvent event)
    {
        if (event == TxEvent::OFFERED)
        {
            owner.reports.NoteQueued(frame.packet);
        }
        else if (event == TxEvent::QUEUE_DROP)
        {
            owner.reports.NoteLeft(frame.packet, ReportFate::QUEUE);
        }
        else if (event >= TxEvent::COMPLETED)
        {
            // A packet goes on although the ACK for it is lost.
            const bool lost = !std::exchange(passedOn, false);
            owner.reports.NoteLeft(frame.packet,
                                   lost ? std::optional(ExplainLoss(frame, event)) : std::nullopt);
        }
    }

    ReportFate ExplainLoss(const MacFrame& frame, TxEvent event) const
    {
        if (event == TxEvent::COMPLETED)
        {
            return ReportFate::FALSE_ACK;
        }
        if (event == TxEvent::CCA_FAILURE)
        {
            return ReportFate::BUSY_CHANNEL;
        }
        const Watch* next = owner.Find(frame.destination);
        if (event == TxEvent::OFF_DROP || (next && !next->radio->IsOn()))
        {
            return ReportFate::RADIO_OFF;
        }
        return next && !next->radio->IsAwake() ? ReportFate::ASLEEP : ReportFate::NO_ACK;
    }

    /** This node has decoded a frame that was meant for it. */
    void TakeOver(Watch& sender, const Frame& frame)
    {
        sender.passedOn = true;
        const Report* report = owner.reports.NoteHop(sender.lastPacket, sender.id, id);
        if (report && (report->source == id || frame.timeToLive == 1))
        {
            owner.reports.NoteLoss(sender.lastPacket, ReportFate::LOOP);
        }
        else if (report && radio->IsQuiescent())
        {
            owner.reports.NoteLoss(sender.lastPacket, ReportFate::UNFINISHED);
        }
    }

    void OnIntervention(Intervention intervention)
    {
        ++counts.interventions[static_cast<size_t>(intervention)];
    }

    void OnArpDrop(Ptr<const Packet> packet)
    {
        // ARP also reports here the replies that it did not ask for.
        if (const Frame frame = owner.classifier.Classify(*packet, PROTOCOL_IPV4);
            frame.ipUdpBytes > 0)
        {
            ++counts.GetTx(frame.kind).arpDrops;
            ++owner.sent.arpDrops;
            owner.reports.NoteLoss(packet->GetUid(),
                                   radio->IsOn() ? ReportFate::ARP : ReportFate::RADIO_OFF);
        }
    }

    void OnDecoded(const MacFrame& frame, Ptr<const Packet> /* psdu */, int rssiDbm)
    {
        if (frame.hasSource)
        {
            Neighbor& neighbor = neighbors[frame.source];
            neighbor.rssiSum += rssiDbm;
            ++neighbor.frames;
            neighbor.watch = neighbor.watch ? neighbor.watch : owner.Find(frame.source);
            if (neighbor.watch && neighbor.watch->flood)
            {
                NoteReached(*neighbor.watch->flood);
            }
        }
        if (!frame.hasDestination || frame.destination != radio->GetId())
        {
            return;
        }
        const Frame packet = owner.classifier.Classify(frame, layers);
        if (Watch* sender = owner.Find(frame.source))
        {
            TakeOver(*sender, packet);
        }
        if (const auto search = searches->NoteReceived(packet))
        {
            Discovery& discovery = owner.discoveries[*search];
            discovery.latency = Simulator::Now() - discovery.start;
            owner.discoveryTrace(discovery);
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
        counts.rx.outcomes[static_cast<size_t>(reception.outcome)] += reception.audible;
        counts.rx.belowSensitivity += !reception.audible;
        counts.rx.captured += reception.captured;
        counts.rx.hiddenTerminal += hidden;
        counts.rx.lockedInaudible += reception.behindInaudible;
        counts.rx.asleep += reception.asleep;
        if (owner.log)
        {
            owner.log->NoteReception(id, reception);
        }
        owner.receptionTrace(id, reception, hidden);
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
                      {}};
        for (size_t state = 0; state < use.time.size(); ++state)
        {
            use.time[state] = model->GetTimeIn(static_cast<RadioState>(state));
        }
        if (use.GetTimeOn().IsStrictlyPositive())
        {
            use.steadyWatts = use.total / use.GetTimeOn().GetSeconds();
            use.steadyDutyCycle = use.GetAwakeTime().GetSeconds() / use.GetTimeOn().GetSeconds();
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

    void OnReportSent(NodeId destination, uint32_t serial, ReportKind kind)
    {
        owner.reports.NoteDue(id, serial, destination, kind);
    }

    void OnReportCopy(uint32_t serial, Ptr<const Packet> packet)
    {
        if (packet)
        {
            owner.reports.NoteCopy(id, serial, packet->GetUid());
        }
        else
        {
            owner.reports.NoteUnsent(id,
                                     serial,
                                     radio->IsOn() ? ReportFate::NO_ROUTE : ReportFate::RADIO_OFF);
        }
    }

    void OnReportReceived(NodeId source, uint32_t serial)
    {
        if (const Report* report = owner.reports.NoteArrival(source, serial, id))
        {
            if (owner.log)
            {
                owner.log->NoteReport(*report);
            }
            owner.reportTrace(*report);
        }
    }
};

inline Watch*
Monitor::Find(NodeId id) const
{
    if (const auto found = renamed.find(id); found != renamed.end())
    {
        return found->second;
    }
    const auto found = watches.find(id);
    return found == watches.end() ? nullptr : found->second.get();
}

inline NodeId
Monitor::IdOf(Ipv4Address address) const
{
    if (const auto found = ids.find(address); found != ids.end())
    {
        return found->second;
    }
    for (const auto& [id, watch] : watches)
    {
        if (AsNetworkAddress(watch->radio->GetId()) == address)
        {
            return id;
        }
    }
    return Find(0) ? NO_ADDRESS : 0;
}

inline bool
Monitor::WasAudible(NodeId sender, NodeId receiver, Time after) const
{
    const Watch::Neighbor* neighbor = Find(receiver)->neighbors.Find(sender);
    return neighbor && neighbor->audibleUntil > after;
}

} // namespace ns3::orchard
