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
    explicit LinkGraph(Configuration configuration)
        : m_configuration(std::move(configuration)),
          m_links(m_configuration.landmarks.size() + m_configuration.sensorCount)
    {
    }

    /** Adds the mean RSSI of some frames. */
    void Add(NodeId tx, NodeId rx, double rssiDbm, uint64_t frames = 1)
    {
        const size_t a = tx - 1U;
        const size_t b = rx - 1U;
        Link& link = m_links.at(a)[b];
        link.frames += frames;
        link.lossDb += (RadioAt(a).txPowerDbm - rssiDbm - link.lossDb) * frames / link.frames;
        m_links.at(b)[a] = link;
    }

    const Configuration& GetConfiguration() const
    {
        return m_configuration;
    }

    size_t Size() const
    {
        return m_links.size();
    }

    /** A node's links, by the index of the other end. */
    const std::map<size_t, Link>& LinksOf(size_t node) const
    {
        return m_links[node];
    }

    /** A landmark's position; nothing for a sensor. */
    std::optional<Point> LandmarkAt(size_t node) const
    {
        const auto found = m_configuration.landmarks.find(node + 1);
        return found == m_configuration.landmarks.end() ? std::nullopt
                                                        : std::optional(found->second);
    }

    const RadioSettings& RadioAt(size_t node) const
    {
        return m_configuration.RadioOf(node + 1);
    }

    const LogDistance& ModelBetween(size_t a, size_t b) const
    {
        return m_configuration.pathLoss.Mode(m_configuration.IsAboveCanopy(a + 1, b + 1));
    }

  private:
    Configuration m_configuration;
    std::vector<std::map<size_t, Link>> m_links;
};

/**
 * The least RMS error over the sensors, in meters, that an unbiased estimator can have from the
 * RSSI of the graph's links. Nothing if the links leave some sensor undetermined.
 *
 * @param graph the links, and the true path loss model
 * @param positions the true position of each node
 * @param independentFrames whether each frame is a new draw of the shadowing, or only each link
 */
std::optional<double> CramerRaoRms(const LinkGraph& graph,
                                   const std::vector<Point>& positions,
                                   bool independentFrames = false);

/**
 * Each node's position by DV-Hop, which uses who hears whom and no RSSI.
 *
 * A landmark's hop length is the sum of its distances to the other landmarks over the sum of its
 * hops to them. A sensor takes that of the landmark fewest hops away, turns its hop counts into
 * ranges, and fits them by least squares within the field's bounding box. A sensor that reaches
 * no two landmarks gets the field's centroid.
 */
std::vector<Point> DvHop(const LinkGraph& graph);

} // namespace ns3::orchard
