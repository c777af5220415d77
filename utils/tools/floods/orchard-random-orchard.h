// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-flood-model.h"

namespace ns3::orchard
{

/** An orchard that nobody chose. */
struct RandomOrchard
{
    FloodSettings settings;
    PathLoss given; //!< The model that the nodes are told
    bool hardRange = false;
    Tuning tuning = Tuning::AUTO;
    size_t floods = 12;
    /** The names of the ways in which its channel departs from the model. A plain one has none. */
    std::vector<std::string> effects;
};

/** Draws the size, the nodes and a mixture of effects, each at some strength, from a seed. */
RandomOrchard DrawOrchard(uint64_t seed);

/** Runs `per-link` there. */
FloodModel FloodOrchard(const RandomOrchard& orchard);

} // namespace ns3::orchard
