// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/**
 * The lines of a table whose senders lie in a range of ids. A table that does not fit one report
 * goes in several such parts, and each is of use without the others.
 */
struct TablePart
{
    static constexpr NodeId LAST_ID = UINT16_MAX;

    /** With a report's header, this fills a frame under any routing. */
    static constexpr size_t ROOM = 70;
    /** About so many lines fit into that. */
    static constexpr double LINES = 36;

    NodeId first = 0;
    NodeId last = LAST_ID;
    NeighborTable table;

    /** As many lines from `first` on as fit into ROOM. Sets `last` to where they end. */
    Bytes Encode();

    /** Nothing if the bytes are no part of a table. */
    static std::optional<TablePart> Decode(const Bytes& bytes);
};

} // namespace ns3::orchard
