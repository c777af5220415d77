// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-table.h"
#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>

namespace ns3::orchard
{

namespace
{

/** A link with a weaker reading than this is far from saturating its receiver. */
constexpr double SATURATING_DBM = -30;
/** No radio measures less. */
constexpr double WEAKEST_DBM = -150;
/** Meters. No longer link saturates a receiver, so on one an RSSI of 0 means no reading. */
constexpr double SATURATING_DISTANCE = 5;
/** Meters. */
constexpr double ONE_SPOT = 0.1;
/** Loggers mark a gap with 100, 127 or 255. Many lower values are a register's, or lack a sign. */
constexpr double LEAST_POSITIVE_MARK = 99;
/** A smaller offset corrects readings that are dBm already, among which 0 is still a mark. */
constexpr double LEAST_REGISTER_OFFSET_DB = 20;

/** The loss over 1 m of free space at 2.4 GHz. */
constexpr double FREE_SPACE_DB = 40;
/** Links can beat that by 15 dB at 433 MHz, and by 35 dB with long antennas at 169 MHz. */
constexpr double DOUBTFUL_GAIN_DB = 15;
constexpr double IMPOSSIBLE_GAIN_DB = 35;

/** An RSSI that some radios can measure, but that loggers also write when they heard nothing. */
struct Placeholder
{
    double dbm;
    size_t leastCount; //!< It is taken for no reading if it occurs this often,
    double gapDb;      //!< and no other reading comes this close to it
};

constexpr std::array<Placeholder, 8> PLACEHOLDERS{{{-128, 1, 6},
                                                   {-127, 1, 6},
                                                   {-150, 1, 10},
                                                   {-140, 1, 10},
                                                   {-130, 1, 10},
                                                   {-120, 2, 10},
                                                   {-110, 2, 10},
                                                   {-100, 3, 10}}};

/** Readings under -128 dBm come out of a signed byte 256 dB too high. */
void
UnwrapBytes(const Table& table, std::vector<RssiRow>& rows)
{
    const auto wrapped = [](const RssiRow& row) {
        return row.dbm >= 256 + WEAKEST_DBM && row.dbm <= INT8_MAX;
    };
    std::set<double> high;
    std::set<double> low;
    for (const RssiRow& row : rows)
    {
        if (wrapped(row))
        {
            high.insert(row.dbm);
        }
        else if (row.dbm < INT8_MIN + 8)
        {
            low.insert(row.dbm);
        }
    }
    // A logger's mark for no reading is always the same number.
    if (high.size() < 2 || low.size() < 2 || *low.begin() < INT8_MIN)
    {
        return;
    }
    table.Warn(
        Counted(std::count_if(rows.begin(), rows.end(), wrapped), "reading") +
        " near +127 are taken to have wrapped round in a signed byte, and to be 256 dB less.");
    for (RssiRow& row : rows)
    {
        row.dbm -= wrapped(row) ? 256 : 0;
    }
}

/** Those of PLACEHOLDERS that stand apart from the log's other values. */
std::vector<double>
FindPlaceholders(const std::vector<RssiRow>& rows)
{
    const auto& known = PLACEHOLDERS;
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
        if (!unfit(row))
        {
            rows[kept++] = row;
        }
        else if (table.IsMatrix() && why == SKIPPED_NO_READING)
        {
            table.Skip(row.row, why); // A matrix has a cell for every pair, measured or not
        }
        else
        {
            table.Drop(row.row, why);
        }
    }
    rows.resize(kept);
}

/** Skips the loggers' 0 and -1, wherever no receiver can have been saturated. */
void
SkipZeros(Table& table, std::vector<RssiRow>& rows, double zero)
{
    const auto isZero = [zero](const RssiRow& row) {
        return row.dbm == zero || row.dbm == zero - 1;
    };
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

/**
 * The first reading above 0 dBm, if such readings are a part of the column's scale and not marks:
 * they are many, or they continue the readings below them.
 */
const RssiRow*
FindOffScale(const std::vector<RssiRow>& rows, double offset)
{
    constexpr double GAP_DB = 10;
    std::vector<const RssiRow*> positive;
    bool varied = false;
    bool justAbove = false;
    bool justBelow = false;
    for (const RssiRow& row : rows)
    {
        const double dbm = row.dbm + offset;
        const bool apart = row.distance.value_or(1) >= 1;
        if (dbm > 0 && row.dbm < LEAST_POSITIVE_MARK)
        {
            positive.push_back(&row);
            varied |= row.dbm != positive.front()->dbm;
            justAbove |= apart && dbm < GAP_DB;
        }
        justBelow |= apart && dbm < -1 && dbm > -GAP_DB;
    }
    return 4 * positive.size() > rows.size() || (varied && justAbove && justBelow)
               ? positive.front()
               : nullptr;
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
    UnwrapBytes(table, rows);
    const double offset = table.GetOffset(column);
    const std::string& title = table.GetTitle(column);
    const std::string withOffset = offset == 0 ? "" : " with --rssiOffset=" + FormatNumber(offset);
    if (const RssiRow* row = FindOffScale(rows, offset))
    {
        throw table.Error(
            row->row,
            title + " " + Quote(table.Text(row->row, column)) + " is out of range" + withOffset +
                ", as others are. An RSSI is not positive, so the column is not in dBm. " +
                RSSI_ADVICE);
    }
    const std::vector<double> placeholders = FindPlaceholders(rows);
    bool offScale = false;
    SkipRows(table, rows, SKIPPED_IMPOSSIBLE, [&](RssiRow& row) {
        const bool mark = std::count(placeholders.begin(), placeholders.end(), row.dbm) > 0;
        row.dbm += offset;
        const bool impossible = row.dbm > 0 || row.dbm < WEAKEST_DBM;
        offScale |= impossible;
        return mark || impossible;
    });
    SkipZeros(table, rows, std::fabs(offset) < LEAST_REGISTER_OFFSET_DB ? offset : 0);
    if (rows.empty())
    {
        throw table.Error(
            0,
            "no RSSI to read in " + Quote(title) + withOffset +
                ": this row, like all others, has no possible reading or links a node to itself" +
                (offScale ? std::string(". The column is not in dBm. ") + RSSI_ADVICE : ""));
    }
    if (Title(title).Holds("lqi,quality") && !Title(title).Holds("dbm,rssi"))
    {
        table.Warn(Quote(title) + " is read as dBm" + withOffset +
                   ". Unless one step of it is one dB, the exponent and every distance are wrong.");
    }
}

void
ReviewStrength(const Table& table, const std::vector<RssiRow>& rows)
{
    std::vector<std::pair<double, const RssiRow*>> gains;
    for (const RssiRow& row : rows)
    {
        if (const double distance = row.distance.value_or(0); distance >= 1)
        {
            gains.emplace_back(row.dbm - row.sentDbm + FREE_SPACE_DB + 20 * std::log10(distance),
                               &row);
        }
    }
    if (gains.empty())
    {
        return;
    }
    const auto median = gains.begin() + (gains.size() - 1) / 2;
    std::nth_element(gains.begin(), median, gains.end());
    const auto [gainDb, row] = *median;
    const std::string cause =
        "half of the readings are " + FormatNumber(gainDb, 0) +
        " dB or more stronger than in free space at 2.4 GHz, such as " + FormatNumber(row->dbm) +
        " over " + FormatNumber(row->distance, 0) + " m from " + FormatNumber(row->sentDbm) +
        " dBm sent. Perhaps that power or the distances are wrong, or the column is not in dBm. " +
        RSSI_ADVICE;
    if (gainDb > IMPOSSIBLE_GAIN_DB)
    {
        throw table.Error(row->row, cause);
    }
    if (gainDb > DOUBTFUL_GAIN_DB)
    {
        table.Warn(cause + ".");
    }
}

} // namespace ns3::orchard
