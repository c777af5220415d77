// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-evidence.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/**
 * A radio still decodes most frames this far below its sensitivity. Weaker ones come by luck, so
 * they count as silence, which gives the likelihood an edge at a known RSSI.
 */
constexpr double RELIABLE_BELOW_SENSITIVITY_DB = 2;
/** A node that asks after more frames than this has started afresh. */
constexpr unsigned MOST_FRAMES_OF_A_NEWCOMER = 6;
/** A trait's shift by so many dB is as much news as a position's by a standard deviation. */
constexpr double NOTABLE_TRAIT_DB = 2;

/** Rows begin to tell at the reference distance, or sooner where the nodes stand closer. */
double
PivotSpanOf(const Configuration& configuration)
{
    const double spacing =
        std::sqrt(configuration.field.GetArea() / std::max<size_t>(configuration.sensorCount, 1));
    return 2 * std::log(std::min(configuration.pathLoss.below.referenceDistance, spacing / 3));
}

} // namespace

LinkEvidence::LinkEvidence(std::shared_ptr<const Configuration> configuration,
                           NodeId id,
                           PerLinkIngredients ingredients)
    : m_configuration(std::move(configuration)),
      m_id(id),
      m_ingredients(ingredients),
      m_placed(m_configuration->IsLandmark(id)),
      m_weakestDbm(std::ceil(m_configuration->sensitivityDbm - RELIABLE_BELOW_SENSITIVITY_DB)),
      m_codec(*m_configuration),
      m_table(id),
      m_pivotSpan(PivotSpanOf(*m_configuration))
{
}

void
LinkEvidence::Measure(LinkRecord& record, int rssiDbm)
{
    m_news.CountFrame();
    const bool strong = m_configuration->hardRange || rssiDbm >= m_weakestDbm;
    if (record.frames > 0 && m_changes.Compare(1.0 * rssiDbm - record.rssiDbm, record.frames))
    {
        record.frames = 0;
    }
    else if (!record.heard || m_changes.IsYoung(record.frames))
    {
        m_changes.Meet(rssiDbm - m_weakestDbm);
    }
    record.age = 0;
    record.heard = true;
    if (strong)
    {
        m_placed = m_placed || record.placed;
        record.frames += record.frames < UINT8_MAX;
        record.rssiDbm += (1.0 * rssiDbm - record.rssiDbm) / record.frames;
    }
}

double
LinkEvidence::Shift(const PackedMoments& before, const PackedMoments& after, bool landmark) const
{
    const Moments a = m_codec.Unpack(before);
    const Moments b = m_codec.Unpack(after);
    return std::max(std::fabs(a.gainDb - b.gainDb) / NOTABLE_TRAIT_DB,
                    landmark ? 0 : Distance(a.mean, b.mean) / std::sqrt(b.covariance.Mean()));
}

void
LinkEvidence::Notice(NodeId sender, int rssiDbm)
{
    const bool landmark = m_configuration->IsLandmark(sender);
    if (LinkRecord* record = sender == m_id ? nullptr : m_table.Admit(sender, landmark))
    {
        record->placed = record->placed || landmark;
        Measure(*record, rssiDbm);
    }
}

bool
LinkEvidence::Hear(NodeId sender, int rssiDbm, const Bytes& bytes)
{
    const auto belief = m_codec.Decode(bytes);
    const bool landmark = m_configuration->IsLandmark(sender);
    if (!belief || sender == m_id || landmark != (belief->kind == PerLinkBelief::Kind::LANDMARK))
    {
        return false;
    }
    double shift = 0;
    if (LinkRecord* record = m_table.Admit(sender, landmark))
    {
        const bool placed = belief->kind != PerLinkBelief::Kind::LOST;
        shift =
            placed && record->frames > 0 ? Shift(record->moments, belief->moments, landmark) : 0;
        if (belief->asking && record->frames > MOST_FRAMES_OF_A_NEWCOMER)
        {
            record->frames = 0; // It has moved
        }
        record->moments = belief->moments;
        record->placed = placed;
        Measure(*record, rssiDbm);
    }
    m_news.Hear(shift, belief->asking && (m_configuration->hardRange || rssiDbm >= m_weakestDbm));
    for (size_t i = 0; i < belief->rumorCount; ++i)
    {
        const auto& [id, moments] = belief->rumors[i];
        LinkRecord* record =
            id == m_id || m_configuration->IsLandmark(id) ? nullptr : m_table.Admit(id, false);
        if (record)
        {
            record->rumored = true;
            if (!record->heard || !record->placed || (record->frames == 0 && record->age > 1))
            {
                record->moments = moments;
                record->placed = true;
            }
        }
    }
    return true;
}

