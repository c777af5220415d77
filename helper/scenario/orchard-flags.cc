// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-flags.h"

#include "ns3/orchard-animation.h"
#include "ns3/orchard-attributes.h"
#include "ns3/orchard-compat.h"
#include "ns3/orchard-deployment.h"
#include "ns3/orchard-flag.h"
#include "ns3/orchard-results.h"

#include <charconv>
#include <csignal>
#include <cstring>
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
    bool typed = false;

    bool Set(compat::FlagText text)
    {
        try
        {
            flag.set(*settings, text);
            typed = true;
        }
        catch (const std::invalid_argument& error)
        {
            *refusal += (refusal->empty() ? "" : "\n") + std::string(error.what());
        }
        return true;
    }
};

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
        if (error != std::errc() || stop != end || value < min || value > max)
        {
            throw std::invalid_argument(argument + ": expected a whole number from " +
                                        std::to_string(min) + " to " + std::to_string(max));
        }
    }
}

/** Only `auto` yields to an attribute once it is typed, whatever the flag's default is. */
void
CheckAgainstAttribute(const Flag& flag, Settings settings)
{
    const std::string typed = flag.get(settings);
    if (const auto text = flag.chosen ? flag.chosen() : std::nullopt; text && typed != "auto")
    {
        flag.set(settings, *text);
        Decide({{"--" + flag.name + "=" + typed, typed},
                {"the attribute " + flag.attribute, flag.get(settings)}});
    }
}

/** A sweep gives every run the same flags, so one that a run has no use for is not refused. */
void
WarnOfIdleFlags(Settings& settings, const Settings& defaults, const std::set<std::string>& omitted)
{
    const Settings s = Reconcile(settings);
    std::map<std::string, Flag> flags;
    for (const Flag& flag : Flags())
    {
        flags[flag.name] = flag;
    }
    for (const auto& [name, cause] : FindIdleFlags(s))
    {
        if (!cause.empty() && omitted.count(cause) == 0 &&
            flags.at(name).get(s) != flags.at(name).get(defaults))
        {
            std::string& text = settings.warnings.emplace_back("--" + name);
            text.append(" has no effect with --" + cause).append("=" + flags.at(cause).get(s));
            std::clog << "warning: " << text << '\n';
        }
    }
}

} // namespace

Settings
ParseSettings(CommandLine& commandLine,
              const std::vector<std::string>& arguments,
              Settings settings,
              const std::set<std::string>& omitted)
{
    const Settings defaults = settings;
    std::string refusal;
    std::vector<FlagSink> sinks;
    for (const Flag& flag : Flags())
    {
        if (omitted.count(flag.name) == 0)
        {
            sinks.push_back({flag, &settings, &refusal});
        }
    }
    for (FlagSink& sink : sinks)
    {
        commandLine.AddValue(sink.flag.name,
                             sink.flag.help,
                             MakeCallback(&FlagSink::Set, &sink),
                             sink.flag.get(settings));
    }
    std::for_each(arguments.begin(), arguments.end(), CheckRandomness);
    commandLine.Parse(arguments);
    if (commandLine.GetNExtraNonOptions() > 0)
    {
        throw std::invalid_argument("unexpected '" + commandLine.GetExtraNonOption(0) +
                                    "': write each flag as --name=value");
    }
    if (!refusal.empty())
    {
        throw std::invalid_argument(refusal);
    }
    for (const FlagSink& sink : sinks)
    {
        if (sink.typed)
        {
            CheckAgainstAttribute(sink.flag, settings);
        }
    }
    WarnOfIdleFlags(settings, defaults, omitted);
    return settings;
}

Settings
Reconcile(Settings settings)
{
    for (const Flag& flag : Flags())
    {
        if (const auto text = flag.chosen ? flag.chosen() : std::nullopt)
        {
            const std::string given = flag.get(settings);
            flag.set(settings, *text);
            Decide({{"--" + flag.name + "=" + given,
                     given == flag.get({}) ? std::nullopt : std::optional(given)},
                    {"the attribute " + flag.attribute, flag.get(settings)}});
        }
    }
    return settings;
}

