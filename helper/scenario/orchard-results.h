// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-accuracy.h"
#include "ns3/orchard-estimator.h"
#include "ns3/orchard-gateway-map.h"
#include "ns3/orchard-plan.h"
#include "ns3/orchard-staged-files.h"
#include "ns3/orchard-statistics.h"
#include "ns3/orchard-yardsticks.h"
#include "ns3/orchard-zigbee-shim.h"

#include "ns3/node-container.h"

#include <ostream>

namespace ns3::orchard
{

/** The state of a run at one moment. */
struct Step
{
    Time time;
    uint64_t frames = 0;
    uint64_t airBytes = 0;
    std::optional<double> drms2;
    /** Of the air bytes: extensions, and whole frames that carry nothing else. Needs
     * timelineFrames. */
    uint64_t localizationBytes = 0;
};

/** How a run's ZigBee network fared. */
struct ZigbeeResults
{
    size_t joined = 0;   //!< Nodes, with the one that formed the network
    size_t unrouted = 0; //!< Sensors without a route for their report
    ZigbeeCounts shims;
};

/** What a run of a Plan gave. */
struct Results
{
    uint64_t run = 0;  //!< RngRun
    uint32_t seed = 0; //!< RngSeed
    Time duration;
    std::vector<Estimate> estimates; //!< By site
    std::vector<bool> alive;         //!< By site: whether the radio was on at the end
    Accuracy accuracy;
    Yardsticks yardsticks;
    Pmf pmf; //!< Of the plan's pmfSite
    std::vector<Step> timeline;
    Statistics statistics;
    uint64_t ignoredExtensions = 0;
    MemoryUse memory; //!< The most of any sensor, at any step
    size_t tunedSensors = 0;
    double exponent = 0; //!< The sensors' mean below-canopy exponent
    std::optional<ChannelEstimate> learned{};
    std::optional<double> dutyCycle{};    //!< The sensors' mean
    std::optional<double> lifetimeDays{}; //!< Of the worst sensor
    Time lifetimeRun{};                   //!< How long the run was that gave the lifetime
    std::vector<std::string> traces{};    //!< The files that were written during the run
    GatewayMap gateway{};
    std::optional<ZigbeeResults> zigbee{};
    /** By site: whether it ended with a path to a landmark, over links that work both ways. */
    std::vector<bool> connected{};

    size_t CountUnlocated() const;
};

/** Checks, before a run, that its files can be written. @throws std::invalid_argument */
void PrepareOutput(const Plan& plan);

/** The run's row of summary.csv. */
CsvRow Summarize(const Plan& plan, const Results& results);

/** Writes the files, summary.csv last: where that exists, the others belong to it. */
void WriteResults(const Plan& plan, const Results& results);
/** Likewise, together with the traces that Simulate() left in `staged`. */
void WriteResults(const Plan& plan, const Results& results, StagedFiles& staged);

/** The main results, with labels and units. */
void PrintResults(std::ostream& out, const Plan& plan, const Results& results);

/** Whether a note on the input files is a warning: it then starts with `Warning: `. */
bool IsWarning(const std::string& note);

/** Why the radii may be wrong, and what would help; empty if they can be trusted. */
std::string FindRadiusDoubt(const Plan& plan, const Results& results);

/** Every warning of a run, a line each. The printout and summary.csv show exactly these. */
std::vector<std::string> GatherWarnings(const Plan& plan, const Results& results);

/**
 * The flags that other flags leave without effect, each with the flag that is the cause. That is
 * empty where changing the flag is refused, and so needs no warning.
 */
std::vector<std::pair<std::string, std::string>> FindIdleFlags(const Settings& settings);

/**
 * By site: whether a node has a path to a landmark now, through radios that are on. A link counts
 * if its mean power reaches the sensitivity in both directions.
 */
std::vector<bool> FindConnected(const Plan& plan, const NodeContainer& nodes);

size_t CountConnectedSensors(const Plan& plan, const Results& results);

/** Whether over 5% of the sensors are on, but have no such path and do not get through. */
bool IsCutApart(const Plan& plan, const Results& results);
std::string DescribeCut(const Plan& plan, const Results& results);

/** Names the main cause if under 95% of the reports arrived, and is else empty. */
std::string ExplainLostReports(const Plan& plan, const Results& results);

} // namespace ns3::orchard
