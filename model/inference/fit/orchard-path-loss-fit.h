// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <limits>
#include <vector>

namespace ns3::orchard
{

/** One independent observation of path loss: a link, however often it was measured. */
struct LossSample
{
    double distance = 0; //!< Meters, above zero
    double lossDb = 0;   //!< The mean of its measurements
    double variance = 0; //!< Of its measurements about their mean, in dB squared
    /** The loss beyond which the link would have gone unrecorded; at least lossDb. */
    double maxLossDb = std::numeric_limits<double>::infinity();
};

/** Pairs of nodes that a log lacks, and whose loss is therefore known to be high. */
struct MissingSamples
{
    double distance = 0;
    double leastLossDb = 0;
    double count = 1;
};

/** A confidence interval. */
struct Interval
{
    double low = 0;
    double high = 0;
};

/** A fitted model, and how well the samples determine it. */
struct PathLossFit
{
    LogDistance model{};
    Interval exponent95;
    Interval referenceLoss95;
    double rSquared = 0; //!< Of the plain regression, also if the model is corrected
    size_t samples = 0;
};

/**
 * Fits the log-distance model by least squares, with Student's intervals. Sigma is the root mean
 * square of the residuals.
 *
 * If a sample has a finite maxLossDb, the fit maximizes the likelihood of the truncated normal
 * distribution instead, which undoes the flattening that the missing weak links cause.
 *
 * @throws std::invalid_argument if the samples do not determine a model
 */
PathLossFit FitPathLoss(const std::vector<LossSample>& samples, double referenceDistance = 10);

/** Likewise. If any samples are `missing`, the likelihood counts those and ignores maxLossDb. */
PathLossFit FitPathLoss(const std::vector<LossSample>& samples,
                        const std::vector<MissingSamples>& missing,
                        double referenceDistance);

} // namespace ns3::orchard
