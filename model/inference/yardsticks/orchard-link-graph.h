// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <vector>

namespace ns3::orchard
{

/** Who heard whom, and how strongly, as a central computer would collect it. */
class LinkGraph
{
  public:
    /** Both directions between two nodes, which share their shadowing. */
    struct Link
    {
        double lossDb = 0; //!< The mean over the frames
        uint64_t frames = 0;
    };

    /** @param configuration of nodes whose ids count from 1; the node at index i has id i + 1 */
    explicit LinkGraph(Configuration configuration);

    /** Adds the mean RSSI of some frames. */
    void Add(NodeId tx, NodeId rx, double rssiDbm, uint64_t frames = 1);

    const Configuration& GetConfiguration() const;
    size_t Size() const;
    /** A node's links, by the index of the other end. */
    const std::map<size_t, Link>& LinksOf(size_t node) const;

    /** A landmark's position; nothing for a sensor. */
    std::optional<Point> LandmarkAt(size_t node) const;
    const RadioSettings& RadioAt(size_t node) const;
    const LogDistance& ModelBetween(size_t a, size_t b) const;

  private:
    Configuration m_configuration;
    std::vector<std::map<size_t, Link>> m_links;
};

} // namespace ns3::orchard
