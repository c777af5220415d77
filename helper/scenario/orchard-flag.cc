// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-flag.h"

#include "ns3/orchard-csv-writer.h"

#include <boost/algorithm/string/join.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace ns3::orchard
{

namespace
{

[[noreturn]] void
Refuse(const std::string& name, const std::string& text, const std::string& wanted)
{
    throw std::invalid_argument("--" + name + "=" + text + ": expected " + wanted);
}

/** NaN if the text is not a number. */
double
ToNumber(const std::string& text)
{
    double value = NAN;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data() + (text[0] == '+'), end, value).ptr == end ? value : NAN;
}

double
ParseIn(const char* name,
        const std::string& text,
        double min,
        double max,
        const std::string& kind,
        bool whole = false)
{
    const double value = ToNumber(text);
    if (!(value >= min && value <= max) || (whole && value != std::floor(value)))
    {
        Refuse(name, text, kind + " from " + FormatNumber(min) + " to " + FormatNumber(max));
    }
    return value + 0; // Turns -0 into 0
}

bool
ParseSwitch(const char* name, const std::string& text, const char* wanted)
{
    const bool on = text.empty() || text == "true" || text == "True" || ToNumber(text) == 1;
    if (!on && text != "false" && text != "False" && ToNumber(text) != 0)
    {
        Refuse(name, text, wanted);
    }
    return on;
}

} // namespace

Flag
Flag::Sets(const std::string& attribute, const Words& spellings) const
{
    Flag flag = Implies([=, get = get](const Settings& s) {
        const std::string text = get(s);
        return Attributes{{attribute, spellings.count(text) > 0 ? spellings.at(text) : text}};
    });
    flag.mirror = attribute;
    flag.words = spellings;
    return flag;
}

Flag
Flag::Implies(std::function<Attributes(const Settings&)> values) const
{
    Flag flag = *this;
    flag.attributes = std::move(values);
    return flag;
}

Flag
Flag::Spells(const std::string& word, Member<Settings::Optional> member, double value) const
{
    Flag flag = *this;
    flag.set = [=, set = set](Settings& s, const std::string& text) {
        if (text == word)
        {
            s.*member = value;
            return;
        }
        set(s, text);
    };
    flag.get = [=, get = get](const Settings& s) { return s.*member == value ? word : get(s); };
    return flag;
}

Flag
Flag::Real(const char* name, Member<double> member, double min, double max, const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                s.*member = ParseIn(name, text, min, max, "a number");
            },
            [=](const Settings& s) { return FormatNumber(s.*member); }};
}

Flag
Flag::RealOr(const char* name,
             Member<Settings::Optional> member,
             const char* word,
             double min,
             double max,
             const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                (s.*member).reset();
                if (text != word)
                {
                    s.*member = ParseIn(name, text, min, max, word + std::string(" or a number"));
                }
            },
            [=](const Settings& s) { return s.*member ? FormatNumber(*(s.*member)) : word; }};
}

Flag
Flag::Whole(const char* name, Member<unsigned> member, unsigned min, unsigned max, const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                s.*member = ParseIn(name, text, min, max, "a whole number", true);
            },
            [=](const Settings& s) { return std::to_string(s.*member); }};
}

Flag
Flag::Whole(const char* name,
            Member<std::optional<unsigned>> member,
            unsigned min,
            unsigned max,
            const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                (s.*member).reset();
                if (text != "auto")
                {
                    s.*member = ParseIn(name, text, min, max, "auto or a whole number", true);
                }
            },
            [=](const Settings& s) { return s.*member ? std::to_string(*(s.*member)) : "auto"; }};
}

Flag
Flag::Choice(const char* name,
             Member<std::string> member,
             std::vector<std::string> choices,
             const char* help)
{
    const std::string list = boost::join(choices, ", ");
    return {name,
            help + (" (" + list + ")"),
            [=](Settings& s, const std::string& text) {
                if (std::find(choices.begin(), choices.end(), text) == choices.end())
                {
                    Refuse(name, text, "one of " + list);
                }
                s.*member = text;
            },
            [=](const Settings& s) { return s.*member; }};
}

Flag
Flag::Switch(const char* name, Member<bool> member, const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                s.*member = ParseSwitch(name, text, "true or false");
            },
            [=](const Settings& s) { return s.*member ? "true" : "false"; }};
}

Flag
Flag::Switch(const char* name, Member<std::optional<bool>> member, const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                (s.*member).reset();
                if (text != "auto")
                {
                    s.*member = ParseSwitch(name, text, "auto, true or false");
                }
            },
            [=](const Settings& s) {
                if (!(s.*member))
                {
                    return "auto";
                }
                return *(s.*member) ? "true" : "false";
            }};
}

Flag
Flag::Text(const char* name, Member<std::string> member, const char* help)
{
    return {name,
            help,
            [=](Settings& s, const std::string& text) {
                if (text.empty())
                {
                    Refuse(name, text, "a value");
                }
                s.*member = text;
            },
            [=](const Settings& s) { return s.*member; }};
}

} // namespace ns3::orchard
