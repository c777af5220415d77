// SPDX-License-Identifier: GPL-2.0-only

/** @file What the module adds to ns-3's CommandLine. */

#include "orchard-flag.h"

#include "ns3/global-value.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <charconv>
#include <cstring>
#include <numeric>
#include <sstream>

namespace ns3::orchard
{

namespace
{

/** ns-3 itself would take -1 for a run, and abort on other mistakes. */
void
CheckRandomness(const std::string& argument)
{
    for (const auto& [prefix, min, max] :
         {std::tuple("--RngRun=", 0ULL, ~0ULL), {"--RngSeed=", 1, 4294944442}})
    {
        if (argument.rfind(prefix, 0) != 0)
        {
            continue;
        }
        unsigned long long value = 0;
        const char* end = argument.data() + argument.size();
        const auto [stop, error] =
            std::from_chars(argument.data() + std::strlen(prefix), end, value);
        Require(error == std::errc() && stop == end && value >= min && value <= max,
                argument + ": expected a whole number from " + std::to_string(min) + " to " +
                    std::to_string(max));
    }
}

/** The fewest letters to add, drop or change, whatever their case (Levenshtein). */
size_t
CountEdits(std::string a, std::string b)
{
    boost::to_lower(a);
    boost::to_lower(b);
    std::vector<size_t> edits(b.size() + 1); // From the start of a to each start of b
    std::iota(edits.begin(), edits.end(), 0);
    for (const char letter : a)
    {
        const std::vector<size_t> before = edits;
        ++edits[0];
        for (size_t i = 0; i < b.size(); ++i)
        {
            const size_t change = letter == b[i] ? 0 : 1;
            edits[i + 1] = std::min({before[i] + change, before[i + 1] + 1, edits[i] + 1});
        }
    }
    return edits.back();
}

/** All that ns-3 takes as a flag: the program's, its own, the global values and the attributes. */
std::vector<std::string>
ListNames(const CommandLine& commandLine)
{
    std::vector<std::string> names{"help",
                                   "version",
                                   "PrintHelp",
                                   "PrintVersion",
                                   "PrintGlobals",
                                   "PrintGroups",
                                   "PrintGroup",
                                   "PrintTypeIds",
                                   "PrintAttributes"};
    for (const auto& [name, value] : ListFlags(commandLine))
    {
        names.push_back(name);
    }
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        names.push_back((*global)->GetName());
    }
    for (uint32_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            names.push_back(type.GetName() + "::" + type.GetAttribute(j).name);
        }
    }
    return names;
}

/** ns-3 itself would print its whole help. */
void
CheckName(std::string name, const std::vector<std::string>& known)
{
    const size_t cut = name.rfind("::");
    if (TypeId type; cut != name.npos && TypeId::LookupByNameFailSafe(name.substr(0, cut), &type))
    {
        name = type.GetName() + name.substr(cut); // A type can have a former name too
    }
    if (std::count(known.begin(), known.end(), name) > 0)
    {
        return;
    }
    const auto nearest =
        std::min_element(known.begin(), known.end(), [&name](const auto& a, const auto& b) {
            return CountEdits(name, a) < CountEdits(name, b);
        });
    throw std::invalid_argument("--" + name + ": no such flag; the nearest is --" + *nearest +
                                ", and --PrintHelp lists them all");
}

/** The name and the value of a flag. A bare one is true, and what is no flag has no name. */
std::pair<std::string, std::string>
SplitFlag(const std::string& argument)
{
    const size_t start = argument.find_first_not_of('-');
    if (start == 0 || start > 2 || !std::isalpha(static_cast<unsigned char>(argument[start])))
    {
        return {};
    }
    const size_t equals = argument.find('=');
    const std::string value = equals == argument.npos ? "true" : argument.substr(equals + 1);
    return {argument.substr(start, equals - start), value};
}

} // namespace

FlagValues
ListFlags(const CommandLine& commandLine, const std::vector<std::string>& arguments)
{
    // CommandLine shows its flags only in its help, as "    --name:  text [default]".
    std::stringstream help;
    commandLine.PrintHelp(help);
    FlagValues flags;
    for (std::string line; std::getline(help, line) && line != "General Arguments:";)
    {
        if (line.rfind("    --", 0) == 0)
        {
            const size_t open = line.back() == ']' ? line.rfind('[') : line.npos;
            const std::string usual =
                open == line.npos ? "" : line.substr(open + 1, line.size() - open - 2);
            flags.emplace_back(line.substr(6, line.find(':') - 6), usual);
        }
    }
    for (const std::string& argument : arguments)
    {
        const auto typed = SplitFlag(argument);
        for (auto& [name, value] : flags)
        {
            value = name == typed.first ? typed.second : value;
        }
    }
    return flags;
}

void
ParseFlags(CommandLine& commandLine, const std::vector<std::string>& arguments)
{
    const auto unexpected = [](const std::string& argument) {
        return "unexpected '" + argument + "': write each flag as --name=value";
    };
    const std::vector<std::string> known = ListNames(commandLine);
    for (size_t i = 1; i < arguments.size(); ++i)
    {
        const std::string name = SplitFlag(arguments[i]).first;
        Require(!name.empty() || arguments[i][0] != '-', unexpected(arguments[i]));
        if (!name.empty())
        {
            CheckName(name, known);
        }
        CheckRandomness(arguments[i]);
    }
    commandLine.Parse(arguments);
    if (commandLine.GetNExtraNonOptions() > 0)
    {
        throw std::invalid_argument(unexpected(commandLine.GetExtraNonOption(0)));
    }
}

} // namespace ns3::orchard
