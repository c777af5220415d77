// SPDX-License-Identifier: GPL-2.0-only

// The part of Table that tells the user what was read, or what to do about a header.

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-foreign-formats.h"
#include "ns3/orchard-table.h"
#include "ns3/orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t MAX_LISTED_TITLES = 10;

void
AppendItem(std::string& list, const char* opening, const std::string& item)
{
    list.append(list.empty() ? opening : ", ").append(item);
}

} // namespace

std::string
Table::Advise(size_t column, size_t index) const
{
    const std::string& title = m_titles[index].GetText();
    const bool unique = std::count(m_header.begin(), m_header.end(), title) == 1 &&
                        title.find('"') == std::string::npos;
    return (m_context ? *m_context : InputContext())
        .Advise(
            {{m_columns[column].names.front(), unique ? title : "#" + std::to_string(index + 1)}});
}

std::string
Table::Advise(size_t column) const
{
    return Advise(column, m_found[column].index.value());
}

std::invalid_argument
Table::Missing(const std::string& what,
               const Layouts& layouts,
               size_t line,
               std::string_view text) const
{
    std::string cause;
    bool wantsRssi = false;
    for (const auto& layout : layouts)
    {
        cause += cause.empty() ? "expected " + what + " '" : " or '";
        for (size_t column : layout)
        {
            cause += m_columns[column].names.front() + (column == layout.back() ? "'" : ",");
            wantsRssi |= m_columns[column].names.front() == "rssi";
        }
    }
    cause += text.empty() ? "" : ", but found " + Quote(text);
    if (wantsRssi && Title(text).HasAny(words::QUALITY) && !Title(text).HasAny("*rssi,rss,dbm"))
    {
        return FileError(m_path, line, cause + ". " + AdviseOnRssi(text));
    }
    const auto byPosition = [this](size_t column) {
        return m_context && m_context->GetChoice(m_columns[column]).substr(0, 1) == "#";
    };
    if (std::any_of(layouts.begin(), layouts.end(), [&](const auto& layout) {
            return std::all_of(layout.begin(), layout.end(), byPosition);
        }))
    {
        return FileError(m_path, line, cause + "; nor has a row numbers where --columns puts them");
    }
    std::vector<std::pair<std::string, std::string>> positions;
    for (size_t column : layouts.front())
    {
        positions.emplace_back(m_columns[column].names.front(),
                               "#" + std::to_string(positions.size() + 1));
    }
    return FileError(m_path,
                     line,
                     !m_context ? cause
                                : cause +
                                      "; --columns=MEANING=NAME,... says which is which. Without a "
                                      "header, give their positions, as in " +
                                      m_context->Advise(positions));
}

std::invalid_argument
Table::Ambiguity(size_t first, size_t second) const
{
    return Ambiguity(first, m_found[first].index.value(), second, m_found[second].index.value());
}

std::invalid_argument
Table::Ambiguity(size_t column, size_t a, size_t rivalColumn, size_t b) const
{
    return FileError(m_path,
                     m_headerLine,
                     "the columns " + Quote(m_titles[a].GetText()) + " and " +
                         Quote(m_titles[b].GetText()) + " mean the same but disagree; " +
                         (m_context
                              ? "choose with " + Advise(column, a) + " or " + Advise(rivalColumn, b)
                              : "remove one"));
}

void
Table::Warn(const std::string& text) const
{
    if (m_context)
    {
        m_context->AddNote("Warning: " + m_path + ": " + text);
    }
}

void
Table::WarnOfUnread(size_t index) const
{
    const Title& title = m_titles[index];
    for (const VitalQuantity& vital : VitalQuantities())
    {
        const bool known = !vital.column.empty();
        if (!title.HasAny(vital.phrases) || m_whyIgnored.count(index) > 0 ||
            (known && m_context->GetChoice(KnownColumn(vital.column)) == "none"))
        {
            continue;
        }
        std::string advice;
        for (size_t column = 0; column < m_columns.size(); ++column)
        {
            const Column& wanted = m_columns[column];
            if (wanted.names.front() == vital.column)
            {
                advice =
                    " If it is " + std::string(vital.meaning) + ", " +
                    (title.GetFactor(wanted.quantity) == 0 ? "but in another unit, convert it."
                                                           : Advise(column, index) + " reads it.");
            }
        }
        Warn(Quote(title.GetText()) + " looks like " + std::string(vital.description) +
             ", but was not read." + (known ? advice : " " + std::string(vital.meaning)));
    }
}

void
Table::Report() const
{
    if (!m_context)
    {
        return;
    }
    std::string taken;
    std::vector<bool> unread(m_titles.size(), true);
    for (size_t column = 0; column < m_columns.size(); ++column)
    {
        const std::string& name = m_columns[column].names.front();
        if (IsChosen(column) || m_context->GetChoice(m_columns[column]) == "none")
        {
            m_context->MarkObeyed(m_columns[column]);
        }
        if (const auto index = m_found[column].index)
        {
            unread[*index] = false;
            const std::string& title = GetTitle(column);
            const double offset = GetOffset(column);
            AppendItem(
                taken,
                ": ",
                (title == name ? name : name + " from " + (m_matrix ? title : Quote(title))) +
                    (offset == 0 ? "" : " with an offset of " + FormatNumber(offset) + " dB"));
        }
    }

    std::string ignored;
    size_t count = 0;
    for (size_t i = 0; i < m_titles.size(); ++i)
    {
        if (unread[i] && ++count <= MAX_LISTED_TITLES)
        {
            const auto why = m_whyIgnored.find(i);
            AppendItem(ignored,
                       " Ignored: ",
                       Quote(m_titles[i].GetText()) +
                           (why == m_whyIgnored.end() ? "" : why->second));
        }
    }
    if (count > MAX_LISTED_TITLES)
    {
        ignored += " and " + std::to_string(count - MAX_LISTED_TITLES) + " more";
    }

    const std::string unit = m_matrix ? "cell" : "row";
    std::string skipped;
    size_t lost = 0;
    for (const auto& [why, rows] : m_skipped)
    {
        AppendItem(skipped,
                   " Skipped: ",
                   Counted(rows.count, unit) + " " + std::string(why) +
                       (rows.count > 1 ? " (first on line " : " (line ") +
                       std::to_string(rows.firstLine) + ")");
        lost += rows.lost;
    }
    m_context->AddNote("Read " + Counted(Size() - m_skippedRows, unit) + " of " + m_path + taken +
                       "." + ignored + (ignored.empty() ? "" : ".") + skipped +
                       (skipped.empty() ? "" : "."));
    if (lost > 1)
    {
        Warn(std::to_string(lost) + " of " + Counted(Size() - m_skippedRows + lost, unit) +
             " have no usable measurement and were dropped. If those are the strongest or the "
             "weakest, the rest are biased.");
    }
    for (size_t i = 0; i < m_titles.size(); ++i)
    {
        if (unread[i])
        {
            WarnOfUnread(i);
        }
    }
}

} // namespace ns3::orchard
