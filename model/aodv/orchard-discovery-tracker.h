// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame.h"

#include "ns3/node.h"

#include <map>

namespace ns3::orchard
{

/**
 * Tells which of a node's RREQs begin a search for a route, and which RREP ends it. AODV has no
 * trace sources, so a retry is told from a new search by AODV's own rules.
 */
class DiscoveryTracker
{
  public:
    /**
     * Notes a packet that the node hands down. If it is a RREQ of its own, returns the number of
     * its search: `next`, if it begins one.
     */
    std::optional<size_t> NoteSent(const Node& node, const Frame& packet, size_t next);

    /** Notes a frame for the node. If it answers a search, returns that search's number. */
    std::optional<size_t> NoteReceived(const Frame& frame);

  private:
    struct Search
    {
        size_t index = 0;
        Ipv4Address originator{};
        uint8_t timeToLive = 0; //!< Of the last RREQ
        uint64_t floods = 0;    //!< RREQs across the whole network
        Time lapses{};          //!< When it is over, unless a retry comes first
    };

    std::map<Ipv4Address, Search> m_searches;
};

} // namespace ns3::orchard
