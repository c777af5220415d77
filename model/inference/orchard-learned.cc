// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-learned.h"

#include <algorithm>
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
        mean.sideDb += node.sideDb / count;
        mean.lobesDb += node.lobesDb / count;
        mean.landmarks += node.landmarks / count;
        mean.dbPerExponent += node.dbPerExponent / count;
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

std::string
FindRadiusFault(const Learned& learned)
{
    if (learned.likeness > 0.08 || learned.dbPerExponent > 2.7)
    {
        return "RSSI goes with a link's path more than with its length, as in alleys or corridors; "
               "place a landmark at both ends of each";
    }
    // The radios' own gains and lobes look a little like a canopy, but also add to the scatter.
    const double ownDb = std::clamp(2.5 * (learned.misfit - 1), 0.0, 0.4);
    if (learned.sideDb > 0.5 + 2.5 * ownDb)
    {
        return "nearby sensors hear one side better than the other, as beside a windbreak or a "
               "wall; place landmarks on both sides of it, or locate each side by itself";
    }
    // Vague beliefs keep the traits from showing, but rows and alike residuals give a canopy away.
    if (learned.landmarks < 5.5 && (std::hypot(learned.canopyDb, learned.lobesDb) > 0.3 ||
                                    (learned.rowStrength > 0.03 && learned.likeness > -0.08)))
    {
        return "the canopy or the rows vary over the field, and a sensor hears few landmarks; "
               "add landmarks, or raise their power";
    }
    // The shared lobes also hold a part of the rows that the whole field has.
    if (learned.lobesDb > 0.15 + ownDb + 0.5 * learned.rowStrength ||
        learned.canopyDb > 0.3 + ownDb)
    {
        return "the canopy or the rows seem to differ between parts of the field; place landmarks "
               "where those meet, or locate each part by itself";
    }
    return "";
}

} // namespace ns3::orchard
