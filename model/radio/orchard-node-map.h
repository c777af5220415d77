// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <utility>
#include <vector>

namespace ns3::orchard
{

/**
 * A value for each of a node's neighbors, in one array with open addressing.
 *
 * Every frame looks its sender up at every receiver, and in a large field those tables are not in
 * the processor's cache. This takes one memory access where std::unordered_map takes three.
 */
template <typename Value>
class NodeMap
{
  public:
    /** The node's value, new if need be. Adding a node moves the other values. */
    Value& operator[](NodeId id)
    {
        size_t place = PlaceOf(id);
        if (!m_slots[place].used)
        {
            if (4 * ++m_size > 3 * m_slots.size())
            {
                Grow();
                place = PlaceOf(id);
            }
            m_slots[place].id = id;
            m_slots[place].used = true;
        }
        return m_slots[place].value;
    }

    const Value* Find(NodeId id) const
    {
        const Slot& slot = m_slots[PlaceOf(id)];
        return slot.used ? &slot.value : nullptr;
    }

    /** Calls `visit(id, value)` for each node, in no particular order. */
    template <typename Visitor>
    void ForEach(Visitor visit) const
    {
        for (const Slot& slot : m_slots)
        {
            if (slot.used)
            {
                visit(slot.id, slot.value);
            }
        }
    }

  private:
    struct Slot
    {
        NodeId id = 0;
        bool used = false;
        Value value{};
    };

    size_t PlaceOf(NodeId id) const
    {
        // Fibonacci hashing: the ids of a grid's neighbors come in regular runs.
        const uint32_t hash = id * 0x9e3779b9U;
        size_t place = (uint64_t{hash} * m_slots.size()) >> 32;
        while (m_slots[place].used && m_slots[place].id != id)
        {
            place = (place + 1) & (m_slots.size() - 1);
        }
        return place;
    }

    void Grow()
    {
        for (Slot& slot : std::exchange(m_slots, std::vector<Slot>(2 * m_slots.size())))
        {
            if (slot.used)
            {
                m_slots[PlaceOf(slot.id)] = std::move(slot);
            }
        }
    }

    std::vector<Slot> m_slots = std::vector<Slot>(8); //!< A power of two, never full
    size_t m_size = 0;
};

} // namespace ns3::orchard
