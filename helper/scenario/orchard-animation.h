// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"

#include <memory>

namespace ns3::orchard
{

/** Whether the module was built with ns-3's netanim module. */
bool CanAnimate();

/** Starts a NetAnim trace of a deployment's nodes. The file is complete once the result is gone. */
std::shared_ptr<void> Animate(const Deployment& deployment, const std::string& path);

} // namespace ns3::orchard
