// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-per-link-table.h"
#include "ns3/orchard-per-link-term.h"

#include <memory>

namespace ns3::orchard
{

/** The parts of the `per-link` estimator that can be left out, to measure what each is worth. */
struct PerLinkIngredients
{
    bool censoring = true;       //!< Allow for weak links not being heard
    bool landmarkSilence = true; //!< A landmark that is not heard is far
    bool rumors = true;          //!< So is a sensor that others hear and this node does not
    bool annealing = true;       //!< Let other sensors into announced beliefs only gradually
    bool momentum = true;        //!< Announce a position ahead of the estimate
    bool gains = true;           //!< Estimate each radio's gain error
    bool heavyTails = true;      //!< Expect a few links to be far off the model
};

/** What one node has heard and not heard, and the likelihood terms that follow from it. */
class LinkEvidence
{
  public:
    /** What the terms depend on besides the frames. */
    struct Viewpoint
    {
        PathLoss pathLoss;
        std::optional<Moments> own; //!< The node's last posterior
        double sensorWeight = 1;    //!< The power of the terms of sensors; 0 leaves them out
    };

    /** Of the gains that the neighbors announce, in dB. */
    struct GainSums
    {
        size_t count = 0;
        double sum = 0;
        double squares = 0;
    };

    LinkEvidence(std::shared_ptr<const Configuration> configuration,
                 NodeId id,
                 PerLinkIngredients ingredients);

    /** Records a frame. Returns false, and records nothing, if the belief is unreadable. */
    bool Hear(NodeId sender, int rssiDbm, const Bytes& bytes);

    /** The bytes of this node's belief, with rumors of the neighbors whose turn it is. */
    Bytes Tell(const Moments& own, size_t room);

    /** Whether this node is a landmark or has a chain of links to one. */
    bool IsPlaced() const;

    /** One term for each node that bears on this one's position. */
    std::vector<LinkTerm> GetTerms(const Viewpoint& viewpoint) const;

    GainSums GetNeighborGains() const;

    const LinkTable& GetTable() const;

  private:
    std::optional<LinkTerm> TermOf(const LinkRecord& record,
                                   const Viewpoint& viewpoint,
                                   double missChance) const;
    /** The chance that a node within range has not been heard so far. */
    double MissChance() const;

    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    PerLinkIngredients m_ingredients;
    bool m_placed;
    double m_weakestDbm; //!< Of the frames that count as measurements
    PerLinkCodec m_codec;
    LinkTable m_table;
    size_t m_lastRumor = 0;
    double m_fadingSquares = 0; //!< Of the frames' RSSI about their links' means, in dB squared
    double m_fadingFreedom = 0; //!< The degrees of freedom of that sum
};

} // namespace ns3::orchard
