// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../radio/orchard-node-map.h"

#include "ns3/orchard-radio.h"
#include "ns3/orchard-statistics.h"

#include "ns3/simulator.h"

#include <charconv>
#include <cstring>
#include <deque>
#include <fstream>
#include <utility>

namespace ns3::orchard
{

/** So many packets and floods are followed at once. Older ones are over, or lost. */
constexpr size_t MAX_FOLLOWED = 10000;

template <typename Map>
inline void
ForgetOldest(Map& map)
{
    if (map.size() > MAX_FOLLOWED)
    {
        map.erase(map.begin());
    }
}

/** A table that is too long for CsvRow, and is written in large pieces as it grows. */
class CsvStream
{
  public:
    CsvStream(std::string path, const std::string& header)
        : m_path(std::move(path)),
          m_file(m_path, std::ios::binary),
          m_text(header + '\n')
    {
        Flush();
    }

    /** Takes texts, counts, times in seconds, and other numbers, which get two decimals. */
    template <typename... Cells>
    void AddRow(const Cells&... cells)
    {
        ((Add(cells), m_text += ','), ...);
        m_text.back() = '\n';
        if (m_text.size() > 65536)
        {
            Flush();
        }
    }

    void Flush()
    {
        if (!(m_file << m_text << std::flush))
        {
            throw std::runtime_error("cannot write " + m_path + ": " + std::strerror(errno));
        }
        m_text.clear();
    }

  private:
    void Add(std::string_view cell)
    {
        m_text += cell;
    }

    void Add(uint64_t count)
    {
        char text[24];
        m_text.append(text, std::to_chars(text, std::end(text), count).ptr);
    }

    void Add(Time time)
    {
        AddFixed((time.GetNanoSeconds() + 500) / 1000, 6);
    }

    void Add(double number)
    {
        AddFixed(std::llround(100 * number), 2);
    }

    /** Printing whole units is several times faster than printing a double. */
    void AddFixed(int64_t units, size_t decimals)
    {
        m_text += units < 0 ? "-" : "";
        const size_t start = m_text.size();
        Add(static_cast<uint64_t>(std::abs(units)));
        if (const size_t digits = m_text.size() - start; digits <= decimals)
        {
            m_text.insert(start, decimals + 1 - digits, '0');
        }
        m_text.insert(m_text.size() - decimals, 1, '.');
    }

    std::string m_path;
    std::ofstream m_file;
    std::string m_text;
};

/**
 * Writes every frame and every arrival as they happen. It keeps only the last few frames of each
 * node, by which it recognizes a reception's frame and its rival from their senders and times.
 */
class FrameLog
{
  public:
    FrameLog(const std::function<std::string(const std::string&)>& path, Statistics::Namer name)
        : m_name(std::move(name)),
          m_frames(
              path("frames.csv"),
              "frame,packet,start_s,end_s,sender,destination,kind,attempt,bytes,queued_s,backoffs,"
              "mac_s,channel,copy"),
          m_arrivals(path("arrivals.csv"), "frame,receiver,power_dbm,outcome,rival"),
          m_delays(path("delays.csv"),
                   "source,destination,sent_s,packet,hops,frames,delay_s,search_s,queue_s,"
                   "backoff_s,air_s"),
          m_links(path("link_quality.csv"), "tx,rx,power_dbm,sent,decoded,mean_bytes")
    {
    }

    void Add(NodeId id, Radio& radio)
    {
        const std::string name = CsvRow().Text("", m_name ? m_name(id) : std::to_string(id)).Line();
        m_stations[id] = {id, name.substr(0, name.size() - 1), &radio};
        m_addresses[id] = &m_stations[id];
        radio.AddSignalMeter([links = m_stations[id].links](NodeId sender, double watts) {
            if (watts > 0)
            {
                Link& link = (*links)[sender];
                link.dbmSum += ToDbm(watts);
                ++link.signals;
            }
        });
    }

