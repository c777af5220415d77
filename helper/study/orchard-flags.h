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
 * Adds the flags to a command line and parses it.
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

/** Checks each value, and those that depend on one another. @throws std::invalid_argument */
void Validate(const Settings& settings);

/** Runs a program's body, and turns an exception into a message and a failing exit status. */
int RunProgram(const std::function<void()>& body);

} // namespace ns3::orchard
