// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-traits.h"

#include "ns3/orchard-vectorized.h"

#include <algorithm>
#include <numeric>

namespace ns3::orchard
{

namespace
{

/** The pairs among so many sensors are sample enough. */
constexpr size_t MOST_PAIRED = 48;
/** The weight of no traits at all among the nearby ones, for a node that has nobody near. */
constexpr double OPEN_GROUND = 0.3;

/** The gain and the pattern's parts. Part k is of order (k + 1) / 2 in the direction. */
std::array<float, 5>
TraitsOf(const Moments& moments)
{
    const Harmonics& p = moments.patternDb;
    return {static_cast<float>(moments.gainDb), p[0], p[1], p[2], p[3]};
}

} // namespace

double
TypicalLink(const Configuration& configuration, const PathLoss& pathLoss)
{
    return 0.6 *
           std::min(SensorRange(configuration, pathLoss), std::sqrt(configuration.field.GetArea()));
}

double
TraitCertainty::Of(double posteriorVariance, double priorVariance)
{
    return std::clamp(priorVariance > 0 ? 1 - posteriorVariance / priorVariance : 0, 0.03, 1.0);
}

NeighborTraits::NeighborTraits(double typicalLink, const PerLinkConstants& constants)
    : m_typicalLink(typicalLink * constants.canopyReach / CANOPY_REACH),
      m_constants(&constants)
{
    m_sensors.reserve(MOST_PAIRED);
}

void
NeighborTraits::Add(const Moments& moments, bool landmark)
{
    if (!landmark)
    {
        m_sensors.push_back(moments);
    }
    ++m_count;
    const auto traits = TraitsOf(moments);
    for (size_t k = 0; k < traits.size(); ++k)
    {
        m_sums[k] += traits[k];
        m_squares[(k + 1) / 2] += traits[k] * traits[k] / (k == 0 ? 1 : 2);
    }
}

ORCHARD_VECTORIZED std::array<double, 3>
NeighborTraits::GetSharedVariances() const
{
    // One array for each quantity lets the inner loop vectorize.
    using Column = std::array<float, MOST_PAIRED>;
    Column x{};
    Column y{};
    std::array<Column, 5> t{};
    std::array<Column, 4> sums{};
    for (size_t i = 0; i < std::min(m_sensors.size(), MOST_PAIRED); ++i)
    {
        const auto own = TraitsOf(m_sensors[i]);
        const float ownX = x[i] = (m_sensors[i].mean.x - m_sensors[0].mean.x) / m_typicalLink;
        const float ownY = y[i] = (m_sensors[i].mean.y - m_sensors[0].mean.y) / m_typicalLink;
        for (size_t j = 0; j < i; ++j)
        {
            const float near = Nearness(x[j] - ownX, y[j] - ownY);
            sums[0][j] += near * own[0] * t[0][j];
            sums[1][j] += near * (own[1] * t[1][j] + own[2] * t[2][j]) / 2;
            sums[2][j] += near * (own[3] * t[3][j] + own[4] * t[4][j]) / 2;
            sums[3][j] += near;
        }
        for (size_t k = 0; k < own.size(); ++k)
        {
            t[k][i] = own[k];
        }
    }
    const auto total = [&](size_t k) {
        return std::max(0.0, std::accumulate(sums[k].begin(), sums[k].end(), 0.0));
    };
    const double weights = OPEN_GROUND + total(3);
    return {total(0) / weights, total(1) / weights, total(2) / weights};
}

TraitPrior
NeighborTraits::Expect(const std::optional<Moments>& own,
                       unsigned round,
                       const TraitCertainty& certainty,
                       Role role,
                       bool tuned) const
{
    const PerLinkConstants& constants = *m_constants;
    double sharp = 0;
    double weights = OPEN_GROUND;
    std::array<double, 5> nearby{};
    for (const Moments& sensor : m_sensors)
    {
        sharp += Sharpness(sensor.covariance, CANOPY_REACH * m_typicalLink);
        const double weight = own ? Nearness(sensor.mean, own->mean, m_typicalLink) : 0;
        weights += weight;
        const auto traits = TraitsOf(sensor);
        for (size_t k = 0; k < traits.size(); ++k)
        {
            nearby[k] += weight * traits[k];
        }
    }
    // Traits that are free too early take up the errors of an unfinished map, and keep them.
    // But beliefs that stay vague beside a landmark need the gains to make up for no tuning.
    const size_t sensors = m_sensors.size() + m_lost;
    const double least = !tuned && role != Role::REMOTE && round >= 4 ? 0.4 : 1e-3;
    const double ready = sensors == 0 ? 1 : std::max(least, std::pow(sharp / sensors, 4));
    if (!own)
    {
        return {0, ready * constants.firstVariance[0]};
    }

    const double decay = std::pow(constants.guessDecay, round);
    const double guess = constants.guessWeight * decay + 1e-6;
    const auto& p = certainty.pattern;
    const std::array<double, 3> sure{certainty.gain, (p[0] + p[1]) / 2, (p[2] + p[3]) / 2};
    TraitPrior prior;
    prior.sharedVariance = GetSharedVariances();
    std::array<double, 3> trust{};
    std::array<double, 3> variance{};
    for (size_t order = 0; order < trust.size(); ++order)
    {
        const double shared = prior.sharedVariance[order];
        const double whole = m_squares[order] / std::max<size_t>(m_count, 1);
        prior.canopyShare[order] = std::min(1.0, 1.3 * shared / (whole + constants.leastVariance));
        // For a remote node, a trait that a region shares is the same as a bent map.
        const double noise =
            (constants.faintVariance[order] + constants.faintShare[order] * whole) /
            (shared + constants.firstShared * decay + 1e-9);
        trust[order] = role == Role::REMOTE ? 0 : 1 / (1 + noise * noise);
        // Announced traits are shrunk by their priors, each by about as much as this node's own.
        const double seen = (guess * constants.firstVariance[order] + m_squares[order]) /
                            (guess + m_count * constants.caution * sure[order]);
        // Two lobes look least like an error of the map, and are needed early.
        const double free = order == 2 && role != Role::REMOTE ? std::cbrt(ready) : ready;
        variance[order] =
            (free * std::max(constants.leastVariance, seen) + constants.drift[order] * shared) *
            (role == Role::LANDMARK && order > 0 ? constants.landmarkPattern : 1);
    }
    prior.gainDb = trust[0] * nearby[0] / weights;
    prior.gainVariance = variance[0];
    for (size_t k = 0; k < prior.patternDb.size(); ++k)
    {
        prior.patternDb[k] = trust[1 + k / 2] * nearby[k + 1] / weights;
        prior.patternVariance[k] = variance[1 + k / 2];
    }
    return prior;
}

Moments
NeighborTraits::GetMeanTraits(const Moments& own) const
{
    Moments mean;
    mean.gainDb = (m_sums[0] + own.gainDb) / (m_count + 1);
    for (size_t k = 0; k < mean.patternDb.size(); ++k)
    {
        mean.patternDb[k] = (m_sums[k + 1] + own.patternDb[k]) / (m_count + 1);
    }
    return mean;
}

} // namespace ns3::orchard