    /** The flood is the number of that which the frame is part of. */
    void NoteSent(NodeId id,
                  const MacFrame& mac,
                  const Frame& frame,
                  const std::string& kind,
                  uint64_t packet,
                  std::optional<size_t> flood)
    {
        Station& station = m_stations.at(id);
        m_addresses[station.radio->GetId()] = &station;
        const Time now = Simulator::Now();
        const Radio::Progress progress = station.radio->GetProgress();
        Sent sent{++m_count, packet, now, now + Airtime(frame.AirBytes()), progress};
        const auto before = std::find_if(station.recent.rbegin(),
                                         station.recent.rend(),
                                         [](const Sent& s) { return s.progress.attempts > 0; });
        if (progress.frames > 1 && before != station.recent.rend())
        {
            sent.packet = before->packet;
            sent.nextHop = before->nextHop;
        }
        else
        {
            sent.packet = FollowPacket(station, frame, packet, flood);
            if (frame.payloadBytes > 0 && frame.kind != FrameKind::ARP && mac.hasDestination &&
                mac.destination != BROADCAST)
            {
                sent.nextHop = mac.destination;
            }
        }
        // Enough for the ACKs that can come between two attempts, and for all that one frame
        // overlaps.
        if (station.recent.size() == 32)
        {
            station.recent.pop_front();
        }
        station.recent.push_back(sent);
        ++station.frames;
        station.airBytes += frame.AirBytes();

        const bool queued = progress.attempts > 0;
        const Time offered = queued ? progress.offered : now;
        const Time started = queued ? progress.started : now;
        m_frames.AddRow(sent.frame,
                        sent.packet,
                        sent.start,
                        sent.end,
                        station.name,
                        NameDestination(mac),
                        kind,
                        uint64_t{std::max(progress.attempts, 1U)},
                        uint64_t{frame.AirBytes()},
                        offered,
                        uint64_t{progress.backoffs},
                        started,
                        uint64_t{station.radio->GetMac().GetChannelNumber()},
                        uint64_t{progress.copy});
    }

    void NoteReception(NodeId id, const Reception& reception)
    {
        Station& station = m_stations.at(id);
        Sent* sent = FindSent(Find(reception.sender), reception.start);
        if (reception.outcome == RxOutcome::RECEIVED)
        {
            ++(*station.links)[reception.sender].decoded;
            station.lastDecoded = sent ? sent->packet : station.lastDecoded;
            if (sent && sent->nextHop == station.radio->GetId())
            {
                sent->nextHop.reset();
                NoteHop(*sent);
            }
        }
        if (!reception.audible)
        {
            return;
        }
        const Sent* rival = nullptr;
        if (reception.outcome == RxOutcome::LOST_NOT_LISTENING)
        {
            // The receiver's own frame, if that or its turnaround of six bytes overlapped.
            rival = FindSent(&station, Simulator::Now());
            rival = rival && rival->end + Airtime(6) >= reception.start ? rival : nullptr;
        }
        else if (reception.captured || reception.outcome == RxOutcome::LOST_LOCKED ||
                 reception.outcome == RxOutcome::LOST_INTERFERENCE)
        {
            rival = FindSent(Find(reception.rival), reception.rivalStart);
        }
        const auto numberOf = [](const Sent* frame) {
            return frame ? std::to_string(frame->frame) : "";
        };
        const char* outcome = RX_OUTCOME_NAMES[static_cast<size_t>(reception.outcome)];
        m_arrivals.AddRow(numberOf(sent),
                          station.name,
                          reception.powerDbm,
                          outcome,
                          numberOf(rival));
    }

    /** Notes that the frame which the report's destination decoded last has delivered it. */
    void NoteReport(const Report& report)
    {
        const Station& destination = m_stations.at(report.destination);
        if (const auto entry = m_trips.extract(destination.lastDecoded))
        {
            const Trip& trip = entry.mapped();
            const Time search = *report.delay - trip.queue - trip.backoff - trip.air;
            m_delays.AddRow(m_stations.at(report.source).name,
                            destination.name,
                            report.sent,
                            entry.key(),
                            trip.hops,
                            trip.frames,
                            *report.delay,
                            search,
                            trip.queue,
                            trip.backoff,
                            trip.air);
        }
    }

    void Close()
    {
        if (std::exchange(m_closed, true))
        {
            return;
        }
        for (const auto& entry : m_stations)
        {
            const Station& receiver = entry.second;
            std::map<NodeId, Link> links; // A sender can have had several addresses
            receiver.links->ForEach([&](NodeId address, const Link& link) {
                if (const Station* sender = Find(address); sender && link.signals > 0)
                {
                    Link& sum = links[sender->id];
                    sum = {sum.dbmSum + link.dbmSum,
                           sum.signals + link.signals,
                           sum.decoded + link.decoded};
                }
            });
            for (const auto& [id, link] : links)
            {
                const Station& sender = m_stations.at(id);
                const double dbm = link.dbmSum / link.signals;
                const double bytes = 1.0 * sender.airBytes / std::max<uint64_t>(sender.frames, 1);
                m_links.AddRow(sender.name, receiver.name, dbm, sender.frames, link.decoded, bytes);
            }
        }
        for (CsvStream* stream : {&m_frames, &m_arrivals, &m_delays, &m_links})
        {
            stream->Flush();
        }
    }

