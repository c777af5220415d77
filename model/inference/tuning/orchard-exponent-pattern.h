// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <memory>
#include <vector>

namespace ns3::orchard
{

/**
 * The mean PlanarExponent() that sensors find for each true exponent.
 *
 * Shadowing and the choice of strong links bias that mean, so it is simulated, for sensors
 * scattered at random over the configured field. It depends on the configuration alone: a mote
 * would be programmed with it.
 */
class ExponentPattern
{
  public:
    explicit ExponentPattern(const Configuration& configuration);

    /** The pattern of a configuration, computed once for all the nodes that share it. */
    static std::shared_ptr<const ExponentPattern> Of(
        const std::shared_ptr<const Configuration>& configuration);

    /** The true exponent that gives this mean; nothing unless exactly one from 1 to 7 does. */
    std::optional<double> Match(double meanExponent) const;

  private:
    std::vector<std::pair<double, double>> m_points; //!< True exponent, and mean
};

} // namespace ns3::orchard
