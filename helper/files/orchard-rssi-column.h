// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-table.h"

namespace ns3::orchard
{

/** Reasons for Table::Skip(). */
constexpr std::string_view SKIPPED_NO_READING = "with no reading";
constexpr std::string_view SKIPPED_IMPOSSIBLE = "with an impossible value";

/** A row of a log that should have an RSSI. */
struct RssiRow
{
    size_t row = 0;
    std::optional<double> distance = {};
    size_t link = 0;    //!< The same for all rows of one pair of nodes
    double dbm = 0;     //!< Set by KeepReadings()
    double sentDbm = 0; //!< For ReviewStrength()
};

/**
 * Reads the RSSI of the rows with the user's offset, and skips those where a logger wrote something
 * else: nothing, a word, or a number that the radio did not measure.
 *
 * @throws std::invalid_argument if the column is not in dBm, or has no reading at all
 */
void KeepReadings(Table& table, size_t column, std::vector<RssiRow>& rows);

/**
 * Warns if most readings are stronger than free space would let them be.
 *
 * @throws std::invalid_argument if no band and no antenna could explain that
 */
void ReviewStrength(const Table& table, const std::vector<RssiRow>& rows);

} // namespace ns3::orchard
