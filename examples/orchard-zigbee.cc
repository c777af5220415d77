// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * An orchard localizes itself on ZigBee, for which the paper meant its method.
 *
 * The nodes join by scan and association. The landmarks then start many-to-one route discoveries,
 * whose requests carry the beliefs, and each sensor sends one report along the routes they leave.
 *
 * It needs ns-3.44 or later. A script of your own does the same with ZigbeeNetworkHelper.
 */

#include "ns3/orchard-module.h"

using namespace ns3;
using namespace ns3::orchard;

int
main(int argc, char* argv[])
{
    CommandLine commandLine(__FILE__);
    commandLine.Usage("Simulates an orchard whose sensors work out where they are on ZigBee.");
    Settings defaults;
    defaults.routing = "zigbee";
    std::set<std::string> omitted = FlagsNotForZigbee();
    omitted.insert({"routing", "carrier", "collect"});
    return RunScenario(commandLine, {argv, argv + argc}, defaults, omitted);
}