  private:
    struct Sent
    {
        uint64_t frame = 0;
        uint64_t packet = 0;
        Time start{};
        Time end{};
        Radio::Progress progress{};
        std::optional<NodeId> nextHop{}; //!< Of data, until that node has decoded it
    };

    struct Link
    {
        double dbmSum = 0;
        uint64_t signals = 0;
        uint64_t decoded = 0;
    };

    struct Station
    {
        NodeId id = 0;
        std::string name;
        const Radio* radio = nullptr;
        std::deque<Sent> recent{};
        uint64_t frames = 0;
        uint64_t airBytes = 0;
        uint64_t lastDecoded = 0; //!< A packet
        /** The packets of the replies that were sent to it, by originator and target. */
        std::map<std::pair<Ipv4Address, Ipv4Address>, uint64_t> replies{};
        std::shared_ptr<NodeMap<Link>> links = std::make_shared<NodeMap<Link>>(); //!< By sender
    };

    /** Where the time of a data packet has gone so far. */
    struct Trip
    {
        Time until{};
        Time queue{};
        Time backoff{};
        Time air{};
        uint64_t hops = 0;
        uint64_t frames = 0;
    };

    Station* Find(NodeId address) const
    {
        const auto* found = m_addresses.Find(address);
        return found ? *found : nullptr;
    }

    std::string NameDestination(const MacFrame& mac) const
    {
        if (!mac.hasDestination || mac.destination == BROADCAST)
        {
            return mac.hasDestination ? "broadcast" : "";
        }
        const Station* to = Find(mac.destination);
        return to ? to->name : std::to_string(mac.destination);
    }

    /** A node's last frame that began by a time. */
    static Sent* FindSent(Station* sender, Time start)
    {
        for (size_t i = sender ? sender->recent.size() : 0; i-- > 0;)
        {
            if (sender->recent[i].start <= start)
            {
                return &sender->recent[i];
            }
        }
        return nullptr;
    }

    /** Gives each hop's new packet of a RREQ or RREP the number of the first. */
    uint64_t FollowPacket(Station& station,
                          const Frame& frame,
                          uint64_t packet,
                          std::optional<size_t> flood)
    {
        if (flood)
        {
            packet = m_floodPackets.try_emplace(*flood, packet).first->second;
            ForgetOldest(m_floodPackets);
        }
        else if (frame.kind == FrameKind::RREP && frame.IsExtensible())
        {
            const std::pair key(frame.originator, frame.target);
            const auto received = station.replies.extract(key);
            packet = received && frame.ipSource != frame.target ? received.mapped() : packet;
            if (Station* next = Find(frame.destination))
            {
                next->replies[key] = packet;
            }
        }
        return packet;
    }

    void NoteHop(const Sent& sent)
    {
        Trip& trip = m_trips[sent.packet];
        // The fragments of a packet are under way together, and no moment may count twice.
        const auto pass = [&trip](Time from, Time to) {
            Time spent = std::max(to - std::max(from, trip.until), Time());
            trip.until = std::max(trip.until, to);
            return spent;
        };
        trip.queue += pass(sent.progress.offered, sent.progress.started);
        const Time inMac = pass(sent.progress.started, sent.end);
        const Time air = std::min(inMac, (sent.end - sent.start) * int64_t{sent.progress.frames});
        trip.air += air;
        trip.backoff += inMac - air;
        ++trip.hops;
        trip.frames += sent.progress.frames;
        ForgetOldest(m_trips);
    }

    Statistics::Namer m_name;
    CsvStream m_frames;
    CsvStream m_arrivals;
    CsvStream m_delays;
    CsvStream m_links;
    bool m_closed = false;
    uint64_t m_count = 0;
    std::map<NodeId, Station> m_stations; //!< By their ids in the ledgers
    NodeMap<Station*> m_addresses;        //!< Also by those that they got later
    std::map<size_t, uint64_t> m_floodPackets;
    std::map<uint64_t, Trip> m_trips; //!< By packet
};

} // namespace ns3::orchard
