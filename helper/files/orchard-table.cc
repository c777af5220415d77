// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-table.h"

#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

Table::Table(std::string path, std::string text, TableFormat format, InputContext& context)
    : m_path(std::move(path)),
      m_text(std::move(text)),
      m_format(std::move(format)),
      m_context(context),
      m_cells(m_format.columns.size())
{
    if (static_cast<size_t>(std::count(m_text.begin(), m_text.end(), '\n')) > MAX_TABLE_LINES + 1)
    {
        throw FileError(m_path,
                        "longer than the limit of " + std::to_string(MAX_TABLE_LINES) + " rows");
    }
    const RowScanner scanner = FindHeader();
    CheckColumns(m_headerLine);
    ReadRows(scanner);
    NoteDecimalMarks();
}

Table::Table(const std::string& path, TableFormat format, InputContext& context)
    : Table(path, ReadTextFile(path), std::move(format), context)
{
}

void
Table::ReadRows(RowScanner scanner)
{
    Cells cells;
    bool underHeader = true;
    while (!scanner.AtEnd())
    {
        const size_t line = scanner.Line();
        if (!scanner.Next(cells))
        {
            throw FileError(m_path, line, "a quote is not closed at the end of its cell");
        }
        // An id can be "#7".
        const bool comment = cells[0].substr(0, 1) == "#" &&
                             (cells.size() == 1 || cells[0].size() == 1 || cells[0][1] == ' ');
        while (!cells.empty() && cells.back().empty())
        {
            cells.pop_back();
        }
        // A row of dashes stands for columns without a unit, or rules off the header.
        const auto blank = [](std::string_view cell) {
            return cell.find_first_not_of("-=:_`") == cell.npos;
        };
        if (std::all_of(cells.begin(), cells.end(), blank))
        {
            continue;
        }
        // Logs that were joined repeat their header.
        const auto same = [](std::string_view cell, std::string_view title) {
            return boost::iequals(cell, title);
        };
        if (std::equal(cells.begin(), cells.end(), m_header.begin(), m_header.end(), same))
        {
            DropTitles(line);
            SkipLine(line, "repeating the header");
            underHeader = true;
            continue;
        }
        const bool units = underHeader && AdoptUnits(cells, line);
        if (units || comment)
        {
            SkipLine(line, units ? "with units" : "with a comment");
            continue;
        }
        underHeader = false;
        // Between spaces, an empty cell would shift the others unseen.
        if (cells.size() > m_header.size() ||
            (m_delimiter == ' ' && cells.size() > 1 && cells.size() < m_header.size()))
        {
            const char* place =
                m_headerLine > 0 ? " cells under a header of " : " cells after a first row of ";
            const char* hint = m_delimiter == ',' ? "; a decimal comma needs quotes" : "";
            throw FileError(m_path,
                            line,
                            std::to_string(cells.size()) + place + std::to_string(m_header.size()) +
                                hint);
        }
        cells.resize(m_header.size());
        if (!m_matrix)
        {
            AddRow(cells, line);
        }
        for (size_t i = 1; m_matrix && i < cells.size(); ++i)
        {
            AddRow({cells[0], m_header[i], cells[i]}, line);
        }
        if (m_lines.size() > MAX_TABLE_LINES)
        {
            throw FileError(m_path,
                            line,
                            "more than the limit of " + std::to_string(MAX_TABLE_LINES) +
                                (m_matrix ? " cells" : " rows"));
        }
    }
    if (m_lines.empty())
    {
        throw FileError(m_path, m_headerLine, "there are no rows under the header");
    }
}

bool
Table::AdoptUnits(const Cells& cells, size_t line)
{
    std::map<size_t, double> factors;
    for (size_t column = 0; column < m_found.size() && !m_matrix; ++column)
    {
        const Quantity quantity = m_format.columns[column].quantity;
        const size_t index = m_found[column].value_or(Found{cells.size()}).index;
        if (quantity == Quantity::TEXT || index >= cells.size())
        {
            continue;
        }
        if (const auto factor = Title(cells[index]).AsUnit(quantity))
        {
            factors[column] = *factor;
        }
        else if (!MeansNoReading(cells[index]))
        {
            return false;
        }
    }
    for (const auto& [column, factor] : factors)
    {
        Found& found = m_found[column].value();
        const std::string title = m_titles[found.index];
        const auto given = m_lines.empty()
                               ? Title(title).FindUnit(m_format.columns[column].quantity)
                               : found.match.factor;
        if (given.value_or(factor) != factor)
        {
            throw FileError(m_path,
                            line,
                            "the unit " + Quote(cells[found.index]) + " is not the one that " +
                                Quote(title) + " has above");
        }
        found.match.factor = factor;
        m_titles[found.index] += factor == 1 || given ? "" : " " + std::string(cells[found.index]);
    }
    CheckColumns(line);
    return !factors.empty();
}

