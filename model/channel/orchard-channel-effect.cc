// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-channel-effect.h"

#include <boost/icl/interval_set.hpp>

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

/** Adds where a path crosses the line through a link: 0 at the link's start, and 1 at its end. */
void
AddCuts(const ChannelLink& link,
        const std::vector<Point>& path,
        bool closed,
        std::vector<double>& cuts)
{
    const Point step{link.to.x - link.from.x, link.to.y - link.from.y};
    const auto project = [&](Point p) {
        const Point to{p.x - link.from.x, p.y - link.from.y};
        return Point{to.x * step.x + to.y * step.y, to.y * step.x - to.x * step.y};
    };
    for (size_t i = closed ? 0 : 1; i < path.size(); ++i)
    {
        const Point a = project(i == 0 ? path.back() : path[i - 1]);
        const Point b = project(path[i]);
        if ((a.y > 0) != (b.y > 0))
        {
            cuts.push_back((a.x + a.y / (a.y - b.y) * (b.x - a.x)) / project(link.to).x);
        }
    }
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

PlantingEffect::PlantingEffect(Planting planting, double rowBearingDeg, double rowStrength)
    : m_planting(std::move(planting)),
      m_rowBearingDeg(rowBearingDeg),
      m_rowStrength(rowStrength)
{
}

double
PlantingEffect::GetLossDb(const ChannelLink& link, const Planting::Block& block) const
{
    const RowEffect rows(block.rowBearingDeg.value_or(m_rowBearingDeg),
                         block.rowStrength.value_or(m_rowStrength));
    return rows.GetLossDb(link) + 10 * link.canopyShare * block.exponentOffset * link.decades;
}

double
PlantingEffect::GetLossDb(const ChannelLink& link) const
{
    double lossDb = 0;
    double claimedShare = 0;
    boost::icl::interval_set<double> claimed;
    std::vector<double> cuts;
    for (auto block = m_planting.blocks.rbegin(); block != m_planting.blocks.rend(); ++block)
    {
        cuts.clear();
        for (const Field::Ring& ring : block->rings)
        {
            AddCuts(link, ring, true, cuts);
        }
        std::sort(cuts.begin(), cuts.end());
        for (size_t i = 0; i + 1 < cuts.size(); i += 2)
        {
            claimed += boost::icl::interval<double>::right_open(std::max(cuts[i], 0.0),
                                                                std::min(cuts[i + 1], 1.0));
            const double share = boost::icl::length(claimed) - claimedShare;
            lossDb += share * GetLossDb(link, *block);
            claimedShare += share;
        }
    }
    for (const auto& windbreak : m_planting.windbreaks)
    {
        cuts.clear();
        AddCuts(link, windbreak.line, false, cuts);
        for (double cut : cuts)
        {
            lossDb += cut > 0 && cut < 1 ? windbreak.lossDb : 0;
        }
    }
    return lossDb + (1 - claimedShare) * GetLossDb(link, {});
}

LogDistance
PlantingEffect::AtBest(LogDistance mode, double canopyShare) const
{
    double least = -m_rowStrength;
    for (const Planting::Block& block : m_planting.blocks)
    {
        least =
            std::min(least,
                     block.exponentOffset - std::fabs(block.rowStrength.value_or(m_rowStrength)));
    }
    mode.exponent += canopyShare * least;
    return mode;
}

} // namespace ns3::orchard
