// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-mac-frame.h"

#include <numeric>
#include <optional>
#include <vector>

namespace ns3::orchard
{

/** The slots of one slotframe that have one number in it, and their channel offset. */
struct Cell
{
    int64_t length = 1; //!< Of the slotframe
    int64_t slot = 0;
    int64_t channelOffset = 0;

    /** The first absolute slot number from this one on that is the cell's. */
    int64_t GetNext(int64_t from) const
    {
        return from + (slot + length - from % length) % length;
    }

    bool Has(int64_t number) const
    {
        return number % length == slot;
    }

    /** How many of the slots before this one are the cell's. */
    int64_t CountBefore(int64_t number) const
    {
        return (number + length - 1 - slot) / length;
    }

    /** The slots that it shares with another, if there are any. */
    std::optional<Cell> Intersect(const Cell& other) const
    {
        const int64_t both = std::lcm(length, other.length);
        for (int64_t number = slot; number < both; number += length)
        {
            if (other.Has(number))
            {
                return Cell{both, number};
            }
        }
        return std::nullopt;
    }
};

/**
 * Which cells one node of a TSCH network sends and listens in. They follow from the addresses.
 *
 * The minimal schedule has one shared cell for everything. Orchestra (Duquennoy and others, SenSys
 * 2015) has a slotframe for beacons, one for unicasts in the receiver's cell, and one for
 * broadcasts.
 */
class TschSchedule
{
  public:
    /** @param slotframe its length, or Orchestra's for unicasts; zero for the usual one */
    TschSchedule(bool orchestra, int64_t slotframe, int64_t channels)
        : m_orchestra(orchestra),
          m_slotframe(slotframe),
          m_channels(channels)
    {
        if (slotframe == 0)
        {
            m_slotframe = orchestra ? UNICAST_SLOTS : MINIMAL_SLOTS;
        }
    }

    /** In which frames go to a node, or to BROADCAST. */
    Cell GetCellTo(NodeId destination) const
    {
        if (!m_orchestra)
        {
            return {m_slotframe};
        }
        if (destination == BROADCAST)
        {
            return {COMMON_SLOTS, 0, 1};
        }
        // The first two offsets are those of the other slotframes.
        return {m_slotframe,
                destination % m_slotframe,
                2 + destination % std::max<int64_t>(m_channels - 2, 1)};
    }

    Cell GetBeaconCell(NodeId sender) const
    {
        return m_orchestra ? Cell{BEACON_SLOTS, sender % BEACON_SLOTS} : Cell{m_slotframe};
    }

    /** Chooses the cells in which a node listens. */
    void SetListener(NodeId self, NodeId timeSource)
    {
        m_listened.clear();
        if (m_orchestra && timeSource != NO_ADDRESS)
        {
            m_listened.push_back(GetBeaconCell(timeSource));
        }
        m_listened.push_back(GetCellTo(self));
        if (m_orchestra)
        {
            m_listened.push_back(GetCellTo(BROADCAST));
        }
        // A slot that is in several of them counts once, by inclusion and exclusion.
        m_terms.clear();
        for (const Cell& cell : m_listened)
        {
            for (const auto& [earlier, sign] : std::vector(m_terms))
            {
                if (const auto shared = earlier.Intersect(cell))
                {
                    m_terms.emplace_back(*shared, -sign);
                }
            }
            m_terms.emplace_back(cell, 1);
        }
    }

    /** The first slot from this one on in which the node listens, and its channel offset. */
    std::pair<int64_t, int64_t> GetNextListened(int64_t from) const
    {
        std::pair<int64_t, int64_t> next(INT64_MAX, 0);
        for (const Cell& cell : m_listened)
        {
            if (const int64_t number = cell.GetNext(from); number < next.first)
            {
                next = {number, cell.channelOffset};
            }
        }
        return next;
    }

    int64_t CountListenedBefore(int64_t number) const
    {
        int64_t count = 0;
        for (const auto& [cell, sign] : m_terms)
        {
            count += sign * cell.CountBefore(number);
        }
        return count;
    }

  private:
    static constexpr int64_t MINIMAL_SLOTS = 7;
    static constexpr int64_t BEACON_SLOTS = 397;
    static constexpr int64_t UNICAST_SLOTS = 17;
    static constexpr int64_t COMMON_SLOTS = 31;

    bool m_orchestra;
    int64_t m_slotframe;
    int64_t m_channels;
    std::vector<Cell> m_listened; //!< The first has precedence
    std::vector<std::pair<Cell, int>> m_terms;
};

} // namespace ns3::orchard
