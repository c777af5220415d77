// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-frame-log.h"

#include "ns3/simulator.h"

#include <charconv>
#include <cstring>

namespace ns3::orchard
{

namespace
{

/** So many packets and floods are followed at once. Older ones are over, or lost. */
constexpr size_t MAX_FOLLOWED = 10000;

template <typename Map>
void
ForgetOldest(Map& map)
{
    if (map.size() > MAX_FOLLOWED)
    {
        map.erase(map.begin());
    }
}

} // namespace

FrameLog::Stream::Stream(std::string path, const char* header)
    : m_path(std::move(path)),
      m_file(m_path, std::ios::binary),
      m_text(header)
{
    m_text += '\n';
    Flush();
}

FrameLog::Stream&
FrameLog::Stream::operator<<(std::string_view cell)
{
    m_text.append(cell) += ',';
    return *this;
}

FrameLog::Stream&
FrameLog::Stream::operator<<(uint64_t count)
{
    char text[24];
    return *this << std::string_view(text, std::to_chars(text, std::end(text), count).ptr - text);
}

FrameLog::Stream&
FrameLog::Stream::operator<<(Time time)
{
    Append((time.GetNanoSeconds() + 500) / 1000, 6);
    return *this;
}

FrameLog::Stream&
FrameLog::Stream::operator<<(double number)
{
    Append(std::llround(100 * number), 2);
    return *this;
}

void
FrameLog::Stream::Append(int64_t units, int decimals)
{
    char text[24];
    const char* end = std::to_chars(text, std::end(text), std::abs(units)).ptr;
    m_text.append(units < 0, '-')
        .append(std::max<int64_t>(0, decimals + 1 - (end - text)), '0')
        .append(text, end - text);
    m_text.insert(m_text.end() - decimals, '.');
    m_text += ',';
}

void
FrameLog::Stream::EndRow()
{
    m_text.back() = '\n';
    if (m_text.size() > 65536)
    {
        Flush();
    }
}

void
FrameLog::Stream::Flush()
{
    if (!(m_file << m_text << std::flush))
    {
        throw std::runtime_error("cannot write " + m_path + ": " + std::strerror(errno));
    }
    m_text.clear();
}

FrameLog::FrameLog(const std::function<std::string(const std::string&)>& path,
                   Statistics::Namer name)
    : m_name(std::move(name)),
      m_frames(path("frames.csv"),
               "frame,packet,start_s,end_s,sender,destination,kind,attempt,bytes,queued_s,backoffs,"
               "mac_s"),
      m_arrivals(path("arrivals.csv"), "frame,receiver,power_dbm,outcome,rival"),
      m_delays(
          path("delays.csv"),
          "source,destination,sent_s,packet,hops,frames,delay_s,search_s,queue_s,backoff_s,air_s"),
      m_links(path("link_quality.csv"), "tx,rx,power_dbm,sent,decoded,mean_bytes")
{
}

void
FrameLog::Add(NodeId id, Radio& radio)
{
    const std::string name = CsvRow().Text("", m_name ? m_name(id) : std::to_string(id)).Line();
    m_addresses[id] =
        &(m_stations[id] = {id, name.substr(0, name.find_last_not_of('\n') + 1), &radio});
    radio.AddSignalMeter([links = m_stations[id].links](NodeId sender, double watts) {
        if (watts > 0)
        {
            Link& link = (*links)[sender];
            link.dbmSum += ToDbm(watts);
            ++link.signals;
        }
    });
}

FrameLog::Station*
FrameLog::Find(NodeId address) const
{
    const auto* found = m_addresses.Find(address);
    return found ? *found : nullptr;
}

FrameLog::Sent*
FrameLog::FindSent(Station* sender, Time start)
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

uint64_t
FrameLog::FollowPacket(Station& station,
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

void
FrameLog::NoteSent(NodeId id,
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
    if (progress.attempts > 1 && before != station.recent.rend())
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
    // Enough for the ACKs that can come between two attempts, and for all that one frame overlaps.
    if (station.recent.size() == 32)
    {
        station.recent.pop_front();
    }
    station.recent.push_back(sent);
    ++station.frames;
    station.airBytes += frame.AirBytes();

    const Station* to = Find(mac.destination);
    m_frames << sent.frame << sent.packet << sent.start << sent.end << station.name;
    !mac.hasDestination            ? m_frames << ""
    : mac.destination == BROADCAST ? m_frames << "broadcast"
    : to                           ? m_frames << to->name
                                   : m_frames << uint64_t{mac.destination};
    const bool queued = progress.attempts > 0;
    m_frames << kind << uint64_t{std::max(progress.attempts, 1U)} << uint64_t{frame.AirBytes()}
             << (queued ? progress.offered : now) << uint64_t{progress.backoffs}
             << (queued ? progress.started : now);
    m_frames.EndRow();
}

void
FrameLog::NoteReception(NodeId id, const Reception& reception)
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
    sent ? m_arrivals << sent->frame : m_arrivals << "";
    m_arrivals << station.name << reception.powerDbm
               << RX_OUTCOME_NAMES[static_cast<size_t>(reception.outcome)];
    rival ? m_arrivals << rival->frame : m_arrivals << "";
    m_arrivals.EndRow();
}

void
FrameLog::NoteHop(const Sent& sent)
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
    const Time air = std::min(inMac, (sent.end - sent.start) * int64_t{sent.progress.attempts});
    trip.air += air;
    trip.backoff += inMac - air;
    ++trip.hops;
    trip.frames += sent.progress.attempts;
    ForgetOldest(m_trips);
}

void
FrameLog::NoteReport(const Report& report)
{
    const Station& destination = m_stations.at(report.destination);
    if (const auto entry = m_trips.extract(destination.lastDecoded))
    {
        const Trip& trip = entry.mapped();
        m_delays << m_stations.at(report.source).name << destination.name << report.sent
                 << entry.key() << trip.hops << trip.frames << *report.delay
                 << *report.delay - trip.queue - trip.backoff - trip.air << trip.queue
                 << trip.backoff << trip.air;
        m_delays.EndRow();
    }
}

void
FrameLog::Close()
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
            m_links << sender.name << receiver.name << link.dbmSum / link.signals << sender.frames
                    << link.decoded << 1.0 * sender.airBytes / std::max<uint64_t>(sender.frames, 1);
            m_links.EndRow();
        }
    }
    for (Stream* stream : {&m_frames, &m_arrivals, &m_delays, &m_links})
    {
        stream->Flush();
    }
}

} // namespace ns3::orchard
