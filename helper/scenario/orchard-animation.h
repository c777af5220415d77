// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"

#include <functional>

namespace ns3::orchard
{

/**
 * Starts a NetAnim trace of a deployment's nodes. Returns the function that completes the file, and
 * throws std::runtime_error if it is not whole.
 */
std::function<void()> Animate(const Deployment& deployment, const std::string& path);

} // namespace ns3::orchard
