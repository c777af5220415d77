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
    LinkRecord record{};
    record.id = id;
    record.landmark = landmark;
    return &*m_records.insert(m_records.begin() + place, record);
}

void
LinkTable::Age()
{
    for (LinkRecord& record : m_records)
    {
        record.age += record.age < 3;
    }
}

void
LinkTable::Mature()
{
    for (LinkRecord& record : m_records)
    {
        record.young = false;
    }
}

size_t
LinkTable::CountNeighbors() const
{
    return std::count_if(m_records.begin(), m_records.end(), [](auto& r) { return r.frames > 0; });
}

void
HearingModel::Measure(const LinkTable& table, double growthDb, const PerLinkConstants& constants)
{
    std::vector<float> readings;
    readings.reserve(table.GetRecords().size());
    double links = 0;
    double frames = 0;
    double squares = 0;
    for (const LinkRecord& record : table.GetRecords())
    {
        if (record.frames > 0)
        {
            readings.push_back(record.rssiDbm);
            const double weight = record.rssiDbm > thresholdDbm + 1 + 1.5 * fadingDb ? 1 : 1e-3;
            links += weight;
            frames += weight * record.frames;
            squares += weight * record.frames * record.frames;
        }
    }
    freakChance = constants.freakLinks;
    if (readings.empty())
    {
        return;
    }
    // Counts of frames scatter about half as much as Poisson's, since a flood brings one at most.
    offered = frames / links;
    shape = 1 / std::max(squares * links / (frames * frames) - 1 - 0.5 / offered, 0.03);
    const double none = std::pow(1 + 1.6 * offered / shape, -shape);
    missChance = constants.brokenLinks + (1 - constants.brokenLinks) * none;

    // Tukey's approximation of the normal quantile at which a link has even odds to be heard.
    const double even = std::min(0.5, shape * (std::exp2(1 / shape) - 1) / offered);
    const double z = 4.91 * (std::pow(even, 0.14) - std::pow(1 - even, 0.14));
    edge = {thresholdDbm + z * fadingDb, 0.4 * fadingDb * fadingDb};

    if (!std::isfinite(thresholdDbm))
    {
        return;
    }

    // Where the readings stop early, the links that are missing have either piled up on the
    // register's floor, or were dropped from a short table. Two can be missing by chance.
    const float lowest = *std::min_element(readings.begin(), readings.end());
    const auto under = [&](double dbm) {
        return std::count_if(readings.begin(), readings.end(), [dbm](float r) { return r < dbm; });
    };
    const double pile = under(lowest + 0.5);
    const double gapDb = std::max(0.0, lowest - thresholdDbm - (1 + fadingDb) / 2);
    const double missing = (readings.size() - pile + 1) * std::expm1(gapDb / growthDb);
    const double least = std::min(missing / 5, 3 + 3 * (readings.size() - pile + 1) / growthDb);
    if (pile >= 3 && 2 * pile > under(lowest + 2.5) && pile > least)
    {
        floorDbm = lowest + 0.5;
    }
    else if (missing > 2)
    {
        const auto weak = readings.begin() + readings.size() / 5;
        std::nth_element(readings.begin(), weak, readings.end());
        const double cut = 1 - 4 / (missing * missing);
        edge.dbm += cut * (*weak - constants.cutDb - edge.dbm);
        edge.variance += cut * constants.cutDb * constants.cutDb;
        freakChance += cut * constants.longerTables;
        shortDb = 4 * missing > readings.size() ? edge.dbm - thresholdDbm : 0;
    }
}

HearingModel::Level
HearingModel::MeanOf(const LinkRecord& record) const
{
    if (record.rssiDbm < floorDbm)
    {
        const double width = floorDbm - edge.dbm;
        return {edge.dbm + width / 2, width * width / 12};
    }
    const double k = record.frames;
    const double seen = (record.rssiDbm - thresholdDbm) / fadingDb;
    if (seen > 3.5)
    {
        return {record.rssiDbm, fadingDb * fadingDb / k};
    }
    // Fisher scoring for z, the true mean's margin over the threshold in deviations of the fading.
    double z = seen - 1 / (seen + 0.5);
    double information = k;
    for (int step = 0; step < 3; ++step)
    {
        const double heard = std::erfc(-z / M_SQRT2) / 2;
        const double hazard = std::exp(-z * z / 2) / std::sqrt(2 * M_PI) / heard;
        const double expected = (k + shape) / (1 + shape / (offered * heard));
        information = k * (1 - hazard * (z + hazard)) +
                      hazard * hazard / (1 / std::max(k, expected) + 1 / shape);
        z += std::clamp((k * (seen - z) - expected * hazard) / information, -1.0, 1.0);
    }
    return {thresholdDbm + z * fadingDb, fadingDb * fadingDb / information};
}

} // namespace ns3::orchard
