// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-patch-effect.h"

namespace ns3::orchard
{

namespace
{

/** The variance of the field's mean over a path of so many sizes, if a point's is 1. */
double
VarianceOfMean(double length)
{
    if (length < 1e-6)
    {
        return 1;
    }
    return std::sqrt(2 * M_PI) * std::erf(length / M_SQRT2) / length +
           2 * std::expm1(-length * length / 2) / (length * length);
}

} // namespace

PatchEffect::PatchEffect(double share, double size, FrozenRandom random)
    : m_share(share),
      m_size(size)
{
    for (size_t i = 0; i < m_waves.size(); ++i)
    {
        // Evenly spread directions leave no direction of the field rougher than another.
        const FrozenRandom wave = random.For(i);
        const double direction = M_PI * (i + wave.For(0).Uniform()) / m_waves.size();
        const double number = std::sqrt(-2 * std::log(wave.For(1).Uniform())) / size;
        m_waves[i] = {{number * std::cos(direction), number * std::sin(direction)},
                      2 * M_PI * wave.For(2).Uniform()};
    }
}

double
PatchEffect::GetLossDb(const ChannelLink& link) const
{
    const Point middle{(link.from.x + link.to.x) / 2, (link.from.y + link.to.y) / 2};
    double sum = 0;
    for (const auto& [number, phase] : m_waves)
    {
        const double half = number.x * (link.to.x - middle.x) + number.y * (link.to.y - middle.y);
        sum += std::cos(number.x * middle.x + number.y * middle.y + phase) *
               (half == 0 ? 1 : std::sin(half) / half);
    }
    const double variance =
        VarianceOfMean(Distance(link.from, link.to) / m_size) * m_waves.size() / 2;
    return link.sigmaDb * sum * std::sqrt(m_share / variance);
}

LogDistance
PatchEffect::AtBest(LogDistance mode, double /* canopyShare */) const
{
    return mode; // The patches are a part of its sigma
}

} // namespace ns3::orchard
