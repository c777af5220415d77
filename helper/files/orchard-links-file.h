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

/** How tables of measurements name the RSSI, and its range. */
Column RssiColumn();
/** Likewise the power sent. A plain "power" could be either. */
Column TxPowerColumn();

/**
 * Refuses an RSSI of 0 that is a logger's word for no reading, for a reader that cannot skip it.
 *
 * @param table the log
 * @param row the row to name
 * @param rssiDbm its RSSI
 * @param distance between the two nodes, of which only those at one spot can truly reach 0 dBm
 */
void RefuseMissingReading(const Table& table, size_t row, double rssiDbm, double distance);

/**
 * Reads a table of `tx,rx,rssi_dbm`, or a matrix of RSSI: a sample for each measurement.
 *
 * @throws std::invalid_argument with the file, the line and the cause
 */
std::vector<LinkSample> ReadLinks(const std::string& path, const std::vector<Site>& sites);

/** Likewise. A node that has only the default power takes the one that the log gives for it. */
std::vector<LinkSample> ReadLog(const std::string& path, NodeList& nodes, Reading* reading);

/** Likewise, for a fit, where a node may have several powers. `sentDbm` gets each sample's. */
std::vector<LinkSample> ReadLog(const std::string& path,
                                NodeList& nodes,
                                Reading* reading,
                                std::vector<double>* sentDbm);

} // namespace ns3::orchard
