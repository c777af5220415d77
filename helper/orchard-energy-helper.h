// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio-energy-model.h"

namespace ns3::orchard
{

/**
 * Gives a radio a RadioEnergyModel.
 *
 * @param device from RadioHelper or StackHelper
 * @param source its battery; without one the model only counts
 */
Ptr<RadioEnergyModel> InstallEnergyModel(Ptr<NetDevice> device,
                                         Ptr<compat::power::EnergySource> source = nullptr);

/** Gives a node a BasicEnergySource that is empty within 0.1 s of having supplied the joules. */
Ptr<compat::power::EnergySource> InstallBattery(Ptr<Node> node, double joules);

} // namespace ns3::orchard
