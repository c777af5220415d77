// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../model/inference/fit/orchard-fit-checks.h"

#include <set>

namespace ns3::orchard
{

/**
 * The nodes that were carried elsewhere between two logs, by their indices in both.
 *
 * The season changes all links a little and alike. A move gives a node other distances and other
 * shadowing, so that its links change by several dB either way, or come and go.
 *
 * @throws std::invalid_argument if the logs have too few links in common to tell
 */
std::set<size_t> FindMoved(const LinkLog& earlier, const LinkLog& later);

} // namespace ns3::orchard
