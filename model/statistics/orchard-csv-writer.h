// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** A number with a fixed count of decimals; an empty string for nothing or NaN. */
std::string FormatNumber(std::optional<double> value, int decimals);

/** The shortest text that reads back as the number: 20, 0.5. */
std::string FormatNumber(double value);

/** One row of a table, as named cells. */
class CsvRow
{
  public:
    /** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
    CsvRow& Text(const std::string& column, const std::string& text);
    /** Nothing and NaN give an empty cell. */
    CsvRow& Number(const std::string& column, std::optional<double> value, int decimals);
    CsvRow& Count(const std::string& column, uint64_t count);

    std::string Header() const;
    std::string Line() const;

  private:
    CsvRow& Add(const std::string& column, const std::string& cell);

    std::string m_header;
    std::string m_line;
};

/** The table of some rows, at least one. */
std::string ToCsv(const std::vector<CsvRow>& rows);

/** The table with one row for each item. Without items, a default one gives the header. */
template <typename Items, typename ToRow>
std::string
ToCsv(const Items& items, ToRow toRow)
{
    std::string text =
        toRow(items.empty() ? typename Items::value_type{} : *items.begin()).Header();
    for (const auto& item : items)
    {
        text += toRow(item).Line();
    }
    return text;
}

} // namespace ns3::orchard
