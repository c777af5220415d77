// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"

namespace ns3::orchard
{

/** Some of a deployment's landmarks, and the error that the gateway's fit would have with them. */
struct LandmarkChoice
{
    std::vector<size_t> sites;
    std::vector<double> rms; //!< Meters, for each sensor
    double drms2 = INFINITY;
};

/** Fewer leave a mirror image of the map that fits as well. */
constexpr size_t LEAST_LANDMARKS = 3;

/**
 * Good choices among a deployment's landmarks, by their number: from LEAST_LANDMARKS to somewhat
 * more than `wanted`. Every sensor needs a position.
 *
 * @param configuration that of the whole deployment
 */
std::map<size_t, LandmarkChoice> ChooseLandmarks(const Deployment& deployment,
                                                 const Configuration& configuration,
                                                 const Drawing& drawing,
                                                 size_t wanted);

} // namespace ns3::orchard
