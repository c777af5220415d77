// SPDX-License-Identifier: GPL-2.0-only

#pragma once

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

    /** The value that attributes chosen by the user stand for, if any; and their name. */
    std::function<std::optional<std::string>()> chosen{};
    std::string attribute{};

    /** The attribute's text for a value; null if the run does not simply hand the flag on. */
    std::function<std::string(const std::string&)> toAttribute{};

    /** Pairs of a flag's word and the attribute's text for it. */
    using Words = std::map<std::string, std::string>;

    /**
     * Makes the flag, at its default, yield to an attribute.
     *
     * @param fullName the attribute's
     * @param words where the two differ. A time is taken in milliseconds
     */
    Flag Follows(const std::string& fullName, const Words& words = {}) const;

    /** Likewise, and a changed flag sets the attribute. */
    Flag Sets(const std::string& fullName, const Words& words = {}) const;

    /** Lets a flag take a word in place of a number that is outside its range. */
    Flag Spells(const std::string& word, Member<Settings::Optional> member, double value) const;

    static Flag Real(const char* name,
                     Member<double> member,
                     double min,
                     double max,
                     const char* help);
    /** A number, or a word that stands for no number. */
    static Flag RealOr(const char* name,
                       Member<Settings::Optional> member,
                       const char* word,
                       double min,
                       double max,
                       const char* help);
    /** Takes 12.0 for 12, as SEM passes it. */
    static Flag Whole(const char* name,
                      Member<unsigned> member,
                      unsigned min,
                      unsigned max,
                      const char* help);
    /** Likewise, or `auto`. */
    static Flag Whole(const char* name,
                      Member<std::optional<unsigned>> member,
                      unsigned min,
                      unsigned max,
                      const char* help);
    static Flag Choice(const char* name,
                       Member<std::string> member,
                       std::vector<std::string> choices,
                       const char* help);
    static Flag Switch(const char* name, Member<bool> member, const char* help);
    /** Likewise, or `auto`. */
    static Flag Switch(const char* name, Member<std::optional<bool>> member, const char* help);
    static Flag Text(const char* name, Member<std::string> member, const char* help);
};

/** Every member of Settings, in the order of the help text and of summary.csv. */
std::vector<Flag> Flags();

} // namespace ns3::orchard
