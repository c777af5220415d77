// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../ipv4/orchard-frame-classifier.h"
#include "../radio/orchard-node-map.h"

#include "ns3/arp-cache.h"

#include <map>
#include <set>

namespace ns3::orchard
{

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

    Novelty Classify(const Frame& request) const;

    /** Notes a RREQ that AODV sends or is given. The record is kept for at least that time. */
    void NoteRequest(const Frame& request, Time keep);

    /** Notes a frame that this node received. Returns the link's recent mean RSSI. */
    double NoteReceived(const Frame& frame, int rssiDbm);

    /** These two note how a data packet for a neighbor ended. */
    void NoteAcknowledged(NodeId neighbor);
    /** Returns whether the link has failed too often in a row to keep a route that is meant to
     * last.
     */
    bool NoteFailure(NodeId neighbor);
    /** How many failures in a row that takes. */
    unsigned GetTolerance(NodeId neighbor) const;
    /** How much weaker than its RSSI a link counts, for the times that it was given up. */
    double GetPenaltyDb(NodeId neighbor) const;
    /** Whether a link was given up without ever working since, as a one-way link is. */
    bool IsShunned(NodeId neighbor) const;

    /** Notes a unicast packet that this node sends. */
    void NoteSent(const Frame& frame);

    /** Notes a packet that ARP has just given up on. Returns the neighbors that it can be for. */
    std::vector<NodeId> NoteUnresolved(const Frame& packet, ArpCache& cache);

    /** RERRs as the neighbor would send them, for every route that was used through it. */
    std::vector<Ptr<Packet>> BreakLink(NodeId neighbor, Ipv4Address self);

    /** 0.0.0.0 until the neighbor has sent an AODV message. */
    Ipv4Address GetAddress(NodeId id) const;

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
