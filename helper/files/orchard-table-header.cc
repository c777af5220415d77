// SPDX-License-Identifier: GPL-2.0-only

// The part of Table that finds the header, and the titles that could be each column.

#include "ns3/orchard-table.h"
#include "ns3/orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t MAX_TITLE_LINES = 200;
constexpr size_t MAX_HEADER_BYTES = 1 << 16;

enum class Search
{
    NAMED,
    DESCRIBED,
    MATRIX
};

/** The cells of a line, which is changed in place; none if it cannot have this delimiter. */
std::vector<std::string_view>
CellsOf(std::string& line, char delimiter)
{
    std::vector<std::string_view> cells;
    if ((delimiter == ' ' && line.find_first_of(",;|:") != std::string::npos) ||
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
    return cells;
}

bool
IsNumber(std::string_view cell)
{
    return ParseNumber(cell, Quantity::METERS) || ParseNumber(cell, Quantity::DBM);
}

} // namespace

std::vector<Table::Found>
Table::FindCandidates(size_t column, const std::vector<Title>& header) const
{
    const Column& wanted = m_columns[column];
    const std::string choice = m_context ? m_context->GetChoice(wanted) : "";
    std::vector<Found> exact;
    std::vector<Found> alike;
    std::vector<Found> matching;
    for (size_t i = 0; i < header.size() && choice != "none"; ++i)
    {
        const std::string& title = header[i].GetText();
        const auto chosen = [&] {
            return Found{i, {0, header[i].GetFactor(wanted.quantity).value_or(1)}, true};
        };
        if (!choice.empty() &&
            (title == choice || (choice == "#" + std::to_string(i + 1) && !IsNumber(title))))
        {
            exact.push_back(chosen());
        }
        else if (!Fold(choice).empty() && choice[0] != '#' && Fold(title) == Fold(choice))
        {
            alike.push_back(chosen());
        }
        else if (const auto match = header[i].Match(wanted))
        {
            matching.push_back({i, *match});
        }
    }
    for (auto* list : {&exact, &alike, &matching})
    {
        for (Found& found : *list) // With an offset, a register's values are as good as dBm
        {
            const bool raw =
                GetOffset(column) != 0 && header[found.index.value()].HasAny(words::REGISTER);
            found.match.factor = raw ? 1 : found.match.factor;
        }
    }
    std::stable_sort(matching.begin(), matching.end(), [](const Found& a, const Found& b) {
        return a.match.rank < b.match.rank;
    });
    return !exact.empty() ? exact : !alike.empty() ? alike : matching;
}

size_t
Table::CountNamed(const std::vector<size_t>& layout, const Cells& cells, bool described) const
{
    const std::vector<Title> header(cells.begin(), cells.end());
    std::set<std::optional<size_t>> titles;
    size_t count = 0;
    for (size_t column : layout)
    {
        bool named = false;
        for (const Found& found : FindCandidates(column, header))
        {
            if (described || found.match.rank != TitleMatch::DESCRIBED)
            {
                named = true;
                titles.insert(found.index);
            }
        }
        count += named;
    }
    return std::min(count, titles.size());
}

bool
Table::AdoptMatrix(const std::vector<size_t>& layout, const Cells& cells)
{
    if (layout.size() != 3 || !m_columns[layout[0]].accepts || !m_columns[layout[1]].accepts ||
        cells.empty())
    {
        return false;
    }
    const auto& isLabel = m_columns[layout[1]].accepts;
    // R, and alignment with spaces, leave the corner out.
    const bool corner = !isLabel(cells[0]) || std::count(cells.begin(), cells.end(), cells[0]) > 1;
    const size_t labels = std::count_if(cells.begin() + corner, cells.end(), isLabel);
    const auto isOther = [&](std::string_view cell) {
        return !isLabel(cell) && !Title(cell).IsSummary();
    };
    const size_t others = std::count_if(cells.begin() + corner, cells.end(), isOther);
    if (labels < (corner ? 2 : 3) || 2 * others >= labels)
    {
        return false;
    }
    m_matrix = true;
    m_header.assign(corner ? 0 : 1, "");
    m_header.insert(m_header.end(), cells.begin(), cells.end());
    m_titles = {Title("the rows of a matrix"), Title("its columns"), Title("the cell")};
    // A corner such as "rx\tx" names the rows first.
    const auto words = Title(m_header[0]).GetWords();
    const bool turned = !words.empty() && Title(words[0]).Match(m_columns[layout[1]]);
    m_candidates[layout[turned ? 1 : 0]] = {Found{0, {0}}};
    m_candidates[layout[turned ? 0 : 1]] = {Found{1, {0}}};
    const Quantity quantity = m_columns[layout[2]].quantity;
    m_candidates[layout[2]] = {Found{2, {0, Title(m_header[0]).GetFactor(quantity).value_or(1)}}};
    return true;
}

