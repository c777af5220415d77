// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-link-graph.h"

namespace ns3::orchard
{

/**
 * Each node's posterior mean position, given every link and every silence at once.
 *
 * The prior is uniform over the field, and each link is one draw of the shadowing. An annealed
 * Metropolis sampler starts from DvHop(). Its time grows with the square of the node count.
 */
std::vector<Point> CentralizedEstimate(const LinkGraph& graph, uint32_t seed = 1);

} // namespace ns3::orchard
