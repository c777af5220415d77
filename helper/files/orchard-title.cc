// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-title.h"

#include "orchard-text-file.h"

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** Whether a letter or digit belongs to the word of the character before it. */
bool
ContinuesWord(unsigned char before, unsigned char c, unsigned char after)
{
    if (std::isupper(c)) // In "RSSIOffset", the O starts a word
    {
        return std::isupper(before) && !std::islower(after);
    }
    return std::isdigit(c) ? std::isdigit(before) : std::isalpha(before);
}

/** With words in place of the signs for units. */
std::string
SpellUnits(std::string text)
{
    boost::replace_all(text, "%", " percent ");
    boost::replace_all(text, "\u00B0", " deg ");
    boost::replace_all(text, "(')", "(ft)");
    return text;
}

std::vector<std::string>
WordsOf(std::string text)
{
    text = SpellUnits(text);
    // Each of these is one word, in spite of its capital.
    boost::replace_all(text, "dB", "Db");
    boost::replace_all(text, "mW", "Mw");
    std::vector<std::string> words;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const std::string letter = Fold({&text[i], 1});
        if (letter.empty())
        {
            continue;
        }
        if (i == 0 || !ContinuesWord(text[i - 1], text[i], text[i + 1]))
        {
            words.emplace_back();
        }
        words.back() += letter;
    }
    return words;
}

bool
IsNumeral(const std::string& word)
{
    return word.front() <= '9';
}

} // namespace

std::vector<std::string_view>
Split(std::string_view list)
{
    std::vector<std::string_view> items;
    for (size_t start = 0; start < list.size(); start += items.back().size() + 1)
    {
        items.push_back(list.substr(start, list.find(',', start) - start));
    }
    return items;
}

bool
IsListed(std::string_view word, std::string_view list)
{
    for (size_t at = list.find(word); !word.empty() && at != std::string_view::npos;
         at = list.find(word, at + 1))
    {
        const size_t end = at + word.size();
        if ((at == 0 || list[at - 1] == ',') && (end == list.size() || list[end] == ','))
        {
            return true;
        }
    }
    return false;
}

Title::Title(std::string_view text)
    : m_text(text),
      m_folded(Fold(SpellUnits(m_text))),
      m_words(WordsOf(m_text))
{
}

bool
Title::HasWord(std::string_view list) const
{
    return std::any_of(m_words.begin(), m_words.end(), [list](const std::string& word) {
        return IsListed(word, list);
    });
}

bool
Title::Holds(std::string_view list) const
{
    const auto words = Split(list);
    const auto isPart = [this](std::string_view word) {
        return m_folded == word || (word.size() >= 4 && m_folded.find(word) != std::string::npos);
    };
    return HasWord(list) || std::any_of(words.begin(), words.end(), isPart);
}

std::optional<double>
Title::AsUnit(Quantity quantity) const
{
    return UnitFactor(quantity, m_folded);
}

std::optional<double>
Title::FindUnit(Quantity quantity) const
{
    for (auto word = m_words.rbegin(); word != m_words.rend(); ++word)
    {
        const auto factor = UnitFactor(quantity, *word);
        if (factor && (*word != "in" || word == m_words.rbegin()))
        {
            return factor;
        }
    }
    return HasWord("percent") ? std::optional(0.0) : std::nullopt;
}

std::optional<double>
Title::GetFactor(Quantity quantity) const
{
    if (quantity == Quantity::TEXT)
    {
        return 1;
    }
    if (const auto factor = FindUnit(quantity))
    {
        return factor;
    }
    const auto bracketed =
        WordsOf(m_text.substr(std::min(m_text.find_first_of("(["), m_text.size())));
    const auto neutral = [](const std::string& word) {
        return IsListed(word, words::NEUTRAL) || IsListed(word, "tx,rx");
    };
    return std::all_of(bracketed.begin(), bracketed.end(), neutral) ? std::optional(1.0)
                                                                    : std::nullopt;
}

std::optional<double>
Title::ReadAs(std::string_view name, Quantity quantity) const
{
    if (m_folded.find(name) == std::string::npos)
    {
        return std::nullopt;
    }
    const auto isSpare = [quantity](const std::string& word) {
        return IsListed(word, words::NEUTRAL) || UnitFactor(quantity, word);
    };
    for (auto first = m_words.begin(); first != m_words.end(); ++first)
    {
        std::string joined;
        for (auto last = first; last != m_words.end() && joined.size() < name.size(); ++last)
        {
            joined += *last;
            if (joined.rfind(name, 0) != 0 || !std::all_of(last + 1, m_words.end(), isSpare))
            {
                continue;
            }
            if (joined == name)
            {
                return GetFactor(quantity).value_or(0);
            }
            return UnitFactor(quantity, joined.substr(name.size())); // As in "heightft"
        }
        if (!isSpare(*first))
        {
            break;
        }
    }
    return std::nullopt;
}

std::optional<TitleMatch>
Title::Match(const Column& column) const
{
    if (std::all_of(m_words.begin(), m_words.end(), IsNumeral))
    {
        return std::nullopt;
    }
    const std::string list = Fold(column.name) + "," + column.synonyms;
    const auto names = Split(list);
    for (size_t i = 0; i < names.size(); ++i)
    {
        if (const auto factor = ReadAs(names[i], column.quantity))
        {
            // An id is the better one for having no further words. Two numbers are rivals.
            const bool lesser = column.quantity == Quantity::TEXT && m_folded != names[i];
            const size_t rank = 2 * i + (lesser ? 1 : 0);
            return TitleMatch{true, column.ranked ? rank : 0, *factor};
        }
    }
    // A Shapefile cuts a name after ten letters.
    const auto isCut = [this](std::string_view name) { return boost::starts_with(name, m_folded); };
    if (m_text.size() == 10 && m_folded.size() >= 9 &&
        std::any_of(names.begin(), names.end(), isCut))
    {
        return TitleMatch{true, 2 * names.size()};
    }
    const bool plain = column.quantity == Quantity::TEXT || !HasWord(words::NOT_PLAIN);
    const bool uncalibrated =
        column.quantity == Quantity::DBM && HasWord(words::UNCALIBRATED) && !HasWord("dbm");
    if (Holds(column.words) && plain && !uncalibrated)
    {
        return TitleMatch{false, 0, GetFactor(column.quantity).value_or(0)};
    }
    return std::nullopt;
}

bool
Title::IsSummary() const
{
    bool labels = false;
    for (const std::string& word : m_words)
    {
        const bool summary = IsListed(word, words::SUMMARY) || IsListed(word, words::WEAK_SUMMARY);
        // "Mean at 10 m" is a label, but "max1" is an id.
        if (!summary && !IsListed(word, words::SUMMARY_FILLER) &&
            !(IsNumeral(word) && m_text.find(' ') != std::string::npos))
        {
            return false;
        }
        labels |= summary;
    }
    return labels;
}

} // namespace ns3::orchard