Bytes
LinkEvidence::Tell(const Moments& own, size_t room, double vagueness)
{
    using Kind = PerLinkBelief::Kind;
    PerLinkBelief belief;
    belief.kind = m_placed ? Kind::PLACED : Kind::LOST;
    belief.kind = m_configuration->IsLandmark(m_id) ? Kind::LANDMARK : belief.kind;
    belief.moments = m_codec.Pack(own);
    belief.asking = m_news.IsAsking();

    const std::vector<LinkRecord>& records = m_table.GetRecords();
    const size_t wanted = m_ingredients.rumors ? PerLinkBelief::MAX_RUMORS : 0;
    for (size_t tried = 0; tried < records.size() && belief.rumorCount < wanted; ++tried)
    {
        m_lastRumor = (m_lastRumor + 1) % records.size();
        const LinkRecord& record = records[m_lastRumor];
        // Naming a node that has since died would turn its silence into false evidence. So
        // would naming a vague one, as a rumor cannot say how vague.
        if (record.heard && record.age <= 1 && record.placed && !record.landmark &&
            m_codec.Unpack(record.moments).covariance.Mean() < vagueness * vagueness)
        {
            belief.rumors[belief.rumorCount++] = {record.id, record.moments};
        }
    }
    m_table.Age();

    Bytes bytes = m_codec.Encode(belief, room);
    if (m_placed && !bytes.empty())
    {
        const bool landmark = belief.kind == Kind::LANDMARK;
        const auto [neighbors, frames] = m_table.GetTotals();
        m_news.Tell(Shift(m_told, belief.moments, landmark), neighbors);
        m_told = belief.moments;
        if (!landmark && !m_news.IsAsking())
        {
            m_changes.Arm(neighbors, frames);
        }
    }
    return bytes;
}

bool
LinkEvidence::HasNews() const
{
    return m_news.HasNews();
}

bool
LinkEvidence::IsUrgent() const
{
    return m_news.IsUrgent();
}

bool
LinkEvidence::HasMoved() const
{
    return m_changes.HasMoved();
}

bool
LinkEvidence::IsPlaced() const
{
    return m_placed;
}

LinkEvidence::GainSums
LinkEvidence::GetNeighborGains() const
{
    GainSums gains;
    for (const LinkRecord& record : m_table.GetRecords())
    {
        if (record.frames > 0 && record.placed)
        {
            const double gainDb = m_codec.Unpack(record.moments).gainDb;
            ++gains.count;
            gains.sum += gainDb;
            gains.squares += gainDb * gainDb;
        }
    }
    return gains;
}

NeighborTraits
LinkEvidence::GetNeighborTraits(const PathLoss& pathLoss) const
{
    NeighborTraits traits(TypicalLink(*m_configuration, pathLoss));
    for (const LinkRecord& record : m_table.GetRecords())
    {
        if (record.frames > 0 && record.placed)
        {
            traits.Add(m_codec.Unpack(record.moments), record.landmark);
        }
        else if (record.frames > 0)
        {
            traits.AddLost();
        }
    }
    return traits;
}

bool
LinkEvidence::IsRemote() const
{
    // The table has the landmarks first.
    for (const LinkRecord& record : m_table.GetRecords())
    {
        if (!record.landmark)
        {
            break;
        }
        if (record.frames > 0)
        {
            return false;
        }
    }
    return !m_configuration->IsLandmark(m_id);
}

double
LinkEvidence::GetFadingVariance() const
{
    return m_changes.GetFadingVariance();
}

double
LinkEvidence::GetPivotSpan() const
{
    return m_pivotSpan;
}

const LinkTable&
LinkEvidence::GetTable() const
{
    return m_table;
}

} // namespace ns3::orchard
