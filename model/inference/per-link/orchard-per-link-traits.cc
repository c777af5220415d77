// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-traits.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** The gain and the pattern's parts. Part k is of order (k + 1) / 2 in the direction. */
std::array<float, 5>
TraitsOf(const Moments& moments)
{
    const Harmonics& p = moments.patternDb;
    return {static_cast<float>(moments.gainDb), p[0], p[1], p[2], p[3]};
}

/**
 * A ridge regression of each trait on x and y, over so many typical links round a position. It
 * gives the planes' heights there, and the variance of each order that they account for.
 */
std::pair<std::array<double, 5>, std::array<double, 3>>
FitPlanes(const std::vector<Moments>& sensors,
          Point position,
          double links,
          double typicalLink,
          const PerLinkConstants& constants)
{
    double w = constants.openGround;
    Point sum;
    const double level = 0.14 * typicalLink * typicalLink;
    Covariance c{level, 0, level};
    std::array<std::array<double, 3>, 5> sums{};
    for (const Moments& sensor : sensors)
    {
        const Point step{sensor.mean.x - position.x, sensor.mean.y - position.y};
        const double weight = Nearness(sensor.mean, position, links * typicalLink / CANOPY_REACH);
        w += weight;
        sum = {sum.x + weight * step.x, sum.y + weight * step.y};
        c.Add(step, weight);
        const auto traits = TraitsOf(sensor);
        for (size_t k = 0; k < traits.size(); ++k)
        {
            const double part = weight * traits[k];
            sums[k] = {sums[k][0] + part, sums[k][1] + part * step.x, sums[k][2] + part * step.y};
        }
    }
    c.Add(sum, -1 / w);
    const double inverse = 1 / (c.xx * c.yy - c.xy * c.xy);
    std::array<double, 5> heights{};
    std::array<double, 3> variances{};
    for (size_t k = 0; k < sums.size(); ++k)
    {
        const double mean = sums[k][0] / w;
        const Point p{sums[k][1] - mean * sum.x, sums[k][2] - mean * sum.y};
        const Point slope{(c.yy * p.x - c.xy * p.y) * inverse, (c.xx * p.y - c.xy * p.x) * inverse};
        const double tilt = constants.slopeShare * (slope.x * p.x + slope.y * p.y) / w;
        heights[k] = mean - (slope.x * sum.x + slope.y * sum.y) / w;
        variances[(k + 1) / 2] += (mean * mean + tilt) / (k == 0 ? 1 : 2);
    }
    return {heights, variances};
}

} // namespace

double
Reach(const Configuration& configuration, const PathLoss& pathLoss)
{
    return std::min(SensorRange(configuration, pathLoss), std::sqrt(configuration.field.GetArea()));
}

double
TypicalLink(const Configuration& configuration, const PathLoss& pathLoss)
{
    return 0.6 * Reach(configuration, pathLoss);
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

double
NeighborTraits::GetCanopyVariance() const
{
    // The pairs among the first few sensors are sample enough.
    double weights = m_constants->openGround;
    double products = 0;
    for (size_t i = 0; i < std::min<size_t>(m_sensors.size(), 48); ++i)
    {
        for (size_t j = 0; j < i; ++j)
        {
            const double weight = Nearness(m_sensors[i].mean, m_sensors[j].mean, m_typicalLink);
            weights += weight;
            products += weight * m_sensors[i].gainDb * m_sensors[j].gainDb;
        }
    }
    return std::max(0.0, products / weights);
}

double
NeighborTraits::GetBulgeDb(Point a, Point b) const
{
    const auto gainAt = [this](Point position) {
        double weights = m_constants->openGround / 4;
        double sum = 0;
        for (const Moments& sensor : m_sensors)
        {
            const double weight = std::pow(Nearness(sensor.mean, position, 1.4 * m_typicalLink), 2);
            weights += weight;
            sum += weight * sensor.gainDb;
        }
        return sum / weights;
    };
    return 2 * gainAt({(a.x + b.x) / 2, (a.y + b.y) / 2}) - gainAt(a) - gainAt(b);
}

TraitPrior
NeighborTraits::Expect(const std::optional<Moments>& own,
                       unsigned round,
                       const TraitCertainty& certainty,
                       Role role,
                       double fieldArea,
                       bool tuned) const
{
    const PerLinkConstants& constants = *m_constants;
    // Traits that are free too early take up the errors of an unfinished map, and keep them.
    // But without tuning, beliefs that stay vague need them to make up for a wrong model.
    double sharp = 0;
    for (const Moments& sensor : m_sensors)
    {
        sharp += Sharpness(sensor.covariance, constants.readyLinks * m_typicalLink);
    }
    const size_t sensors = m_sensors.size() + m_lost;
    const double least = !tuned && role != Role::REMOTE && round >= 4 ? constants.leastReady : 1e-3;
    const double ready = sensors == 0 ? 1 : std::max(least, std::pow(sharp / sensors, 2.5));
    if (!own)
    {
        return {0, ready * constants.firstVariance[0]};
    }

    const auto& p = certainty.pattern;
    const std::array<double, 3> sure{certainty.gain, (p[0] + p[1]) / 2, (p[2] + p[3]) / 2};
    const auto [wide, shared] = FitPlanes(m_sensors, own->mean, INFINITY, m_typicalLink, constants);
    const auto near =
        FitPlanes(m_sensors, own->mean, constants.canopyReach, m_typicalLink, constants).first;
    // In a field that a few links span, even less tells a shared trait from a bent map.
    const double small = constants.smallField * m_typicalLink * m_typicalLink / fieldArea;
    const double faint = constants.faintVariance * std::pow(std::clamp(small, 1.0, 3.0), 2);
    TraitPrior prior;
    prior.sharedVariance = shared;
    const auto apart = [&](size_t k) {
        return std::max(0.0, m_squares[k] / std::max<size_t>(m_count, 1) - prior.sharedVariance[k]);
    };
    std::array<double, 3> variance{};
    for (size_t order = 0; order < variance.size(); ++order)
    {
        const double decay = std::pow(constants.guessDecay[order], round);
        const double guess = constants.guessWeight * decay + 1e-6;
        // A bent map turns a shared gain into two shared lobes, so each must outweigh the other.
        const double noise = faint + constants.faintShare[order] * apart(order) +
                             constants.rivalry[order] * shared[2 - order];
        const double ratio = noise / (shared[order] + constants.firstShared[order] * decay + 1e-9);
        // For a remote node, a trait that a region shares is the same as a bent map.
        prior.canopyShare[order] = role == Role::REMOTE ? 0 : 1 / (1 + std::pow(ratio, 3));
        // Announced traits are shrunk by their priors, each by about as much as this node's own.
        const double seen = (guess * constants.firstVariance[order] + m_count * apart(order)) /
                            (guess + m_count * sure[order]);
        variance[order] = ready * std::max(constants.leastVariance, seen) *
                          (role == Role::LANDMARK && order > 0 ? constants.landmarkPattern : 1);
    }
    prior.gainDb = prior.canopyShare[0] * near[0];
    prior.gainVariance = variance[0] + constants.canopyDoubt * near[0] * near[0];
    for (size_t k = 0; k < prior.patternDb.size(); ++k)
    {
        prior.patternDb[k] = prior.canopyShare[1 + k / 2] * (k < 2 ? near : wide)[k + 1];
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
