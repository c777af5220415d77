// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-exponent-pattern.h"

#include "orchard-cayley-menger.h"

#include <random>

namespace ns3::orchard
{

namespace
{

/** A larger network is simulated as a square patch of this many sensors, equally dense. */
constexpr size_t MAX_PATCH_SENSORS = 300;
constexpr size_t SENSORS_PER_EXPONENT = 4000;
constexpr size_t QUADRUPLES_PER_SENSOR = 6;

/** The summaries of all sensors of one imagined deployment. */
std::vector<QuadrupleSummary>
Imagine(const Configuration& configuration, double exponent, std::mt19937& random)
{
    const size_t count = std::min(configuration.sensorCount, MAX_PATCH_SENSORS);
    const double hectares = configuration.field.GetArea() / 1e4 * count / configuration.sensorCount;
    const Field field =
        count < configuration.sensorCount ? Field::Square(hectares) : configuration.field;
    const Bounds& bounds = field.GetBounds();
    std::uniform_real_distribution<> east(bounds.min.x, bounds.max.x);
    std::uniform_real_distribution<> north(bounds.min.y, bounds.max.y);
    std::vector<Point> positions;
    while (positions.size() < count)
    {
        const Point p{east(random), north(random)};
        if (field.DistanceTo(p) == 0)
        {
            positions.push_back(p);
        }
    }

    const RadioSettings& radio = configuration.sensorRadio;
    LogDistance model = configuration.pathLoss.Mode(radio.aboveCanopy);
    model.exponent = exponent;
    const double range = configuration.hardRange
                             ? configuration.hardRange->At(radio.txPowerDbm, radio.aboveCanopy)
                             : INFINITY;
    std::normal_distribution<> normal;
    std::vector<Neighborhood> sensors(count, Neighborhood(configuration));
    for (size_t i = 0; i < count; ++i)
    {
        for (size_t j = 0; j < i; ++j)
        {
            const double distance = Distance(positions[i], positions[j]);
            const int rssiDbm = std::lround(radio.txPowerDbm - model.MeanLossDb(distance) +
                                            model.sigmaDb * normal(random));
            if (distance <= range)
            {
                sensors[i].AddPeer(j, rssiDbm);
                sensors[j].AddPeer(i, rssiDbm);
            }
        }
    }

    std::vector<QuadrupleSummary> summaries;
    for (Neighborhood& sensor : sensors)
    {
        for (const auto& peer : sensor.Peers())
        {
            sensor.SetLimit(peer.id, sensors[peer.id].Limit());
            for (const auto& link : sensors[peer.id].Peers())
            {
                sensor.AddLink(peer.id, link.id, link.weakness);
            }
        }
        summaries.push_back(sensor.Summarize(QUADRUPLES_PER_SENSOR));
    }
    return summaries;
}

} // namespace

ExponentPattern::ExponentPattern(const Configuration& configuration)
{
    if (configuration.sensorCount < 4)
    {
        return;
    }
    for (double exponent : {1.0, 2.0, 3.0, 4.0, 5.0, 7.0})
    {
        std::mt19937 random; // The same deployments for each exponent keep the curve smooth
        double sum = 0;
        double weight = 0;
        for (size_t sensors = 0; sensors < SENSORS_PER_EXPONENT;)
        {
            for (const auto& summary : Imagine(configuration, exponent, random))
            {
                sum += summary.Weight() * summary.meanExponent;
                weight += summary.Weight();
                ++sensors;
            }
        }
        if (weight >= 0.02 * SENSORS_PER_EXPONENT) // Else its mean is mostly noise
        {
            m_points.emplace_back(exponent, sum / weight);
        }
    }
}

std::shared_ptr<const ExponentPattern>
ExponentPattern::Of(const std::shared_ptr<const Configuration>& configuration)
{
    thread_local std::weak_ptr<const Configuration> latest;
    thread_local std::shared_ptr<const ExponentPattern> pattern;
    if (latest.lock() != configuration)
    {
        pattern = std::make_shared<ExponentPattern>(*configuration);
        latest = configuration;
    }
    return pattern;
}

std::optional<double>
ExponentPattern::Match(double meanExponent) const
{
    std::optional<double> match;
    for (size_t i = 1; i < m_points.size(); ++i)
    {
        const auto& [low, atLow] = m_points[i - 1];
        const auto& [high, atHigh] = m_points[i];
        if ((meanExponent < atLow) != (meanExponent < atHigh))
        {
            if (match)
            {
                return std::nullopt;
            }
            match = low + (high - low) * (meanExponent - atLow) / (atHigh - atLow);
        }
    }
    return match;
}

} // namespace ns3::orchard
