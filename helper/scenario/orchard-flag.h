// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../files/orchard-text-file.h"

#include "ns3/orchard-flags.h"

#include <functional>
#include <map>
#include <vector>

namespace ns3::orchard
{

/** One member of Settings as text: how the command line sets it, and how it is printed. */
struct Flag
{
    template <typename Value>
    using Member = Value Settings::*;

    std::string name;
    std::string help; //!< One line, naming no other flag: SEM parses it
    /** @throws std::invalid_argument naming the flag and what it takes */
    std::function<void(Settings&, const std::string&)> set;
    std::function<std::string(const Settings&)> get;

    /** Values as text, by full name. An empty one is not set, but the flag rules it out. */
    using Attributes = std::map<std::string, std::string>;
    /** Pairs of a flag's word and the attribute's text for it. */
    using Words = std::map<std::string, std::string>;

    /** What the flag sets, if it is given. Null for a flag that stands for no attribute. */
    std::function<Attributes(const Settings&)> attributes{};
    /** If the flag is not given, the attribute whose chosen default is its value; a time in ms. */
    std::string mirror{};
    Words words{};

    /** Puts a text before what the kind of flag says of itself. */
    Flag& Help(const std::string& text)
    {
        help.insert(0, text);
        return *this;
    }

    /** Makes the flag stand for one attribute, by its full name. */
    Flag& Sets(const std::string& attribute, const Words& spellings = {})
    {
        mirror = attribute;
        words = spellings;
        return Implies([=, get = get](const Settings& s) {
            const std::string text = get(s);
            return Attributes{{attribute, spellings.count(text) > 0 ? spellings.at(text) : text}};
        });
    }

    /** Makes the flag stand for other attributes, or for several. */
    Flag& Implies(std::function<Attributes(const Settings&)> values)
    {
        attributes = std::move(values);
        return *this;
    }

    /** Lets a flag take a word in place of a number that is outside its range. */
    Flag& Spells(const std::string& word, Member<Settings::Optional> member, double value)
    {
        set = [=, set = set](Settings& s, const std::string& text) {
            if (text == word)
            {
                s.*member = value;
                return;
            }
            set(s, text);
        };
        get = [=, get = get](const Settings& s) { return s.*member == value ? word : get(s); };
        return *this;
    }
};

/** Every member of Settings, in the order of the help text and of summary.csv. */
std::vector<Flag> Flags();

/**
 * The settings with each flag that was not given at the value of its attribute, if the user chose
 * that. A flag counts as given if it is not at its default, or was typed and is not `auto`.
 *
 * @throws std::invalid_argument if a given flag and its attribute disagree
 */
Settings FollowAttributes(Settings settings, const std::set<std::string>& typed = {});

/** All that the flags which are not at their defaults set. */
Flag::Attributes AttributesOf(const Settings& settings);

/** Flags that another one leaves without effect. */
struct Exclusion
{
    std::string cause;
    bool applies;
    std::vector<std::string> flags;
    /** What follows a changed one's name in its refusal. Without that it only gets a warning. */
    const char* refusal = nullptr;
};

/** Those that apply. */
std::vector<Exclusion> FindExclusions(const Settings& settings);

/**
 * The settings with their attributes followed, and with a value in the place of each `auto` that
 * depends on other flags alone.
 *
 * @throws std::invalid_argument for a value out of range, or flags that do not go together
 */
Settings PutInEffect(const Settings& given);

using FlagValues = std::vector<std::pair<std::string, std::string>>;

/** The flags that a command line has, each with its value in some arguments or else its default. */
FlagValues ListFlags(const CommandLine& commandLine,
                     const std::vector<std::string>& arguments = {});

/** Parses. @throws std::invalid_argument for an unknown flag, with the name that is nearest */
void ParseFlags(CommandLine& commandLine, const std::vector<std::string>& arguments);

} // namespace ns3::orchard
