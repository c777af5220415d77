// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-planting.h"

#include <string>

namespace ns3::orchard
{

/** A table of vertices in meters, from which ReadOutline() gets the same field and planting. */
std::string OutlineToCsv(const Field& field, const Planting& planting);

} // namespace ns3::orchard
