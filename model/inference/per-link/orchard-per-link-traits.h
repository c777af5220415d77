// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-codec.h"

namespace ns3::orchard
{

/** What a node expects of its traits: the gain and the antenna pattern that all its links share. */
struct TraitPrior
{
    double gainDb = 0;
    double gainVariance = 0; //!< In dB squared; 0 fixes the trait
    Harmonics patternDb{};
    Harmonics patternVariance{};
    std::array<double, 3> sharedVariance{}; //!< Of the gain, one lobe and two lobes
    std::array<double, 3> canopyShare{};    //!< How much of those traits is the canopy's

    /** What the traits of both ends add to the variance of a link. */
    double LinkVariance() const
    {
        return 2 * (gainVariance + patternVariance[0] + patternVariance[2]);
    }
};

/** The shares of the prior's variances that a node's own links remove. */
struct TraitCertainty
{
    double gain = 0.5;
    Harmonics pattern{0.5, 0.5, 0.5, 0.5};

    /** That share, for one trait. */
    static double Of(double posteriorVariance, double priorVariance);
};

/**
 * The traits of the nodes that one node hears.
 *
 * They show how much the model has to bend at this site. Where the neighbors have no traits, this
 * node's are held near zero, and cost next to nothing.
 */
class NeighborTraits
{
  public:
    enum class Role
    {
        LANDMARK,
        SENSOR,
        REMOTE //!< A sensor that hears no landmark
    };

    /** The length of a typical link, in meters, sets the scale of what is near. */
    explicit NeighborTraits(double typicalLink,
                            const PerLinkConstants& constants = PER_LINK_DEFAULTS);

    void Add(const Moments& moments, bool landmark);

    /** Counts a sensor that does not know where it is. */
    void AddLost()
    {
        ++m_lost;
    }

    /** The prior of a node that has announced itself in so many rounds. */
    TraitPrior Expect(const std::optional<Moments>& own,
                      unsigned round,
                      const TraitCertainty& certainty,
                      Role role,
                      double fieldArea = INFINITY,
                      bool tuned = false) const;

    /** Twice the canopy's gain half way along a link, less its gains at the two ends. */
    double GetBulgeDb(Point a, Point b) const;

    /** The mean traits of the neighbors and this node. They belong in the common model. */
    Moments GetMeanTraits(const Moments& own) const;

    /** The covariance of the gains of sensors that stand close together, in dB squared. */
    double GetCanopyVariance() const;

    double GetTypicalLink() const
    {
        return m_typicalLink;
    }

  private:
    double m_typicalLink;
    const PerLinkConstants* m_constants;
    std::vector<Moments> m_sensors;
    size_t m_lost = 0;
    size_t m_count = 0;                //!< Sensors and landmarks
    std::array<double, 5> m_sums{};    //!< Of the gain and the pattern's parts
    std::array<double, 3> m_squares{}; //!< Of the gain, one lobe and two lobes
};

/** The distance at which Nearness() is a quarter, in typical links. */
constexpr double CANOPY_REACH = 0.5;

/** From 1 for nodes in one spot toward 0 for those in different canopy. */
inline double
Nearness(Point a, Point b, double typicalLink)
{
    const double square = (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
    const double root = 1 / (1 + square / std::pow(CANOPY_REACH * typicalLink, 2));
    return root * root;
}

/** From 1 for a belief narrower than `meters` to 0 for a wider one. */
inline double
Sharpness(const Covariance& covariance, double meters)
{
    const double ratio = covariance.Mean() / (meters * meters);
    return 1 / (1 + (ratio * ratio) * (ratio * ratio));
}

/** The sensors' range in meters, but no more than the side of a square of the field's area. */
double Reach(const Configuration& configuration, const PathLoss& pathLoss);

/** The length of a typical link between sensors, in meters. */
double TypicalLink(const Configuration& configuration, const PathLoss& pathLoss);

} // namespace ns3::orchard
