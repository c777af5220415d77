// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../model/inference/per-link/orchard-per-link-estimator.h"
#include "../../../utils/tools/floods/orchard-flood-model.h"

namespace ns3::orchard
{

/** By default half of the default field, at a quarter of the cost. */
inline FloodSettings
World(std::map<std::string, std::string> channel, double hectares = 10)
{
    FloodSettings settings;
    settings.hectares = hectares;
    settings.channel = std::move(channel);
    return settings;
}

inline FloodModel
Flooded(const FloodSettings& settings,
        size_t floods = 12,
        PerLinkIngredients ingredients = {},
        Tuning tuning = Tuning::AUTO)
{
    FloodModel model(settings);
    const auto factory = [ingredients](auto configuration, NodeId id) {
        return std::make_unique<PerLinkEstimator>(configuration, id, ingredients);
    };
    model.Start(model.GetDeployment().Configure(), factory, tuning);
    model.Flood(floods);
    return model;
}

} // namespace ns3::orchard
