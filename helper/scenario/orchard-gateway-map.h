// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-report-application.h"

namespace ns3::orchard
{

/** What a Gateway knew at one moment, with its matches to planned spots. */
struct GatewayMap
{
    Time time;
    std::map<NodeId, Gateway::Record> records;
    uint64_t unreadable = 0;
    std::vector<Site> spots;
    std::map<NodeId, SpotMatch> matches; //!< Empty without spots

    /** The map as it is now. */
    static GatewayMap Of(const Gateway& gateway,
                         const Field& field,
                         const std::vector<Site>& spots = {});

    /** The sensors that were given a spot with a probability of SURE_MATCH or more. */
    size_t CountSure() const;

    /**
     * The share of the sensors with a true position that got the right spot, or rightly got none.
     * One that did not report or had no fix counts as wrong. Nothing without spots or positions.
     */
    std::optional<double> GetShareCorrect(const Deployment& truth) const;

    /** The text of gateway.csv. The deployment gives only the ids and the frame for degrees. */
    std::string ToCsv(const Deployment& deployment) const;
};

/** The spots of a deployment whose sensors stand in a grid, named R1C1 from the south-west on. */
std::vector<Site> GridSpots(const Deployment& deployment);

} // namespace ns3::orchard
