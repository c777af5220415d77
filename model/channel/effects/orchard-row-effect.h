// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-channel-effect.h"

namespace ns3::orchard
{

/** Trees in rows: the exponent is less along them, and as much more across them. */
class RowEffect : public ChannelEffect
{
  public:
    /** The bearing is in degrees, clockwise from north. */
    RowEffect(double bearingDeg, double strength)
        : m_bearing(bearingDeg * M_PI / 180),
          m_strength(strength)
    {
    }

    double GetLossDb(const ChannelLink& link) const override
    {
        const double along = std::cos(2 * (link.Bearing() - m_bearing));
        return -10 * link.canopyShare * m_strength * along * link.decades;
    }

    LogDistance AtBest(LogDistance mode, double canopyShare) const override
    {
        mode.exponent -= canopyShare * std::fabs(m_strength);
        return mode;
    }

  private:
    double m_bearing; //!< Radians
    double m_strength;
};

} // namespace ns3::orchard
