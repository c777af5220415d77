// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-flags.h"

#include "ns3/orchard-animation.h"
#include "ns3/orchard-compat.h"
#include "ns3/orchard-deployment.h"

#include <charconv>
#include <cstring>
#include <iostream>

namespace ns3::orchard
{

namespace
{

constexpr double DAY = 86400;

/** ns-3 is not written for exceptions, so a refusal waits until it has finished parsing. */
struct FlagSink
{
    Flag flag;
    Settings* settings;
    std::string* refusal;

    bool Set(compat::FlagText text)
    {
        try
        {
            flag.set(*settings, text);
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

} // namespace

std::vector<Flag>
Flags()
{
    using S = Settings;
    return {
        Flag::Real("hectares", &S::hectares, 0.001, 10000, "Area of the square field"),
        Flag::Real("density", &S::density, 0.001, 1e6, "Sensors per hectare"),
        Flag::Choice("layout", &S::layout, {"random", "grid"}, "How the sensors stand"),
        Flag::Whole("landmarks", &S::landmarks, 1, 1000, "Nodes that know their position"),
        Flag::Choice("landmarkLayout",
                     &S::landmarkLayout,
                     {"border", "center"},
                     "Where the landmarks stand"),
        Flag::Real("txPower",
                   &S::txPower,
                   -32,
                   31,
                   "Transmit power of the sensors, dBm; landmarks send at 15"),

        Flag::Text("nodes",
                   &S::nodes,
                   "Table of id, and x,y or lat,lon, in place of a generated deployment"),
        Flag::Text("landmarkIds",
                   &S::landmarkIds,
                   "Comma-separated ids that replace the listed roles"),
        Flag::Text("field", &S::field, "Outline of the field, as CSV vertices or GeoJSON"),
        Flag::Text("links", &S::links, "Table of tx,rx,rssi_dbm that drives the channel"),
        Flag::Text("columns",
                   &S::columns,
                   "Which column of the tables holds what, as comma-separated MEANING=NAME"),
        Flag::Text("pathLoss", &S::pathLoss, "Model file from orchard-fit"),

        Flag::Whole("discoveries",
                    &S::discoveries,
                    0,
                    10000,
                    "Sensor reports, each of which starts a route discovery"),
        Flag::RealOr("reportInterval",
                     &S::reportInterval,
                     "auto",
                     0.001,
                     3600,
                     "Seconds between reports; auto lets the routes expire"),
        Flag::Real("background",
                   &S::background,
                   0,
                   100,
                   "Further reports per second, from all sensors together"),

        Flag::Choice("estimator", &S::estimator, EstimatorNames(), "The localization method"),
        Flag::Real("cellSize",
                   &S::cellSize,
                   0,
                   10000,
                   "Side of a pmf cell, m; 0 lets the estimator choose"),
        Flag::Choice("codec",
                     &S::codec,
                     {"dct", "lossless"},
                     "How the recursive estimator sends a pmf"),
        Flag::Switch(
            "connectedOnly",
            &S::connectedOnly,
            "The recursive estimator skips sensors beyond the paper's connectivity distance"),
        Flag::Choice("tuning",
                     &S::tuning,
                     {"off", "auto", "cayley-menger", "oracle"},
                     "How nodes correct their path loss model"),

        Flag::Choice("shadowing",
                     &S::shadowing,
                     {"frozen", "per-packet"},
                     "Drawn once for a link, or for each frame"),
        Flag::Real("fading",
                   &S::fading,
                   0,
                   20,
                   "Standard deviation of further fading for each frame, dB"),
        Flag::Real("gainError", &S::gainError, 0, 20, "Standard deviation of each node's gain, dB"),
        Flag::Real("weakLinks", &S::weakLinks, 0, 1, "Share of links that are 15 dB too weak"),
        Flag::Real("exponentOffset",
                   &S::exponentOffset,
                   -2,
                   3,
                   "Added to the true path loss exponent, unknown to the nodes"),
        Flag::Real("lossOffset",
                   &S::lossOffset,
                   -40,
                   40,
                   "Added to the true reference loss, dB, unknown to the nodes"),

        Flag::Choice("link",
                     &S::link,
                     {"lr-wpan", "ideal"},
                     "The real MAC, or a hard range without collisions"),
        Flag::Choice("channel", &S::channel, {"culled", "stock"}, "The spectrum channel"),
        Flag::RealOr("cutoff",
                     &S::cutoff,
                     "none",
                     -300,
                     -109,
                     "The culled channel drops frames weaker than this, dBm"),
        Flag::RealOr("jitter",
                     &S::jitter,
                     "auto",
                     0,
                     600000,
                     "Longest extra delay of a forwarded RREQ, ms; 0 is stock AODV"),
        Flag::Real("hello", &S::hello, 0, 3600, "Seconds between AODV hellos; 0 for no hellos"),
        Flag::Switch("expandingRing",
                     &S::expandingRing,
                     "Search in growing rings, with replies from intermediate nodes"),
        Flag::Whole("minBe", &S::minBe, 0, 8, "First backoff exponent of CSMA/CA (macMinBE)"),
        Flag::Whole("maxBe", &S::maxBe, 3, 8, "Last backoff exponent of CSMA/CA (macMaxBE)"),
        Flag::Whole("maxBackoffs",
                    &S::maxBackoffs,
                    0,
                    5,
                    "Further backoffs on a busy channel (macMaxCSMABackoffs)"),
        Flag::Whole("maxRetries",
                    &S::maxRetries,
                    0,
                    7,
                    "Retries of an unacknowledged frame (macMaxFrameRetries)"),

        Flag::RealOr("battery",
                     &S::battery,
                     "none",
                     0.001,
                     1e9,
                     "Energy in each sensor's battery, J; none for no limit"),
        Flag::Real("killSensors", &S::killSensors, 0, 1, "Share of the sensors that die"),
        Flag::Text("killLandmark", &S::killLandmark, "Id of a landmark that dies"),
        Flag::RealOr("killTime",
                     &S::killTime,
                     "auto",
                     0,
                     1000 * DAY,
                     "When they die, s; auto is halfway through the reports"),
        Flag::Real("lateSensors", &S::lateSensors, 0, 1, "Share of the sensors that start late"),
        Flag::RealOr("lateTime",
                     &S::lateTime,
                     "auto",
                     0,
                     1000 * DAY,
                     "When they start, s; auto is halfway through the reports"),

        Flag::Text("pmfId",
                   &S::pmfId,
                   "Id of the node whose pmf is written; none for the first sensor"),
        Flag::Whole("timelineFrames",
                    &S::timelineFrames,
                    0,
                    1000000,
                    "Adds a timeline step every so many frames; 0 for none"),
        Flag::Switch("yardsticks",
                     &S::yardsticks,
                     "Also compute the centralized estimate and DV-Hop"),
        Flag::Switch("pcap", &S::pcap, "Write frames.pcap and ip.pcap"),
        Flag::Switch("netanim", &S::netanim, "Write netanim.xml"),
        Flag::Switch("quiet", &S::quiet, "Show no progress"),
        Flag::Text("outputDir", &S::outputDir, "Folder for the results"),
    };
}

Settings
ParseSettings(CommandLine& commandLine,
              const std::vector<std::string>& arguments,
              Settings settings,
              const std::set<std::string>& omitted)
{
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
    return settings;
}

void
Validate(const Settings& settings)
{
    Settings scratch;
    for (const Flag& flag : Flags())
    {
        flag.set(scratch, flag.get(settings));
    }
    const std::pair<bool, const char*> conflicts[] = {
        {settings.minBe > settings.maxBe, "--minBe must not exceed --maxBe"},
        {settings.hello > 0 && settings.hello < 0.1, "--hello must be 0, or at least 0.1 s"},
        {settings.codec == "lossless" && settings.link != "ideal",
         "--codec=lossless needs --link=ideal: its beliefs do not fit an 802.15.4 frame"},
        {settings.netanim && !CanAnimate(),
         "--netanim: this ns-3 was built without the netanim module"},
        {settings.netanim && settings.link == "ideal", "--netanim shows only --link=lr-wpan"},
    };
    for (const auto& [conflict, message] : conflicts)
    {
        if (conflict)
        {
            throw std::invalid_argument(message);
        }
    }
}

int
RunProgram(const std::function<void()>& body)
{
    try
    {
        body();
        return EXIT_SUCCESS;
    }
    catch (const std::exception& error)
    {
        std::cerr << "error: " << error.what() << '\n';
        return EXIT_FAILURE;
    }
}

} // namespace ns3::orchard
