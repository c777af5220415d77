// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../model/inference/fit/orchard-path-loss-fit.h"
#include "orchard-input-context.h"

#include <optional>
#include <string>

namespace ns3::orchard
{

/** The version that PathLossToCsv() writes. Every earlier one stays readable. */
constexpr int PATH_LOSS_FORMAT_VERSION = 1;

/** The least shadowing of a stored model: a likelihood needs some width. */
constexpr double MIN_SIGMA_DB = 0.1;

/** The fit for one kind of link. */
struct ModeFit
{
    std::string mode; //!< "below", "above", or "all" for links with no row of their own
    PathLossFit fit;
};

/** What a simulation needs from a model file. */
struct StoredPathLoss
{
    PathLoss pathLoss;
    /** The power that the fit took for nodes without one; the losses are relative to it. */
    std::optional<double> assumedTxPowerDbm;
};

/** Whether the model is within the ranges that ReadPathLoss() accepts. */
bool IsPlausible(const LogDistance& model);

/** The content of a model file. */
std::string PathLossToCsv(const std::vector<ModeFit>& fits,
                          std::optional<double> assumedTxPowerDbm);

/** @throws std::invalid_argument with the file, the line and the cause */
StoredPathLoss ReadPathLoss(const std::string& path, InputContext& context);

} // namespace ns3::orchard
