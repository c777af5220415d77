// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-evidence.h"

#include <algorithm>

namespace ns3::orchard
{

double
ChangeDetector::GetFadingDb() const
{
    return m_fadingFreedom < 8 ? INFINITY : std::sqrt(GetFadingVariance());
}

bool
ChangeDetector::Compare(double changeDb, unsigned earlierFrames, double marginDb, bool young)
{
    const double fadingDb = GetFadingDb();
    const double scaledDb = std::fabs(changeDb) / std::sqrt(1 + 1.0 / earlierFrames);
    const double suspectDb = 1 + m_constants->surprise * fadingDb;
    const double surprise = scaledDb / suspectDb;
    Suspect(std::clamp(surprise * surprise - 1, young ? 0.0 : -1.0, 1.0));

    // Twice as much is a change, or more for a fade, as those run deep. A change counts as fading
    // up to that, so that fading which sets in is learned. The threshold hides some of it.
    const double toleranceDb = 2 * suspectDb + (changeDb < 0 ? 4 * fadingDb : 0);
    const double margin = marginDb / fadingDb;
    m_fadingSquares += std::pow(std::min(scaledDb, toleranceDb), 2);
    m_fadingFreedom += margin > 0 && margin < 3 ? 1 - std::exp(-0.62 * margin * margin) : 1;
    if (m_fadingFreedom >= 2000) // Old frames are forgotten, to follow the weather
    {
        m_fadingSquares /= 2;
        m_fadingFreedom /= 2;
    }
    return scaledDb > toleranceDb;
}

void
ChangeDetector::Meet(double marginDb, double deviations)
{
    // A stranger counts half, as it may just have been switched on.
    const bool surprising = KnowsItsNeighbors() && marginDb > 1 + GetFadingDb() / 2;
    Suspect(surprising ? 0.5 + std::clamp(deviations - 1, 0.0, 1.5)
                       : std::clamp(deviations - 1, -0.3, 2.0));
}

void
ChangeDetector::Suspect(double amount)
{
    m_suspicion = m_strangers > 0 ? std::max(0.0, m_suspicion + amount) : 0;
}

void
ChangeDetector::Count(bool stranger)
{
    (stranger ? m_strangers : m_repeats) += IsSuspicious() ? 0 : 1;
}

bool
NewsGauge::HasNews() const
{
    return m_told < m_constants->firstAnnouncements || m_owed > 0 ||
           m_shifts > m_constants->notableShift * m_neighbors ||
           m_frames > m_constants->reminderFrames * m_neighbors;
}

void
NewsGauge::Hear(double shift, bool asking)
{
    // No single neighbor wakes a node, however far it has jumped.
    m_shifts += std::min(shift, 4 * m_constants->notableShift);
    m_owed = std::max(m_owed, asking ? 2U : 0U); // One answer may be lost
}

void
NewsGauge::Tell(double shift, size_t neighbors)
{
    ++m_told;
    m_owed = std::max(m_owed - (m_owed > 0), shift > m_constants->notableShift ? 1U : 0U);
    m_neighbors = neighbors;
    m_frames = m_shifts = 0;
}

LinkEvidence::LinkEvidence(std::shared_ptr<const Configuration> configuration,
                           NodeId id,
                           PerLinkIngredients ingredients)
    : m_configuration(std::move(configuration)),
      m_id(id),
      m_ingredients(ingredients),
      m_placed(m_configuration->IsLandmark(id)),
      m_weakestDbm(
          std::ceil(m_configuration->sensitivityDbm - m_configuration->perLink.reliableDb)),
      m_codec(*m_configuration),
      m_table(id),
      // Rows begin to tell at the reference distance, or sooner where the nodes stand closer.
      m_pivotSpan(2 * std::log(std::min(m_configuration->pathLoss.below.referenceDistance,
                                        GetSpacing() / 3))),
      m_changes(m_configuration->perLink),
      m_news(m_configuration->perLink)
{
}

double
LinkEvidence::GetSpacing() const
{
    return std::sqrt(m_configuration->field.GetArea() /
                     std::max<size_t>(m_configuration->sensorCount, 1));
}

void
LinkEvidence::Measure(LinkRecord& record, int rssiDbm)
{
    m_news.CountFrame();
    ++m_unlocated;
    const bool suspicious = m_changes.IsSuspicious();
    const bool strong = m_configuration->hardRange || rssiDbm >= m_weakestDbm;
    const double marginDb =
        m_configuration->hardRange ? INFINITY : record.rssiDbm - m_weakestDbm + 0.5;
    if (record.frames > 0 &&
        m_changes.Compare(1.0 * rssiDbm - record.rssiDbm, record.frames, marginDb, record.young))
    {
        record.frames = 0;
    }
    else if (!record.heard || record.young)
    {
        m_changes.Meet(rssiDbm - m_weakestDbm, GetSurplus(record, rssiDbm));
    }
    if (!record.landmark && !m_configuration->IsLandmark(m_id))
    {
        m_changes.Count(!record.heard);
    }
    record.young = m_changes.IsSuspicious() && (record.young || record.frames == 0);
    if (suspicious && !m_changes.IsSuspicious())
    {
        m_table.Mature();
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

void
LinkEvidence::Locate(const Moments& own, const PathLoss& pathLoss)
{
    m_place = own;
    m_pathLoss = pathLoss;
    m_located = m_table.CountNeighbors();
    m_unlocated = 0;
}

double
LinkEvidence::GetSurplus(const LinkRecord& record, int rssiDbm) const
{
    if (!m_place || !record.placed || record.landmark)
    {
        return 1;
    }
    const Moments other = m_codec.Unpack(record.moments);
    const double slack = 2 * std::sqrt(m_place->covariance.Mean() + other.covariance.Mean());
    const double least = std::max(1e-3, Distance(m_place->mean, other.mean) - slack);
    const LogDistance& model = m_pathLoss.Mode(m_configuration->IsAboveCanopy(record.id, m_id));
    const double dbm = m_configuration->RadioOf(record.id).txPowerDbm - model.MeanLossDb(least);
    return (rssiDbm - dbm) / std::sqrt(model.sigmaDb * model.sigmaDb + GetFadingVariance() + 1);
}

double
LinkEvidence::Shift(const PackedMoments& before, const PackedMoments& after, bool landmark) const
{
    const Moments a = m_codec.Unpack(before);
    const Moments b = m_codec.Unpack(after);
    const double moved = landmark ? 0 : Distance(a.mean, b.mean) / std::sqrt(b.covariance.Mean());
    return std::max(moved, std::fabs(a.gainDb - b.gainDb) / 2); // 2 dB count as a deviation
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
        if (belief->asking && record->frames > m_configuration->perLink.askingAnnouncements + 2)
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
    const bool landmark = m_configuration->IsLandmark(m_id);
    const Kind sensor = m_placed ? Kind::PLACED : Kind::LOST;
    belief.kind = landmark ? Kind::LANDMARK : sensor;
    belief.moments = m_codec.Pack(own);
    belief.asking = m_news.IsAsking();

    const std::vector<LinkRecord>& records = m_table.GetRecords();
    for (size_t tried = 0; tried < records.size() && belief.rumorCount < belief.rumors.size();
         ++tried)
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
        m_news.Tell(Shift(m_told, belief.moments, landmark), m_table.CountNeighbors());
        m_told = belief.moments;
    }
    return bytes;
}

NeighborTraits
LinkEvidence::GetNeighborTraits(const PathLoss& pathLoss) const
{
    const PathLoss asHeard = pathLoss.Shifted(0, GetHearingModel(pathLoss).shortDb);
    NeighborTraits traits(TypicalLink(*m_configuration, asHeard), m_configuration->perLink);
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
    const auto heard = [](const LinkRecord& other) { return other.landmark && other.frames > 0; };
    return std::none_of(m_table.GetRecords().begin(), m_table.GetRecords().end(), heard) &&
           !m_configuration->IsLandmark(m_id);
}

} // namespace ns3::orchard
