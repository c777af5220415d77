// SPDX-License-Identifier: GPL-2.0-only

#pragma once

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

    /** Rows have no effect on a link whose span is `pivotSpan`, and a share of it over the canopy.
     */
    LossRegression Regress(double pivotSpan, double aboveShare) const;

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

} // namespace ns3::orchard
