// SPDX-License-Identifier: GPL-2.0-only

// The part of Table that finds the header and decides which column is which.

#include "orchard-table.h"
#include "orchard-text-file.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

namespace
{

constexpr size_t MAX_TITLE_LINES = 200;
constexpr size_t MAX_HEADER_BYTES = 1 << 16;
/** So many rows, evenly spread, show what a column holds. */
constexpr size_t JUDGED_ROWS = 2000;

enum class Search
{
    NAMED,
    DESCRIBED,
    MATRIX
};

std::string
DescribeLayouts(const std::vector<Column>& columns, const Table::Layouts& layouts)
{
    std::string text;
    for (const auto& layout : layouts)
    {
        std::string names;
        for (size_t column : layout)
        {
            names.append(names.empty() ? "" : ",").append(columns[column].names.front());
        }
        text.append(text.empty() ? "" : " or ").append("'" + names + "'");
    }
    return text;
}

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
    const std::string choice = m_reading ? m_reading->GetChoice(wanted) : "";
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
        for (size_t line = 0; line < lines.size(); ++line)
        {
            for (char delimiter : std::string_view(delimiters))
            {
                std::string copy(lines[line].substr(0, MAX_HEADER_BYTES));
                const Cells cells = CellsOf(copy, delimiter);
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
    }
    throw FileError(m_path,
                    closest + 1,
                    "expected a header with the columns " + DescribeLayouts(m_columns, layouts) +
                        ", but found " + Quote(lines.empty() ? "" : lines[closest]) +
                        (m_reading ? "; --columns=MEANING=NAME,... says which is which" : ""));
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

bool
Table::IsPlausible(size_t column, const Found& found) const
{
    const Column& wanted = m_columns[column];
    const Cells& cells = m_cells.at(found.index.value());
    size_t usual = 0;
    size_t judged = 0;
    for (size_t row = 0; row < cells.size(); row += 1 + cells.size() / JUDGED_ROWS)
    {
        const auto number = ParseNumber(cells[row], wanted.quantity);
        if (cells[row].empty() || IsSummary(row) || (!number && MeansNoReading(cells[row])))
        {
            continue;
        }
        const double value =
            !number ? NAN : number->value * (number->hasUnit ? 1 : found.match.factor);
        ++judged;
        usual += wanted.quantity == Quantity::TEXT
                     ? !wanted.accepts || wanted.accepts(cells[row])
                     : value >= wanted.usualMin && value <= wanted.usualMax;
    }
    return found.match.factor != 0 && 2 * usual > judged;
}

bool
Table::Agree(size_t column, const Found& a, const Found& b) const
{
    // As far as rounding can set two columns apart, in the quantity's own unit.
    const Quantity quantity = m_columns[column].quantity;
    const double tolerance = quantity == Quantity::METERS                            ? 0.16
                             : quantity == Quantity::DB || quantity == Quantity::DBM ? 0.5
                                                                                     : 1e-6;
    const auto same = [&](std::string_view first, std::string_view second) {
        const auto x = ParseNumber(first, quantity);
        const auto y = ParseNumber(second, quantity);
        return quantity == Quantity::TEXT || !x || !y
                   ? first == second
                   : std::fabs(x->value * a.match.factor - y->value * b.match.factor) <= tolerance;
    };
    const Cells& cells = m_cells.at(a.index.value());
    return std::equal(cells.begin(), cells.end(), m_cells.at(b.index.value()).begin(), same);
}

void
Table::Choose(size_t column, std::vector<Found> candidates, bool needed)
{
    const Column& wanted = m_columns[column];
    const auto drop = [&candidates](auto unfit) {
        candidates.erase(std::remove_if(candidates.begin(), candidates.end(), unfit),
                         candidates.end());
    };
    drop([this](const Found& candidate) {
        return std::any_of(m_found.begin(), m_found.end(), [&](const Found& other) {
            return other.index == candidate.index;
        });
    });
    if (candidates.empty())
    {
        return;
    }
    const Found best = candidates.front();
    if (wanted.ranked)
    {
        drop([&best](const Found& other) { return other.match.rank != best.match.rank; });
    }
    if (candidates.size() > 1 || best.match.rank == TitleMatch::DESCRIBED)
    {
        drop([&](const Found& candidate) { return !IsPlausible(column, candidate); });
    }
    if (candidates.empty())
    {
        // Reading it will then name the line and the fault.
        m_found[column] = needed || best.match.rank != TitleMatch::DESCRIBED ? best : Found{};
        return;
    }
    const Found& first = candidates.front();
    for (size_t i = 1; i < candidates.size(); ++i)
    {
        if (!Agree(column, first, candidates[i]))
        {
            throw Ambiguity(column, first.index.value(), column, candidates[i].index.value());
        }
    }
    m_found[column] = first;
}

void
Table::ChooseColumns(const Layouts& layouts)
{
    const auto hasLayout = [&](bool usable) {
        return std::any_of(layouts.begin(), layouts.end(), [&](const auto& layout) {
            return std::all_of(layout.begin(), layout.end(), [&](size_t column) {
                return Has(column) && (!usable || m_found[column].match.factor != 0);
            });
        });
    };
    const auto inLayout = [&](size_t column) {
        return std::any_of(layouts.begin(), layouts.end(), [column](const auto& layout) {
            return std::count(layout.begin(), layout.end(), column) > 0;
        });
    };
    // The user's word goes before a name, and a name before a description.
    const auto turnOf = [](const Found& found) {
        return found.chosen ? 0 : found.match.rank != TitleMatch::DESCRIBED ? 1 : 2;
    };
    for (int turn = 0; turn <= 3; ++turn)
    {
        const bool lastResort = turn == 3;
        for (size_t column = 0; column < m_columns.size(); ++column)
        {
            if (Has(column) || (lastResort && (!inLayout(column) || hasLayout(false))))
            {
                continue;
            }
            std::vector<Found> candidates;
            std::copy_if(m_candidates[column].begin(),
                         m_candidates[column].end(),
                         std::back_inserter(candidates),
                         [&](const Found& found) { return lastResort || turnOf(found) == turn; });
            Choose(column, candidates, lastResort);
        }
    }
    if (!hasLayout(false))
    {
        throw FileError(m_path,
                        m_headerLine,
                        "expected a column each for " + DescribeLayouts(m_columns, layouts) +
                            "; --columns=MEANING=NAME,... says which is which");
    }
    const bool usable = hasLayout(true);
    for (size_t column = 0; column < m_columns.size(); ++column)
    {
        if (!Has(column) || m_found[column].match.factor != 0)
        {
            continue;
        }
        if (!usable || !inLayout(column) || IsChosen(column))
        {
            throw FileError(m_path,
                            m_headerLine,
                            "the unit of the column " + Quote(GetTitle(column)) +
                                " is not supported; use meters, decimal degrees, dB or dBm");
        }
        Ignore(column); // Such as a loss in percent, beside an RSSI
    }
}

std::invalid_argument
Table::Ambiguity(size_t first, size_t second) const
{
    return Ambiguity(first, m_found[first].index.value(), second, m_found[second].index.value());
}

std::invalid_argument
Table::Ambiguity(size_t column, size_t a, size_t rivalColumn, size_t b) const
{
    const bool twins = m_titles[a].GetText() == m_titles[b].GetText();
    const auto flag = [&](size_t meaning, size_t index) {
        return ShellWord("--columns=" + m_columns[meaning].names.front() + "=" +
                         (twins ? "#" + std::to_string(index + 1) : m_titles[index].GetText()));
    };
    return FileError(m_path,
                     m_headerLine,
                     "the columns " + Quote(m_titles[a].GetText()) + " and " +
                         Quote(m_titles[b].GetText()) + " mean the same but disagree; " +
                         (m_reading
                              ? "choose with " + flag(column, a) + " or " + flag(rivalColumn, b)
                              : "remove one"));
}

} // namespace ns3::orchard
