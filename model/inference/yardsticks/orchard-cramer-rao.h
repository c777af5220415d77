// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-link-graph.h"

namespace ns3::orchard
{

/**
 * The least RMS error over the sensors, in meters, that an unbiased estimator can have from the
 * RSSI of the graph's links. Nothing if the links leave some sensor undetermined.
 *
 * @param graph the links, and the true path loss model
 * @param positions the true position of each node
 * @param independentFrames whether each frame is a new draw of the shadowing, or only each link
 */
std::optional<double> CramerRaoRms(const LinkGraph& graph,
                                   const std::vector<Point>& positions,
                                   bool independentFrames = false);

} // namespace ns3::orchard
