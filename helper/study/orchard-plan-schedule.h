// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-plan.h"

namespace ns3::orchard
{

/**
 * Works out a plan's times from its settings, configuration, scale and jitter.
 *
 * @throws std::invalid_argument naming the flag that does not fit
 */
void ScheduleRun(Plan& plan);

} // namespace ns3::orchard
