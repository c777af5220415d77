// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-csv-writer.h"

#include <boost/algorithm/string/replace.hpp>

#include <array>
#include <charconv>
#include <cmath>

namespace ns3::orchard
{

namespace
{

using NumberBuffer = std::array<char, 400>;

bool
IsNumber(const std::string& text)
{
    double value = 0;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data(), end, value).ptr == end && std::isfinite(value);
}

} // namespace

std::string
FormatNumber(std::optional<double> value, int decimals)
{
    if (!value || std::isnan(*value))
    {
        return "";
    }
    const double shown =
        std::fabs(*value) < 0.5 * std::pow(10, -decimals) ? 0 : *value; // Never -0.0
    NumberBuffer buffer;
    return {buffer.data(),
            std::to_chars(buffer.data(),
                          buffer.data() + buffer.size(),
                          shown,
                          std::chars_format::fixed,
                          decimals)
                .ptr};
}

std::string
FormatNumber(double value)
{
    NumberBuffer buffer;
    return {
        buffer.data(),
        std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, std::chars_format::fixed)
            .ptr};
}

CsvRow&
CsvRow::Text(const std::string& column, const std::string& text)
{
    const bool guard = text.find_first_of("=+-@'\t\r") == 0 && !IsNumber(text);
    std::string cell = guard ? "'" + text : text;
    if (cell.find_first_of(",;\"\t\r\n") != std::string::npos)
    {
        cell = '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"';
    }
    return Add(column, cell);
}

CsvRow&
CsvRow::Number(const std::string& column, std::optional<double> value, int decimals)
{
    return Add(column, FormatNumber(value, decimals));
}

CsvRow&
CsvRow::Count(const std::string& column, uint64_t count)
{
    return Add(column, std::to_string(count));
}

CsvRow&
CsvRow::Add(const std::string& column, const std::string& cell)
{
    const char* separator = m_header.empty() ? "" : ",";
    m_header.append(separator).append(column);
    m_line.append(separator).append(cell);
    return *this;
}

std::string
CsvRow::Header() const
{
    return m_header + '\n';
}

std::string
CsvRow::Line() const
{
    return m_line + '\n';
}

std::string
ToCsv(const std::vector<CsvRow>& rows)
{
    return ToCsv(rows, [](const CsvRow& row) { return row; });
}

} // namespace ns3::orchard
