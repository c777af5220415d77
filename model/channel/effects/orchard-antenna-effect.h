// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-channel-effect.h"
#include "ns3/orchard-frozen-random.h"

namespace ns3::orchard
{

/** Each node's antenna has two opposite lobes, and is turned at random. */
class AntennaEffect : public ChannelEffect
{
  public:
    /** The gain is `lobeDb` in a lobe, and minus that at right angles to it. */
    AntennaEffect(double lobeDb, FrozenRandom random)
        : m_lobeDb(lobeDb),
          m_random(random)
    {
    }

    double GetLossDb(const ChannelLink& link) const override
    {
        const double bearing = link.Bearing();
        const auto gain = [&](uint64_t id) {
            return std::cos(2 * (bearing - M_PI * m_random.For(id).Uniform()));
        };
        return -m_lobeDb * (gain(link.fromId) + gain(link.toId));
    }

    LogDistance AtBest(LogDistance mode, double /* canopyShare */) const override
    {
        mode.referenceLossDb -= 2 * std::fabs(m_lobeDb);
        return mode;
    }

  private:
    double m_lobeDb;
    FrozenRandom m_random;
};

} // namespace ns3::orchard
