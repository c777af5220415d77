// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-channel-effect.h"

namespace ns3::orchard
{

/** A rectangle of other trees. A link's exponent changes by the share of it that lies inside. */
class BlockEffect : public ChannelEffect
{
  public:
    BlockEffect(const Bounds& block, double exponentOffset)
        : m_block(block),
          m_exponentOffset(exponentOffset)
    {
    }

    double GetLossDb(const ChannelLink& link) const override
    {
        return 10 * link.canopyShare * m_exponentOffset * ShareInside(link) * link.decades;
    }

    LogDistance AtBest(LogDistance mode, double canopyShare) const override
    {
        mode.exponent += canopyShare * std::min(0.0, m_exponentOffset);
        return mode;
    }

  private:
    double ShareInside(const ChannelLink& link) const
    {
        double enters = 0;
        double leaves = 1;
        for (const auto axis : {&Point::x, &Point::y})
        {
            const double low = m_block.min.*axis - link.from.*axis;
            const double high = m_block.max.*axis - link.from.*axis;
            const double step = link.to.*axis - link.from.*axis;
            if (step != 0)
            {
                enters = std::max(enters, (step > 0 ? low : high) / step);
                leaves = std::min(leaves, (step > 0 ? high : low) / step);
            }
            else if (low > 0 || high < 0)
            {
                return 0;
            }
        }
        return std::max(0.0, leaves - enters);
    }

    Bounds m_block;
    double m_exponentOffset;
};

} // namespace ns3::orchard