void
Table::DropTitles(size_t headerLine)
{
    const auto hasNumber = [](const Cells& column) {
        return !column.empty() && ParseNumber(column.back(), Quantity::NUMBER);
    };
    while (!m_lines.empty() && headerLine - m_lines.back() < m_headerLine &&
           std::none_of(m_cells.begin(), m_cells.end(), hasNumber))
    {
        SkipLine(m_lines.back(), "above a header");
        m_lines.pop_back();
        m_labels.pop_back();
        for (Cells& column : m_cells)
        {
            column.resize(std::min(column.size(), m_lines.size()));
        }
    }
}

void
Table::AddRow(const Cells& cells, size_t line)
{
    m_lines.push_back(line);
    m_firstHasGaps |= cells[0].empty();
    const auto label = std::find_if(cells.begin(), cells.end(), [](std::string_view cell) {
        return !cell.empty();
    });
    m_labels.push_back(label == cells.end() ? "" : *label);
    for (size_t column = 0; column < m_cells.size(); ++column)
    {
        if (const auto& found = m_found[column])
        {
            m_cells[column].push_back(cells[found->index]);
        }
    }
}

void
Table::NoteDecimalMarks()
{
    for (size_t column = 0; column < m_format.columns.size(); ++column)
    {
        if (m_format.columns[column].quantity == Quantity::TEXT || !Has(column))
        {
            continue;
        }
        for (std::string_view cell : m_cells[column])
        {
            const auto number = ParseNumber(cell, m_format.columns[column].quantity);
            if (number && !number->ambiguous)
            {
                m_decimalMarks.insert(number->decimalMark);
                m_groupMarks.insert(number->groupMark);
                m_found[column].value().wholeHundreds |= std::fabs(number->value) >= 100;
            }
        }
    }
}

bool
Table::Has(size_t column) const
{
    return m_found[column].has_value();
}

bool
Table::IsChosen(size_t column) const
{
    return m_found[column].value_or(Found{}).chosen;
}

bool
Table::Mentions(std::string_view words) const
{
    return std::any_of(m_titles.begin(), m_titles.end(), [words](const std::string& title) {
        return Title(title).Holds(words);
    });
}

bool
Table::TakeFirstColumn(size_t column)
{
    const std::set<std::string_view> distinct(m_labels.begin(), m_labels.begin() + Size());
    const auto measured = [](std::string_view cell) {
        const auto number = ParseNumber(cell, Quantity::NUMBER);
        return number && number->value != std::round(number->value);
    };
    if (IsRead(0) || m_firstHasGaps || distinct.size() < Size() ||
        std::any_of(distinct.begin(), distinct.end(), measured) ||
        m_context.GetChoice(m_format.flag, m_format.columns[column].name) == "none")
    {
        return false;
    }
    m_found[column] = Found{0};
    m_cells[column] = m_labels;
    return true;
}

const std::string&
Table::GetTitle(size_t column) const
{
    return m_titles[m_found[column].value().index];
}

size_t
Table::Line(size_t row) const
{
    return m_lines[row];
}

std::string_view
Table::Text(size_t row, size_t column) const
{
    const std::string_view cell = Has(column) ? m_cells[column][row] : "";
    const bool guarded = cell.size() > 1 && cell[0] == '\'' && cell.find_first_of("=+-@'", 1) == 1;
    return cell.substr(guarded ? 1 : 0);
}

