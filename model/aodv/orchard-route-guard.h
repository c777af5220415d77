// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../radio/orchard-node-map.h"
#include "orchard-aodv-messages.h"

#include "ns3/orchard-radio-net-device.h"

#include "ns3/arp-cache.h"
#include "ns3/simulator.h"

#include <map>
#include <set>
#include <utility>

namespace ns3::orchard
{

/** A little under the lifetime of AODV's RREQ cache, which is fixed when it is constructed. */
constexpr int64_t AODV_MEMORY_MS = 5500;

/** About so many frames make up a link's mean RSSI. */
constexpr unsigned RSSI_MEMORY = 8;

/** Under sleep a flood can take many periods, so the latest are kept whatever their age. */
constexpr size_t REQUESTS_KEPT = 64;

/** So many failures in a row break a link, and twice as many one that fades but has worked. */
constexpr unsigned FAILURES_TO_BREAK = 2;
constexpr float FADING_SCATTER_DB = 0.7;
constexpr uint8_t FULL_TRUST = 2;
constexpr double PENALTY_DB = 6;
constexpr int MOST_BREAKS = 3;

/**
 * What a device remembers of AODV's traffic, to make up for two gaps in ns-3's AODV.
 *
 * AODV forgets a RREQ after 5.6 s whatever its timers say, and would flood a late copy again. And
 * it takes link failures from Wi-Fi devices only; but it does obey a RERR from the next hop.
 */
class RouteGuard
{
  public:
    enum class Novelty
    {
        NEW,
        KNOWN,    //!< AODV has seen it, and will discard it
        FORGOTTEN //!< AODV has seen it, and would take it for new
    };

    Novelty Classify(const Frame& request) const
    {
        const auto found = m_requests.find({request.originator, request.requestId});
        if (found == m_requests.end())
        {
            return Novelty::NEW;
        }
        return (Simulator::Now() - found->second).GetMilliSeconds() < AODV_MEMORY_MS
                   ? Novelty::KNOWN
                   : Novelty::FORGOTTEN;
    }

    /** Notes a RREQ that AODV sends or is given. The record is kept for at least that time. */
    void NoteRequest(const Frame& request, Time keep)
    {
        const Time now = Simulator::Now();
        if (m_requests.try_emplace({request.originator, request.requestId}, now).second)
        {
            for (auto entry = m_requests.begin();
                 entry != m_requests.end() && m_requests.size() > REQUESTS_KEPT;)
            {
                entry = entry->second + keep < now ? m_requests.erase(entry) : std::next(entry);
            }
        }
    }

    /** Notes a frame that this node received. Returns the link's recent mean RSSI. */
    double NoteReceived(const Frame& frame, int rssiDbm)
    {
        Neighbor& neighbor = m_neighbors[frame.source];
        // AODV messages travel one hop, so they pair a link address with an IP address.
        if (frame.aodvBytes > 0)
        {
            neighbor.address = frame.ipSource;
        }
        neighbor.samples = std::min(neighbor.samples + 1, RSSI_MEMORY);
        neighbor.rssiDbm += (rssiDbm - neighbor.rssiDbm) / neighbor.samples;
        neighbor.scatterDb +=
            (std::fabs(rssiDbm - neighbor.rssiDbm) - neighbor.scatterDb) / neighbor.samples;
        return neighbor.rssiDbm;
    }

    /** These two note how a data packet for a neighbor ended. */
    void NoteAcknowledged(NodeId neighbor)
    {
        Neighbor& link = m_neighbors[neighbor];
        link.failures = 0;
        link.trust = FULL_TRUST;
    }

    /** Returns whether the link has failed too often in a row to keep a route that is meant to
     * last.
     */
    bool NoteFailure(NodeId neighbor)
    {
        const unsigned failures = ++m_neighbors[neighbor].failures;
        return failures >= GetTolerance(neighbor);
    }

    /** How many failures in a row that takes. */
    unsigned GetTolerance(NodeId neighbor) const
    {
        const Neighbor* link = m_neighbors.Find(neighbor);
        const bool fades = link && link->trust == FULL_TRUST && link->scatterDb > FADING_SCATTER_DB;
        return fades ? 2 * FAILURES_TO_BREAK : FAILURES_TO_BREAK;
    }

    /** How much weaker than its RSSI a link counts, for the times that it was given up. */
    double GetPenaltyDb(NodeId neighbor) const
    {
        const Neighbor* link = m_neighbors.Find(neighbor);
        return link ? PENALTY_DB * link->breaks : 0;
    }

    /** Whether a link was given up without ever working since, as a one-way link is. */
    bool IsShunned(NodeId neighbor) const
    {
        const Neighbor* link = m_neighbors.Find(neighbor);
        return link && link->trust == 0;
    }

    /** Notes a unicast packet that this node sends. */
    void NoteSent(const Frame& frame)
    {
        if (frame.ipUdpBytes == 0)
        {
            return;
        }
        auto& destinations = m_destinations[frame.destination];
        destinations.insert(frame.ipDestination);
        if (frame.kind == FrameKind::RREP && frame.IsExtensible())
        {
            destinations.insert(frame.originator);
        }
    }

    /** Notes a packet that ARP has just given up on. Returns the neighbors that it can be for. */
    std::vector<NodeId> NoteUnresolved(const Frame& packet, ArpCache& cache)
    {
        // ARP does not name the next hop, but has just marked it dead.
        std::vector<NodeId> dead;
        m_neighbors.ForEach([&](NodeId id, const Neighbor& neighbor) {
            if (auto* entry = cache.Lookup(neighbor.address);
                entry && entry->IsDead() && !entry->IsExpired())
            {
                dead.push_back(id);
                m_destinations[id].insert(packet.ipDestination);
            }
        });
        return dead;
    }

    /** RERRs as the neighbor would send them, for every route that was used through it. */
    std::vector<Ptr<Packet>> BreakLink(NodeId neighbor, Ipv4Address self)
    {
        const Ipv4Address address = GetAddress(neighbor);
        if (address.IsAny())
        {
            return {};
        }
        Neighbor& link = m_neighbors[neighbor];
        link.failures = 0;
        link.breaks = std::min(link.breaks + 1, MOST_BREAKS);
        link.trust = std::max(link.trust - 1, 0);
        return MakeRouteErrors(address, std::exchange(m_destinations[neighbor], {}), self);
    }

    /** 0.0.0.0 until the neighbor has sent an AODV message. */
    Ipv4Address GetAddress(NodeId id) const
    {
        const Neighbor* neighbor = m_neighbors.Find(id);
        return neighbor ? neighbor->address : Ipv4Address::GetAny();
    }

  private:
    struct Neighbor
    {
        Ipv4Address address = Ipv4Address::GetAny();
        double rssiDbm = 0;
        unsigned samples = 0;
        float scatterDb = 0;  //!< The recent mean distance of a frame's RSSI from the mean
        uint8_t failures = 0; //!< Since the last ACK
        uint8_t breaks = 0;
        uint8_t trust = 1; //!< Two after an ACK, and one less with each break
    };

    std::map<std::pair<Ipv4Address, uint32_t>, Time> m_requests; //!< When each was first seen
    NodeMap<Neighbor> m_neighbors;
    std::map<NodeId, std::set<Ipv4Address>> m_destinations; //!< Of what was sent to each next hop
};

} // namespace ns3::orchard
