// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-flags.h"

#include "../../model/orchard-attributes.h"
#include "../../model/orchard-compat.h"
#include "orchard-flag.h"

#include "ns3/orchard-csv-writer.h"

#include "ns3/double.h"

#include <csignal>
#include <iostream>

namespace ns3::orchard
{

namespace
{

/** ns-3 is not written for exceptions, so a refusal waits until it has finished parsing. */
struct FlagSink
{
    Flag flag;
    Settings* settings;
    std::string* refusal;
    std::set<std::string>* typed;

    bool Set(compat::FlagText text)
    {
        try
        {
            flag.set(*settings, text);
            typed->insert(flag.name);
        }
        catch (const std::invalid_argument& error)
        {
            *refusal += (refusal->empty() ? "" : "\n") + std::string(error.what());
        }
        return true;
    }
};

/** The text of a flag for its attribute's value. */
std::string
ToFlagText(const Flag& flag, const AttributeValue& value)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return FormatNumber(time->Get().GetNanoSeconds() / 1e6);
    }
    const auto* number = dynamic_cast<const DoubleValue*>(&value);
    const std::string text = number ? FormatNumber(number->Get()) : ToAttributeText(value);
    const auto word = std::find_if(flag.words.begin(), flag.words.end(), [&text](const auto& pair) {
        return pair.second == text;
    });
    return word == flag.words.end() ? text : word->first;
}

/** A sweep gives every run the same flags, so one that a run has no use for is not refused. */
std::vector<std::string>
FindIdleFlags(const Settings& settings,
              const Settings& defaults,
              const std::set<std::string>& omitted)
{
    std::map<std::string, std::function<std::string(const Settings&)>> get;
    for (const Flag& flag : Flags())
    {
        get[flag.name] = flag.get;
    }
    std::vector<std::string> warnings;
    for (const auto& [cause, applies, flags, refusal] : FindExclusions(settings))
    {
        for (const std::string& name : flags)
        {
            if (!refusal && omitted.count(cause) == 0 &&
                get.at(name)(settings) != get.at(name)(defaults))
            {
                warnings.push_back("--" + name);
                warnings.back()
                    .append(" has no effect with --" + cause)
                    .append("=" + get.at(cause)(settings));
            }
        }
    }
    return warnings;
}

} // namespace

Settings
ParseSettings(CommandLine& commandLine,
              const std::vector<std::string>& arguments,
              Settings settings,
              const std::set<std::string>& omitted)
{
    const Settings defaults = settings;
    settings.ownFlags = ListFlags(commandLine, arguments);
    std::string refusal;
    std::set<std::string> typed;
    std::vector<FlagSink> sinks;
    for (const Flag& flag : Flags())
    {
        for (const auto& [own, value] : settings.ownFlags)
        {
            Require(own != flag.name || omitted.count(own) > 0,
                    "the program's own flag --" + own +
                        " is one of orchard's too; give it another name");
        }
        if (omitted.count(flag.name) == 0)
        {
            sinks.push_back({flag, &settings, &refusal, &typed});
        }
    }
    for (FlagSink& sink : sinks)
    {
        commandLine.AddValue(sink.flag.name,
                             sink.flag.help,
                             MakeCallback(&FlagSink::Set, &sink),
                             sink.flag.get(settings));
    }
    ParseFlags(commandLine, arguments);
    Require(refusal.empty(), refusal);
    const Settings followed = FollowAttributes(settings, typed);
    Require(typed.count("routing") == 0 || followed.routing == "zigbee" ||
                followed.carrier != "zigbee",
            "--carrier=zigbee needs --routing=zigbee");
    settings.warnings = FindIdleFlags(followed, defaults, omitted);
    for (const std::string& warning : settings.warnings)
    {
        std::clog << "warning: " << warning << '\n';
    }
    return settings;
}

Settings
FollowAttributes(Settings settings, const std::set<std::string>& typed)
{
    for (const Flag& flag : Flags())
    {
        const std::string text = flag.get(settings);
        const bool given = text != "auto" && (text != flag.get({}) || typed.count(flag.name) > 0);
        if (given && flag.attributes)
        {
            const std::string start = "--" + flag.name + "=" + text + " and the attribute ";
            for (const auto& [name, value] : flag.attributes(settings))
            {
                Require(AgreesWithChosen(name, value), start + name + " disagree: set only one");
            }
        }
        else if (const auto chosen = flag.mirror.empty() ? nullptr : ChosenDefault(flag.mirror))
        {
            flag.set(settings, ToFlagText(flag, *chosen));
        }
    }
    return settings;
}

Flag::Attributes
AttributesOf(const Settings& settings)
{
    Flag::Attributes all;
    for (const Flag& flag : Flags())
    {
        if (flag.attributes && flag.get(settings) != flag.get({}))
        {
            const Flag::Attributes own = flag.attributes(settings);
            std::copy_if(own.begin(),
                         own.end(),
                         std::inserter(all, all.end()),
                         [](const auto& attribute) { return !attribute.second.empty(); });
        }
    }
    return all;
}

int
RunProgram(const std::function<void()>& body)
{
    std::signal(SIGXFSZ, SIG_IGN); // The write fails instead, and its error names the file
    try
    {
        body();
        Require(static_cast<bool>(std::cout.flush()), "cannot write to the standard output");
        return EXIT_SUCCESS;
    }
    catch (const std::exception& error)
    {
        std::cerr << "error: " << error.what() << '\n';
        return EXIT_FAILURE;
    }
}

} // namespace ns3::orchard