double
Table::Disambiguate(size_t row, size_t column, const WrittenNumber& number) const
{
    const char mark = number.decimalMark;
    const double thousands = number.value * 1000;
    if (m_decimalMarks.count(mark) > 0 || thousands < m_format.columns[column].min ||
        thousands > m_format.columns[column].max)
    {
        return number.value;
    }
    if (m_groupMarks.count(mark) > 0)
    {
        return thousands;
    }
    const bool usual = mark == '.' || m_delimiter == ';';
    const bool doubted = m_decimalMarks.count(mark == '.' ? ',' : '.') > 0 ||
                         (m_delimiter != ',' && m_found[column].value().wholeHundreds);
    if (usual && !doubted)
    {
        return number.value;
    }
    throw Error(row,
                GetTitle(column) + " " + Quote(Text(row, column)) +
                    " could have decimals or thousands; write the file's numbers with decimal "
                    "points and no thousands separators");
}

double
Table::Parse(size_t row, size_t column) const
{
    const std::string_view text = Text(row, column);
    const Quantity quantity = m_format.columns[column].quantity;
    const auto number = ParseNumber(text, quantity);
    if (!number)
    {
        const bool angle = quantity == Quantity::LATITUDE || quantity == Quantity::LONGITUDE;
        throw Error(row,
                    GetTitle(column) + " " + Quote(text) + " is not a number" +
                        (angle ? " of decimal degrees" : ""));
    }
    const double value = number->ambiguous ? Disambiguate(row, column, *number) : number->value;
    return number->hasUnit ? value : value * GetFactor(column);
}

std::optional<double>
Table::Measurement(size_t row, size_t column) const
{
    return MeansNoReading(Text(row, column)) ? std::nullopt : std::optional(Parse(row, column));
}

std::optional<double>
Table::OptionalNumber(size_t row, size_t column) const
{
    const std::string_view text = Text(row, column);
    if (text.empty())
    {
        return std::nullopt;
    }
    const Column& wanted = m_format.columns[column];
    const double value = Parse(row, column);
    if (value < wanted.min || value > wanted.max)
    {
        throw Error(row,
                    GetTitle(column) + " " + Quote(text) + " is out of the range " +
                        FormatNumber(wanted.min) + " to " + FormatNumber(wanted.max) +
                        (wanted.advice.empty() ? "" : "; ") + wanted.advice);
    }
    return value;
}

double
Table::Number(size_t row, size_t column) const
{
    const auto value = OptionalNumber(row, column);
    if (!value)
    {
        throw Error(row,
                    Has(column) ? GetTitle(column) + " is empty"
                                : "there is no column " + Quote(m_format.columns[column].name));
    }
    return *value;
}

bool
Table::IsSummary(size_t row) const
{
    // Every such label has two letters in a row, which saves taking most others apart.
    const std::string_view label = m_labels[row];
    const auto letters = [](char a, char b) { return a >= 'A' && b >= 'A'; };
    return std::adjacent_find(label.begin(), label.end(), letters) != label.end() &&
           Title(label).IsSummary();
}

void
Table::DropClosingSummary()
{
    size_t size = Size();
    while (size > 1 && IsSummary(size - 1))
    {
        --size;
    }
    if (size + 1 == Size() && !Title(m_labels[size]).Holds(words::SUMMARY))
    {
        return; // One node may be called Max
    }
    for (size_t row = size; row < Size(); ++row)
    {
        SkipLine(Line(row), SKIPPED_SUMMARY);
    }
    m_lines.resize(size);
}

void
Table::SkipLine(size_t line, std::string_view why)
{
    ++m_skipped.try_emplace(why, Skipped{0, line}).first->second.count;
}

void
Table::Skip(size_t row, std::string_view why)
{
    SkipLine(Line(row), why);
    ++m_skippedRows;
}

void
Table::Drop(size_t row, std::string_view why)
{
    Skip(row, why);
    ++m_skipped[why].lost;
}

double
Table::GetFactor(size_t column) const
{
    return m_found[column].value().match.factor;
}

double
Table::GetOffset(size_t column) const
{
    return m_format.columns[column].name == "rssi" ? m_context.GetRssiOffsetDb() : 0;
}

void
Table::Ignore(size_t column, const std::string& why)
{
    if (const auto& found = m_found[column]; found && !why.empty())
    {
        m_whyIgnored[found->index] = " (" + why + ")";
    }
    m_found[column].reset();
}

std::invalid_argument
Table::Error(size_t row, const std::string& cause) const
{
    return FileError(m_path, Line(row), cause);
}

} // namespace ns3::orchard
