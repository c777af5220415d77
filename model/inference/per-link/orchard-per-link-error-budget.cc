// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-error-budget.h"

#include <algorithm>
#include <numeric>

namespace ns3::orchard
{

ErrorBudget::Signs
ErrorBudget::GetSigns() const
{
    // One node's few links scatter 0.65 to 1.3 times as much as the model says by chance alone.
    const double excess = scatter / std::clamp(scatter, 0.65, 1.3);
    // A faint trait is mostly noise. A strong one is largely fitted, so its error is bounded.
    const double perDb2 = settled * metersPerDb * metersPerDb;
    const auto sign = [perDb2](double variance, double half) {
        return perDb2 * variance * variance / (variance * variance + half * half);
    };
    return {excess * own.Mean(),
            excess * anchoring,
            perDb2 * absorbedVariance * absorbedVariance / givenVariance,
            sign(lopsidedVariance, 2.5),
            sign(canopyVariance, 0.5),
            sign(rowVariance, 0.1),
            sign(std::max(0.0, likeness), 0.5)};
}

double
ErrorBudget::Radius95(const PerLinkConstants& constants) const
{
    const Signs signs = GetSigns();
    const Signs& weights = constants.radiusWeights;
    const double mean = std::inner_product(signs.begin(), signs.end(), weights.begin(), 0.0);
    const double major = mean + weights[0] * own.Skew();
    const double minor = mean - weights[0] * own.Skew();

    // The radius that holds 95% of a normal distribution, to 2%.
    constexpr double ALONG_A_LINE = 1.960;
    constexpr double IN_A_PLANE = 2.448;
    const double roundness = std::sqrt(std::max(0.0, minor / major));
    return std::sqrt(major) * (ALONG_A_LINE + (IN_A_PLANE - ALONG_A_LINE) * std::pow(roundness, 3));
}

double
AnchoringVariance(const Configuration& configuration,
                  const PathLoss& pathLoss,
                  const LinkTable& table,
                  NodeId id,
                  Point position)
{
    // Each sensor adds about as much of that information as this one has. The outline gives that
    // of a uniform distribution, but only to the half or so of the sensors that are near it.
    const double area = configuration.field.GetArea();
    double information = 6 / area;
    for (const LinkRecord& record : table.GetRecords())
    {
        if (record.landmark && record.frames > 0)
        {
            const LogDistance& model = pathLoss.Mode(configuration.IsAboveCanopy(record.id, id));
            const double sharpness =
                2 * DB_PER_SPAN * model.exponent / std::max(model.sigmaDb, 1.0);
            const double distance = Distance(configuration.landmarks.at(record.id), position);
            information += sharpness * sharpness / 2 / (distance * distance + area / 20);
        }
    }
    return 1 / (information * std::max<size_t>(configuration.sensorCount, 1));
}

} // namespace ns3::orchard
