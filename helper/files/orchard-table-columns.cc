// SPDX-License-Identifier: GPL-2.0-only

// The part of Table that decides which column is which.

#include "ns3/orchard-foreign-formats.h"
#include "ns3/orchard-table.h"
#include "ns3/orchard-text-file.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

namespace
{

/** So many rows, evenly spread, show what a column holds. */
constexpr size_t JUDGED_ROWS = 2000;

} // namespace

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
        const double value = !number ? NAN
                                     : number->value * (number->hasUnit ? 1 : found.match.factor) +
                                           GetOffset(column);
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
        throw Missing("a column each for", layouts, m_headerLine, "");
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
                                " is not supported; use meters, decimal degrees, dB or dBm" +
                                (m_columns[column].names.front() == "rssi"
                                     ? ". " + AdviseOnRssi(GetTitle(column))
                                     : ""));
        }
        Ignore(column); // Such as a loss in percent, beside an RSSI
    }
}

} // namespace ns3::orchard
