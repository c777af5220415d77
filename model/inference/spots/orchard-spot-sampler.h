// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

#include <boost/random/taus88.hpp>

#include <limits>

namespace ns3::orchard
{

/**
 * A Markov chain over the matchings of sensors to spots, under the model in doc/gateway.rst.
 *
 * A sensor's estimate is its spot, plus the bend of the map there, plus scatter of its own. The
 * chain draws in turn the matching, the bend, the sizes of bend and scatter, and the share of
 * strays, which are the sensors at no spot.
 */
class SpotSampler
{
  public:
    /** The spot of a stray, and the sensor of an empty spot. */
    static constexpr size_t VACANT = std::numeric_limits<size_t>::max();

    /** Needs a sensor and a spot at least. */
    SpotSampler(const std::vector<Estimate>& sensors, const std::vector<Point>& spots, double area);

    /** Forgets the bend. */
    void Straighten();

    /**
     * Draws everything once.
     *
     * @param blur the least scatter, in spacings of the spots. It lets whole rows slide, but only
     *             sweeps without it sample the model
     */
    void Sweep(double blur);

    size_t GetSpotOf(size_t sensor) const;

  private:
    struct Sensor
    {
        Point estimate;
        double variance = 0;  //!< Along one axis, by its own radius
        double precision = 0; //!< Of its scatter, in this sweep
        std::vector<size_t> nearest{};
        size_t spot = VACANT;
    };

    struct Link
    {
        size_t other = 0;
        double stiffness = 0;
    };

    struct Spot
    {
        Point position;
        Point bend{};
        std::vector<Link> links{};
        size_t sensor = VACANT;
    };

    void LinkSpots();
    double Uniform();
    double Gamma(double shape);
    static double SquaredMiss(const Sensor& sensor, const Spot& spot);
    /** The density of a sensor's estimate if it is at a spot, and 1 for no sensor. */
    double Density(size_t sensor, size_t spot) const;
    void Seat(size_t sensor, size_t spot);
    void DrawStrays();
    void DrawSwaps();
    /** Returns the sum of the squared scatter, each in units of its sensor's variance. */
    double DrawBend();
    void DrawSizes(std::optional<double> scatter);

    std::vector<Sensor> m_sensors;
    std::vector<Spot> m_spots;
    double m_area;
    double m_spacing = 0;         //!< The median distance from a spot to the next
    double m_typicalVariance = 0; //!< The sensors' median
    double m_scatterShare;        //!< Of a sensor's variance
    double m_bendVariance = 0;
    double m_strayShare;
    size_t m_seated = 0;
    boost::random::taus88 m_random;
};

} // namespace ns3::orchard
