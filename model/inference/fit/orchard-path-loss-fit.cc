// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-path-loss-fit.h"

#include <boost/math/distributions/students_t.hpp>
#include <boost/qvm/mat.hpp>
#include <boost/qvm/mat_operations3.hpp>

#include <array>
#include <stdexcept>

namespace ns3::orchard
{

namespace
{

using Matrix = boost::qvm::mat<double, 3, 3>;

/** A line through the samples, with the variances of its two coefficients. */
struct Line
{
    LogDistance model{};
    double interceptVariance = 0;
    double slopeVariance = 0;
};

double
Abscissa(double distance, double referenceDistance)
{
    return 10 * std::log10(distance / referenceDistance);
}

/** The first four moments of a standard normal variable that is known to be below a limit. */
std::array<double, 5>
TruncatedMoments(double limit)
{
    const double c = std::clamp(limit, -30.0, 30.0);
    const double hazard = std::sqrt(2 / M_PI) * std::exp(-c * c / 2) / std::erfc(-c / M_SQRT2);
    std::array<double, 5> moments{1, -hazard};
    for (size_t k = 2; k < moments.size(); ++k)
    {
        moments[k] = (k - 1) * moments[k - 2] - std::pow(c, k - 1) * hazard;
    }
    return moments;
}

/** The gradient and curvature of a log-likelihood, in the intercept, slope and width. */
struct Ascent
{
    std::array<double, 3> score{};
    Matrix information{};

    /** With z the standardized residual, the sufficient statistics are z, xz and z squared. */
    void AddTruncated(double x, double z, double limit)
    {
        const auto moments = TruncatedMoments(limit);
        const std::array<double, 3> factor{1, x, 1};
        const std::array<size_t, 3> power{1, 1, 2};
        for (size_t i = 0; i < 3; ++i)
        {
            score[i] += factor[i] * ((i < 2 ? z : z * z) - moments[power[i]]);
            for (size_t j = 0; j < 3; ++j)
            {
                information.a[i][j] +=
                    factor[i] * factor[j] *
                    (moments[power[i] + power[j]] - moments[power[i]] * moments[power[j]]);
            }
        }
    }

    /** A term that falls with z at this slope and curvature. */
    void Add(double x, double z, double slope, double curvature)
    {
        const std::array<double, 3> factor{1, x, z};
        for (size_t i = 0; i < 3; ++i)
        {
            score[i] += slope * factor[i];
            for (size_t j = 0; j < 3; ++j)
            {
                information.a[i][j] += curvature * factor[i] * factor[j];
            }
        }
    }
};

Ascent
AscentAt(const LogDistance& model,
         const std::vector<LossSample>& samples,
         const std::vector<MissingSamples>& missing)
{
    const auto standardize = [&model](double x, double lossDb) {
        return (lossDb - model.referenceLossDb - model.exponent * x) / model.sigmaDb;
    };
    Ascent ascent;
    for (const auto& sample : samples)
    {
        const double x = Abscissa(sample.distance, model.referenceDistance);
        const double z = standardize(x, sample.lossDb);
        if (missing.empty())
        {
            ascent.AddTruncated(x, z, standardize(x, sample.maxLossDb));
            continue;
        }
        ascent.Add(x, z, z, 1);
        ascent.score[2] -= 1; // The density's factor of 1 / sigma
        ascent.information.a[2][2] += 1;
    }
    for (const auto& [distance, leastLossDb, count] : missing)
    {
        const double x = Abscissa(distance, model.referenceDistance);
        const double z = std::min(30.0, standardize(x, leastLossDb));
        const double hazard = -TruncatedMoments(-z)[1];
        ascent.Add(x, z, count * hazard, count * hazard * (hazard - z));
    }
    return ascent;
}

/** Newton's method, in parameters in which the log-likelihood is concave. */
Line
CorrectForUnheard(const std::vector<LossSample>& samples,
                  const std::vector<MissingSamples>& missing,
                  LogDistance model)
{
    for (int iteration = 0; iteration < 200; ++iteration)
    {
        const auto [score, information] = AscentAt(model, samples, missing);
        if (!(boost::qvm::determinant(information) > 0))
        {
            break;
        }
        const Matrix covariance = boost::qvm::inverse(information);
        std::array<double, 3> step{};
        double gain = 0;
        for (size_t i = 0; i < 3; ++i)
        {
            for (size_t j = 0; j < 3; ++j)
            {
                step[i] += covariance.a[i][j] * score[j];
            }
            gain += step[i] * score[i];
        }
        if (gain < 1e-12)
        {
            const double variance = model.sigmaDb * model.sigmaDb;
            return {model, variance * covariance.a[0][0], variance * covariance.a[1][1]};
        }
        const double damping = std::min(1.0, 0.2 / std::fabs(step[2])); // Keeps sigma real
        const double precision = 1 - (missing.empty() ? 2 : 1) * damping * step[2];
        model.referenceLossDb += model.sigmaDb * damping * step[0] / precision;
        model.exponent += model.sigmaDb * damping * step[1] / precision;
        model.sigmaDb /= missing.empty() ? std::sqrt(precision) : precision;
    }
    throw std::invalid_argument("the samples lie too close to the sensitivity to correct for it");
}

} // namespace

PathLossFit
FitPathLoss(const std::vector<LossSample>& samples, double referenceDistance)
{
    return FitPathLoss(samples, {}, referenceDistance);
}

PathLossFit
FitPathLoss(const std::vector<LossSample>& samples,
            const std::vector<MissingSamples>& missing,
            double referenceDistance)
{
    if (samples.size() < 3)
    {
        throw std::invalid_argument("a fit needs 3 samples of known length, and there are " +
                                    std::to_string(samples.size()));
    }
    const double count = samples.size();
    double meanX = 0;
    double meanY = 0;
    double within = 0;
    bool truncated = !missing.empty();
    for (const auto& sample : samples)
    {
        meanX += Abscissa(sample.distance, referenceDistance) / count;
        meanY += sample.lossDb / count;
        within += sample.variance;
        truncated |= std::isfinite(sample.maxLossDb);
    }
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (const auto& sample : samples)
    {
        const double x = Abscissa(sample.distance, referenceDistance) - meanX;
        xx += x * x;
        xy += x * (sample.lossDb - meanY);
        yy += (sample.lossDb - meanY) * (sample.lossDb - meanY);
    }
    if (!(xx > 1e-6 * count))
    {
        throw std::invalid_argument("a fit needs samples at different distances");
    }
    const double slope = xy / xx;
    const double residual = std::max(0.0, yy - slope * xy);
    const double variance = residual / (count - 2);
    Line line{{meanY - slope * meanX, slope, std::sqrt(residual / count), referenceDistance},
              variance * (1 / count + meanX * meanX / xx),
              variance / xx};
    if (truncated && variance > 1e-9)
    {
        line = CorrectForUnheard(samples, missing, line.model);
    }

    const double t = quantile(boost::math::students_t(count - 2), 0.975);
    const auto around = [t](double value, double itsVariance) {
        return Interval{value - t * std::sqrt(itsVariance), value + t * std::sqrt(itsVariance)};
    };
    PathLossFit fit{line.model,
                    around(line.model.exponent, line.slopeVariance),
                    around(line.model.referenceLossDb, line.interceptVariance),
                    yy > 0 ? 1 - (residual + within) / (yy + within) : 0,
                    samples.size()};
    // A node sees single frames, which scatter about their link's mean too.
    fit.model.sigmaDb = std::hypot(fit.model.sigmaDb, std::sqrt(within / count));
    return fit;
}

} // namespace ns3::orchard
