// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-estimator.h"

#include <algorithm>
#include <cmath>
#include <complex>

namespace ns3::orchard
{

ChannelEstimate
MeanOf(const std::vector<ChannelEstimate>& nodes)
{
    // A row has no front or back, so half a turn of its bearing is a full turn of the phasor.
    constexpr double PHASE_PER_DEGREE = M_PI / 90;
    ChannelEstimate mean;
    std::complex<double> rows;
    const double count = nodes.size();
    for (const ChannelEstimate& node : nodes)
    {
        mean.sigmaDb += node.sigmaDb / count;
        mean.misfit += node.misfit / count;
        mean.canopyDb += node.canopyDb / count;
        mean.likeness += node.likeness / count;
        mean.sideDb += node.sideDb / count;
        mean.lobesDb += node.lobesDb / count;
        mean.landmarks += node.landmarks / count;
        mean.dbPerExponent += node.dbPerExponent / count;
        mean.announcements += node.announcements / count;
        rows += std::polar(node.rowStrength / count, node.rowBearingDeg * PHASE_PER_DEGREE);
    }
    mean.rowStrength = std::abs(rows);
    mean.rowBearingDeg = std::fmod(std::arg(rows) / PHASE_PER_DEGREE + 180, 180);
    return mean;
}

bool
FitsBadly(const ChannelEstimate& learned)
{
    constexpr double TOLERATED_MISFIT = 1.25;
    constexpr double TOLERATED_CANOPY_DB = 0.55;
    constexpr double TOLERATED_LIKENESS = 0.1;
    return learned.misfit > TOLERATED_MISFIT || learned.canopyDb > TOLERATED_CANOPY_DB ||
           learned.likeness > TOLERATED_LIKENESS;
}

namespace
{

std::string
FindSiteFault(const ChannelEstimate& learned)
{
    if (learned.likeness > 0.12 || learned.dbPerExponent > 2.7)
    {
        return "RSSI goes with a link's path more than with its length, as in alleys or corridors; "
               "place a landmark at both ends of each";
    }
    // The radios' own gains and lobes look a little like a canopy, but also add to the scatter.
    const double ownDb = std::clamp(2.5 * (learned.misfit - 1), 0.0, 0.4);
    // Strong rows leave a faint one-sided pattern too.
    if (learned.sideDb > 0.22 + ownDb + 0.6 * learned.rowStrength)
    {
        return "nearby sensors hear one side better than the other, as beside a windbreak or a "
               "wall; place landmarks on both sides of it, or locate each side by itself";
    }
    // Vague beliefs keep the traits from showing, so that any departure is a reason for doubt.
    const bool rows = learned.rowStrength > 0.045;
    if ((learned.landmarks < 6 && (rows || learned.canopyDb > 0.3 + ownDb)) ||
        learned.landmarks < (learned.dbPerExponent > 1.5 ? 3.5 : 2))
    {
        return "a sensor hears too few landmarks to hold the map straight at such a site; "
               "add landmarks, or raise their power";
    }
    // Rows that turn hide in a bent map, and leave only faint lobes. Where links are shadowed
    // independently, the fit makes the correlation of their residuals negative.
    const double faintDb = rows ? std::max(0.05, 0.27 * learned.rowStrength) : 0.13;
    if (learned.lobesDb > faintDb + ownDb || learned.canopyDb > 3 * faintDb + ownDb ||
        (learned.likeness > -0.025 && learned.misfit > 0.5))
    {
        return "the obstacles or the rows seem to differ between parts of the field; place "
               "landmarks where those meet, or locate each part by itself";
    }
    return "";
}

} // namespace

std::string
FindRadiusFault(const ChannelEstimate& learned)
{
    // An unfinished map shows the same signs as a difficult site.
    const std::string fault = FindSiteFault(learned);
    return learned.announcements < (fault.empty() ? 2.5 : 6)
               ? "the sensors have spoken too few times for the map to settle; add discoveries, "
                 "or send beacons for longer"
               : fault;
}

} // namespace ns3::orchard
