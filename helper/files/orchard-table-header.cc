// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of Table that finds the header, and decides which column is which. */

#include "orchard-table.h"
#include "orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t MAX_TITLE_LINES = 200;
constexpr size_t MAX_HEADER_BYTES = 1 << 16;

/** The cells of a line, without empty ones at its end; none if it cannot have this delimiter. */
std::vector<std::string>
CellsOf(std::string line, char delimiter)
{
    std::vector<std::string_view> cells;
    if ((delimiter == ' ' && line.find_first_of(",;|") != std::string::npos) ||
        !RowScanner(line, delimiter).Next(cells))
    {
        return {};
    }
    if (delimiter == ' ' && cells.front() == "#")
    {
        cells.erase(cells.begin());
    }
    while (!cells.empty() && cells.back().empty())
    {
        cells.pop_back();
    }
    return {cells.begin(), cells.end()};
}

std::string
PositionOf(size_t index)
{
    return "#" + std::to_string(index + 1);
}

} // namespace

std::optional<Table::Found>
Table::Fit(size_t column, const Title& title, size_t index) const
{
    const Column& wanted = m_format.columns[column];
    const std::string choice = m_context.GetChoice(m_format.flag, wanted.name);
    const std::string& text = title.GetText();
    if (choice == "none")
    {
        return std::nullopt;
    }
    const double factor = title.GetFactor(wanted.quantity).value_or(1);
    if (choice == PositionOf(index) && !ParseNumber(text, wanted.quantity))
    {
        return Found{index, {false, 0, factor}, true};
    }
    if (!Fold(choice).empty() && choice.front() != '#' && Fold(text) == Fold(choice))
    {
        return Found{index, {true, text == choice ? 0U : 1U, factor}, true};
    }
    if (!choice.empty() && text == choice) // In another alphabet
    {
        return Found{index, {true, 0, factor}, true};
    }
    if (const auto match = title.Match(wanted))
    {
        return Found{index, *match};
    }
    return std::nullopt;
}

Table::Assignment
Table::Assign(const std::vector<std::string>& titles) const
{
    // The user's choice goes before a name, and a name before a title that only holds the word.
    const auto order = [](const Found& found) {
        return std::tuple(!found.chosen, !found.match.named, found.match.rank);
    };
    std::vector<std::pair<size_t, Found>> fits;
    for (size_t index = 0; index < titles.size(); ++index)
    {
        const Title title(titles[index]);
        for (size_t column = 0; column < m_format.columns.size(); ++column)
        {
            if (const auto found = Fit(column, title, index))
            {
                fits.emplace_back(column, *found);
            }
        }
    }
    std::stable_sort(fits.begin(), fits.end(), [&order](const auto& a, const auto& b) {
        return order(a.second) < order(b.second);
    });

    Assignment assignment(m_format.columns.size());
    std::vector<bool> taken(titles.size());
    for (const auto& [column, found] : fits)
    {
        auto& holder = assignment[column];
        if (!taken[found.index] && !holder)
        {
            holder = found;
            taken[found.index] = true;
        }
        else if (!taken[found.index] && order(*holder) == order(found))
        {
            holder->rival = holder->rival.value_or(found.index);
        }
    }
    return assignment;
}

bool
Table::IsNeeded(size_t column) const
{
    return std::any_of(m_format.layouts.begin(), m_format.layouts.end(), [column](auto& layout) {
        return std::count(layout.begin(), layout.end(), column) > 0;
    });
}

bool
Table::HasLayout(const Assignment& found) const
{
    const auto has = [&found](size_t column) { return found[column].has_value(); };
    return std::any_of(m_format.layouts.begin(), m_format.layouts.end(), [&has](auto& layout) {
        return std::all_of(layout.begin(), layout.end(), has);
    });
}

bool
Table::NamesLayout(const std::vector<std::string>& cells) const
{
    Assignment named = Assign(cells);
    const auto unnamed = [](const auto& found) { return found && !found->match.named; };
    std::replace_if(named.begin(), named.end(), unnamed, std::nullopt);
    return HasLayout(named);
}

bool
Table::HasNumber(const Assignment& found, const std::vector<std::string>& cells) const
{
    for (size_t column = 0; column < found.size(); ++column)
    {
        const Quantity quantity = m_format.columns[column].quantity;
        const size_t index = found[column].value_or(Found{cells.size()}).index;
        if (quantity != Quantity::TEXT && index < cells.size() &&
            ParseNumber(cells[index], quantity))
        {
            return true;
        }
    }
    return false;
}

bool
Table::AdoptPositions(const std::string& line)
{
    for (const char delimiter : std::string_view("\t;|, "))
    {
        std::string copy = line;
        Cells cells;
        RowScanner(copy, delimiter).Next(cells);
        std::vector<std::string> positions;
        while (positions.size() < cells.size() && cells.front() != "#")
        {
            positions.push_back(PositionOf(positions.size()));
        }
        const Assignment found = Assign(positions);
        if (HasLayout(found) && HasNumber(found, {cells.begin(), cells.end()}))
        {
            m_headerLine = 0;
            m_delimiter = delimiter;
            m_header = m_titles = positions;
            m_found = found;
            return true;
        }
    }
    return false;
}

