// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-residuals.h"

#include <algorithm>
#include <utility>

namespace ns3::orchard
{

LinkResiduals::LinkResiduals(const Field& field, std::vector<LinkTerm> terms, const Moments& own)
    : m_area(field.GetArea()),
      m_own(own)
{
    const Point origin = field.GetBounds().min;
    m_links.reserve(terms.size());
    for (LinkTerm& term : terms)
    {
        term.xx += own.covariance.xx + LEAST_BLUR * m_area;
        term.xy += own.covariance.xy;
        term.yy += own.covariance.yy + LEAST_BLUR * m_area;
        const float dx = own.mean.x - origin.x - term.x;
        const float dy = own.mean.y - origin.y - term.y;
        const LinkTerm::Span span = term.SpanAt(dx, dy);
        m_links.push_back({term, dx, dy, span, term.At(span)});
    }
}

LossRegression
LinkResiduals::Regress(double pivotSpan, double aboveShare) const
{
    LossRegression sums;
    LossRegression far; // With the far part of x in the place of y
    for (const auto& [term, dx, dy, span, evidence] : m_links)
    {
        const double x = DB_PER_SPAN * (span.mean - term.referenceSpan);
        // An unlikely silence has no curvature, yet its pull must stay a finite number of dB.
        const double w = term.rssiWeight != 0
                             ? evidence.curvature
                             : std::max(evidence.curvature, evidence.slope * evidence.slope);
        sums.Add({w, w * x, w * x * x, -evidence.slope, -evidence.slope * x});

        const double lever =
            (term.overCanopy ? aboveShare : 1) * DB_PER_SPAN * (span.mean - pivotSpan);
        sums.cosine.Add({w * lever * lever / 2, -evidence.slope * lever * span.direction[2]});
        sums.sine.Add({w * lever * lever / 2, -evidence.slope * lever * span.direction[3]});

        const double z =
            term.overCanopy ? 0 : DB_PER_SPAN * std::max(0.0F, span.mean - term.kneeSpan);
        sums.far.Add({w * z * z, -evidence.slope * z});
        far.Add({0, 0, 0, w * z, w * z * x});
    }
    // What a line in x says of the far part is left to the regression on x.
    const double w = sums.w + 1e-6;
    const double xx = sums.wxx - sums.wx * sums.wx / w + 1e-3;
    const double xy = sums.wxy - sums.wx * sums.wy / w;
    const double xz = far.wxy - sums.wx * far.wy / w;
    sums.far.wzz -= far.wy * far.wy / w + xz * xz / xx;
    sums.far.wzy -= far.wy * sums.wy / w + xz * xy / xx;
    return sums;
}

double
LinkResiduals::GetScatter(double fitted) const
{
    // One step of Fisher scoring on the logarithm of the variance. A link tells the less, the
    // more of its variance is the doubt about the positions, and counts up to three deviations.
    double score = fitted;
    double information = 1;
    for (const auto& [term, dx, dy, span, evidence] : m_links)
    {
        if (term.rssiWeight != 0)
        {
            const float precision = 1 / (term.rssiVariance + span.variance);
            const float share = term.rssiVariance * precision;
            const float excess = span.mean + span.bend - term.rssiSpan;
            score += term.rssiWeight * share * (std::min(excess * excess * precision, 9.0F) - 1);
            information += term.rssiWeight * share * share;
        }
        if (term.edgeWeight != 0)
        {
            const Evidence edge = term.rssiWeight != 0 ? term.EdgeAt(span) : evidence;
            const float share = term.edgeVariance / (term.edgeVariance + span.variance);
            const float marginDb =
                share * term.edgeGain * term.dbPerSpan * (term.edgeSpan - span.mean - span.bend);
            score -= edge.slope * marginDb;
            information += std::max(0.0F, edge.curvature * marginDb * marginDb / 2);
        }
    }
    return std::clamp(1 + score / information, 0.2, 4.0);
}

double
LinkResiduals::GetCovariance(double typicalLink) const
{
    // One step of Fisher scoring from zero, in which silent links take part too.
    double score = 0;
    double information = 1e-3;
    for (auto a = m_links.begin(); a != m_links.end(); ++a)
    {
        for (auto b = m_links.begin(); b != a; ++b)
        {
            const double near = Nearness({a->dx, a->dy}, {b->dx, b->dy}, typicalLink);
            score += near * a->evidence.slope * b->evidence.slope;
            information += near * near * std::max(0.0F, a->evidence.curvature) *
                           std::max(0.0F, b->evidence.curvature);
        }
    }
    return score / information;
}

LinkResiduals::PatternFit
LinkResiduals::FitPattern(const TraitPrior& prior, bool pinned, double boost) const
{
    // The unknowns are the pattern's four parts, the gain, x and y. The last column is the pull.
    constexpr size_t UNKNOWNS = 7;
    std::array<std::array<float, UNKNOWNS + 1>, UNKNOWNS> m{};
    for (const auto& [term, dx, dy, span, evidence] : m_links)
    {
        const Harmonics& toward = span.direction;
        const float power = term.landmark ? 1 : boost;
        const float weight = power * std::max(0.0F, evidence.curvature);
        const float radial =
            pinned ? 0 : -2 * term.dbPerSpan / (dx * dx + dy * dy + term.xx + term.yy);
        const std::array dbPerUnit{-toward[0],
                                   -toward[1],
                                   term.lobeLever * toward[2],
                                   term.lobeLever * toward[3],
                                   term.gainLever,
                                   radial * dx,
                                   radial * dy,
                                   0.0F};
        auto row = dbPerUnit;
        std::transform(row.begin(), row.end(), row.begin(), [&](float db) { return weight * db; });
        for (size_t i = 0; i < UNKNOWNS; ++i)
        {
            // The position and the gain are at their best already, but for the boost.
            row.back() = (i < 4 ? power : power - 1) * evidence.slope;
            for (size_t j = 0; j < row.size(); ++j)
            {
                m[i][j] += dbPerUnit[i] * row[j];
            }
        }
    }
    // The unknowns are the pattern's four terms, the gain, and the position.
    const Harmonics& pattern = prior.patternVariance;
    const double place = m_area / 12;
    const double variances[]{pattern[0],
                             pattern[1],
                             pattern[2],
                             pattern[3],
                             prior.gainVariance,
                             place,
                             place};
    for (size_t k = 0; k < UNKNOWNS; ++k)
    {
        const double variance = variances[k];
        m[k][k] += 1 / std::max(variance, 1e-9);
        m[k].back() += k < 4 ? (prior.patternDb[k] - m_own.patternDb[k]) / variance : 0;
    }
    // Gauss-Jordan elimination leaves the inverse in place, and the step in the last column.
    for (size_t k = 0; k < UNKNOWNS; ++k)
    {
        const float pivot = std::exchange(m[k][k], 1);
        std::transform(m[k].begin(), m[k].end(), m[k].begin(), [&](float v) { return v / pivot; });
        for (size_t i = 0; i < UNKNOWNS; ++i)
        {
            const float factor = i == k ? 0 : std::exchange(m[i][k], 0);
            for (size_t j = 0; j <= UNKNOWNS; ++j)
            {
                m[i][j] -= factor * m[k][j];
            }
        }
    }
    PatternFit fit;
    for (size_t k = 0; k < fit.patternDb.size(); ++k)
    {
        fit.patternDb[k] = m_own.patternDb[k] + std::fmin(std::fmax(m[k].back(), -3), 3); // In dB
        fit.variance[k] = m[k][k];
    }
    return fit;
}

} // namespace ns3::orchard
