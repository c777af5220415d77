// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-channel-effect.h"
#include "ns3/orchard-planting.h"

namespace ns3::orchard
{

/** The rows, blocks and windbreaks of a field. A link feels each block by its share inside it. */
class PlantingEffect : public ChannelEffect
{
  public:
    /** The bearing and the strength are those of the rows wherever no block has its own. */
    PlantingEffect(Planting planting, double rowBearingDeg, double rowStrength);

    double GetLossDb(const ChannelLink& link) const override;
    LogDistance AtBest(LogDistance mode, double canopyShare) const override;

  private:
    /** What a block's trees add to the loss of a link that lies wholly among them. */
    double GetLossDb(const ChannelLink& link, const Planting::Block& block) const;

    Planting m_planting;
    double m_rowBearingDeg;
    double m_rowStrength;
};

} // namespace ns3::orchard
