// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

/** The height of the measured orchard's trees, in meters. */
constexpr double CANOPY_HEIGHT = 3;

/** The paper's radio. */
constexpr double DEFAULT_TX_POWER_DBM = 15;
constexpr double DEFAULT_SENSITIVITY_DBM = -103;

/** Log-distance path loss with log-normal shadowing. */
struct LogDistance
{
    double referenceLossDb;        //!< PL0, the mean loss at the reference distance
    double exponent;               //!< n
    double sigmaDb;                //!< Standard deviation of the shadowing
    double referenceDistance = 10; //!< d0, in meters

    /** The mean loss in dB; never negative, however short the distance. */
    double MeanLossDb(double distance) const
    {
        return std::max(0.0,
                        referenceLossDb + 10 * exponent * std::log10(distance / referenceDistance));
    }

    /** The distance at which the mean loss has the given value. */
    double DistanceAt(double lossDb) const
    {
        return referenceDistance * std::pow(10, (lossDb - referenceLossDb) / (10 * exponent));
    }
};

/** The two modes of an orchard. Defaults: Abouzar, Michelson and Hamdi's fit at 2.45 GHz. */
struct PathLoss
{
    LogDistance below{75, 3.61, 5.27}; //!< Both antennas within the canopy
    LogDistance above{72, 2.91, 4.14}; //!< Either antenna over it

    const LogDistance& Mode(bool aboveCanopy) const
    {
        return aboveCanopy ? above : below;
    }

    /** The model in another season: both modes' n and PL0 shifted. */
    PathLoss Shifted(double exponentOffset, double lossOffsetDb) const
    {
        PathLoss shifted = *this;
        for (LogDistance* mode : {&shifted.below, &shifted.above})
        {
            mode->exponent += exponentOffset;
            mode->referenceLossDb += lossOffsetDb;
        }
        return shifted;
    }
};

/** A quantity that goes with the direction t of a link, from east to north, as cos 2t and sin 2t.
 */
struct Lobes
{
    double cosine = 0;
    double sine = 0;

    double Amplitude() const
    {
        return std::hypot(cosine, sine);
    }
};

/** What the direction of a link adds to each mode's exponent, where the trees stand in rows. */
struct Rows
{
    Lobes below;
    Lobes above;

    const Lobes& Mode(bool aboveCanopy) const
    {
        return aboveCanopy ? above : below;
    }
};

/** The paper's connectivity: a link exists within a fixed range, and never beyond it. */
struct HardRange
{
    double below = 120; //!< Meters at 15 dBm, both antennas within the canopy
    double above = 220; //!< Meters at 15 dBm, either antenna over it

    /** At another power, the range at which the mean received power is the same. */
    double At(double txPowerDbm, bool aboveCanopy) const
    {
        const double exponent = PathLoss{}.Mode(aboveCanopy).exponent;
        return (aboveCanopy ? above : below) *
               std::pow(10, (txPowerDbm - DEFAULT_TX_POWER_DBM) / (10 * exponent));
    }
};

} // namespace ns3::orchard
