// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-input-context.h"

#include "ns3/orchard-row-scanner.h"
#include "ns3/orchard-text-file.h"
#include "ns3/orchard-title.h"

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
        if (match && match->rank != TitleMatch::DESCRIBED && match->factor == 1)
        {
            return column.names.front();
        }
        known.append(known.empty() ? "" : ", ").append(column.names.front());
    }
    throw std::invalid_argument("--columns: " + Quote(key) + " is none of " + known);
}

} // namespace

InputContext::InputContext(std::string columns, double rssiOffsetDb)
    : m_rssiOffsetDb(rssiOffsetDb)
{
    if (!(std::fabs(rssiOffsetDb) <= MAX_RSSI_OFFSET_DB))
    {
        throw std::invalid_argument("--rssiOffset must be from -300 to 300 dB");
    }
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

InputContext*
InputContext::For(const std::string& flag, InputContext* context)
{
    if (context)
    {
        context->m_flag = flag;
    }
    return context;
}

std::string
InputContext::KeyOf(const std::string& meaning) const
{
    return m_choices.count(m_flag + "." + meaning) > 0 ? m_flag + "." + meaning : meaning;
}

std::string
InputContext::GetChoice(const Column& column) const
{
    const auto choice = m_choices.find(KeyOf(column.names.front()));
    return choice == m_choices.end() ? "" : choice->second.title;
}

void
InputContext::MarkObeyed(const Column& column)
{
    const std::string key = KeyOf(column.names.front());
    Choice& choice = m_choices.at(key);
    if (choice.obeyed && choice.obeyedBy != m_flag && choice.title.substr(0, 1) == "#")
    {
        AddNote("Warning: " + key + "=" + choice.title + " was taken for both --" +
                choice.obeyedBy + " and --" + m_flag + ". For one alone, write " + m_flag + "." +
                key + "=" + choice.title + " in --columns.");
    }
    choice = {choice.title, m_flag, true};
}

std::string
InputContext::Advise(const std::vector<std::pair<std::string, std::string>>& choices) const
{
    auto all = m_choices;
    for (const auto& [meaning, title] : choices)
    {
        // The file is named if the choice would otherwise change how another is read.
        const auto general = all.find(meaning);
        const bool shared =
            (general != all.end() && general->second.obeyed) ||
            (m_flag != "samples" && title.substr(0, 1) == "#" && !IsListed(meaning, "tx,rx,rssi"));
        all[shared && !m_flag.empty() ? m_flag + "." + meaning : KeyOf(meaning)].title = title;
    }
    std::string list;
    for (const auto& [key, choice] : all)
    {
        const char* quote = choice.title.find(',') == std::string::npos ? "" : "\"";
        list.append(list.empty() ? "" : ",").append(quote).append(key).append("=");
        list.append(choice.title).append(quote);
    }
    return ShellWord("--columns=" + list);
}

double
InputContext::GetRssiOffsetDb() const
{
    return m_rssiOffsetDb;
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