std::pair<size_t, char>
Table::FindFirstRow(const Layouts& layouts, const Cells& lines) const
{
    // A sure row has all the numbers that the layout needs. Any row has one, or else only gaps.
    const auto isRow = [&](const auto& layout, std::string_view line, char delimiter, bool sure) {
        std::string copy(line.substr(0, MAX_HEADER_BYTES));
        Cells cells;
        RowScanner(copy, delimiter).Next(cells);
        size_t numbers = 0;
        size_t gaps = 0;
        size_t others = 0;
        for (size_t column : layout)
        {
            const Column& wanted = m_columns[column];
            const std::string choice = m_context ? m_context->GetChoice(wanted) : "";
            const size_t at =
                choice.substr(0, 1) == "#" ? std::strtoul(&choice[1], nullptr, 10) : 0;
            if (at == 0 || at > cells.size() || cells[0] == "#")
            {
                return false;
            }
            if (const std::string_view cell = cells[at - 1]; wanted.quantity != Quantity::TEXT)
            {
                const bool gap = MeansNoReading(cell) && !IsListed(Fold(cell), words::TITLE_OR_GAP);
                ++(ParseNumber(cell, wanted.quantity) ? numbers : gap ? gaps : others);
            }
        }
        return sure ? gaps + others == 0 : numbers > 0 || others == 0;
    };
    for (size_t line = 0; line < lines.size(); ++line)
    {
        for (char delimiter : std::string_view("\t;|, "))
        {
            for (const auto& layout : layouts)
            {
                std::string next(line + 1 < lines.size() ? lines[line + 1] : "");
                // A line of settings above the header can have numbers in the same places.
                if (!isRow(layout, lines[line], delimiter, true) ||
                    (!isRow(layout, next, delimiter, false) &&
                     CountNamed(layout, CellsOf(next, delimiter), true) == layout.size()))
                {
                    continue;
                }
                while (line > 0 && isRow(layout, lines[line - 1], delimiter, false))
                {
                    --line;
                }
                return {line, delimiter};
            }
        }
    }
    return {lines.size(), 0};
}

RowScanner
Table::StartWithoutHeader(const Cells& lines, size_t first, char delimiter)
{
    m_headerLine = 0;
    m_delimiter = delimiter;
    std::string copy(lines[first]);
    Cells cells;
    RowScanner(copy, delimiter).Next(cells);
    m_header.clear();
    while (m_header.size() < cells.size())
    {
        m_header.push_back("#" + std::to_string(m_header.size() + 1));
    }
    m_titles = std::vector<Title>(m_header.begin(), m_header.end());
    for (size_t line = 0; line < first; ++line)
    {
        if (!Trim(lines[line]).empty())
        {
            SkipLine(line + 1, "above the table");
        }
    }
    return {m_text, delimiter, static_cast<size_t>(lines[first].data() - m_text.data()), first + 1};
}

RowScanner
Table::FindHeader(const Layouts& layouts)
{
    std::vector<std::string_view> lines;
    for (size_t start = 0; lines.size() < MAX_TITLE_LINES && start < m_text.size();
         start += lines.back().size() + 1)
    {
        lines.push_back(std::string_view(m_text).substr(start, m_text.find('\n', start) - start));
    }
    const auto scannerAfterHeader = [&] {
        const std::string_view line = lines[m_headerLine - 1];
        const size_t end = line.data() + line.size() - m_text.data();
        return RowScanner(m_text, m_delimiter, end + 1, m_headerLine + 1);
    };
    const auto [firstRow, firstDelimiter] = FindFirstRow(layouts, lines);
    const bool positioned = firstRow < lines.size();
    size_t closest = 0;
    size_t closestCount = 0;
    // Any sentence splits at spaces, and may describe a column, so the surer searches come first.
    for (const auto& [search, delimiters] : {std::pair{Search::NAMED, ",;\t|"},
                                             {Search::DESCRIBED, ",;\t|"},
                                             {Search::NAMED, " "},
                                             {Search::DESCRIBED, " "},
                                             {Search::MATRIX, ",;\t| "}})
    {
        m_headerLine = 0;
        for (size_t line = 0; line < firstRow; ++line)
        {
            for (char delimiter : std::string_view(delimiters))
            {
                std::string copy(lines[line].substr(0, MAX_HEADER_BYTES));
                // A title that splits at other marks than the rows do is no header of theirs.
                const Cells cells =
                    positioned && delimiter != firstDelimiter && firstDelimiter != '\t'
                        ? Cells()
                        : CellsOf(copy, delimiter);
                bool found = search == Search::MATRIX && AdoptMatrix(layouts.front(), cells);
                for (size_t i = 0; i < layouts.size() && search != Search::MATRIX; ++i)
                {
                    const size_t count = CountNamed(layouts[i], cells, search == Search::DESCRIBED);
                    found |= count == layouts[i].size();
                    closest = count > closestCount ? line : closest;
                    closestCount = std::max(count, closestCount);
                }
                if (found && m_headerLine != line + 1)
                {
                    m_headerLine = line + 1;
                    m_delimiter = delimiter;
                    if (!m_matrix)
                    {
                        m_header.assign(cells.begin(), cells.end());
                        m_titles = std::vector<Title>(cells.begin(), cells.end());
                    }
                }
                // Of the lines that describe the columns, the header is the last before numbers.
                const bool numbers = m_headerLine > 0 && delimiter == m_delimiter && !found &&
                                     cells.size() > 1 &&
                                     std::any_of(cells.begin(), cells.end(), IsNumber);
                if (search == Search::DESCRIBED ? numbers : found)
                {
                    return scannerAfterHeader();
                }
            }
        }
        if (positioned && m_headerLine > 0)
        {
            return scannerAfterHeader();
        }
    }
    if (positioned)
    {
        return StartWithoutHeader(lines, firstRow, firstDelimiter);
    }
    throw Missing("a header with the columns",
                  layouts,
                  closest + 1,
                  lines.empty() ? "" : lines[closest]);
}

bool
Table::RepeatsUnits(const Cells& cells) const
{
    bool any = false;
    for (size_t column = 0; column < m_columns.size() && !m_matrix; ++column)
    {
        const Quantity quantity = m_columns[column].quantity;
        for (const Found& found : m_candidates[column])
        {
            const std::string unit = Fold(cells[found.index.value()]);
            if (quantity == Quantity::TEXT || unit.empty())
            {
                continue;
            }
            if (UnitFactor(quantity, unit) != found.match.factor)
            {
                return false;
            }
            any = true;
        }
    }
    return any;
}

} // namespace ns3::orchard
