// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-flag.h"

#include "ns3/command-line.h"

#include <set>

namespace ns3::orchard
{

/** Every member of Settings, in the order of the help text and of summary.csv. */
std::vector<Flag> Flags();

/**
 * Adds the flags to a command line and parses it. A flag that another leaves without effect gets a
 * warning, at once on the standard error stream and later among the run's warnings.
 *
 * @param commandLine with the program's own flags and usage text
 * @param arguments the program's name, then its arguments
 * @param settings the defaults
 * @param omitted names of flags that the program does not offer
 * @throws std::invalid_argument naming the flag at fault
 */
Settings ParseSettings(CommandLine& commandLine,
                       const std::vector<std::string>& arguments,
                       Settings settings = {},
                       const std::set<std::string>& omitted = {});

/** The flags that --carrier=zigbee refuses unless they are at their defaults. */
std::set<std::string> FlagsNotForZigbee();

/**
 * The settings with each flag that is at its default taken from its attribute, if the user chose
 * that.
 *
 * @throws std::invalid_argument if a changed flag and its attribute disagree
 */
Settings Reconcile(Settings settings);

/** The attributes of a type, by their short names, that changed flags set. */
std::map<std::string, std::string> AttributesFor(const Settings& settings, const std::string& type);

/** Checks each value, and those that depend on one another. @throws std::invalid_argument */
void Validate(const Settings& settings);

/** @throws std::invalid_argument with the message, unless the condition holds */
void Require(bool condition, const std::string& message);

/** Runs a program's body, and turns an exception into a message and a failing exit status. */
int RunProgram(const std::function<void()>& body);

} // namespace ns3::orchard
