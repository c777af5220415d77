// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-codec.h"

#include <vector>

namespace ns3::orchard
{

/** All that a node keeps about one other node. */
struct LinkRecord
{
    LinkRecord()
        : age(0),
          heard(false),
          rumored(false),
          placed(false),
          landmark(false)
    {
    }

    float rssiDbm = 0; //!< The mean over the frames
    PackedMoments moments;
    NodeId id = 0;
    uint8_t frames = 0; //!< Those strong enough to count as measurements, up to 255
    uint8_t age : 4;    //!< This node's announcements since it last heard the other, up to 15
    bool heard : 1;     //!< Whether any frame came from it, however weak
    bool rumored : 1;   //!< Whether a third node has named it
    bool placed : 1;    //!< Whether its position is known, however roughly
    bool landmark : 1;
};

/**
 * A bounded set of link records.
 *
 * A full table keeps the landmarks, then the nodes that a hash of the two ids puts first. Keeping
 * the strongest links would be a selection by RSSI, which shrinks the map.
 */
class LinkTable
{
  public:
    static constexpr size_t CAPACITY = 352;

    explicit LinkTable(NodeId owner);

    const LinkRecord* Find(NodeId id, bool landmark) const;

    /** The node's record, new if need be; null if the table has no place for that node. */
    LinkRecord* Admit(NodeId id, bool landmark);

    /** Whether the node would have a record, had it been heard. */
    bool WouldKeep(NodeId id, bool landmark) const;

    /** Makes every record one announcement older. */
    void Age();

    /** In a pseudo-random order that differs from node to node. */
    const std::vector<LinkRecord>& GetRecords() const
    {
        return m_records;
    }

    /** The bytes held outside the object. */
    size_t GetHeapSize() const
    {
        return m_records.capacity() * sizeof(LinkRecord);
    }

    /** Of the links that have been measured. */
    struct Totals
    {
        size_t neighbors = 0;
        size_t frames = 0;
    };

    Totals GetTotals() const;

  private:
    uint32_t Rank(NodeId id, bool landmark) const;
    size_t PlaceOf(uint32_t rank) const;

    std::vector<LinkRecord> m_records;   //!< By rank
    uint32_t m_refusedRank = UINT32_MAX; //!< The best rank that was ever turned away
    NodeId m_owner;
};

} // namespace ns3::orchard
