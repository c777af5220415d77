// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/inference/orchard-polygon.h"
#include "../../../model/inference/per-link/orchard-per-link-window.h"

#include <gtest/gtest.h>

#include <numeric>

namespace ns3::orchard
{
namespace
{

/** A node at a known place, measured to be so far away with a relative error. */
LinkTerm
Ranging(Point from, double distance, double relativeError)
{
    LinkTerm term;
    term.x = from.x;
    term.y = from.y;
    term.dbPerSpan = 3 * DB_PER_SPAN;
    term.rssiWeight = 1;
    term.rssiSpan = 2 * std::log(distance);
    term.rssiVariance = 4 * relativeError * relativeError;
    term.freedom = 100;
    return term;
}

/** Four nodes 100 m east, west, north and south of a point. */
std::vector<LinkTerm>
Cross(Point p, double measured, double relativeError)
{
    return {Ranging({p.x + 100, p.y}, measured, relativeError),
            Ranging({p.x - 100, p.y}, measured, relativeError),
            Ranging({p.x, p.y + 100}, measured, relativeError),
            Ranging({p.x, p.y - 100}, measured, relativeError)};
}

TEST(LinkTerm, FastLogIsTheLogarithm)
{
    for (int i = -2000; i <= 2000; ++i)
    {
        EXPECT_NEAR(FastLog(std::exp(i / 100.0F)), i / 100.0, 1e-4);
    }
}

TEST(LinkTerm, EdgeIsTheNormalDistributionAndSlopesAreDerivatives)
{
    LinkTerm term = Ranging({}, 100, 0.3);
    term.edgeWeight = 1;
    term.edgeSpan = 9;
    term.edgeVariance = 0.25;
    for (const float side : {1.0F, -1.0F})
    {
        term.edgeSide = side;
        for (const float span : {8.0F, 8.6F, 9.1F, 9.9F})
        {
            const double z = side * (9 - span) / 0.5;
            EXPECT_NEAR(std::exp(term.EdgeAt({span, 0}).log),
                        std::erfc(-z / std::sqrt(2)) / 2,
                        4e-4);

            // A gain of 1 dB acts as a span shorter by 1 / dbPerSpan.
            const float half = 0.25F / term.dbPerSpan;
            const float difference = term.At({span - half, 0}).log - term.At({span + half, 0}).log;
            EXPECT_NEAR(term.At({span, 0}).slope, difference / 0.5, 0.02);
        }
    }
}

TEST(LinkTerm, OnlyTheSpreadAlongALongLinkBlursIt)
{
    LinkTerm term;
    term.xx = 25;
    term.yy = 1;
    // d ln(r^2) = 2 dr / r
    EXPECT_NEAR(term.SpanAt(200, 0).variance, 4 * 25 / 4e4, 1e-5);
    EXPECT_NEAR(term.SpanAt(0, 200).variance, 4 * 1 / 4e4, 1e-5);
    EXPECT_NEAR(term.SpanAt(200, 0).mean, std::log(4e4), 1e-3);
}

TEST(PosteriorWindow, MatchesTheLinearizedPosteriorAtAnySharpnessAndFromAnyHint)
{
    const Field field = Field::Square(200);
    const Point truth{1003, 217};
    const Moments wrong{{300, 1200}, {4, 0, 4}, 0};
    for (const double error : {0.01, 0.1})
    {
        for (const auto& hint : {std::optional<Moments>(), std::optional(wrong)})
        {
            const Moments got =
                PosteriorWindow(field, 0, Cross(truth, 100, error), {}).Solve(hint).moments;
            const double variance = 100 * error * 100 * error / 2; // Two ranges along each axis
            EXPECT_LT(Distance(got.mean, truth), 0.1 * std::sqrt(variance));
            EXPECT_NEAR(got.covariance.Mean() / variance, 1.05, 0.15);
        }
    }
}

TEST(PosteriorWindow, LinksThatAreAllTooStrongAreAGain)
{
    // At n = 3, 3 dB shorten a range by a tenth of a decade; each link has a deviation of 1.3 dB.
    const Field field = Field::Square(20);
    const auto terms = Cross({200, 200}, 100 * std::pow(10, -0.1), 0.1);
    const double information = 4 / std::pow(0.1 * 30 / std::log(10), 2);
    const Posterior got = PosteriorWindow(field, 0, terms, {0, 4}).SolveAt({200, 200});
    EXPECT_NEAR(got.moments.gainDb, 3 * information / (information + 0.25), 0.1);
    EXPECT_NEAR(got.gainVariance, 1 / (information + 0.25), 0.03);
}

TEST(PosteriorWindow, CoverageIsTheAreaInsideTheOutline)
{
    // A triangle with a square hole, under four cells of 50 m.
    const Field field({{0, 0}, {100, 0}, {0, 100}},
                      {{{12.5, 12.5}, {37.5, 12.5}, {37.5, 37.5}, {12.5, 37.5}}});
    const std::vector<float> coverage = CoverageOf(field, {field.GetBounds(), 2, 2});
    const std::vector<float> exact{0.75, 0.5, 0.5, 0};
    for (size_t cell = 0; cell < exact.size(); ++cell)
    {
        EXPECT_NEAR(coverage.at(cell), exact[cell], 1e-6);
    }
}

TEST(PosteriorWindow, KeepsToTheOutlineAndToGivenCells)
{
    const Field field({{0, 0}, {400, 0}, {400, 400}, {0, 400}},
                      {{{100, 100}, {200, 100}, {200, 300}, {100, 300}}});
    const Pmf pmf = PosteriorWindow(field, 25, Cross({200, 200}, 100, 0.2), {}).Solve({}).pmf;
    EXPECT_NEAR(pmf.grid.CellWidth(), 25, 1e-9);
    EXPECT_NEAR(std::remainder(pmf.grid.bounds.min.x, 25), 0, 1e-9);
    EXPECT_NEAR(std::accumulate(pmf.mass.begin(), pmf.mass.end(), 0.0), 1, 1e-9);
    for (size_t cell = 0; cell < pmf.mass.size(); ++cell)
    {
        EXPECT_TRUE(field.DistanceTo(pmf.grid.Center(cell)) == 0 || pmf.mass[cell] == 0);
    }
    EXPECT_GT(pmf.Mean().x, 210);
}

} // namespace
} // namespace ns3::orchard
