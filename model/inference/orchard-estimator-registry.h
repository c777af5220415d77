// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

#include <string>
#include <vector>

namespace ns3::orchard
{

constexpr const char* DEFAULT_ESTIMATOR = "per-link";

/** Adds an estimator to those that can be chosen by name, or replaces one. */
void RegisterEstimator(const std::string& name, EstimatorFactory factory);

/** @throws std::invalid_argument if there is none of that name */
EstimatorFactory FindEstimator(const std::string& name);

std::vector<std::string> EstimatorNames();

} // namespace ns3::orchard
