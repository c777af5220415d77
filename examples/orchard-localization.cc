// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * An orchard localizes itself. The defaults are the paper's: 20 ha, 140 sensors and 8 landmarks.
 *
 *     L---------L---------L     L  landmark: knows its position, antenna over the canopy
 *     |  .   .     .   .  |     .  sensor: antenna within the canopy
 *     L    .    .    .    L
 *     | .    .     .   .  |     The landmarks advertise themselves. Then random sensors report to
 *     L---------L---------L     a landmark, and all learn from each report's route discovery.
 *
 * --PrintHelp lists the flags. To start a script of your own, copy orchard-minimal.cc.
 */

#include "ns3/orchard-module.h"

int
main(int argc, char* argv[])
{
    ns3::CommandLine commandLine(__FILE__);
    commandLine.Usage("Simulates an orchard whose sensors work out where they are.");
    return ns3::orchard::RunScenario(commandLine, {argv, argv + argc});
}
