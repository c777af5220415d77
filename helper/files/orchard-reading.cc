// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-reading.h"

#include "orchard-row-scanner.h"
#include "orchard-text-file.h"
#include "orchard-title.h"

namespace ns3::orchard
{

namespace
{

std::string
MeaningOf(std::string_view key)
{
    std::string known;
    for (const Column& column : KnownColumns())
    {
        const auto match = Title(key).Match(column);
        if (match && match->rank != TitleMatch::DESCRIBED && match->factor == 1)
        {
            return column.names.front();
        }
        known.append(known.empty() ? "" : ", ").append(column.names.front());
    }
    throw std::invalid_argument("--columns: " + Quote(key) + " is none of " + known);
}

} // namespace

Reading::Reading(std::string columns)
{
    std::vector<std::string_view> items;
    if (!columns.empty() && !RowScanner(columns, ',').Next(items))
    {
        throw std::invalid_argument("--columns: a quote is not closed");
    }
    for (std::string_view item : items)
    {
        const size_t equals = item.find('=');
        if (equals == std::string_view::npos || equals + 1 == item.size())
        {
            throw std::invalid_argument("--columns: expected MEANING=NAME, as in rssi=level, not " +
                                        Quote(item));
        }
        const std::string meaning = MeaningOf(Trim(item.substr(0, equals)));
        if (!m_choices.emplace(meaning, Choice{std::string(Trim(item.substr(equals + 1)))}).second)
        {
            throw std::invalid_argument("--columns: " + meaning + " is given twice");
        }
    }
}

std::string
Reading::GetChoice(const Column& column) const
{
    const auto choice = m_choices.find(column.names.front());
    return choice == m_choices.end() ? "" : choice->second.title;
}

void
Reading::MarkObeyed(const Column& column)
{
    m_choices.at(column.names.front()).obeyed = true;
}

void
Reading::AddNote(const std::string& line)
{
    m_notes.push_back(line);
}

const std::vector<std::string>&
Reading::Finish() const
{
    for (const auto& [meaning, choice] : m_choices)
    {
        if (!choice.obeyed)
        {
            throw std::invalid_argument("--columns: no table that is read for " + meaning +
                                        " has a column " + Quote(choice.title) +
                                        " that can be used");
        }
    }
    return m_notes;
}

} // namespace ns3::orchard
