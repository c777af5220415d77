// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../files/orchard-staged-files.h"
#include "orchard-scenario.h"

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-simulation.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <functional>
#include <ostream>

namespace ns3::orchard
{

/** Simulates a plan. Its traces wait in `staged`, so that they appear with the other results. */
Results Simulate(const Scenario& plan,
                 std::ostream* progress,
                 StagedFiles& staged,
                 const Setup& setup);

/** From the other results of a run. */
Measures Measure(const Scenario& plan, const Results& results);

/** From the links heard in a run of the plan, and its true path loss model. */
Yardsticks FindYardsticks(const Scenario& plan, const Results& results);

/**
 * Checks that a run's files can be written, other than those that it has written already.
 *
 * @throws std::invalid_argument
 */
void PrepareOutput(const Scenario& plan, const std::vector<std::string>& written = {});

/** @throws std::invalid_argument unless a program's own columns have plain names that are new */
void CheckColumns(const Scenario& plan,
                  const std::vector<std::pair<std::string, Scene::Column>>& columns);

/** Rounded down to three decimals, so that no file shows a match as sure that is not; or NaN. */
double ShowProbability(const SpotMatch& match);

/** The run's row of summary.csv. */
CsvRow Summarize(const Scenario& plan, const Results& results);

/** Writes the files beside the traces in `staged`, and publishes them all, summary.csv last. */
void WriteResults(const Scenario& plan, const Results& results, StagedFiles& staged);

/** The main results, with labels and units. */
void PrintResults(std::ostream& out, const Scenario& plan, const Results& results);

/** Whether a note on the input files is a warning: it then starts with `Warning: `. */
bool IsWarning(const std::string& note);

/** Whether the links scatter so much, or have so much in common, that a user should know. */
bool FitsBadly(const ChannelEstimate& learned, size_t sensors);

/** Every warning of a run, a line each. The printout and summary.csv show exactly these. */
std::vector<std::string> GatherWarnings(const Scenario& plan, const Results& results);

/**
 * By site: whether a node has a path to a sink now, through radios that are on. A link counts
 * if its mean power reaches the sensitivity in both directions.
 */
std::vector<bool> FindConnected(const Scenario& plan,
                                const NodeContainer& nodes,
                                const Ptr<PropagationLossModel>& loss);

size_t CountConnectedSensors(const Scenario& plan, const Results& results);

/** Whether over 5% of the sensors are on, but have no such path and do not get through. */
bool IsCutApart(const Scenario& plan, const Results& results);
std::string DescribeCut(const Scenario& plan, const Results& results);

/** Names the main cause if under 95% of the reports arrived, and is else empty. */
std::string ExplainLostReports(const Scenario& plan, const Results& results);

/**
 * Starts a NetAnim trace of a deployment's nodes. Returns the function that completes the file, and
 * throws std::runtime_error if it is not whole.
 */
std::function<void()> Animate(const Deployment& deployment, const std::string& path);

/** When sensors die or start: at the flag's seconds, or else halfway. */
Time GetFaultTime(const Scenario& plan, Settings::Optional seconds);

/**
 * The same run with enough periods to know its batteries' life, if it had too few. That is so where
 * a sleeping network may lose routes, since each search keeps it awake for several windows' time.
 */
std::optional<Scenario> PlanLifetimeRun(const Scenario& plan, const Results& results);

/**
 * Gives the radios their energy models and batteries. Keep the function that it returns until the
 * run is over: it adds the duty cycle and the lifetime to the results.
 */
std::function<void(Results&)> InstallEnergy(const Scenario& plan,
                                            const NetDeviceContainer& devices);

} // namespace ns3::orchard
