// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-path-loss.h"

namespace ns3::orchard
{

/** The sums of a regression of y on how rows would bear on a link: x cos 2t and x sin 2t. */
struct RowRegression
{
    double w = 0; //!< The weighted sum of x squared over two, which serves for both
    double wyCosine = 0;
    double wySine = 0;

    void Add(const RowRegression& other, double factor = 1)
    {
        w += factor * other.w;
        wyCosine += factor * other.wyCosine;
        wySine += factor * other.wySine;
    }

    /** The same links, with rows added to their y. */
    RowRegression Raised(const Lobes& rows) const
    {
        return {w, wyCosine + w * rows.cosine, wySine + w * rows.sine};
    }
};

/**
 * The sums of a weighted regression of y, the dB by which a link's loss exceeds a model's, on x,
 * the link's length as 10 log10(d / d0). The intercept corrects PL0 and the slope corrects n.
 * An estimator that leaves the later members at zero is tuned in these two alone.
 */
struct LossRegression
{
    double w = 0; //!< The weights are inverse variances
    double wx = 0;
    double wxx = 0;
    double wy = 0;
    double wxy = 0;
    RowRegression below{};
    RowRegression above{};
    /** w times the share by which the variance of y exceeds the model's sigma squared. */
    double wScatter = 0;

    void Add(const LossRegression& other, double factor = 1)
    {
        w += factor * other.w;
        wx += factor * other.wx;
        wxx += factor * other.wxx;
        wy += factor * other.wy;
        wxy += factor * other.wxy;
        below.Add(other.below, factor);
        above.Add(other.above, factor);
        wScatter += factor * other.wScatter;
    }

    LossRegression Times(double factor) const
    {
        LossRegression scaled;
        scaled.Add(*this, factor);
        return scaled;
    }

    /** The same links, with a line added to their y. */
    LossRegression Raised(double intercept, double slope) const
    {
        LossRegression raised = *this;
        raised.wy += intercept * w + slope * wx;
        raised.wxy += intercept * wx + slope * wxx;
        return raised;
    }
};

} // namespace ns3::orchard
