// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file Which sensors could deliver their reports, and why reports were lost. */

#include "ns3/orchard-results.h"

#include "ns3/node-container.h"

namespace ns3::orchard
{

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
