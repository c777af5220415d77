// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-learned.h"

#include <cmath>
#include <complex>

namespace ns3::orchard
{

Learned
MeanOf(const std::vector<Learned>& nodes)
{
    // A row has no front or back, so half a turn of its bearing is a full turn of the phasor.
    constexpr double PHASE_PER_DEGREE = M_PI / 90;
    Learned mean;
    std::complex<double> rows;
    const double count = nodes.size();
    for (const Learned& node : nodes)
    {
        mean.sigmaDb += node.sigmaDb / count;
        mean.misfit += node.misfit / count;
        mean.canopyDb += node.canopyDb / count;
        mean.likeness += node.likeness / count;
        rows += std::polar(node.rowStrength / count, node.rowBearingDeg * PHASE_PER_DEGREE);
    }
    mean.rowStrength = std::abs(rows);
    mean.rowBearingDeg = std::fmod(std::arg(rows) / PHASE_PER_DEGREE + 180, 180);
    return mean;
}

bool
FitsBadly(const Learned& learned)
{
    constexpr double TOLERATED_MISFIT = 1.25;
    constexpr double TOLERATED_CANOPY_DB = 0.55;
    constexpr double TOLERATED_LIKENESS = 0.1;
    return learned.misfit > TOLERATED_MISFIT || learned.canopyDb > TOLERATED_CANOPY_DB ||
           learned.likeness > TOLERATED_LIKENESS;
}

} // namespace ns3::orchard