bool
Table::AdoptMatrix(const std::vector<std::string>& cells)
{
    const auto& isLabel = m_format.isLabel;
    if (!isLabel || cells.empty())
    {
        return false;
    }
    // R, and alignment with spaces, leave the corner out.
    const bool corner = !isLabel(cells[0]) || std::count(cells.begin(), cells.end(), cells[0]) > 1;
    const auto first = corner ? cells.begin() + 1 : cells.begin();
    const size_t labels = std::count_if(first, cells.end(), isLabel);
    const size_t others = std::count_if(first, cells.end(), [&](const std::string& cell) {
        return !isLabel(cell) && !Title(cell).IsSummary();
    });
    if (labels < (corner ? 2 : 3) || 2 * others >= labels)
    {
        return false;
    }
    m_matrix = true;
    m_header = cells;
    m_header.insert(m_header.begin(), corner ? 0 : 1, "");
    m_titles = {"the rows of a matrix", "its columns", "the cell"};
    const double factor = Title(m_header[0]).GetFactor(m_format.columns[2].quantity).value_or(1);
    m_found = {Found{0}, Found{1}, Found{2, {true, 0, factor}}};
    m_found.resize(m_format.columns.size());
    // A corner such as "rx\tx" names the rows first.
    const std::string rows = m_header[0].substr(0, m_header[0].find_first_of("\\/ _-"));
    if (Title(rows).Match(m_format.columns[1]))
    {
        std::swap(m_found[0], m_found[1]);
    }
    return true;
}

RowScanner
Table::FindHeader()
{
    std::vector<size_t> starts{0}; // Of the lines
    while (starts.size() <= MAX_TITLE_LINES && starts.back() < m_text.size())
    {
        starts.push_back(std::min(m_text.find('\n', starts.back()), m_text.size()) + 1);
    }
    const auto lineAt = [&](size_t i) {
        return m_text.substr(starts[i], std::min(starts[i + 1] - 1 - starts[i], MAX_HEADER_BYTES));
    };

    const auto isAboveHeader = [&](size_t i) {
        ++i;
        while (i + 2 < starts.size() && Trim(lineAt(i)).empty())
        {
            ++i;
        }
        const std::string_view delimiters = ",;\t|";
        return i + 1 < starts.size() &&
               std::any_of(delimiters.begin(), delimiters.end(), [&](char delimiter) {
                   return NamesLayout(CellsOf(lineAt(i), delimiter));
               });
    };

    // A row that names the columns is the header. A sentence can hold their words too, so of such
    // rows the last one above the numbers counts.
    bool numbers = false;
    std::pair<size_t, size_t> closest; // The most columns in a row, and that row
    for (size_t i = 0; i + 1 < starts.size(); ++i)
    {
        const std::string line = lineAt(i);
        numbers = numbers || (m_headerLine > 0 && HasNumber(m_found, CellsOf(line, m_delimiter)));
        if (!numbers && AdoptPositions(line))
        {
            // Rows with gaps in place of their numbers may come first.
            while (i > 0 && IsRowOfGaps(lineAt(i - 1)))
            {
                --i;
            }
            for (size_t above = 0; above < i; ++above)
            {
                if (!Trim(lineAt(above)).empty())
                {
                    SkipLine(above + 1, "above the table");
                }
            }
            return {m_text, m_delimiter, starts[i], i + 1};
        }
        for (const char delimiter : std::string_view(",;\t| "))
        {
            const std::vector<std::string> cells = CellsOf(line, delimiter);
            const Assignment found = Assign(cells);
            const bool sure = NamesLayout(cells) && delimiter != ' ';
            const bool matrix = !numbers && !HasLayout(found) && AdoptMatrix(cells);
            if (!matrix && !sure && (numbers || !HasLayout(found)))
            {
                const size_t count =
                    found.size() - std::count(found.begin(), found.end(), std::nullopt);
                closest = count > closest.first ? std::pair(count, i) : closest;
                continue;
            }
            m_headerLine = i + 1;
            m_delimiter = delimiter;
            if (!matrix)
            {
                m_header = m_titles = cells;
                m_found = found;
            }
            if (matrix || (sure && !isAboveHeader(i)))
            {
                return {m_text, m_delimiter, starts[i + 1], i + 2};
            }
            break;
        }
    }
    if (m_headerLine == 0)
    {
        throw Missing(closest.second + 1, lineAt(closest.second));
    }
    return {m_text, m_delimiter, starts[m_headerLine], m_headerLine + 1};
}

bool
Table::IsRowOfGaps(const std::string& line) const
{
    const std::vector<std::string> cells = CellsOf(line, m_delimiter);
    for (size_t column = 0; column < m_found.size(); ++column)
    {
        const size_t index = m_found[column].value_or(Found{cells.size()}).index;
        if (m_format.columns[column].quantity != Quantity::TEXT && index < cells.size() &&
            !MeansNoReading(cells[index]))
        {
            return false;
        }
    }
    return line.find(m_delimiter) != std::string::npos;
}

void
Table::CheckColumns(size_t line)
{
    for (size_t column = 0; column < m_found.size(); ++column)
    {
        auto& found = m_found[column];
        if (found && found->rival && !IsRead(*found->rival))
        {
            throw Ambiguity(column, found->index, column, *found->rival);
        }
        if (found && GetOffset(column) != 0) // A register's values are then as good as dBm
        {
            found->match.factor = 1;
        }
        if (!found || found->match.factor != 0)
        {
            continue;
        }
        const std::string title = GetTitle(column);
        const bool spare = IsNeeded(column) && !found->chosen;
        found.reset(); // Such as a loss in percent, beside an RSSI
        if (!spare || !HasLayout(m_found))
        {
            const bool rssi = m_format.columns[column].name == "rssi";
            throw FileError(m_path,
                            line,
                            "the unit of the column " + Quote(title) +
                                " is not supported; use meters, decimal degrees, dB or dBm" +
                                (rssi ? std::string(". ") + RSSI_ADVICE : ""));
        }
    }
}

} // namespace ns3::orchard
