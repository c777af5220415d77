// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-link-graph.h"

namespace ns3::orchard
{

LinkGraph::LinkGraph(Configuration configuration)
    : m_configuration(std::move(configuration)),
      m_links(m_configuration.landmarks.size() + m_configuration.sensorCount)
{
}

void
LinkGraph::Add(NodeId tx, NodeId rx, double rssiDbm, uint64_t frames)
{
    const size_t a = tx - 1U;
    const size_t b = rx - 1U;
    Link& link = m_links.at(a)[b];
    link.frames += frames;
    link.lossDb += (RadioAt(a).txPowerDbm - rssiDbm - link.lossDb) * frames / link.frames;
    m_links.at(b)[a] = link;
}

const Configuration&
LinkGraph::GetConfiguration() const
{
    return m_configuration;
}

size_t
LinkGraph::Size() const
{
    return m_links.size();
}

const std::map<size_t, LinkGraph::Link>&
LinkGraph::LinksOf(size_t node) const
{
    return m_links[node];
}

std::optional<Point>
LinkGraph::LandmarkAt(size_t node) const
{
    const auto found = m_configuration.landmarks.find(node + 1);
    return found == m_configuration.landmarks.end() ? std::nullopt : std::optional(found->second);
}

const RadioSettings&
LinkGraph::RadioAt(size_t node) const
{
    return m_configuration.RadioOf(node + 1);
}

const LogDistance&
LinkGraph::ModelBetween(size_t a, size_t b) const
{
    return m_configuration.pathLoss.Mode(m_configuration.IsAboveCanopy(a + 1, b + 1));
}

} // namespace ns3::orchard
