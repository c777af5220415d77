// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

namespace ns3::orchard
{

/**
 * Whether another place in the field is as far from every landmark as this one is.
 *
 * With all landmarks on one line, the mirror image of a map fits the links as well as the map
 * does; with all of them at one point, so does any rotation.
 */
bool HasTwin(const Configuration& configuration, Point position);

} // namespace ns3::orchard
