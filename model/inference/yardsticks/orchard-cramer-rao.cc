// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-link-graph.h"

namespace ns3::orchard
{

namespace
{

/** Meters. Between nodes at one spot the model has no gradient, and the link says nothing. */
constexpr double MIN_DISTANCE = 0.01;

/** A pivot that has shrunk by this much is rounding error. */
constexpr double SINGULAR = 1e-11;

/** A symmetric matrix: each row from its diagonal up to its last entry that is not zero. */
using Envelope = std::vector<std::vector<double>>;

/** By LDL factorization and Takahashi's recurrence, neither of which leaves the envelope. */
std::optional<double>
TraceOfInverse(Envelope rows)
{
    std::vector<double> diagonal;
    for (size_t k = 0; k < rows.size(); ++k)
    {
        diagonal.push_back(rows[k][0]);
        rows[k].resize(std::max(rows[k].size(), k > 0 ? rows[k - 1].size() - 1 : 0));
    }
    for (size_t k = 0; k < rows.size(); ++k)
    {
        const auto& pivot = rows[k];
        if (!(pivot[0] > SINGULAR * diagonal[k]))
        {
            return std::nullopt;
        }
        for (size_t i = 1; i < pivot.size(); ++i)
        {
            const double factor = pivot[i] / pivot[0];
            for (size_t j = i; j < pivot.size(); ++j)
            {
                rows[k + i][j - i] -= factor * pivot[j];
            }
        }
    }

    double trace = 0;
    for (size_t k = rows.size(); k-- > 0;)
    {
        const auto& pivot = rows[k];
        std::vector<double> inverse(pivot.size());
        inverse[0] = 1 / pivot[0];
        for (size_t i = 1; i < pivot.size(); ++i)
        {
            const auto& later = rows[k + i];
            const double factor = pivot[i] / pivot[0];
            double sum = later[0] * pivot[i];
            for (size_t j = i + 1; j < pivot.size(); ++j)
            {
                sum += later[j - i] * pivot[j];
                inverse[j] -= later[j - i] * factor;
            }
            inverse[i] -= sum / pivot[0];
            inverse[0] -= factor * inverse[i];
        }
        trace += inverse[0];
        rows[k] = std::move(inverse);
    }
    return trace;
}

} // namespace

std::optional<double>
CramerRaoRms(const LinkGraph& graph, const std::vector<Point>& positions, bool independentFrames)
{
    std::vector<size_t> sensors;
    for (size_t node = 0; node < graph.Size(); ++node)
    {
        if (!graph.LandmarkAt(node))
        {
            sensors.push_back(node);
        }
    }
    // In order along the field's longer side, linked sensors are close in the matrix too.
    const Bounds& bounds = graph.GetConfiguration().field.GetBounds();
    const auto along = bounds.Width() >= bounds.Height() ? &Point::x : &Point::y;
    std::stable_sort(sensors.begin(), sensors.end(), [&](size_t a, size_t b) {
        return positions.at(a).*along < positions.at(b).*along;
    });
    std::vector<std::optional<size_t>> firstRow(graph.Size());
    for (size_t rank = 0; rank < sensors.size(); ++rank)
    {
        firstRow[sensors[rank]] = 2 * rank;
    }

    Envelope information(2 * sensors.size(), {0});
    const auto addBlock = [&information](size_t row, size_t column, Point gradient, double weight) {
        const double g[] = {gradient.x, gradient.y};
        for (size_t i = row; i < row + 2; ++i)
        {
            for (size_t j = std::max(i, column); j < column + 2; ++j)
            {
                information[i].resize(std::max(information[i].size(), j - i + 1));
                information[i][j - i] += weight * g[i - row] * g[j - column];
            }
        }
    };
    for (size_t a : sensors)
    {
        const size_t row = firstRow[a].value_or(0);
        for (const auto& [b, link] : graph.LinksOf(a))
        {
            const double distance = Distance(positions.at(a), positions.at(b));
            if (distance < MIN_DISTANCE)
            {
                continue;
            }
            const LogDistance& model = graph.ModelBetween(a, b);
            const double scale =
                10 * model.exponent / (M_LN10 * model.sigmaDb * distance * distance);
            const Point gradient{scale * (positions[a].x - positions[b].x),
                                 scale * (positions[a].y - positions[b].y)};
            const double draws = independentFrames ? link.frames : 1;
            addBlock(row, row, gradient, draws);
            if (const size_t column = firstRow[b].value_or(0); column > row)
            {
                addBlock(row, column, gradient, -draws);
            }
        }
    }
    const auto trace = sensors.empty() ? std::nullopt : TraceOfInverse(std::move(information));
    return trace ? std::optional(std::sqrt(*trace / sensors.size())) : std::nullopt;
}

} // namespace ns3::orchard
