// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-planting-effect-private.h"

#include "ns3/orchard-row-effect.h"

#include <boost/icl/interval_set.hpp>

namespace ns3::orchard
{

namespace
{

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
