// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ns3::orchard
{

/** What a column of a table holds. */
enum class Quantity
{
    TEXT,
    NUMBER,
    METERS,
    LATITUDE,
    LONGITUDE,
    DB,
    DBM,
    DEGREES
};

/**
 * The factor that turns a unit, as Fold() gives it, into the quantity's own.
 *
 * It is 0 for a unit that cannot be converted, and nothing for a word that is no known unit.
 */
std::optional<double> UnitFactor(Quantity quantity, const std::string& unit);

/** A number as somebody wrote it. */
struct WrittenNumber
{
    double value = 0;
    char decimalMark = 0; //!< A point, a comma, or 0 if it has none
    char groupMark = 0;   //!< What sets its thousands apart, if anything does
    /** As in 1,234, the mark could set thousands apart; `value` takes it as a decimal mark. */
    bool ambiguous = false;
    bool hasUnit = false; //!< It came with a unit, which `value` is converted from
};

/** Reads "-71.5", "−71,5 dBm", "1 234,5" or "33.1° S". Nothing unless it is a finite number. */
std::optional<WrittenNumber> ParseNumber(std::string_view text, Quantity quantity);

/** Whether a cell is empty, a dash, or a word such as "NaN" or "timeout". */
bool MeansNoReading(std::string_view cell);

} // namespace ns3::orchard
