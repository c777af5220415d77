// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-report-ledger.h"
#include "ns3/orchard-results.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::orchard
{

/** The part of a run with --carrier=zigbee that takes the place of IPv4, AODV and their reports. */
struct ZigbeeRun
{
    NetDeviceContainer devices;
    Time formed; //!< When localization may start
    Ptr<Gateway> gateway;
    /** Adds the counts. It holds the network, so keep it until the run is over. */
    std::function<void(Results&)> collect;

    /** Sets a plan's times. @throws std::invalid_argument naming a flag that it cannot obey */
    static void Schedule(Plan& plan);

    /** Installs the radios and schedules all traffic. Nothing for a plan with another carrier. */
    static std::optional<ZigbeeRun> Start(const Plan& plan,
                                          const NodeContainer& nodes,
                                          ReportLedger& reports);
};

} // namespace ns3::orchard
