// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/** Estimates against the truth, over all sensors with a known position, located or not. */
struct Accuracy
{
    std::optional<double> rms;      //!< Meters; nothing if no sensor's position is known
    std::optional<double> inside95; //!< The share of sensors within their own 95% radius
    std::optional<double> median{}; //!< Of the errors, in meters
    std::optional<double> percentile95{};

    /** @param estimates one for each site, in their order */
    static Accuracy Of(const Deployment& deployment, const std::vector<Estimate>& estimates);

    /** 2DRMS: twice the root mean square of the distance to the true position. */
    std::optional<double> Drms2() const;
};

} // namespace ns3::orchard
