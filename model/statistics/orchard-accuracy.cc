// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-accuracy.h"

#include <algorithm>

namespace ns3::orchard
{

Accuracy
Accuracy::Of(const Deployment& deployment, const std::vector<Estimate>& estimates)
{
    double squares = 0;
    double inside = 0;
    std::vector<double> errors;
    for (size_t i : deployment.Sensors())
    {
        if (const auto& truth = deployment.sites[i].position)
        {
            const double error = Distance(*truth, estimates.at(i).position);
            squares += error * error;
            inside += error <= estimates[i].radius95 ? 1 : 0;
            errors.push_back(error);
        }
    }
    if (errors.empty())
    {
        return {};
    }
    std::sort(errors.begin(), errors.end());
    const auto quantile = [&](double share) {
        const double rank = share * (errors.size() - 1);
        const double below = errors[static_cast<size_t>(rank)];
        const double above = errors[static_cast<size_t>(std::ceil(rank))];
        return below + (rank - std::floor(rank)) * (above - below);
    };
    const double count = errors.size();
    return {std::sqrt(squares / count), inside / count, quantile(0.5), quantile(0.95)};
}

std::optional<double>
Accuracy::Drms2() const
{
    return rms ? std::optional(2 * *rms) : std::nullopt;
}

} // namespace ns3::orchard