std::map<std::string, std::string>
AttributesFor(const Settings& settings, const std::string& type)
{
    std::map<std::string, std::string> attributes;
    for (const Flag& flag : Flags())
    {
        if (flag.toAttribute && flag.attribute.rfind(type + "::", 0) == 0 &&
            flag.get(settings) != flag.get({}))
        {
            attributes[flag.attribute.substr(type.size() + 2)] =
                flag.toAttribute(flag.get(settings));
        }
    }
    return attributes;
}

void
Validate(const Settings& settings)
{
    Settings scratch;
    for (const Flag& flag : Flags())
    {
        flag.set(scratch, flag.get(settings));
        if (settings.links != "none" && flag.attribute.find("LossModel::") != std::string::npos &&
            flag.get(settings) != flag.get({}))
        {
            throw std::invalid_argument("--" + flag.name +
                                        " needs a modeled channel, which --links replaces");
        }
    }
    const bool ideal = settings.link == "ideal";
    const bool energyOnly = static_cast<bool>(ChosenDefault("ns3::orchard::Radio::CcaEnergyOnly"));
    const std::pair<bool, const char*> conflicts[] = {
        {settings.minBe > settings.maxBe, "--minBe must not exceed --maxBe"},
        {settings.hello > 0 && settings.hello < 0.1, "--hello must be 0, or at least 0.1 s"},
        {settings.codec == "lossless" && settings.link != "ideal",
         "--codec=lossless needs --link=ideal: its beliefs do not fit an 802.15.4 frame"},
        {settings.netanim && !ORCHARD_HAVE_NETANIM,
         "--netanim: this ns-3 was built without the netanim module"},
        {settings.netanim && settings.link == "ideal", "--netanim shows only --link=lr-wpan"},
        {ideal && (settings.phy != "exact" || settings.capture || settings.cca || energyOnly),
         "--phy, --capture and --cca need --link=lr-wpan: the ideal link has no collisions"},
        {ideal && settings.links == "none" && settings.sensitivity != DEFAULT_SENSITIVITY_DBM,
         "--sensitivity needs --link=lr-wpan: the ideal link has a hard range"},
        {settings.cutoff > settings.sensitivity - 6,
         "--cutoff must lie at least 6 dB under --sensitivity, as a receiver locks on frames that "
         "weak"},
        {settings.aodv == "stock" && settings.jitter > 0,
         "--jitter is an aid to AODV, and --aodv=stock has none"},
        {settings.aodv == "stock" && settings.forwarding != "flood",
         "--forwarding is part of the aid to AODV, and --aodv=stock has none"},
        {(settings.forwarding == "distance" || settings.forwarding == "news") &&
             settings.estimator == "none",
         "--forwarding=distance and news need beliefs, and --estimator=none has none"},

        {settings.spots == "grid" && (settings.layout != "grid" || settings.nodes != "none"),
         "--spots=grid needs --layout=grid and no --nodes; otherwise give a table of spots"},
        {settings.collect == false && settings.carrier == "zigbee",
         "--collect=false cannot be used with --carrier=zigbee, whose only reports are those of a "
         "collection"},
        {settings.sleep != 0 && settings.hello > 0 && settings.aodv != "stock",
         "--hello cannot work with --sleep: a sleeping radio sends no hellos, so AODV would give "
         "up every neighbor between two windows"},
        {settings.sleep != 0 && !settings.period, "--sleep needs --period"},
        {settings.period && settings.reportInterval,
         "--reportInterval spaces single reports, and --period replaces those"},
        {settings.movedSensors > 0 && settings.links != "none",
         "--movedSensors needs a modeled channel, which --links replaces"},
        {settings.movedSensors > 0 && settings.yardsticks,
         "--yardsticks are for a field at rest, without --movedSensors"},
    };
    for (const auto& [conflict, message] : conflicts)
    {
        Require(!conflict, message);
    }
}

void
Require(bool condition, const std::string& message)
{
    if (!condition)
    {
        throw std::invalid_argument(message);
    }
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
