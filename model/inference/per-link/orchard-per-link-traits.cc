// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-traits.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

// In dB squared: the first guesses, and the least that experience can bring them down to.
constexpr double FIRST_GAIN_VARIANCE = 6;
constexpr double LEAST_GAIN_VARIANCE = 0.05;
constexpr double FIRST_PATTERN_VARIANCE = 1;
constexpr double LEAST_PATTERN_VARIANCE = 0.05;
// How many neighbors the first guess is worth, and what is left of that after each round.
constexpr double GUESS_WEIGHT = 5;
constexpr double GUESS_DECAY = 0.7;
constexpr unsigned LAST_GUESS_ROUND = 50;
/** Between the power of the terms in an announced belief and 1, which errs toward no traits. */
constexpr double TERM_POWER = 0.8;

/** Where gains vary by less than this, in dB squared, those nearby are taken for noise. */
constexpr double FAINT_GAIN_VARIANCE = 0.5;
/** Canopy that thickens one way gives nearby sensors this share of the same lopsided pattern. */
constexpr double SHARED_LOPSIDEDNESS = 0.7;
/** The weight of no traits at all among the nearby ones, for a node that has nobody near. */
constexpr double OPEN_GROUND = 0.3;
/** A landmark at the border hears one side only, and its pattern would turn the map. */
constexpr double LANDMARK_PATTERN_SHARE = 0.3;

// From this round on, a node that hears a landmark is at least so ready to have traits.
constexpr unsigned OVERDUE_ROUND = 4;
constexpr double OVERDUE_READINESS = 0.4;

/** The pairs among so many sensors are sample enough. */
constexpr size_t MOST_PAIRED = 64;

void
AddTraits(Moments& sums, const Moments& moments, double weight)
{
    sums.gainDb += weight * moments.gainDb;
    for (size_t k = 0; k < sums.patternDb.size(); ++k)
    {
        sums.patternDb[k] += weight * moments.patternDb[k];
    }
}

} // namespace

double
Sharpness(const Covariance& covariance, double meters)
{
    const double ratio = covariance.Mean() / (meters * meters);
    return 1 / (1 + (ratio * ratio) * (ratio * ratio));
}

double
TypicalLink(const Configuration& configuration, const PathLoss& pathLoss)
{
    constexpr double SHARE_OF_RANGE = 0.6;
    return SHARE_OF_RANGE *
           std::min(SensorRange(configuration, pathLoss), std::sqrt(configuration.field.GetArea()));
}

double
TraitCertainty::Of(double posteriorVariance, double priorVariance)
{
    constexpr double LEAST = 0.03;
    return priorVariance > 0 ? std::clamp(1 - posteriorVariance / priorVariance, LEAST, 1.0)
                             : LEAST;
}

NeighborTraits::NeighborTraits(double typicalLink)
    : m_typicalLink(typicalLink)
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
    AddTraits(m_sums, moments, 1);
    m_squares.gainDb += moments.gainDb * moments.gainDb;
    for (size_t k = 0; k < moments.patternDb.size(); ++k)
    {
        m_squares.patternDb[k] += moments.patternDb[k] * moments.patternDb[k];
    }
}

void
NeighborTraits::AddLost()
{
    ++m_lost;
}

Moments
NeighborTraits::GetCanopyAt(Point position) const
{
    double weights = OPEN_GROUND;
    Moments sums;
    for (const Moments& sensor : m_sensors)
    {
        const double weight = Nearness(sensor.mean, position, m_typicalLink);
        weights += weight;
        AddTraits(sums, sensor, weight);
    }
    Moments mean;
    AddTraits(mean, sums, 1 / weights);
    return mean;
}

double
NeighborTraits::GetReadiness() const
{
    constexpr double LEAST = 1e-3;
    double sharp = 0;
    for (const Moments& sensor : m_sensors)
    {
        sharp += Sharpness(sensor.covariance, CANOPY_REACH * m_typicalLink);
    }
    const size_t sensors = m_sensors.size() + m_lost;
    return sensors == 0 ? 1 : std::max(LEAST, std::pow(sharp / sensors, 4));
}

TraitPrior
NeighborTraits::Expect(const std::optional<Moments>& own,
                       unsigned round,
                       const TraitCertainty& certainty,
                       Role role) const
{
    // Traits that are free too early take up the errors of an unfinished map, and keep them.
    // But beliefs that stay vague beside a landmark need the gains to make up for a wrong model.
    const bool overdue = role != Role::REMOTE && round >= OVERDUE_ROUND;
    const double readiness = std::max(GetReadiness(), overdue ? OVERDUE_READINESS : 0);
    if (!own)
    {
        return {0, readiness * FIRST_GAIN_VARIANCE};
    }

    // Announced traits are shrunk by their priors, each by about as much as this node's own.
    const double guess = GUESS_WEIGHT * std::pow(GUESS_DECAY, std::min(round, LAST_GUESS_ROUND));
    const auto variance = [&](double first, double least, double squares, double share) {
        const double seen = share * (share + TERM_POWER * (1 - share));
        return readiness * std::max(least, (guess * first + squares) / (guess + m_count * seen));
    };
    TraitPrior prior;
    prior.gainVariance =
        variance(FIRST_GAIN_VARIANCE, LEAST_GAIN_VARIANCE, m_squares.gainDb, certainty.gain);
    for (const size_t k : {0, 2})
    {
        // Antennas are turned any way, so a harmonic's cosine and sine vary alike.
        prior.patternVariance[k] = prior.patternVariance[k + 1] =
            (role == Role::LANDMARK ? LANDMARK_PATTERN_SHARE : 1) *
            variance(FIRST_PATTERN_VARIANCE,
                     LEAST_PATTERN_VARIANCE,
                     (m_squares.patternDb[k] + m_squares.patternDb[k + 1]) / 2,
                     (certainty.pattern[k] + certainty.pattern[k + 1]) / 2);
    }

    // Without a landmark in range, a gain that a region shares is the same as a shrunken map.
    if (role != Role::REMOTE)
    {
        const double share = 1 / (1 + std::pow(FAINT_GAIN_VARIANCE / prior.gainVariance, 2));
        const Moments canopy = GetCanopyAt(own->mean);
        prior.gainDb = readiness * share * canopy.gainDb;
        prior.patternDb[0] = share * SHARED_LOPSIDEDNESS * canopy.patternDb[0];
        prior.patternDb[1] = share * SHARED_LOPSIDEDNESS * canopy.patternDb[1];
    }
    return prior;
}

Moments
NeighborTraits::GetMeanTraits(const Moments& own) const
{
    Moments mean;
    AddTraits(mean, m_sums, 1 / (m_count + 1.0));
    AddTraits(mean, own, 1 / (m_count + 1.0));
    return mean;
}

double
NeighborTraits::GetCanopyVariance() const
{
    double weights = OPEN_GROUND;
    double products = 0;
    for (size_t i = 0; i < std::min(m_sensors.size(), MOST_PAIRED); ++i)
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

} // namespace ns3::orchard
