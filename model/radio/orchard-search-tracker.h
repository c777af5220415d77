// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame-kinds.h"

#include "ns3/node.h"

namespace ns3::orchard
{

/** Tells which of one node's packets begin a search for a route, and which frame ends it. */
class SearchTracker
{
  public:
    virtual ~SearchTracker() = default;

    /**
     * Notes a packet that the node hands down. If it is a request of its own, returns the number of
     * its search: `next`, if it begins one.
     */
    virtual std::optional<size_t> NoteSent(const Node& node, const Frame& packet, size_t next) = 0;

    /** Notes a frame for the node. If it answers a search, returns that search's number. */
    virtual std::optional<size_t> NoteReceived(const Frame& frame) = 0;
};

} // namespace ns3::orchard
