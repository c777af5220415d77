// SPDX-License-Identifier: GPL-2.0-only

/** @file The half of LinkEvidence that turns its records into likelihoods. */

#include "orchard-per-link-evidence.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** What all terms of a mode have in common. */
LinkTerm
BlankTerm(const Configuration& configuration,
          const LinkEvidence::Viewpoint& viewpoint,
          bool above,
          const HearingModel& hearing)
{
    const LogDistance& model = viewpoint.pathLoss.Mode(above);
    const double variance = model.sigmaDb * model.sigmaDb + 1.0 / 12; // RSSI is rounded
    LinkTerm term;
    term.referenceSpan = 2 * std::log(model.referenceDistance);
    term.dbPerSpan = DB_PER_SPAN * model.exponent;
    term.overCanopy = above != configuration.sensorRadio.aboveCanopy;
    const PerLinkConstants& constants = configuration.perLink;
    const Departures departures = viewpoint.departures.value_or(Departures{});
    const double rowShare = term.overCanopy ? constants.canopyAbove : 1;
    term.rowCosine = rowShare * departures.rows.cosine / model.exponent;
    term.rowSine = rowShare * departures.rows.sine / model.exponent;
    // A register's floor hides how the loss grows on the long links, and would mimic a knee.
    const double knee = constants.kneeRanges * Reach(configuration, configuration.pathLoss);
    term.kneeSpan = std::isfinite(hearing.floorDbm) ? INFINITY : 2 * std::log(knee);
    term.farSlope = term.overCanopy ? 0 : departures.farExponent / model.exponent;
    term.rssiVariance = variance / (term.dbPerSpan * term.dbPerSpan);
    term.edgeVariance = (variance + hearing.edge.variance) / (term.dbPerSpan * term.dbPerSpan);
    return term;
}

} // namespace

HearingModel
LinkEvidence::GetHearingModel(const PathLoss& pathLoss) const
{
    const Configuration& configuration = *m_configuration;
    const double exponent = pathLoss.Mode(configuration.RadioOf(m_id).aboveCanopy).exponent;
    const double thresholdDbm = configuration.hardRange ? -INFINITY : m_weakestDbm - 0.5;
    HearingModel hearing{thresholdDbm, m_ingredients.fading ? std::sqrt(GetFadingVariance()) : 0};
    hearing.Measure(m_table, DB_PER_SPAN * exponent, configuration.perLink);
    hearing.floorDbm = m_ingredients.floor ? hearing.floorDbm : -INFINITY;
    return hearing;
}

