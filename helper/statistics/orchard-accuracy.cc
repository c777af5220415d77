// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-accuracy.h"

namespace ns3::orchard
{

Accuracy
Accuracy::Of(const Deployment& deployment, const std::vector<Estimate>& estimates)
{
    double squares = 0;
    double inside = 0;
    double count = 0;
    for (size_t i : deployment.Sensors())
    {
        if (const auto& truth = deployment.sites[i].position)
        {
            const double error = Distance(*truth, estimates.at(i).position);
            squares += error * error;
            inside += error <= estimates[i].radius95 ? 1 : 0;
            ++count;
        }
    }
    return count == 0 ? Accuracy{} : Accuracy{std::sqrt(squares / count), inside / count};
}

std::optional<double>
Accuracy::Drms2() const
{
    return rms ? std::optional(2 * *rms) : std::nullopt;
}

} // namespace ns3::orchard
