// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-channel-effect.h"
#include "ns3/orchard-frozen-random.h"

#include <array>

namespace ns3::orchard
{

/**
 * Canopy that is denser here and thinner there, so that nearby links are shadowed alike.
 *
 * The density is a random field with the correlation exp(-(r / size)^2 / 2). A link takes the
 * field's mean along its path, scaled so that links of every length have the same variance.
 */
class PatchEffect : public ChannelEffect
{
  public:
    /** The effect supplies `share` of the shadowing's variance. The size is in meters. */
    PatchEffect(double share, double size, FrozenRandom random);

    double GetLossDb(const ChannelLink& link) const override;
    LogDistance AtBest(LogDistance mode, double canopyShare) const override;

  private:
    /** The field is a sum of plane waves, so it needs no map and has no border. */
    struct Wave
    {
        Point number; //!< Radians per meter
        double phase = 0;
    };

    double m_share;
    double m_size;
    std::array<Wave, 96> m_waves;
};

} // namespace ns3::orchard
