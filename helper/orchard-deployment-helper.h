// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"

#include "ns3/node-container.h"

namespace ns3::orchard
{

/** Generates the paper's deployments. Landmarks come first, and ids count from 1. */
struct DeploymentHelper
{
    Field field = Field::Square(20);
    double density = 7; //!< Sensors per hectare
    bool grid = false;  //!< Sensors in rows, and not at random
    size_t landmarks = 8;
    bool centralLandmarks = false; //!< Close together in the middle, and not on the border
    double txPowerDbm = DEFAULT_TX_POWER_DBM; //!< Of the sensors
    int64_t stream = 0;                       //!< The one random stream that it uses
    double landmarkPowerDbm = DEFAULT_TX_POWER_DBM;

    Deployment Generate() const;

    /** The paper's 40 m for 7 per hectare and 60 m for 3; otherwise what the density gives. */
    double GetGridSpacing() const;
};

/** Points spread evenly at random over a field, from one random stream. */
std::vector<Point> AtRandom(const Field& field, size_t count, int64_t stream);

/**
 * Nodes at rest at the sites, in their order. A site without a position gets the centroid. Each
 * node remembers its site, and takes its short address from that, whatever nodes were made before.
 */
NodeContainer CreateNodes(const Deployment& deployment);

/** The index of the site that CreateNodes() made a node for; nothing for any other node. */
std::optional<size_t> SiteOf(const Node& node);

} // namespace ns3::orchard
