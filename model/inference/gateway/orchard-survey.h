// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/** All that a gateway knows of a site. */
struct Survey
{
    Configuration configuration;
    Drawing drawing;
    std::map<NodeId, NeighborTable> tables; //!< By the node that measured them
    std::map<NodeId, Estimate> sensors;     //!< Where each believes that it is
};

/** The two directions between two nodes, taken together. */
struct PairReading
{
    size_t a = 0; //!< The nodes' places in HeardPairs::GetNodes()
    size_t b = 0;
    bool heard = false;
    double lossDb = 0;     //!< Of a silent pair, the loss at which half of such pairs are heard
    double variance = 0;   //!< Of that figure, in dB squared
    double missChance = 0; //!< That a pair with less loss is silent all the same
};

/** What the tables of a survey say about each pair of its landmarks and sensors. */
class HeardPairs
{
  public:
    explicit HeardPairs(const Survey& survey);

    /** In the order of their ids. A node that has no link to another of them is left out. */
    const std::vector<NodeId>& GetNodes() const
    {
        return m_nodes;
    }

    /** By their places, the lower first. */
    const std::map<std::pair<size_t, size_t>, PairReading>& GetHeard() const
    {
        return m_heard;
    }

    /** Nothing if the pair is silent, and neither table would have shown it. */
    std::optional<PairReading> Find(size_t a, size_t b) const;

  private:
    struct Listener;

    std::vector<NodeId> m_nodes;
    std::vector<std::shared_ptr<const Listener>> m_listeners; //!< Null for a node without a table
    std::vector<RadioSettings> m_radios;

    std::map<std::pair<size_t, size_t>, PairReading> m_heard;
};

/** Where each sensor is, and with spots the one at which it hangs. */
struct FittedMap
{
    std::map<NodeId, Estimate> sensors;
    std::map<NodeId, SpotMatch> matches;
};

/**
 * Fits all positions and the site's channel at once. The same survey always gives the same map.
 * A sensor without a link keeps its own estimate.
 */
FittedMap FitMap(const Survey& survey, const std::vector<Point>& spots = {});

} // namespace ns3::orchard
