// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-codec.h"

#include <vector>

namespace ns3::orchard
{

/** All that a node keeps about one other node. Start from `{}`, which clears the flags. */
struct LinkRecord
{
    float rssiDbm = 0; //!< The mean over the frames
    PackedMoments moments;
    NodeId id = 0;
    uint8_t frames = 0; //!< Those strong enough to count as measurements, up to 255
    uint8_t age : 2;    //!< This node's announcements since it last heard the other, up to 3
    bool young : 1;     //!< Whether its frames date from since this node began to suspect a move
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

    /** Takes no record for young any more. */
    void Mature();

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
    size_t CountNeighbors() const;

  private:
    uint32_t Rank(NodeId id, bool landmark) const;
    size_t PlaceOf(uint32_t rank) const;

    std::vector<LinkRecord> m_records;   //!< By rank
    uint32_t m_refusedRank = UINT32_MAX; //!< The best rank that was ever turned away
    NodeId m_owner;
};

/**
 * Which links a node gets to hear, and what their readings say of their true mean RSSI.
 *
 * A frame counts if its link's mean plus normal fading reaches a threshold. The number of frames
 * that a sender offers is negative binomial, with the mean and the spread that the strong links
 * show. That one distribution covers collisions, sleep, late starts and suppressed floods.
 */
struct HearingModel
{
    /** An RSSI in dBm, and its variance. */
    struct Level
    {
        double dbm;
        double variance;
    };

    /** The links above a level become e times as many when that level falls by `growthDb`. */
    void Measure(const LinkTable& table, double growthDb, const PerLinkConstants& constants);

    /** The mean RSSI of all frames of a link, the unheard ones included. */
    Level MeanOf(const LinkRecord& record) const;

    double thresholdDbm; //!< Weaker frames were not counted
    double fadingDb;
    double offered = 1;          //!< The mean number of frames that a sender has offered
    double shape = 1;            //!< Of their distribution; large if all senders are alike
    double missChance = 1;       //!< That a node well within range has not been heard so far
    double freakChance = 0;      //!< That one far beyond the edge is heard
    double floorDbm = -INFINITY; //!< Readings below this are the register's lowest
    double shortDb = 0; //!< How early the readings end, if a fifth of the links are missing
    Level edge{thresholdDbm, 0}; //!< The mean RSSI at which half of the links are ever heard
};

} // namespace ns3::orchard
