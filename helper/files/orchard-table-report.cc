// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of Table that tells the user what was read, or what to do about a header. */

#include "orchard-table.h"
#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <boost/algorithm/string.hpp>

#include <algorithm>

namespace ns3::orchard
{

std::string
Table::Advise(size_t column, size_t index) const
{
    return "--columns=" + m_format.flag + "." + m_format.columns[column].name + "=#" +
           std::to_string(index + 1);
}

std::string
Table::Advise(size_t column) const
{
    return Advise(column, m_found[column].value().index);
}

std::invalid_argument
Table::Missing(size_t line, std::string_view text) const
{
    // The first layouts are the usual ones.
    std::vector<std::string> layouts;
    for (size_t i = 0; i < std::min<size_t>(m_format.layouts.size(), 3); ++i)
    {
        const std::vector<size_t>& layout = m_format.layouts[i];
        std::vector<std::string> names(layout.size());
        std::transform(layout.begin(), layout.end(), names.begin(), [this](size_t column) {
            return m_format.columns[column].name;
        });
        layouts.push_back(Quote(boost::join(names, ",")));
    }
    const std::string needed = "the columns " + boost::join(layouts, " or ");
    if (Trim(m_text).find_first_of("<{") == 0 ||
        Trim(m_text.substr(m_text.find('[') + 1, 99)).substr(0, 1) == "{")
    {
        return FileError(m_path,
                         "XML or JSON, and not a table. What is needed is a table with " + needed +
                             ". The orchard command converts a GIS file");
    }
    std::vector<std::string> titles;
    boost::split(titles, text, boost::is_any_of(",;\t|"));
    const auto isReading = [](const std::string& title) {
        return Title(title).Match(KnownColumn("rssi")).has_value();
    };
    if (std::count_if(titles.begin(), titles.end(), isReading) > 2)
    {
        return FileError(m_path,
                         line,
                         "a column of RSSI for each node. What is needed is a table with a row for "
                         "each reading, and " +
                             needed);
    }
    std::string cause = "expected a header with " + needed + ", but found " + Quote(text, 300);
    cause +=
        "; --columns=MEANING=NAME,... says which is which, by title or as #1 for the first column";
    if (Title(text).Holds("lqi"))
    {
        cause += ". LQI is a link quality on a scale of its own, and no substitute for the RSSI";
    }
    return FileError(m_path, line, cause);
}

std::invalid_argument
Table::Ambiguity(size_t first, size_t second) const
{
    return Ambiguity(first, m_found[first].value().index, second, m_found[second].value().index);
}

std::invalid_argument
Table::Ambiguity(size_t column, size_t a, size_t rivalColumn, size_t b) const
{
    return FileError(m_path,
                     m_headerLine,
                     "the columns " + Quote(m_titles[a]) + " and " + Quote(m_titles[b]) +
                         " mean the same; remove one, or choose with " + Advise(column, a) +
                         " or " + Advise(rivalColumn, b));
}

void
Table::Warn(const std::string& text) const
{
    m_context.AddNote("Warning: " + m_path + ": " + text);
}

bool
Table::IsRead(size_t index) const
{
    return std::any_of(m_found.begin(), m_found.end(), [index](const auto& found) {
        return found && found->index == index;
    });
}

bool
Table::Lacks(std::string_view names) const
{
    bool wanted = false;
    for (size_t column = 0; column < m_format.columns.size(); ++column)
    {
        const bool listed = IsListed(m_format.columns[column].name, names);
        if (listed && Has(column))
        {
            return false;
        }
        wanted |= listed;
    }
    return wanted;
}

void
Table::WarnOfUnread(size_t index) const
{
    const Title title(m_titles[index]);
    for (const VitalQuantity& vital : VITAL_QUANTITIES)
    {
        const bool alike =
            title.Holds(vital.words) || IsListed(Fold(title.GetText()), vital.titles);
        if (!alike || (!vital.sources.empty() && !Lacks(vital.sources)) ||
            m_context.GetChoice(m_format.flag, std::string(vital.column)) == "none")
        {
            continue;
        }
        std::string text = Quote(title.GetText()) + " looks like " +
                           std::string(vital.description) + ", but was not read.";
        if (vital.column.empty())
        {
            text.append(" ").append(vital.meaning);
        }
        for (size_t column = 0; column < m_format.columns.size(); ++column)
        {
            if (const Column& wanted = m_format.columns[column]; wanted.name == vital.column)
            {
                text.append(" If it is ").append(vital.meaning).append(", ");
                text += title.GetFactor(wanted.quantity) == 0
                            ? "but in another unit, convert it."
                            : Advise(column, index) + " reads it.";
            }
        }
        Warn(text);
    }
}

std::string
Table::DescribeIgnored() const
{
    constexpr size_t MOST_LISTED = 10;
    std::vector<std::string> titles;
    for (size_t i = 0; i < m_titles.size(); ++i)
    {
        if (!IsRead(i))
        {
            const auto why = m_whyIgnored.find(i);
            titles.push_back(Quote(m_titles[i]) + (why == m_whyIgnored.end() ? "" : why->second));
        }
    }
    std::string end = ".";
    if (titles.size() > MOST_LISTED)
    {
        end = " and " + std::to_string(titles.size() - MOST_LISTED) + " more.";
        titles.resize(MOST_LISTED);
    }
    return titles.empty() ? "" : " Ignored: " + boost::join(titles, ", ") + end;
}

void
Table::Report() const
{
    std::vector<std::string> taken;
    for (size_t column = 0; column < m_found.size(); ++column)
    {
        const std::string& name = m_format.columns[column].name;
        if (IsChosen(column) || m_context.GetChoice(m_format.flag, name) == "none")
        {
            m_context.MarkObeyed(m_format.flag, name);
        }
        if (!Has(column))
        {
            continue;
        }
        std::string& item = taken.emplace_back(name);
        if (const std::string& title = GetTitle(column); title != name)
        {
            item += " from " + (m_matrix ? title : Quote(title));
        }
        if (const double offset = GetOffset(column); offset != 0)
        {
            item += " with an offset of " + FormatNumber(offset) + " dB";
        }
    }

    const std::string unit = m_matrix ? "cell" : "row";
    std::vector<std::string> skipped;
    size_t lost = 0;
    for (const auto& [why, rows] : m_skipped)
    {
        const char* place = rows.count > 1 ? " (first on line " : " (line ";
        skipped.push_back(Counted(rows.count, unit) + " " + std::string(why) + place +
                          std::to_string(rows.firstLine) + ")");
        lost += rows.lost;
    }
    const size_t read = Size() - m_skippedRows;
    m_context.AddNote("Read " + Counted(read, unit) + " of " + m_path + ": " +
                      boost::join(taken, ", ") + "." + DescribeIgnored() +
                      (skipped.empty() ? "" : " Skipped: " + boost::join(skipped, ", ") + "."));
    if (lost > 1)
    {
        Warn(std::to_string(lost) + " of " + Counted(read + lost, unit) +
             " have no usable measurement and were dropped. If those are the strongest or the "
             "weakest, the rest are biased.");
    }
    for (size_t i = 0; i < m_titles.size(); ++i)
    {
        if (!IsRead(i) && m_whyIgnored.count(i) == 0)
        {
            WarnOfUnread(i);
        }
    }
}

} // namespace ns3::orchard
