// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file How each kind of flag is read and printed. */

#include "orchard-flag.h"

#include "ns3/orchard-csv-writer.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ns3::orchard
{

inline void
RequireValue(bool valid, const std::string& name, const std::string& text, const std::string& kind)
{
    Require(valid, "--" + name + "=" + text + ": expected " + kind);
}

/** NaN if the text is not a number. */
inline double
ToNumber(const std::string& text)
{
    double value = NAN;
    const char* start = text[0] == '+' ? text.data() + 1 : text.data();
    const char* end = text.data() + text.size();
    return std::from_chars(start, end, value).ptr == end ? value : NAN;
}

/** Binds a flag to its member. `parse` gets the text, and the word that it could also have been. */
template <typename Value, typename Parse, typename Print>
Flag
Bind(const char* name, Value Settings::*member, const char* /* word */, Parse parse, Print print)
{
    const auto set = [=](Settings& s, const std::string& text) { s.*member = parse(text, ""); };
    return {name, "", set, [=](const Settings& s) { return print(s.*member); }};
}

/** For an optional member, the word stands for nothing. */
template <typename Value, typename Parse, typename Print>
Flag
Bind(const char* name,
     std::optional<Value> Settings::*member,
     const char* word,
     Parse parse,
     Print print)
{
    const auto set = [=](Settings& s, const std::string& text) {
        s.*member = text == word ? std::nullopt : std::optional<Value>(parse(text, word));
    };
    return {name, "", set, [=](const Settings& s) {
                return s.*member ? print(*(s.*member)) : word;
            }};
}

/** An unsigned member takes whole numbers, also as 12.0, which is how SEM passes them. */
template <typename Value>
Flag
NumberFlag(const char* name,
           Value Settings::*member,
           double min,
           double max,
           const char* word = "auto")
{
    constexpr bool WHOLE =
        std::is_same_v<Value, unsigned> || std::is_same_v<Value, std::optional<unsigned>>;
    const auto parse = [=](const std::string& text, const std::string& other) {
        std::string kind = other.empty() ? "" : other + " or ";
        kind += WHOLE ? "a whole number" : "a number";
        kind += " from " + FormatNumber(min) + " to " + FormatNumber(max);
        const double value = ToNumber(text);
        const bool fraction = WHOLE && value != std::floor(value);
        RequireValue(value >= min && value <= max && !fraction, name, text, kind);
        return value == 0 ? 0 : value; // Never -0
    };
    return Bind(name, member, word, parse, [](double value) { return FormatNumber(value); });
}

template <typename Value>
Flag
SwitchFlag(const char* name, Value Settings::*member)
{
    const auto parse = [=](const std::string& text, const std::string& other) {
        const bool on = text.empty() || text == "true" || text == "True" || ToNumber(text) == 1;
        const bool off = text == "false" || text == "False" || ToNumber(text) == 0;
        const std::string start = other.empty() ? "" : other + ", ";
        RequireValue(on || off, name, text, start + "true or false");
        return on;
    };
    return Bind(name, member, "auto", parse, [](bool on) { return on ? "true" : "false"; });
}

/** Any text but the empty one, or else one of some choices. */
inline Flag
TextFlag(const char* name,
         std::string Settings::*member,
         const std::vector<std::string>& choices = {})
{
    const std::string list = boost::join(choices, ", ");
    const auto parse = [=](const std::string& text, const std::string& /* other */) {
        const bool listed = std::count(choices.begin(), choices.end(), text) > 0;
        RequireValue(choices.empty() || listed, name, text, "one of " + list);
        RequireValue(!text.empty(), name, text, "a value");
        return text;
    };
    Flag flag = Bind(name, member, "", parse, [](const std::string& text) { return text; });
    flag.help = choices.empty() ? "" : " (" + list + ")";
    return flag;
}

} // namespace ns3::orchard
