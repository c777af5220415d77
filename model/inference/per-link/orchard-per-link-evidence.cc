// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-per-link-evidence.h"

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
constexpr double ROUNDING_VARIANCE = 1.0 / 12; //!< Of an RSSI in whole dBm
constexpr double HARD_EDGE_VARIANCE = 0.005;   //!< In spans: a hard range blurred by 3.5%

constexpr double FRAME_LOSS = 0.2;    //!< The assumed chance to miss one frame of a neighbor
constexpr double BROKEN_LINKS = 0.04; //!< And to miss them all: an obstacle, a dead node
constexpr double FREAK_LINKS = 0.005; //!< The assumed chance to hear a node far out of range

constexpr double HEAVY_TAIL_FREEDOM = 12;
constexpr double NORMAL_FREEDOM = 100;
/** Heavy tails weaken the pull of heard links. Silence must push as much less, or the map swells.
 */
constexpr double SILENCE_WEIGHT = 0.9;
/** What is wrong with one landmark is wrong for every sensor, so it does not average out. */
constexpr double LANDMARK_WEIGHT = 0.85;

/** With more of the shadowing's variance in fading, any node is heard sooner or later. */
constexpr double MAX_FADING_FOR_SILENCE = 0.3;
/** The share of the fading that is trusted to average out over the frames of a link. */
constexpr double FADING_AVERAGED = 0.8;
/** Silence from so many standard deviations beyond the range says nothing, and is skipped. */
constexpr double FAR_SIGMAS = 3;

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
      m_table(id)
{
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
    if (LinkRecord* record = m_table.Admit(sender, landmark))
    {
        record->moments = belief->moments;
        record->placed = belief->kind != PerLinkBelief::Kind::LOST;
        record->age = 0;
        record->heard = true;
        if (m_configuration->hardRange || rssiDbm >= m_weakestDbm)
        {
            m_placed = m_placed || record->placed;
            record->frames += record->frames < UINT8_MAX;
            const double change = 1.0 * rssiDbm - record->rssiDbm;
            record->rssiDbm += change / record->frames;
            if (record->frames > 1)
            {
                m_fadingSquares += change * (1.0 * rssiDbm - record->rssiDbm);
                ++m_fadingFreedom;
            }
        }
    }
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
LinkEvidence::Tell(const Moments& own, size_t room)
{
    using Kind = PerLinkBelief::Kind;
    PerLinkBelief belief;
    belief.kind = m_placed ? Kind::PLACED : Kind::LOST;
    belief.kind = m_configuration->IsLandmark(m_id) ? Kind::LANDMARK : belief.kind;
    belief.moments = m_codec.Pack(own);

    const std::vector<LinkRecord>& records = m_table.GetRecords();
    const size_t wanted = m_ingredients.rumors ? PerLinkBelief::MAX_RUMORS : 0;
    for (size_t tried = 0; tried < records.size() && belief.rumorCount < wanted; ++tried)
    {
        m_lastRumor = (m_lastRumor + 1) % records.size();
        const LinkRecord& record = records[m_lastRumor];
        // Naming a node that has since died would turn its silence into false evidence.
        if (record.heard && record.age <= 1 && record.placed && !record.landmark)
        {
            belief.rumors[belief.rumorCount++] = {record.id, record.moments};
        }
    }
    m_table.Age();
    return m_codec.Encode(belief, room);
}

bool
LinkEvidence::IsPlaced() const
{
    return m_placed;
}

double
LinkEvidence::MissChance() const
{
    // There is no clock, but the frames per neighbor tell how many chances each node has had.
    double frames = 0;
    double neighbors = 0;
    for (const LinkRecord& record : m_table.GetRecords())
    {
        frames += record.frames;
        neighbors += record.frames > 0;
    }
    const double chances = frames / std::max(neighbors, 1.0);
    return BROKEN_LINKS + (1 - BROKEN_LINKS) * std::pow(FRAME_LOSS, chances);
}

std::optional<LinkTerm>
LinkEvidence::TermOf(const LinkRecord& record, const Viewpoint& viewpoint, double missChance) const
{
    const Configuration& configuration = *m_configuration;
    const RadioSettings& radio = configuration.RadioOf(record.id);
    const bool above = radio.aboveCanopy || configuration.RadioOf(m_id).aboveCanopy;
    const LogDistance& model = viewpoint.pathLoss.Mode(above);
    const double variance = model.sigmaDb * model.sigmaDb + ROUNDING_VARIANCE;
    const double fading =
        std::min(1.0, m_fadingSquares / std::max(m_fadingFreedom, 1.0) / variance);

    // A node is watched if its silence would have been noticed. Whether it is does not depend on
    // the link, so watched links take the plain likelihood, and the others the one given hearing.
    const bool watched = (record.landmark ? m_ingredients.landmarkSilence : record.rumored) &&
                         (fading < MAX_FADING_FOR_SILENCE || configuration.hardRange);
    const double weight = record.landmark ? LANDMARK_WEIGHT : viewpoint.sensorWeight;
    if (!record.placed || weight == 0 || (record.frames == 0 && !watched))
    {
        return std::nullopt;
    }

    Moments other = m_codec.Unpack(record.moments);
    if (record.landmark)
    {
        other.mean = configuration.landmarks.at(record.id);
        other.covariance = {};
    }
    const Point origin = configuration.field.GetBounds().min;
    LinkTerm term;
    term.x = other.mean.x - origin.x;
    term.y = other.mean.y - origin.y;
    term.xx = other.covariance.xx;
    term.xy = other.covariance.xy;
    term.yy = other.covariance.yy;
    term.referenceSpan = 2 * FastLog(model.referenceDistance);
    term.dbPerSpan = DB_PER_SPAN * model.exponent;
    term.rssiVariance = term.edgeVariance = variance / (term.dbPerSpan * term.dbPerSpan);

    const double gainDb = other.gainDb + (viewpoint.own ? viewpoint.own->gainDb : 0);
    const auto spanAt = [&](double rssiDbm) {
        const double excessDb = radio.txPowerDbm + gainDb - rssiDbm - model.referenceLossDb;
        return term.referenceSpan + excessDb / term.dbPerSpan;
    };
    term.edgeSpan = spanAt(m_weakestDbm - 0.5);
    if (configuration.hardRange)
    {
        term.edgeSpan = 2 * std::log(configuration.hardRange->At(radio.txPowerDbm, above));
        term.edgeVariance = HARD_EDGE_VARIANCE;
        term.edgeGain = 0;
    }

    if (record.frames > 0)
    {
        term.rssiWeight = weight / (1 - FADING_AVERAGED * fading * (1 - 1.0 / record.frames));
        term.rssiSpan = spanAt(record.rssiDbm);
        term.freedom = m_ingredients.heavyTails ? HEAVY_TAIL_FREEDOM : NORMAL_FREEDOM;
        // An RSSI above the edge implies hearing; under a hard range, hearing is a second fact.
        const int hearing = configuration.hardRange ? 1 : 0;
        const int given = !watched && m_ingredients.censoring ? 1 : 0;
        term.edgeWeight = term.rssiWeight * (hearing - given);
        term.edgeFloor = FREAK_LINKS;
        return term;
    }

    term.edgeWeight = weight * (record.landmark || !m_ingredients.heavyTails ? 1 : SILENCE_WEIGHT);
    term.edgeSide = -1;
    term.edgeFloor = missChance;
    if (viewpoint.own && !record.landmark)
    {
        const double distance = Distance(viewpoint.own->mean, other.mean);
        const double spread = std::sqrt(viewpoint.own->covariance.Mean() + other.covariance.Mean());
        const double nearest = distance - FAR_SIGMAS * spread;
        if (nearest > 0 &&
            2 * FastLog(nearest) > term.edgeSpan + FAR_SIGMAS * std::sqrt(term.edgeVariance))
        {
            return std::nullopt;
        }
    }
    return term;
}

std::vector<LinkTerm>
LinkEvidence::GetTerms(const Viewpoint& viewpoint) const
{
    const double missChance = MissChance();
    std::vector<LinkTerm> terms;
    terms.reserve(m_table.GetRecords().size() + m_configuration->landmarks.size());
    const auto add = [&](const LinkRecord& record) {
        if (const auto term = TermOf(record, viewpoint, missChance))
        {
            terms.push_back(*term);
        }
    };
    std::for_each(m_table.GetRecords().begin(), m_table.GetRecords().end(), add);
    for (const auto& landmark : m_configuration->landmarks)
    {
        LinkRecord unheard;
        unheard.id = landmark.first;
        unheard.landmark = unheard.placed = true;
        if (unheard.id != m_id && !m_table.Find(unheard.id, true) &&
            m_table.WouldKeep(unheard.id, true))
        {
            add(unheard);
        }
    }
    return terms;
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

const LinkTable&
LinkEvidence::GetTable() const
{
    return m_table;
}

} // namespace ns3::orchard
