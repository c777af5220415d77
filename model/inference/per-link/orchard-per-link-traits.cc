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
    : m_typicalLink(typicalLink),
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
    const double unit = m_typicalLink * m_constants->canopyReach / CANOPY_REACH;
    for (size_t i = 0; i < std::min(m_sensors.size(), MOST_PAIRED); ++i)
    {
        const auto own = TraitsOf(m_sensors[i]);
        const float ownX = x[i] = (m_sensors[i].mean.x - m_sensors[0].mean.x) / unit;
        const float ownY = y[i] = (m_sensors[i].mean.y - m_sensors[0].mean.y) / unit;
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
    const double weights = m_constants->openGround + total(3);
    return {total(0) / weights, total(1) / weights, total(2) / weights};
}

std::array<double, 5>
NeighborTraits::GetCanopyAt(Point position) const
{
    // A mean would flatten a slope toward the border, where all neighbors are on one side. The
    // sums are those of a ridge regression on 1, x and y, in units of the plane's reach.
    const double reach = m_typicalLink * m_constants->planeReach;
    double w = m_constants->openGround;
    Point sum;
    Covariance squares{w, 0, w};
    std::array<std::array<double, 3>, 5> products{};
    for (const Moments& sensor : m_sensors)
    {
        const double x = (sensor.mean.x - position.x) / reach;
        const double y = (sensor.mean.y - position.y) / reach;
        const double weight = Nearness(x * CANOPY_REACH, y * CANOPY_REACH);
        w += weight;
        sum = {sum.x + weight * x, sum.y + weight * y};
        squares = {squares.xx + weight * x * x,
                   squares.xy + weight * x * y,
                   squares.yy + weight * y * y};
        const auto traits = TraitsOf(sensor);
        for (size_t k = 0; k < traits.size(); ++k)
        {
            const double part = weight * traits[k];
            products[k] = {products[k][0] + part,
                           products[k][1] + part * x,
                           products[k][2] + part * y};
        }
    }
    // Cramer's rule gives the plane's height at the origin.
    const std::array minors{squares.xx * squares.yy - squares.xy * squares.xy,
                            squares.xy * sum.y - squares.yy * sum.x,
                            squares.xy * sum.x - squares.xx * sum.y};
    const double determinant = minors[0] * w + minors[1] * sum.x + minors[2] * sum.y;
    std::array<double, 5> heights{};
    std::transform(products.begin(), products.end(), heights.begin(), [&](const auto& sums) {
        return std::inner_product(sums.begin(), sums.end(), minors.begin(), 0.0) / determinant;
    });
    return heights;
}

TraitPrior
NeighborTraits::Expect(const std::optional<Moments>& own,
                       unsigned round,
                       const TraitCertainty& certainty,
                       Role role,
                       double fieldArea) const
{
    const PerLinkConstants& constants = *m_constants;
    double sharp = 0;
    for (const Moments& sensor : m_sensors)
    {
        sharp += Sharpness(sensor.covariance, constants.canopyReach * m_typicalLink);
    }
    // Traits that are free too early take up the errors of an unfinished map, and keep them.
    // But beliefs that stay vague beside a landmark need them to make up for a wrong model.
    const size_t sensors = m_sensors.size() + m_lost;
    const double least = role != Role::REMOTE && round >= 4 ? 0.4 : 1e-3;
    const double ready = sensors == 0 ? 1 : std::max(least, std::pow(sharp / sensors, 5));
    if (!own)
    {
        return {0, ready * constants.firstVariance[0]};
    }

    const double decay = std::pow(constants.guessDecay, round);
    const double guess = constants.guessWeight * decay + 1e-6;
    const auto& p = certainty.pattern;
    const std::array<double, 3> sure{certainty.gain, (p[0] + p[1]) / 2, (p[2] + p[3]) / 2};
    // In a field that a few links span, even less tells a shared trait from a bent map.
    const double overlap = std::clamp(22 * m_typicalLink * m_typicalLink / fieldArea, 1.0, 3.0);
    const double faint = constants.faintVariance * overlap * overlap;
    TraitPrior prior;
    const auto& shared = prior.sharedVariance = GetSharedVariances();
    // Shared lobes can take up any bend of the map, so they yield to the other shared traits, and
    // all the more to uneven gains, as of a patchy canopy.
    const double uneven = m_squares[0] / std::max<size_t>(m_count, 1) - shared[0];
    const double rivals =
        constants.rivalry * (shared[0] + shared[1] + 10 * std::max(0.0, uneven - 0.7));
    std::array<double, 3> variance{};
    for (size_t order = 0; order < variance.size(); ++order)
    {
        const double whole = m_squares[order] / std::max<size_t>(m_count, 1);
        const double noise =
            (faint + constants.faintShare[order] * whole + (order == 2 ? rivals : 0)) /
            (shared[order] + constants.firstShared[order] * decay + 1e-9);
        // For a remote node, a trait that a region shares is the same as a bent map.
        prior.canopyShare[order] = role == Role::REMOTE ? 0 : 1 / (1 + std::pow(noise * noise, 2));
        // Announced traits are shrunk by their priors, each by about as much as this node's own.
        const double seen = (guess * constants.firstVariance[order] +
                             m_count * std::max(0.0, whole - shared[order])) /
                            (guess + m_count * sure[order]);
        variance[order] = (ready * std::max(constants.leastVariance, seen) +
                           constants.drift[order] * shared[order]) *
                          (role == Role::LANDMARK && order > 0 ? constants.landmarkPattern : 1);
    }
    const auto canopy = GetCanopyAt(own->mean);
    prior.gainDb = prior.canopyShare[0] * canopy[0];
    prior.gainVariance = variance[0];
    for (size_t k = 0; k < prior.patternDb.size(); ++k)
    {
        prior.patternDb[k] = prior.canopyShare[1 + k / 2] * canopy[k + 1];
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
