// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-text-file.h"
#include "orchard-title.h"
#include "orchard-vocabulary.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ns3::orchard
{

namespace
{

using namespace std::string_view_literals;

bool
IsDigit(char c)
{
    return c >= '0' && c <= '9';
}

/** With the typographic minus signs, spaces and apostrophes in ASCII, and no degree sign. */
std::string
Plain(std::string_view text)
{
    std::string plain(text);
    if (std::any_of(text.begin(), text.end(), [](unsigned char c) { return c > '~'; }))
    {
        for (const auto& [from, to] : {std::pair{"\u2212"sv, "-"},
                                       {"\u2010"sv, "-"},
                                       {"\u2011"sv, "-"},
                                       {"\u2013"sv, "-"},
                                       {"\u2014"sv, "-"},
                                       {"\u00A0"sv, " "},
                                       {"\u2009"sv, " "},
                                       {"\u202F"sv, " "},
                                       {"\u2019"sv, "'"},
                                       {"\u00B0"sv, "d"},
                                       {"\u00BA"sv, "d"}})
        {
            boost::replace_all(plain, from, to);
        }
    }
    return plain;
}

/** Whether the text is one to three digits, then groups of three that each follow the mark. */
bool
IsGrouped(std::string_view text, char mark)
{
    if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0')
    {
        return false;
    }
    for (size_t i = 0; i < text.size(); ++i)
    {
        if ((text.size() - i) % 4 == 0 ? text[i] != mark : !IsDigit(text[i]))
        {
            return false;
        }
    }
    return true;
}

std::optional<WrittenNumber>
ParseUnsigned(std::string digits)
{
    WrittenNumber number;
    size_t decimal = digits.find_last_of(".,");
    if (decimal != std::string::npos && digits.find(digits[decimal]) != decimal)
    {
        decimal = std::string::npos; // A repeated mark can only set thousands apart
    }
    if (decimal != std::string::npos)
    {
        number.decimalMark = digits[decimal];
        number.ambiguous = IsGrouped(digits, number.decimalMark);
    }
    const size_t group = digits.find_first_of("., '");
    std::string whole = digits.substr(0, decimal);
    if (group < decimal)
    {
        number.groupMark = digits[group];
        if (!IsGrouped(whole, number.groupMark))
        {
            return std::nullopt;
        }
        whole.erase(std::remove(whole.begin(), whole.end(), number.groupMark), whole.end());
    }
    digits = decimal == std::string::npos ? whole : whole + '.' + digits.substr(decimal + 1);

    const char* end = digits.data() + digits.size();
    const auto result = std::from_chars(digits.data(), end, number.value);
    const bool valid = result.ec == std::errc() && result.ptr == end && digits.front() != '-';
    return valid && std::isfinite(number.value) ? std::optional(number) : std::nullopt;
}

/** What the words after a number multiply it by; 0 if they make no sense. */
double
SuffixFactor(std::string_view suffix, Quantity quantity, bool negative)
{
    const auto isPlain = [](unsigned char c) { return c == ' ' || std::isalpha(c); };
    if (!std::all_of(suffix.begin(), suffix.end(), isPlain))
    {
        return 0;
    }
    const std::string unit = Fold(suffix);
    if (quantity == Quantity::LATITUDE || quantity == Quantity::LONGITUDE)
    {
        const auto hemispheres = quantity == Quantity::LATITUDE ? "ns"sv : "ew"sv;
        const std::string side = unit.substr(unit.front() == 'd' ? 1 : 0);
        if (side.empty())
        {
            return 1;
        }
        if (side.size() == 1)
        {
            if (negative || hemispheres.find(side) == std::string_view::npos)
            {
                return 0;
            }
            return side[0] == hemispheres[0] ? 1 : -1;
        }
    }
    return UnitFactor(quantity, unit).value_or(0);
}

} // namespace

std::optional<double>
UnitFactor(Quantity quantity, const std::string& unit)
{
    for (const Unit& known : KNOWN_UNITS)
    {
        if (known.quantity == quantity && IsListed(unit, known.words))
        {
            return known.factor;
        }
    }
    return std::nullopt;
}

std::optional<WrittenNumber>
ParseNumber(std::string_view text, Quantity quantity)
{
    // A long log is nearly all plain numbers, which need none of the copies below.
    WrittenNumber simple;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, simple.value, std::chars_format::fixed);
    if (result.ec == std::errc() && result.ptr == end && IsDigit(text.back()))
    {
        simple.decimalMark = text.find('.') == std::string_view::npos ? '\0' : '.';
        simple.ambiguous = IsGrouped(text.substr(text.front() == '-' ? 1 : 0), '.');
        return simple;
    }
    const std::string plain = Plain(Trim(text));
    const size_t last = plain.find_last_of("0123456789.");
    if (last == std::string::npos)
    {
        return std::nullopt;
    }
    const bool negative = plain.front() == '-';
    const size_t first = negative || plain.front() == '+' ? 1 : 0;
    auto number = ParseUnsigned(plain.substr(first, last + 1 - first));
    const auto suffix = Trim(std::string_view(plain).substr(last + 1));
    const std::string_view unit = suffix == "%" ? "percent" : suffix;
    const double factor = suffix.empty() ? 1 : SuffixFactor(unit, quantity, negative);
    if (!number || factor == 0)
    {
        return std::nullopt;
    }
    number->hasUnit = !suffix.empty();
    number->value *= negative ? -factor : factor;
    return number;
}

bool
MeansNoReading(std::string_view cell)
{
    const std::string word = Fold(cell);
    if (!word.empty())
    {
        return !IsDigit(word.front()) && IsListed(word, words::NO_READING);
    }
    const std::string plain = Plain(cell); // Letters and digits of other scripts are no dash
    return std::all_of(plain.begin(), plain.end(), [](unsigned char c) { return c < 0x80; });
}

} // namespace ns3::orchard
