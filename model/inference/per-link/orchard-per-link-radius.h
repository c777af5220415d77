// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-table.h"

namespace ns3::orchard
{

/**
 * All that a sensor knows of how wrong it may be. Its pmf holds only its error against its
 * neighbors. The error that they all share leaves no residual, and is inferred from signs.
 */
struct ErrorBudget
{
    static constexpr size_t SIGNS = PER_LINK_DEFAULTS.radiusPowers.size();
    using Signs = std::array<double, SIGNS>;

    Covariance own; //!< Of the pmf
    Signs signs{};  //!< Positive numbers without a unit, in the order of radiusPowers

    /** In meters. Without signs, that of the pmf alone. */
    double Radius95(const PerLinkConstants& constants) const;
};

/** The signs that a sensor's table holds. Variances of positions are along an axis. */
struct Surroundings
{
    Surroundings(const Configuration& configuration,
                 const PathLoss& pathLoss,
                 const LinkTable& table,
                 NodeId id,
                 const Moments& own);

    double anchoring = 0; //!< The variance with which the landmarks hold the map as a whole
    double sensors = 0;   //!< That it hears
    double variance = 0;  //!< The geometric mean over their beliefs and its own
    double crowding = 0;  //!< The sensors that seem to stand near it, over those expected there
    double nearest = INFINITY; //!< The distance to a landmark

    // These are means over the landmarks that it hears.
    double likeness = 0;
    double gainSquare = 0;
    double patternSquare = 0;
};

} // namespace ns3::orchard
