// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-residuals.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace ns3::orchard
{

namespace
{

/** A link counts in the scatter as at most so many standard deviations off. */
constexpr double MOST_SIGMAS = 3;
// The scatter that one node's few links can claim.
constexpr double LEAST_SCATTER = 0.2;
constexpr double MOST_SCATTER = 4;
/** Keeps the covariance of a node with hardly any links near zero; per dB to the fourth. */
constexpr double LEAST_COVARIANCE_INFORMATION = 1e-3;
/** How far a Newton step is trusted. */
constexpr double MAX_PATTERN_STEP_DB = 3;

/** What a node fits to its links: the four parts of its pattern, its gain, x and y. */
constexpr size_t UNKNOWNS = 7;
using Vector = std::array<double, UNKNOWNS>;
using Matrix = std::array<Vector, UNKNOWNS>;

/** Gauss-Jordan elimination in place, which needs no pivoting if the matrix is positive definite.
 */
Matrix
Inverse(Matrix m)
{
    for (size_t k = 0; k < UNKNOWNS; ++k)
    {
        const double pivot = std::exchange(m[k][k], 1);
        for (double& value : m[k])
        {
            value /= pivot;
        }
        for (size_t i = 0; i < UNKNOWNS; ++i)
        {
            const double factor = i == k ? 0 : std::exchange(m[i][k], 0);
            for (size_t j = 0; j < UNKNOWNS; ++j)
            {
                m[i][j] -= factor * m[k][j];
            }
        }
    }
    return m;
}

} // namespace

LinkResiduals::LinkResiduals(const Field& field, std::vector<LinkTerm> terms, const Moments& own)
    : m_field(field),
      m_terms(std::move(terms)),
      m_own(own)
{
    const double blur = LEAST_BLUR * field.GetArea();
    for (LinkTerm& term : m_terms)
    {
        term.xx += blur;
        term.yy += blur;
    }
}

Point
LinkResiduals::OffsetOf(const LinkTerm& term) const
{
    const Point origin = m_field.GetBounds().min;
    return {m_own.mean.x - origin.x - term.x, m_own.mean.y - origin.y - term.y};
}

LossRegression
LinkResiduals::Regress(double pivotSpan) const
{
    LossRegression sums;
    for (const LinkTerm& term : m_terms)
    {
        const auto [dx, dy] = OffsetOf(term);
        const LinkTerm::Span span = term.SpanAt(dx, dy);
        const Evidence evidence = term.At(span);
        const double x = DB_PER_SPAN * (span.mean - term.referenceSpan);
        // An unlikely silence has no curvature, yet its pull must stay a finite number of dB.
        const double w = term.rssiWeight != 0
                             ? evidence.curvature
                             : std::max(evidence.curvature, evidence.slope * evidence.slope);
        sums.Add({w, w * x, w * x * x, -evidence.slope, -evidence.slope * x});

        const double lever = DB_PER_SPAN * (span.mean - pivotSpan);
        const double pull = -evidence.slope * lever;
        (term.aboveCanopy ? sums.above : sums.below)
            .Add({w * lever * lever / 2, pull * span.direction[2], pull * span.direction[3]});
    }
    return sums;
}

double
LinkResiduals::GetScatter(double fitted) const
{
    // One step of Fisher scoring on the logarithm of the variance. A link tells the less, the
    // more of its variance is the doubt about the other node's position.
    double score = fitted;
    double information = 1;
    for (const LinkTerm& term : m_terms)
    {
        const auto [dx, dy] = OffsetOf(term);
        const LinkTerm::Span span = term.SpanAt(dx, dy);
        if (term.rssiWeight != 0)
        {
            const double variance = term.rssiVariance + span.variance;
            const double share = term.rssiVariance / variance;
            const double excess = span.mean + span.bend - term.rssiSpan;
            const double square = std::min(excess * excess / variance, MOST_SIGMAS * MOST_SIGMAS);
            score += term.rssiWeight * share * (square - 1);
            information += term.rssiWeight * share * share;
        }
        if (term.edgeWeight != 0)
        {
            const Evidence edge = term.EdgeAt(span);
            const double share = term.edgeVariance / (term.edgeVariance + span.variance);
            const double marginDb =
                share * term.edgeGain * term.dbPerSpan * (term.edgeSpan - span.mean - span.bend);
            score -= edge.slope * marginDb;
            information += std::max(0.0, edge.curvature * marginDb * marginDb / 2);
        }
    }
    return std::clamp(1 + score / information, LEAST_SCATTER, MOST_SCATTER);
}

double
LinkResiduals::GetCovariance(double typicalLink) const
{
    // One step of Fisher scoring from zero, in which silent links take part too.
    std::vector<Evidence> earlier;
    earlier.reserve(m_terms.size());
    double score = 0;
    double information = LEAST_COVARIANCE_INFORMATION;
    for (const LinkTerm& term : m_terms)
    {
        const auto [dx, dy] = OffsetOf(term);
        Evidence evidence = term.At(term.SpanAt(dx, dy));
        evidence.curvature = std::max(0.0F, evidence.curvature);
        for (size_t i = 0; i < earlier.size(); ++i)
        {
            const double near =
                Nearness({term.x, term.y}, {m_terms[i].x, m_terms[i].y}, typicalLink);
            score += near * evidence.slope * earlier[i].slope;
            information += near * near * evidence.curvature * earlier[i].curvature;
        }
        earlier.push_back(evidence);
    }
    return score / information;
}

LinkResiduals::PatternFit
LinkResiduals::FitPattern(const TraitPrior& prior, bool pinned) const
{
    Matrix information{};
    Harmonics pull{};
    for (size_t k = 0; k < pull.size(); ++k)
    {
        information[k][k] = 1 / prior.patternVariance[k];
        pull[k] = (prior.patternDb[k] - m_own.patternDb[k]) / prior.patternVariance[k];
    }
    information[4][4] = 1 / std::max(prior.gainVariance, 1e-9);
    information[5][5] = information[6][6] = 12 / m_field.GetArea();

    for (LinkTerm term : m_terms)
    {
        term.xx += m_own.covariance.xx;
        term.xy += m_own.covariance.xy;
        term.yy += m_own.covariance.yy;
        const auto [dx, dy] = OffsetOf(term);
        const LinkTerm::Span span = term.SpanAt(dx, dy);
        const Evidence evidence = term.At(span);
        const Harmonics& toward = span.direction;
        const double radial =
            pinned ? 0 : -2 * term.dbPerSpan / (dx * dx + dy * dy + term.xx + term.yy);
        const Vector
            dbPerUnit{-toward[0], -toward[1], toward[2], toward[3], 1, radial * dx, radial * dy};
        for (size_t i = 0; i < UNKNOWNS; ++i)
        {
            const double weighted = std::max(0.0F, evidence.curvature) * dbPerUnit[i];
            for (size_t j = 0; j < UNKNOWNS; ++j)
            {
                information[i][j] += weighted * dbPerUnit[j];
            }
        }
        for (size_t k = 0; k < pull.size(); ++k)
        {
            pull[k] += evidence.slope * dbPerUnit[k];
        }
    }

    // The position and the gain are at their best already, so nothing pulls on them.
    const Matrix covariance = Inverse(information);
    PatternFit fit;
    for (size_t k = 0; k < pull.size(); ++k)
    {
        const double step =
            std::inner_product(pull.begin(), pull.end(), covariance[k].begin(), 0.0);
        fit.patternDb[k] =
            m_own.patternDb[k] + std::clamp(step, -MAX_PATTERN_STEP_DB, MAX_PATTERN_STEP_DB);
        fit.variance[k] = covariance[k][k];
    }
    return fit;
}

double
LinkResiduals::GetMetersPerDb() const
{
    double sum = 0;
    double count = 0;
    for (const LinkTerm& term : m_terms)
    {
        sum += term.rssiWeight * Distance(OffsetOf(term), {}) / (2 * term.dbPerSpan);
        count += term.rssiWeight;
    }
    return count > 0 ? sum / count : 0;
}

} // namespace ns3::orchard
