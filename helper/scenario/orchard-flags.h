// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"
#include "ns3/orchard-radio.h"

#include "ns3/command-line.h"

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** The flags of orchard-localization under their own names, as the manual describes them. */
struct Settings
{
    /** Nothing stands for `auto` or `none`. */
    using Optional = std::optional<double>;

    /** The cutoff for `none`. */
    static constexpr double NO_CUTOFF_DBM = -1e4;

    double hectares = 20;
    double density = 7;
    std::string layout = "random";
    unsigned landmarks = 8;
    std::string landmarkLayout = "border";
    double txPower = DEFAULT_TX_POWER_DBM;

    std::string nodes = "none";
    std::string landmarkIds = "none";
    std::string field = "none";
    std::string links = "none";
    std::string pathLoss = "none";

    std::optional<unsigned> discoveries;
    Optional reportInterval;
    double background = 0;

    std::string estimator = DEFAULT_ESTIMATOR;
    double cellSize = 0;
    std::string codec = "dct";
    bool connectedOnly = true;
    std::string tuning = "auto";

    std::string shadowing = "frozen";
    double fading = 0;
    double gainError = 0;
    double weakLinks = 0;
    double exponentOffset = 0;
    double lossOffset = 0;

    std::string link = "lr-wpan";
    std::string channel = "culled";
    Optional cutoff;
    Optional jitter;
    Optional hello;
    std::optional<bool> expandingRing;
    unsigned minBe = 3;
    unsigned maxBe = 5;
    unsigned maxBackoffs = 4;
    unsigned maxRetries = 3;

    Optional battery;
    double killSensors = 0;
    std::string killLandmark = "none";
    Optional killTime;
    double lateSensors = 0;
    Optional lateTime;

    std::string pmfId = "none";
    unsigned timelineFrames = 0;
    bool yardsticks = false;
    bool pcap = false;
    bool netanim = false;
    bool quiet = false;
    std::string outputDir = ".";

    std::string columns = "none";

    double sensitivity = DEFAULT_SENSITIVITY_DBM;
    unsigned radioChannel = FIRST_CHANNEL;
    std::string phy = "exact";
    Optional capture;
    Optional cca;
    Optional rssiFloor;
    unsigned rssiStep = 1;
    std::string aodv = "adapted";
    bool compress = false;

    std::string mac = "csma";
    std::string routing = "aodv";
    std::string carrier = "auto";
    Optional duration;
    Optional period;
    Optional sleep = 0; //!< Zero for `none`
    double movedSensors = 0;

    double sigmaFactor = 1;
    double rowBearing = 0;
    double rowStrength = 0;
    double patchShare = 0;
    double patchSize = 40;
    double blockOffset = 0;
    double blockShare = 0.5;
    double antennaLobes = 0;

    std::string forwarding = "flood";
    Optional forwardingLevel;
    bool frameLog = false;
    std::string sniffer = "none";
    std::optional<bool> collect;
    std::string spots = "none";

    double rssiOffset = 0;
    std::string txCurrent = "auto";
    Optional rxCurrent;
    Optional sleepCurrent;
    Optional loadCurrent;
    Optional voltage;
    std::string traffic = "auto";
    Optional alarm;
    double commands = 0;
    std::optional<unsigned> sinks;
    double landmarkPower = DEFAULT_TX_POWER_DBM;
    double wakeInterval = 125;
    std::string schedule = "orchestra";
    std::optional<unsigned> slotframe;
    bool refine = false;

    std::vector<std::string> warnings{}; //!< Not a flag: what ParseSettings() warned of
    /** Nor are these: the names and values of the flags that the program itself has added. */
    std::vector<std::pair<std::string, std::string>> ownFlags{};
};

/**
 * Adds the flags to a command line and parses it. A flag that another leaves without effect gets a
 * warning, at once on the standard error stream and later among the run's warnings.
 *
 * @param commandLine with the program's own flags and usage text
 * @param arguments the program's name, then its arguments
 * @param omitted names of flags that the program does not offer
 * @throws std::invalid_argument naming the flag at fault
 */
Settings ParseSettings(CommandLine& commandLine,
                       const std::vector<std::string>& arguments,
                       Settings settings = {},
                       const std::set<std::string>& omitted = {});

/** The flags that --routing=zigbee refuses unless they are at their defaults. */
std::set<std::string> FlagsNotForZigbee();

/** Runs a program's body, and turns an exception into a message and a failing exit status. */
int RunProgram(const std::function<void()>& body);

} // namespace ns3::orchard
