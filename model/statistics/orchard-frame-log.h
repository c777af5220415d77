// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../radio/orchard-node-map.h"

#include "ns3/orchard-radio.h"
#include "ns3/orchard-statistics.h"

#include <deque>
#include <fstream>

namespace ns3::orchard
{

/**
 * Writes every frame and every arrival as they happen. It keeps only the last few frames of each
 * node, by which it recognizes a reception's frame and its rival from their senders and times.
 */
class FrameLog
{
  public:
    FrameLog(const std::function<std::string(const std::string&)>& path, Statistics::Namer name);

    void Add(NodeId id, Radio& radio);
    /** The flood is the number of that which the frame is part of. */
    void NoteSent(NodeId id,
                  const MacFrame& mac,
                  const Frame& frame,
                  const std::string& kind,
                  uint64_t packet,
                  std::optional<size_t> flood);
    void NoteReception(NodeId id, const Reception& reception);
    /** Notes that the frame which the report's destination decoded last has delivered it. */
    void NoteReport(const Report& report);
    void Close();

  private:
    /** A file that is written in large pieces, a cell at a time. */
    class Stream
    {
      public:
        Stream(std::string path, const char* header);
        Stream& operator<<(std::string_view cell);
        Stream& operator<<(uint64_t count);
        Stream& operator<<(Time time);
        /** With two decimals. */
        Stream& operator<<(double number);
        void EndRow();
        void Flush();

      private:
        void Append(int64_t units, int decimals);

        std::string m_path;
        std::ofstream m_file;
        std::string m_text;
    };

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

    Station* Find(NodeId address) const;
    /** A node's last frame that began by a time. */
    static Sent* FindSent(Station* sender, Time start);
    /** AODV makes a new packet for each hop of a RREQ or RREP, which this gives the first one's
     * number. */
    uint64_t FollowPacket(Station& station,
                          const Frame& frame,
                          uint64_t packet,
                          std::optional<size_t> flood);
    void NoteHop(const Sent& sent);

    Statistics::Namer m_name;
    Stream m_frames;
    Stream m_arrivals;
    Stream m_delays;
    Stream m_links;
    bool m_closed = false;
    uint64_t m_count = 0;
    std::map<NodeId, Station> m_stations; //!< By their ids in the ledgers
    NodeMap<Station*> m_addresses;        //!< Also by those that they got later
    std::map<size_t, uint64_t> m_floodPackets;
    std::map<uint64_t, Trip> m_trips; //!< By packet
};

} // namespace ns3::orchard
