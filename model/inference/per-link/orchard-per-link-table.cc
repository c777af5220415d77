// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-table.h"

#include <algorithm>

namespace ns3::orchard
{

LinkTable::LinkTable(NodeId owner)
    : m_owner(owner)
{
}

uint32_t
LinkTable::Rank(NodeId id, bool landmark) const
{
    // An odd multiplier permutes the 16-bit numbers, so no two nodes share a rank.
    constexpr uint32_t GOLDEN = 40503;
    const uint32_t hash = ((id ^ (m_owner * GOLDEN)) * GOLDEN) & UINT16_MAX;
    return landmark ? hash : hash + UINT16_MAX + 1;
}

size_t
LinkTable::PlaceOf(uint32_t rank) const
{
    // Ranks are spread evenly, so interpolation lands within a few records of the place.
    size_t place = rank > UINT16_MAX ? ((rank & UINT16_MAX) * m_records.size()) >> 16 : 0;
    const auto rankAt = [this](size_t i) { return Rank(m_records[i].id, m_records[i].landmark); };
    while (place > 0 && rankAt(place - 1) >= rank)
    {
        --place;
    }
    while (place < m_records.size() && rankAt(place) < rank)
    {
        ++place;
    }
    return place;
}

const LinkRecord*
LinkTable::Find(NodeId id, bool landmark) const
{
    const size_t place = PlaceOf(Rank(id, landmark));
    return place < m_records.size() && m_records[place].id == id ? &m_records[place] : nullptr;
}

bool
LinkTable::WouldKeep(NodeId id, bool landmark) const
{
    return Rank(id, landmark) < m_refusedRank;
}

LinkRecord*
LinkTable::Admit(NodeId id, bool landmark)
{
    const uint32_t rank = Rank(id, landmark);
    if (rank >= m_refusedRank)
    {
        return nullptr;
    }
    const size_t place = PlaceOf(rank);
    if (place < m_records.size() && m_records[place].id == id)
    {
        return &m_records[place];
    }
    if (place == CAPACITY)
    {
        m_refusedRank = rank;
        return nullptr;
    }
    if (m_records.size() == CAPACITY)
    {
        m_refusedRank = Rank(m_records.back().id, m_records.back().landmark);
        m_records.pop_back();
    }
    if (m_records.size() == m_records.capacity())
    {
        m_records.reserve(m_records.size() + 16); // Doubling would waste up to half of the state
    }
    LinkRecord record;
    record.id = id;
    record.landmark = landmark;
    return &*m_records.insert(m_records.begin() + place, record);
}

void
LinkTable::Age()
{
    for (LinkRecord& record : m_records)
    {
        record.age += record.age < 15;
    }
}

LinkTable::Totals
LinkTable::GetTotals() const
{
    Totals totals;
    for (const LinkRecord& record : m_records)
    {
        totals.neighbors += record.frames > 0;
        totals.frames += record.frames;
    }
    return totals;
}

} // namespace ns3::orchard
