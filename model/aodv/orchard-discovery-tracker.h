// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame-classifier.h"
#include "ns3/orchard-statistics.h"

#include "ns3/node.h"

#include <map>

namespace ns3::orchard
{

/** AODV has no trace sources, so this tells a retry from a new search by AODV's own rules. */
class DiscoveryTracker : public SearchTracker
{
  public:
    std::optional<size_t> NoteSent(const Node& node, const Frame& packet, size_t next) override;
    std::optional<size_t> NoteReceived(const Frame& frame) override;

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
