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
    std::array<double, 3> sharedVariance{}; //!< See NeighborTraits::GetSharedVariances()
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
                      double fieldArea = INFINITY) const;

    /** The mean traits of the neighbors and this node. They belong in the common model. */
    Moments GetMeanTraits(const Moments& own) const;

    /** What nearby sensors share of the gain, of one lobe and of two lobes, in dB squared. */
    std::array<double, 3> GetSharedVariances() const;

    size_t CountLandmarks() const
    {
        return m_count - m_sensors.size();
    }

    double GetCanopyVariance() const
    {
        return GetSharedVariances()[0];
    }

  private:
    /** The gain and the pattern's parts at a position, by a plane through those of the sensors. */
    std::array<double, 5> GetCanopyAt(Point position) const;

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

/** From 1 for nodes in one spot toward 0 for those in different canopy; in typical links. */
inline float
Nearness(float dx, float dy)
{
    const float root = 1 / (1 + (dx * dx + dy * dy) / float{CANOPY_REACH * CANOPY_REACH});
    return root * root;
}

inline double
Nearness(Point a, Point b, double typicalLink)
{
    return Nearness((a.x - b.x) / typicalLink, (a.y - b.y) / typicalLink);
}

/** From 1 for a belief narrower than `meters` to 0 for a wider one. */
inline double
Sharpness(const Covariance& covariance, double meters)
{
    const double ratio = covariance.Mean() / (meters * meters);
    return 1 / (1 + (ratio * ratio) * (ratio * ratio));
}

/** The length of a typical link between sensors, in meters. */
double TypicalLink(const Configuration& configuration, const PathLoss& pathLoss);

} // namespace ns3::orchard