std::vector<LinkTerm>
LinkEvidence::GetTerms(const Viewpoint& viewpoint) const
{
    const Configuration& configuration = *m_configuration;
    const PerLinkConstants& constants = configuration.perLink;
    const HearingModel hearing = GetHearingModel(viewpoint.pathLoss);
    const double vagueness = GetVagueness(viewpoint.pathLoss);
    const Moments own = viewpoint.own.value_or(Moments{});
    const bool ownAbove = configuration.RadioOf(m_id).aboveCanopy;
    const bool ownLandmark = configuration.IsLandmark(m_id);
    const Point origin = configuration.field.GetBounds().min;
    const auto pivot = static_cast<float>(m_pivotSpan);
    const std::array blanks{BlankTerm(configuration, viewpoint, false, hearing),
                            BlankTerm(configuration, viewpoint, true, hearing)};

    std::vector<LinkTerm> terms;
    terms.reserve(m_table.GetRecords().size() + configuration.landmarks.size());
    const auto add = [&](const LinkRecord& record) {
        // A node is watched if its silence would have been noticed. That does not depend on the
        // link, so watched links take the plain likelihood, and the others the one given hearing.
        const bool watched = m_ingredients.silence && (record.landmark || record.rumored);
        if (!record.placed || (record.frames == 0 && !watched))
        {
            return;
        }
        Moments other = m_codec.Unpack(record.moments);
        float power = viewpoint.sensorWeight * Sharpness(other.covariance, vagueness);
        if (record.landmark)
        {
            other.mean = configuration.landmarks.at(record.id);
            other.covariance = {};
            power = constants.landmarkPower;
        }
        const RadioSettings& radio = configuration.RadioOf(record.id);
        const bool above = radio.aboveCanopy || ownAbove;
        LinkTerm term = blanks[above];
        term.landmark = record.landmark;
        const float perDb = 1 / term.dbPerSpan;

        // A link over the canopy misses the canopy's lobes, and much of its gain.
        const bool over = term.overCanopy && viewpoint.departures;
        const float gainLever = 1 - over * (1 - constants.canopyAbove) * viewpoint.canopyShare[0];
        const float lobeLever = 1 - over * viewpoint.canopyShare[2];
        term.gainLever = ownLandmark ? 1 : gainLever;
        term.lobeLever = ownLandmark ? 1 : lobeLever;
        double betweenDb = 0;
        if (viewpoint.traits && viewpoint.canopyShare[0] > 0.05)
        {
            const double share = (over ? constants.canopyAbove : 1) * viewpoint.canopyShare[0];
            betweenDb = share * constants.canopyBetween *
                        viewpoint.traits->GetBulgeDb(own.mean, other.mean);
        }
        const double sentDbm = radio.txPowerDbm + betweenDb + term.gainLever * own.gainDb +
                               (record.landmark ? 1 : gainLever) * other.gainDb -
                               viewpoint.pathLoss.Mode(above).referenceLossDb;
        term.edgeSpan = term.referenceSpan + (sentDbm - hearing.edge.dbm) * perDb;
        if (configuration.hardRange)
        {
            term.edgeSpan = 2 * std::log(configuration.hardRange->At(radio.txPowerDbm, above));
            term.edgeVariance = 0.005; // The range is blurred by 3.5%
            term.edgeGain = 0;
        }

        if (record.frames > 0)
        {
            const HearingModel::Level mean = hearing.MeanOf(record);
            term.rssiWeight = power;
            term.rssiSpan = term.referenceSpan + (sentDbm - mean.dbm) * perDb;
            term.rssiVariance += mean.variance * perDb * perDb;
            term.freedom = constants.freedom;
            // An RSSI above the edge implies hearing; under a hard range, hearing is a second fact.
            const int given = !watched && m_ingredients.censoring ? 1 : 0;
            term.edgeWeight = power * ((configuration.hardRange ? 1 : 0) - given);
            term.edgeFloor = hearing.freakChance;
        }
        else
        {
            term.edgeWeight = power;
            term.edgeSide = -1;
            const double blocked = record.landmark ? constants.blockedLandmarks : 0;
            term.edgeFloor = hearing.missChance + blocked * (1 - hearing.missChance);
            // Silence from some three deviations beyond the edge says nothing, and is skipped.
            const Point step{own.mean.x - other.mean.x, own.mean.y - other.mean.y};
            const float square = step.x * step.x + step.y * step.y + 1e-9;
            const float spread = own.covariance.Mean() + other.covariance.Mean();
            const float span = FastLog(square);
            const float bent = span + term.farSlope * std::max(0.0F, span - term.kneeSpan);
            const float beyond = std::max(0.0F, bent - term.edgeSpan);
            const bool far = beyond * beyond > 7 * (term.edgeVariance + 8 * spread / square);
            power = far && viewpoint.own && !record.landmark ? 0 : power;
        }
        if (power < 1e-3)
        {
            return;
        }
        term.x = other.mean.x - origin.x;
        term.y = other.mean.y - origin.y;
        term.xx = other.covariance.xx;
        term.xy = other.covariance.xy;
        term.yy = other.covariance.yy;
        // The link's direction is the one in which the other node looks; this one looks back.
        const auto lobes = [&](size_t k) {
            return term.lobeLever * own.patternDb[k] +
                   (record.landmark ? 1 : lobeLever) * other.patternDb[k];
        };
        term.bend = {(own.patternDb[0] - other.patternDb[0]) * perDb,
                     (own.patternDb[1] - other.patternDb[1]) * perDb,
                     -lobes(2) * perDb - term.rowCosine * pivot,
                     -lobes(3) * perDb - term.rowSine * pivot};
        // A reading on a high floor says only that the link is weaker than that, and was heard.
        const double floorSpans = (hearing.floorDbm - hearing.edge.dbm) * perDb;
        if (record.frames > 0 && record.rssiDbm < hearing.floorDbm &&
            floorSpans > 2.7 * std::sqrt(term.edgeVariance))
        {
            term.rssiWeight = 0;
            term.edgeWeight += power;
            terms.push_back(term);
            term.edgeSpan -= floorSpans;
            term.edgeSide = -1;
            term.edgeWeight = power;
        }
        terms.push_back(term);
    };
    std::for_each(m_table.GetRecords().begin(), m_table.GetRecords().end(), add);
    for (const auto& landmark : configuration.landmarks)
    {
        LinkRecord unheard{};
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
    const PerLinkConstants& constants = m_configuration->perLink;
    return std::max(constants.vagueSpacings * GetSpacing(),
                    constants.vagueRanges * SensorRange(*m_configuration, pathLoss));
}

LossRegression
LinkEvidence::RegressCrowding(const PathLoss& pathLoss, Point position) const
{
    const Configuration& configuration = *m_configuration;
    const HearingModel hearing = GetHearingModel(pathLoss);
    // A table that is full or cut short says nothing of how far the radio hears.
    if (configuration.hardRange || m_table.GetRecords().size() == LinkTable::CAPACITY ||
        hearing.shortDb > 0)
    {
        return {};
    }
    // The square round the position that has the mean area within which a sensor is heard.
    const RadioSettings& radio = configuration.sensorRadio;
    const LogDistance& model = pathLoss.Mode(radio.aboveCanopy);
    const double variance = model.sigmaDb * model.sigmaDb + hearing.edge.variance;
    const double range =
        model.DistanceAt(radio.txPowerDbm - std::min(hearing.edge.dbm, hearing.thresholdDbm));
    const double dbPerSpan = DB_PER_SPAN * model.exponent;
    const double area = M_PI * range * range * std::exp(variance / (dbPerSpan * dbPerSpan) / 2);
    const double half = std::sqrt(area) / 2;
    const Bounds square{{position.x - half, position.y - half},
                        {position.x + half, position.y + half}};
    const double expected = (1 - hearing.missChance) * configuration.field.Coverage(square) * area /
                            std::pow(GetSpacing(), 2);

    const double x = 10 * std::log10(range / model.referenceDistance);
    const double y = dbPerSpan * std::log((expected + 1) / (m_table.CountNeighbors() + 1));
    return {1, x, x * x, y, x * y};
}

} // namespace ns3::orchard
