// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/taus88.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <map>
#include <numeric>

namespace ns3::orchard
{

/** The squared 95% radius of a round Gaussian, in variances along one axis: -2 ln 0.05. */
constexpr double RADIUS95_VARIANCES = 5.991;
/** Square meters. No sensor hangs exactly at its spot, however sure it is of its position. */
constexpr double HANGING_VARIANCE = 1;

/** The scatter is Student's t with so many degrees of freedom, an even number. */
constexpr int SCATTER_FREEDOM = 6;
/** Pulls the bend to zero, against a stiffness of 1 between next spots. */
constexpr double BEND_PULL = 0.03;

/** What is assumed before the data, and how many sensors each assumption is worth. */
constexpr double PRIOR_SCATTER_SHARE = 0.3;
constexpr double PRIOR_SIZE_WEIGHT = 4;
constexpr double PRIOR_STRAYS = 0.5;
constexpr double PRIOR_SEATED = 30;

/** A stray tries so many spots round its estimate. */
constexpr size_t SPOTS_TRIED = 6;

inline double
SquaredGap(Point a, Point b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

inline double
MiddleOf(std::vector<double> values)
{
    const auto middle = values.begin() + static_cast<int>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

/** One of the eight points of the compass, as a number under 9. */
inline size_t
CompassPoint(Point from, Point to)
{
    const auto side = [](double step, double across) {
        constexpr double TAN_22_5_DEGREES = M_SQRT2 - 1;
        const int way = step < 0 ? 0 : 2;
        return std::fabs(step) <= TAN_22_5_DEGREES * std::fabs(across) ? 1 : way;
    };
    return 3 * side(to.x - from.x, to.y - from.y) + side(to.y - from.y, to.x - from.x);
}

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
    SpotSampler(const std::vector<Estimate>& sensors, const std::vector<Point>& spots, double area)
        : m_area(area),
          m_scatterShare(PRIOR_SCATTER_SHARE),
          m_strayShare(PRIOR_STRAYS / PRIOR_SEATED)
    {
        for (const Point position : spots)
        {
            m_spots.push_back({position});
        }
        LinkSpots();

        std::vector<double> variances;
        std::vector<size_t> order(spots.size());
        std::iota(order.begin(), order.end(), 0);
        const auto tried = order.begin() + static_cast<int>(std::min(SPOTS_TRIED, spots.size()));
        for (const Estimate& sensor : sensors)
        {
            std::partial_sort(order.begin(), tried, order.end(), [&](size_t a, size_t b) {
                return SquaredGap(spots[a], sensor.position) <
                       SquaredGap(spots[b], sensor.position);
            });
            variances.push_back(HANGING_VARIANCE +
                                sensor.radius95 * sensor.radius95 / RADIUS95_VARIANCES);
            m_sensors.push_back({sensor.position, variances.back(), 0, {order.begin(), tried}});
        }
        m_bendVariance = m_typicalVariance = MiddleOf(variances);
    }

    /** Forgets the bend. */
    void Straighten()
    {
        for (Spot& spot : m_spots)
        {
            spot.bend = {};
        }
    }

    /**
     * Draws everything once.
     *
     * @param blur the least scatter, in spacings of the spots. It lets whole rows slide, but only
     *             sweeps without it sample the model
     */
    void Sweep(double blur)
    {
        for (Sensor& sensor : m_sensors)
        {
            sensor.precision =
                1 / std::max(m_scatterShare * sensor.variance, blur * blur * m_spacing * m_spacing);
        }
        DrawStrays();
        DrawSwaps();
        const double scatter = DrawBend();
        DrawSizes(blur == 0 ? std::optional(scatter) : std::nullopt);
    }

    size_t GetSpotOf(size_t sensor) const
    {
        return m_sensors[sensor].spot;
    }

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

    void LinkSpots()
    {
        // The nearest spot in each direction, so that rows are joined however far apart they are.
        std::map<std::pair<size_t, size_t>, double> gaps;
        std::vector<double> least;
        for (size_t a = 0; a < m_spots.size(); ++a)
        {
            std::array<std::pair<double, size_t>, 9> nearest;
            nearest.fill({HUGE_VAL, VACANT});
            for (size_t b = 0; b < m_spots.size(); ++b)
            {
                auto& best = nearest[CompassPoint(m_spots[a].position, m_spots[b].position)];
                const double gap = SquaredGap(m_spots[a].position, m_spots[b].position);
                if (a != b && gap < best.first)
                {
                    best = {gap, b};
                }
            }
            for (const auto& [gap, b] : nearest)
            {
                if (b != VACANT)
                {
                    gaps[{a, b}] = gaps[{b, a}] = gap;
                }
            }
            least.push_back(std::min_element(nearest.begin(), nearest.end())->first);
        }
        m_spacing = gaps.empty() ? 0 : std::sqrt(MiddleOf(least));
        for (const auto& [ends, gap] : gaps)
        {
            const double closeness = gap > m_spacing * m_spacing ? m_spacing * m_spacing / gap : 1;
            m_spots[ends.first].links.push_back({ends.second, closeness * closeness});
        }
    }

    double Uniform()
    {
        return (m_random() + 0.5) / (1.0 + boost::random::taus88::max());
    }

    double Gamma(double shape)
    {
        return boost::random::gamma_distribution<double>(shape)(m_random);
    }

    static double SquaredMiss(const Sensor& sensor, const Spot& spot)
    {
        return SquaredGap(sensor.estimate,
                          {spot.position.x + spot.bend.x, spot.position.y + spot.bend.y});
    }

    /** The density of a sensor's estimate if it is at a spot, and 1 for no sensor. */
    double Density(size_t sensor, size_t spot) const
    {
        if (sensor == VACANT)
        {
            return 1;
        }
        const double precision = m_sensors[sensor].precision;
        const double base =
            SCATTER_FREEDOM /
            (SCATTER_FREEDOM + precision * SquaredMiss(m_sensors[sensor], m_spots[spot]));
        double density = precision / (2 * M_PI);
        for (int i = 0; i <= SCATTER_FREEDOM / 2; ++i)
        {
            density *= base;
        }
        return density;
    }

    void Seat(size_t sensor, size_t spot)
    {
        if (sensor != VACANT)
        {
            m_sensors[sensor].spot = spot;
        }
        if (spot != VACANT)
        {
            m_spots[spot].sensor = sensor;
        }
    }

    void DrawStrays()
    {
        for (size_t i = 0; i < m_sensors.size(); ++i)
        {
            const Sensor& sensor = m_sensors[i];
            const size_t spot = sensor.nearest[m_random() % sensor.nearest.size()];
            const size_t holder = m_spots[spot].sensor;
            // Against its being a stray. All ways to seat so many sensors are equally likely.
            const auto odds = [&](size_t othersSeated) {
                return (1 / m_strayShare - 1) * Density(i, spot) * m_area /
                       (m_spots.size() - othersSeated);
            };
            if (holder == i && Uniform() * odds(m_seated - 1) < 1)
            {
                Seat(i, VACANT);
                Seat(VACANT, spot);
                --m_seated;
            }
            else if (sensor.spot == VACANT && holder == VACANT && Uniform() < odds(m_seated))
            {
                Seat(i, spot);
                ++m_seated;
            }
            else if (sensor.spot == VACANT && holder != VACANT)
            {
                const auto& wayBack = m_sensors[holder].nearest;
                if (std::count(wayBack.begin(), wayBack.end(), spot) > 0 &&
                    Uniform() * Density(holder, spot) < Density(i, spot))
                {
                    Seat(holder, VACANT);
                    Seat(i, spot);
                }
            }
        }
    }

    void DrawSwaps()
    {
        for (size_t a = 0; a < m_spots.size(); ++a)
        {
            for (const Link& link : m_spots[a].links)
            {
                const size_t b = link.other;
                const size_t first = m_spots[a].sensor;
                const size_t second = m_spots[b].sensor;
                if (a < b && first != second)
                {
                    const double swapped = Density(first, b) * Density(second, a);
                    if (Uniform() * (swapped + Density(first, a) * Density(second, b)) < swapped)
                    {
                        Seat(first, b);
                        Seat(second, a);
                    }
                }
            }
        }
    }

    /** Returns the sum of the squared scatter, each in units of its sensor's variance. */
    double DrawBend()
    {
        boost::random::normal_distribution<double> normal;
        double scatter = 0;
        for (Spot& spot : m_spots)
        {
            double precision = BEND_PULL / m_bendVariance;
            Point sum;
            const auto pull = [&](Point to, double weight) {
                precision += weight;
                sum = {sum.x + weight * to.x, sum.y + weight * to.y};
            };
            for (const Link& link : spot.links)
            {
                pull(m_spots[link.other].bend, link.stiffness / m_bendVariance);
            }
            const Sensor* sensor = spot.sensor == VACANT ? nullptr : &m_sensors[spot.sensor];
            double trust = 0;
            if (sensor)
            {
                // Student's t is a Gaussian whose precision has a gamma distribution.
                double product = 1;
                for (int i = 0; i <= SCATTER_FREEDOM / 2; ++i)
                {
                    product *= Uniform();
                }
                trust = -2 * std::log(product) /
                        (SCATTER_FREEDOM + sensor->precision * SquaredMiss(*sensor, spot));
                pull({sensor->estimate.x - spot.position.x, sensor->estimate.y - spot.position.y},
                     trust * sensor->precision);
            }
            const double width = 1 / std::sqrt(precision);
            spot.bend = {sum.x / precision + width * normal(m_random),
                         sum.y / precision + width * normal(m_random)};
            scatter += sensor ? trust * SquaredMiss(*sensor, spot) / sensor->variance : 0;
        }
        return scatter;
    }

    void DrawSizes(std::optional<double> scatter)
    {
        if (scatter)
        {
            m_scatterShare = (PRIOR_SIZE_WEIGHT * PRIOR_SCATTER_SHARE + *scatter / 2) /
                             Gamma(PRIOR_SIZE_WEIGHT + m_seated);
        }
        double strain = 0;
        for (const Spot& spot : m_spots)
        {
            strain += BEND_PULL * SquaredGap(spot.bend, {});
            for (const Link& link : spot.links)
            {
                strain += link.stiffness * SquaredGap(spot.bend, m_spots[link.other].bend) / 2;
            }
        }
        m_bendVariance = (PRIOR_SIZE_WEIGHT * m_typicalVariance + strain / 2) /
                         Gamma(PRIOR_SIZE_WEIGHT + m_spots.size());
        const double strays = Gamma(PRIOR_STRAYS + (m_sensors.size() - m_seated));
        m_strayShare = strays / (strays + Gamma(PRIOR_SEATED + m_seated));
    }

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
