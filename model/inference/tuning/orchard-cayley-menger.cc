// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-cayley-menger.h"

#include <boost/math/tools/toms748_solve.hpp>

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

Neighborhood::Weakness
Neighborhood::Limit() const
{
    return m_limit;
}

std::vector<Neighborhood::Peer>&
Neighborhood::Peers()
{
    return m_peers;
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

} // namespace ns3::orchard
