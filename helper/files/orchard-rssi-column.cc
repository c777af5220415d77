// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-rssi-column.h"

#include "orchard-text-file.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace ns3::orchard
{

namespace
{

/** A link with a weaker reading than this is far from saturating its receiver. */
constexpr double SATURATING_DBM = -30;
/** Meters. */
constexpr double ONE_SPOT = 0.1;
/** Loggers mark a gap with 100, 127 or 255. Many lower values are a register's, or lack a sign. */
constexpr double LEAST_POSITIVE_MARK = 99;

/** Those of RssiPlaceholders() that stand apart from the log's other values. */
std::vector<double>
FindPlaceholders(const std::vector<RssiRow>& rows)
{
    const auto& known = RssiPlaceholders();
    std::vector<size_t> counts(known.size());
    std::vector<char> approached(known.size());
    for (const RssiRow& row : rows)
    {
        const auto same = std::find_if(known.begin(), known.end(), [&](const Placeholder& value) {
            return value.dbm == row.dbm;
        });
        for (size_t i = 0; i < known.size(); ++i)
        {
            counts[i] += known[i].dbm == row.dbm;
            approached[i] |=
                same == known.end() && std::fabs(row.dbm - known[i].dbm) < known[i].gapDb;
        }
    }
    std::vector<double> found;
    for (size_t i = 0; i < known.size(); ++i)
    {
        if (counts[i] >= known[i].leastCount && !approached[i])
        {
            found.push_back(known[i].dbm);
        }
    }
    return found;
}

template <typename Unfit>
void
SkipRows(Table& table, std::vector<RssiRow>& rows, std::string_view why, Unfit unfit)
{
    size_t kept = 0;
    for (RssiRow& row : rows)
    {
        if (unfit(row))
        {
            table.Skip(row.row, why);
        }
        else
        {
            rows[kept++] = row;
        }
    }
    rows.resize(kept);
}

/** Skips the loggers' 0 and -1, wherever no receiver can have been saturated. */
void
SkipZeros(Table& table, std::vector<RssiRow>& rows)
{
    const auto isZero = [](const RssiRow& row) { return row.dbm == 0 || row.dbm == -1; };
    std::unordered_set<size_t> zeros;
    bool anyStrong = false;
    bool anyWeak = false;
    for (const RssiRow& row : rows)
    {
        if (isZero(row))
        {
            zeros.insert(row.link);
        }
        anyStrong |= !isZero(row) && row.dbm >= SATURATING_DBM;
        anyWeak |= row.dbm < SATURATING_DBM;
    }
    std::unordered_set<size_t> weak;
    for (const RssiRow& row : rows)
    {
        if (row.dbm < SATURATING_DBM && zeros.count(row.link) > 0)
        {
            weak.insert(row.link);
        }
    }
    SkipRows(table, rows, SKIPPED_IMPOSSIBLE, [&](const RssiRow& row) {
        const bool oneSpot = row.distance && *row.distance < ONE_SPOT;
        return isZero(row) && (row.distance.value_or(0) > SATURATING_DISTANCE ||
                               weak.count(row.link) > 0 || (anyWeak && !anyStrong && !oneSpot));
    });
}

} // namespace

void
KeepReadings(Table& table, size_t column, std::vector<RssiRow>& rows)
{
    SkipRows(table, rows, SKIPPED_NO_READING, [&](RssiRow& row) {
        const auto dbm = table.Measurement(row.row, column);
        row.dbm = dbm.value_or(0);
        return !dbm;
    });
    const auto unsign = [](const RssiRow& row) {
        return row.dbm > 0 && row.dbm < LEAST_POSITIVE_MARK;
    };
    if (4 * static_cast<size_t>(std::count_if(rows.begin(), rows.end(), unsign)) > rows.size())
    {
        table.Number(std::find_if(rows.begin(), rows.end(), unsign)->row, column); // Throws
    }
    const std::vector<double> placeholders = FindPlaceholders(rows);
    const double weakest = KnownColumn("rssi").usualMin;
    SkipRows(table, rows, SKIPPED_IMPOSSIBLE, [&](const RssiRow& row) {
        return row.dbm > 0 || row.dbm < weakest ||
               std::count(placeholders.begin(), placeholders.end(), row.dbm) > 0;
    });
    SkipZeros(table, rows);
    if (rows.empty())
    {
        throw table.Error(
            0,
            "no RSSI to read in " + Quote(table.GetTitle(column)) +
                ": this row, like all others, has no possible reading or links a node to itself");
    }
}

} // namespace ns3::orchard
