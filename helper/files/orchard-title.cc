// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-title.h"

#include "ns3/orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

std::vector<std::string>
WordsOf(std::string text)
{
    for (const auto& [unit, asWord] : {std::pair{"dB", "Db"}, {"mW", "Mw"}})
    {
        for (size_t at = text.find(unit); at != std::string::npos; at = text.find(unit, at))
        {
            text.replace(at, 2, asWord); // One word, in spite of its capital
        }
    }
    const auto kind = [&text](size_t i) {
        const char c = text[i];
        return c >= 'a' && c <= 'z'   ? 'a'
               : c >= 'A' && c <= 'Z' ? 'A'
               : c >= '0' && c <= '9' ? '0'
                                      : ' ';
    };
    std::vector<std::string> words;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const char before = i > 0 ? kind(i - 1) : ' ';
        const bool continues = before == 'A' && kind(i) != '0'
                                   ? kind(i) == 'a' || kind(i + 1) != 'a'
                                   : before == kind(i);
        if (kind(i) != ' ')
        {
            (continues ? words.back() : words.emplace_back()) += Fold({&text[i], 1});
        }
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
Split(std::string_view text, char separator)
{
    std::vector<std::string_view> parts;
    for (size_t start = 0; start < text.size(); start += parts.back().size() + 1)
    {
        parts.push_back(text.substr(start, text.find(separator, start) - start));
    }
    return parts;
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
      m_folded(Fold(text)),
      m_words(WordsOf(m_text))
{
}

const std::string&
Title::GetText() const
{
    return m_text;
}

const std::vector<std::string>&
Title::GetWords() const
{
    return m_words;
}

bool
Title::Has(std::string_view phrase) const
{
    if (phrase.front() == '=')
    {
        return m_folded == phrase.substr(1);
    }
    const auto wanted = Split(phrase, ' ');
    return std::all_of(wanted.begin(), wanted.end(), [this](std::string_view word) {
        return std::any_of(m_words.begin(), m_words.end(), [word](const std::string& own) {
            return word.front() == '*' ? own.find(word.substr(1)) != std::string::npos
                                       : own == word;
        });
    });
}

bool
Title::HasAny(std::string_view phrases) const
{
    const auto list = Split(phrases, ',');
    return std::any_of(list.begin(), list.end(), [this](auto phrase) { return Has(phrase); });
}

bool
Title::Describes(const Column& column) const
{
    const auto belongs = [&column](const std::string& word) {
        return IsNumeral(word) || IsListed(word, column.phrases) ||
               IsListed(word, column.fillers) || UnitFactor(column.quantity, word);
    };
    return HasAny(column.phrases) &&
           (column.fillers.empty() || std::all_of(m_words.begin(), m_words.end(), belongs));
}

std::optional<double>
Title::GetFactor(Quantity quantity) const
{
    if (quantity == Quantity::TEXT)
    {
        return 1;
    }
    if (m_text.find('%') != std::string::npos)
    {
        return 0;
    }
    for (auto word = m_words.rbegin(); word != m_words.rend(); ++word)
    {
        const auto factor = UnitFactor(quantity, *word);
        if (factor && (*word != "in" || word == m_words.rbegin()))
        {
            return factor;
        }
    }
    const auto bracketed =
        WordsOf(m_text.substr(std::min(m_text.find_first_of("(["), m_text.size())));
    const auto neutral = [](const std::string& word) { return IsListed(word, words::NEUTRAL); };
    const bool plain = std::all_of(bracketed.begin(), bracketed.end(), neutral) &&
                       !(quantity == Quantity::DBM && HasAny(words::UNCALIBRATED));
    return plain ? std::optional(1.0) : std::nullopt;
}

std::optional<TitleMatch>
Title::Match(const Column& column) const
{
    if (std::all_of(m_words.begin(), m_words.end(), IsNumeral))
    {
        return std::nullopt;
    }
    const auto unlessVetoed = [&](size_t rank) -> std::optional<TitleMatch> {
        if (column.quantity != Quantity::TEXT &&
            (HasAny(column.vetoes) || HasAny(words::STATISTIC)))
        {
            return std::nullopt;
        }
        return TitleMatch{rank, GetFactor(column.quantity).value_or(0)};
    };
    const std::string beforeBracket = Fold(m_text.substr(0, m_text.find_first_of("([")));
    for (size_t rank = 0; rank < column.names.size(); ++rank)
    {
        const std::string name = Fold(column.names[rank]);
        if (m_folded == name)
        {
            return TitleMatch{rank, m_text.find('%') == std::string::npos ? 1.0 : 0.0};
        }
        if (m_folded.compare(0, name.size(), name) != 0)
        {
            continue;
        }
        const std::string unit = m_folded.substr(name.size());
        auto factor = UnitFactor(column.quantity, unit);
        if (!factor && unit.compare(0, 2, "in") == 0) // "Height in m"
        {
            factor = UnitFactor(column.quantity, unit.substr(2));
        }
        if (factor)
        {
            return TitleMatch{rank, *factor};
        }
        if (beforeBracket == name)
        {
            return unlessVetoed(rank);
        }
    }
    return Describes(column) ? unlessVetoed(TitleMatch::DESCRIBED) : std::nullopt;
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
