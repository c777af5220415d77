// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-cayley-menger.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <random>

namespace ns3::orchard
{

namespace
{

constexpr double MIN_PLANAR_EXPONENT = 0.25;
constexpr double MAX_PLANAR_EXPONENT = 32;

Neighborhood::Weakness
ToWeakness(double rssiDbm)
{
    return static_cast<Neighborhood::Weakness>(std::clamp(-rssiDbm, 1.0, 255.0));
}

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

double
CayleyMengerDeterminant(const Quadruple& squaredLengths)
{
    // It equals the determinant of twice the Gram matrix of the three edges from node 0.
    const auto& [a, b, c, ab, ac, bc] = squaredLengths;
    const double u = a + b - ab;
    const double v = a + c - ac;
    const double w = b + c - bc;
    return 8 * a * b * c + 2 * (u * v * w - a * w * w - b * v * v - c * u * u);
}

double
PlanarExponent(const Quadruple& lossDb)
{
    const double weakest = *std::max_element(lossDb.begin(), lossDb.end());
    const auto determinant = [&](double exponent) {
        Quadruple squaredLengths;
        for (size_t i = 0; i < lossDb.size(); ++i)
        {
            squaredLengths[i] = std::exp((lossDb[i] - weakest) * M_LN10 / (5 * exponent));
        }
        return CayleyMengerDeterminant(squaredLengths);
    };
    // A large exponent evens the lengths out into a tetrahedron. Roots of a Euclidean metric stay
    // Euclidean, so there is one exponent at which it goes flat, and below it there is no figure.
    double high = MAX_PLANAR_EXPONENT;
    double atHigh = determinant(high);
    while (atHigh > 0 && high > MIN_PLANAR_EXPONENT)
    {
        const double low = high / 2;
        const double atLow = determinant(low);
        if (atLow <= 0)
        {
            boost::uintmax_t iterations = 30;
            const auto root =
                boost::math::tools::toms748_solve(determinant,
                                                  low,
                                                  high,
                                                  atLow,
                                                  atHigh,
                                                  boost::math::tools::eps_tolerance<double>(12),
                                                  iterations);
            return (root.first + root.second) / 2;
        }
        high = low;
        atHigh = atLow;
    }
    return high;
}

// Links below the sensitivity come and go, so no pattern could account for them.
Neighborhood::Neighborhood(const Configuration& configuration)
    : m_limit(configuration.hardRange ? 255 : ToWeakness(configuration.sensitivityDbm - 1))
{
}

void
Neighborhood::AddPeer(NodeId id, int rssiDbm)
{
    const Peer peer{id, ToWeakness(rssiDbm)};
    const bool again = m_heard[id % m_heard.size()];
    m_heard.set(id % m_heard.size());
    if (again || peer.weakness >= m_limit)
    {
        return;
    }
    const auto weakest = [this] {
        return std::max_element(m_peers.begin(), m_peers.end(), [](const Peer& a, const Peer& b) {
            return a.weakness < b.weakness;
        });
    };
    if (m_peers.size() < MAX_PEERS)
    {
        m_peers.push_back(peer);
    }
    else
    {
        const size_t slot = weakest() - m_peers.begin();
        m_peers[slot] = peer;
        for (Peer& other : m_peers)
        {
            other.weaknessTo[slot] = 0;
        }
    }
    if (m_peers.size() == MAX_PEERS)
    {
        m_limit = weakest()->weakness;
    }
}

void
Neighborhood::SetLimit(NodeId id, Weakness limit)
{
    if (const size_t slot = Find(id); slot < m_peers.size())
    {
        m_peers[slot].limit = limit;
    }
}

void
Neighborhood::AddLink(NodeId a, NodeId b, Weakness weakness)
{
    const size_t first = Find(a);
    const size_t second = Find(b);
    if (first != second && std::max(first, second) < m_peers.size())
    {
        m_peers[first].weaknessTo[second] = weakness;
        m_peers[second].weaknessTo[first] = weakness;
    }
}

QuadrupleSummary
Neighborhood::Summarize(size_t most) const
{
    // The limits also drop links that were announced before their ends had heard stronger ones.
    const auto linked = [this](size_t i, size_t j) {
        const Peer& a = m_peers[i];
        const Peer& b = m_peers[j];
        return a.weaknessTo[j] != 0 && a.weaknessTo[j] < std::max(a.limit, b.limit) &&
               std::max(a.weakness, b.weakness) < m_limit;
    };
    const auto forEachQuadruple = [&](auto visit) {
        for (size_t i = 0; i < m_peers.size(); ++i)
        {
            for (size_t j = 0; j < i; ++j)
            {
                for (size_t k = linked(i, j) ? 0 : j; k < j; ++k)
                {
                    if (linked(i, k) && linked(j, k))
                    {
                        visit(i, j, k);
                    }
                }
            }
        }
    };

    size_t count = 0;
    forEachQuadruple([&count](size_t, size_t, size_t) { ++count; });
    const size_t stride = std::max<size_t>(1, (count + most - 1) / most);
    size_t index = 0;
    size_t taken = 0;
    double sum = 0;
    forEachQuadruple([&](size_t i, size_t j, size_t k) {
        if (index++ % stride == stride / 2)
        {
            const std::array<Weakness, 6> links{m_peers[i].weakness,
                                                m_peers[j].weakness,
                                                m_peers[k].weakness,
                                                m_peers[i].weaknessTo[j],
                                                m_peers[i].weaknessTo[k],
                                                m_peers[j].weaknessTo[k]};
            Quadruple lossDb;
            std::copy(links.begin(), links.end(), lossDb.begin());
            sum += PlanarExponent(lossDb);
            ++taken;
        }
    });
    return {taken > 0 ? sum / taken : 0, count};
}

size_t
Neighborhood::Find(NodeId id) const
{
    const auto hasId = [id](const Peer& peer) { return peer.id == id; };
    return std::find_if(m_peers.begin(), m_peers.end(), hasId) - m_peers.begin();
}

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
