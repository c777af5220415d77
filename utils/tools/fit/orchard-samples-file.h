// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../helper/files/orchard-input-context.h"

namespace ns3::orchard
{

/** One measurement of path loss at a known distance. */
struct RangeSample
{
    double distance = 0;
    double lossDb = 0;
    double txPowerDbm = 0;
};

/** The measurements of a table. */
struct RangeSamples
{
    std::vector<RangeSample> samples;
    bool assumesTxPower = false; //!< Some loss depends on a power that the file does not give
};

/**
 * Reads a table of `distance`, with `loss` or `rssi` and perhaps `tx_power_dbm`. The positions of
 * both ends, in meters or degrees, can take the place of the distance.
 *
 * @param path the file
 * @param txPowerDbm for rows without a power
 * @param context gives the choice of columns and takes a note
 * @throws std::invalid_argument with the file, the line and the cause
 */
RangeSamples ReadRangeSamples(const std::string& path, double txPowerDbm, InputContext& context);

} // namespace ns3::orchard
