// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-table.h"

namespace ns3::orchard
{

/**
 * All that a sensor knows about how wrong it may be.
 *
 * Its pmf holds only the error against its neighbors. The error that it shares with them leaves no
 * residual, and has to be inferred from the signs that the site departs from the model.
 */
struct ErrorBudget
{
    Covariance own;       //!< Of the pmf
    double scatter = 1;   //!< The variance of the residuals, as a multiple of what the pmf assumed
    double anchoring = 0; //!< See AnchoringVariance()

    double metersPerDb = 0;      //!< What turns the following, in dB and dB squared, into distance
    double canopyVariance = 0;   //!< Of the gain that nearby sensors share
    double absorbedVariance = 0; //!< Of the shadowing that has vanished into the fit
    double givenVariance = 1;    //!< Of the shadowing that the nodes were told of
    double lopsidedVariance = 0; //!< Of antenna patterns with one lobe, which look like a shift
    double likeness = 0;    //!< The correlation of the residuals of links with nearly the same path
    double rowVariance = 0; //!< Of the pattern with two lobes that nearby sensors share
    double settled = 1;     //!< How far these count: toward 0 while the traits are still guesses

    /** Variances along an axis, whose weighted sum is that of the error. The first is the pmf's. */
    using Signs = decltype(PerLinkConstants::radiusWeights);
    Signs GetSigns() const;

    /** In meters. */
    double Radius95(const PerLinkConstants& constants = PER_LINK_DEFAULTS) const;
};

/** How loosely the landmarks and the outline hold the map at a sensor: a variance along an axis. */
double AnchoringVariance(const Configuration& configuration,
                         const PathLoss& pathLoss,
                         const LinkTable& table,
                         NodeId id,
                         Point position);

} // namespace ns3::orchard
