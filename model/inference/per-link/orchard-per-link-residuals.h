// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-table.h"
#include "orchard-per-link-traits.h"

#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/** What is left over when a node holds its link terms against its own posterior. */
class LinkResiduals
{
  public:
    /** The antenna pattern that fits the links best, and the doubt that is left. */
    struct PatternFit
    {
        Harmonics patternDb{};
        Harmonics variance{};
    };

    /** The terms were built with the traits of `own`. */
    LinkResiduals(const Field& field, std::vector<LinkTerm> terms, const Moments& own);

    /** Rows have no effect on a link whose span is `pivotSpan`. */
    LossRegression Regress(double pivotSpan) const;

    /**
     * The variance of the shadowing, as a multiple of the model's. `fitted` is the number of
     * parameters that were fitted to these links, times the weight of a term.
     */
    double GetScatter(double fitted) const;

    /** What the residuals of links to nodes that stand close together share, in dB squared. */
    double GetCovariance(double typicalLink) const;

    /**
     * One Newton step, in which the gain and a position that is not pinned are free to follow.
     * The terms of sensors count `boost` times.
     */
    PatternFit FitPattern(const TraitPrior& prior, bool pinned, double boost = 1) const;

    /** How far a link's end moves, in meters, when its loss is 1 dB off: a mean over the links. */
    double GetMetersPerDb() const;

  private:
    struct Link
    {
        LinkTerm term; //!< With the doubt about both ends
        float dx;      //!< From the term's node to this one
        float dy;
        LinkTerm::Span span;
        Evidence evidence;
    };

    std::vector<Link> m_links;
    double m_area;
    Moments m_own;
};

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
