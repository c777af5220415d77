// SPDX-License-Identifier: GPL-2.0-only

/** @file The half of LinkEvidence that turns its records into likelihoods. */

#include "orchard-per-link-evidence.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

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

/**
 * Beliefs wider than so many radio ranges would only confirm each other, and fold the map. Without
 * them, certainty spreads inward from the landmarks.
 */
constexpr double VAGUE_RANGES = 0.5;
constexpr double NEGLIGIBLE_WEIGHT = 1e-3;

/** A register has a floor if so many links read its lowest value, and more than the next 2 dB. */
constexpr int LEAST_PILE = 3;

} // namespace

double
LinkEvidence::MissChance() const
{
    // There is no clock, but the frames per neighbor tell how many chances each node has had.
    const auto [neighbors, frames] = m_table.GetTotals();
    const double chances = frames / std::max(1.0 * neighbors, 1.0);
    return BROKEN_LINKS + (1 - BROKEN_LINKS) * std::pow(FRAME_LOSS, chances);
}

double
LinkEvidence::FloorDbm() const
{
    float lowest = INFINITY;
    for (const LinkRecord& record : m_table.GetRecords())
    {
        lowest = record.frames > 0 ? std::min(lowest, record.rssiDbm) : lowest;
    }
    int pile = 0;
    int next = 0;
    for (const LinkRecord& record : m_table.GetRecords())
    {
        const float above = record.frames > 0 ? record.rssiDbm - lowest : INFINITY;
        pile += above < 0.5;
        next += above >= 0.5 && above < 2.5;
    }
    return m_ingredients.floor && pile >= LEAST_PILE && pile > next ? lowest + 0.5 : -INFINITY;
}

std::optional<LinkTerm>
LinkEvidence::TermOf(const LinkRecord& record,
                     const Viewpoint& viewpoint,
                     const Overview& overview) const
{
    const Configuration& configuration = *m_configuration;
    const RadioSettings& radio = configuration.RadioOf(record.id);
    const bool above = radio.aboveCanopy || configuration.RadioOf(m_id).aboveCanopy;
    const LogDistance& model = viewpoint.pathLoss.Mode(above);
    const double variance = model.sigmaDb * model.sigmaDb + ROUNDING_VARIANCE;
    const double fading = std::min(1.0, m_changes.GetFadingVariance() / variance);

    // A node is watched if its silence would have been noticed. Whether it is does not depend on
    // the link, so watched links take the plain likelihood, and the others the one given hearing.
    const bool watched = (record.landmark ? m_ingredients.landmarkSilence : record.rumored) &&
                         (fading < MAX_FADING_FOR_SILENCE || configuration.hardRange);
    if (!record.placed || (record.frames == 0 && !watched))
    {
        return std::nullopt;
    }

    Moments other = m_codec.Unpack(record.moments);
    if (record.landmark)
    {
        other.mean = configuration.landmarks.at(record.id);
        other.covariance = {};
    }
    const double weight =
        record.landmark ? LANDMARK_WEIGHT
                        : viewpoint.sensorWeight * Sharpness(other.covariance, overview.vagueness);
    if (weight < NEGLIGIBLE_WEIGHT)
    {
        return std::nullopt;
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

    const Harmonics own = viewpoint.own ? viewpoint.own->patternDb : Harmonics{};
    const Lobes& rows = viewpoint.rows.Mode(above);
    term.aboveCanopy = above;
    term.rowCosine = rows.cosine / model.exponent;
    term.rowSine = rows.sine / model.exponent;
    // The link's direction is the one in which the other node looks; this one looks back.
    const Harmonics& its = other.patternDb;
    const auto pivot = static_cast<float>(m_pivotSpan);
    term.bend = {(own[0] - its[0]) / term.dbPerSpan,
                 (own[1] - its[1]) / term.dbPerSpan,
                 -(own[2] + its[2]) / term.dbPerSpan - term.rowCosine * pivot,
                 -(own[3] + its[3]) / term.dbPerSpan - term.rowSine * pivot};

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
        if (record.rssiDbm < overview.floorDbm && !configuration.hardRange)
        {
            // The true RSSI is anywhere between the floor and the weakest that is heard.
            const double width = term.edgeSpan - spanAt(overview.floorDbm);
            term.rssiSpan = term.edgeSpan - width / 2;
            term.rssiVariance += width * width / 12;
        }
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
    term.edgeFloor = overview.missChance;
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
    const Overview overview{MissChance(), FloorDbm(), GetVagueness(viewpoint.pathLoss)};
    std::vector<LinkTerm> terms;
    terms.reserve(m_table.GetRecords().size() + m_configuration->landmarks.size());
    const auto add = [&](const LinkRecord& record) {
        if (const auto term = TermOf(record, viewpoint, overview))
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

double
LinkEvidence::GetVagueness(const PathLoss& pathLoss) const
{
    // Landmarks that are louder than the sensors place those that hear them over a wider area.
    const RadioSettings& radio = m_configuration->sensorRadio;
    double louderDb = 0;
    if (!IsRemote() && !m_configuration->landmarks.empty())
    {
        const NodeId landmark = m_configuration->landmarks.begin()->first;
        louderDb = std::max(0.0, m_configuration->RadioOf(landmark).txPowerDbm - radio.txPowerDbm);
    }
    return VAGUE_RANGES * SensorRange(*m_configuration, pathLoss) *
           std::pow(10, louderDb / (10 * pathLoss.Mode(radio.aboveCanopy).exponent));
}

LossRegression
LinkEvidence::RegressCrowding(const PathLoss& pathLoss, Point position) const
{
    const Configuration& configuration = *m_configuration;
    const std::vector<LinkRecord>& records = m_table.GetRecords();
    const RadioSettings& radio = configuration.sensorRadio;
    const LogDistance& model = pathLoss.Mode(radio.aboveCanopy);
    const double variance = model.sigmaDb * model.sigmaDb;
    if (configuration.hardRange || records.size() == LinkTable::CAPACITY ||
        GetFadingVariance() > MAX_FADING_FOR_SILENCE * variance)
    {
        return {};
    }
    // The square round the position that has the mean area within which a sensor is heard.
    const double range = model.DistanceAt(radio.txPowerDbm - m_weakestDbm + 0.5);
    const double dbPerSpan = DB_PER_SPAN * model.exponent;
    const double area = M_PI * range * range * std::exp(variance / (dbPerSpan * dbPerSpan) / 2);
    const double half = std::sqrt(area) / 2;
    const double inside = configuration.field.Coverage(
        {{position.x - half, position.y - half}, {position.x + half, position.y + half}});
    const double expected = (1 - MissChance()) * configuration.sensorCount * inside * area /
                            configuration.field.GetArea();
    const double heard = m_table.GetTotals().neighbors;

    const double x = 10 * std::log10(range / model.referenceDistance);
    const double y = dbPerSpan * std::log((expected + 1) / (heard + 1));
    return {1, x, x * x, y, x * y};
}

} // namespace ns3::orchard
