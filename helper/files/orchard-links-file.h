// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-nodes-file.h"
#include "orchard-table.h"

namespace ns3::orchard
{

/** One measurement of a link, between indices of sites. */
struct LinkSample
{
    size_t tx = 0;
    size_t rx = 0;
    double rssiDbm = 0;
};

/**
 * Reads a table of `tx,rx,rssi_dbm`, or a matrix of RSSI: a sample for each measurement.
 *
 * @param path the file
 * @param nodes one that has only the default power takes the one that the log gives for it
 * @param context gives the choice of columns and takes a note
 * @param sentDbm for a fit, where a node may have several powers: gets each sample's
 * @throws std::invalid_argument with the file, the line and the cause
 */
std::vector<LinkSample> ReadLog(const std::string& path,
                                NodeTable& nodes,
                                InputContext& context,
                                std::vector<double>* sentDbm = nullptr);

} // namespace ns3::orchard
