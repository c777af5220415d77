// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-input-context.h"

#include "orchard-row-scanner.h"
#include "orchard-text-file.h"
#include "orchard-title.h"

#include <cmath>

namespace ns3::orchard
{

namespace
{

constexpr std::string_view TABLE_FLAGS = "nodes,links,samples,field,spots";
/** An unsigned byte is 256 too high. */
constexpr double MAX_RSSI_OFFSET_DB = 300;

std::string
MeaningOf(std::string_view key)
{
    if (const size_t dot = key.find('.');
        dot != std::string_view::npos && IsListed(key.substr(0, dot), TABLE_FLAGS))
    {
        return std::string(key.substr(0, dot + 1)) + MeaningOf(key.substr(dot + 1));
    }
    std::string known;
    for (const Column& column : KnownColumns())
    {
        const auto match = Title(key).Match(column);
        if (match && match->named && match->factor == 1)
        {
            return column.name;
        }
        known.append(known.empty() ? "" : ", ").append(column.name);
    }
    throw std::invalid_argument("--columns: " + Quote(key) + " is none of " + known);
}

} // namespace

InputContext::InputContext(std::string columns, double rssiOffsetDb)
    : m_rssiOffsetDb(rssiOffsetDb)
{
    Require(std::fabs(rssiOffsetDb) <= MAX_RSSI_OFFSET_DB,
            "--rssiOffset must be from -300 to 300 dB");
    std::vector<std::string_view> items;
    Require(columns.empty() || RowScanner(columns, ',').Next(items),
            "--columns: a quote is not closed");
    for (std::string_view item : items)
    {
        const size_t equals = item.find('=');
        const std::string title(Trim(item.substr(equals + 1)));
        Require(equals != std::string_view::npos && !title.empty(),
                "--columns: expected MEANING=NAME, as in rssi=level, not " + Quote(item));
        const std::string meaning = MeaningOf(Trim(item.substr(0, equals)));
        Require(m_choices.emplace(meaning, Choice{title}).second,
                "--columns: " + meaning + " is given twice");
    }
}

std::string
InputContext::KeyOf(const std::string& flag, const std::string& column) const
{
    const std::string own = flag + "." + column;
    return m_choices.count(own) > 0 ? own : column;
}

std::string
InputContext::GetChoice(const std::string& flag, const std::string& column) const
{
    const auto choice = m_choices.find(KeyOf(flag, column));
    return choice == m_choices.end() ? "" : choice->second.title;
}

void
InputContext::MarkObeyed(const std::string& flag, const std::string& column)
{
    const std::string key = KeyOf(flag, column);
    auto& [title, obeyedBy] = m_choices.at(key);
    if (!obeyedBy.empty() && obeyedBy != flag && title.front() == '#')
    {
        AddNote("Warning: " + key + "=" + title + " was taken for both --" + obeyedBy + " and --" +
                flag + ". For one alone, write " + flag + "." + key + "=" + title +
                " in --columns.");
    }
    obeyedBy = flag;
}

void
InputContext::AddNote(const std::string& line)
{
    m_notes.push_back(line);
}

const std::vector<std::string>&
InputContext::Finish() const
{
    for (const auto& [meaning, choice] : m_choices)
    {
        Require(!choice.obeyedBy.empty(),
                "--columns: no table that is read for " + meaning + " has a column " +
                    Quote(choice.title) + " that can be used");
    }
    return m_notes;
}

} // namespace ns3::orchard
