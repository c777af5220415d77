// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-changes.h"
#include "orchard-per-link-table.h"
#include "orchard-per-link-traits.h"

#include "ns3/orchard-loss-regression.h"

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
    bool canopy = true;          //!< Expect the traits that the nearest sensors have
    bool patterns = true;        //!< Estimate how each antenna's gain goes with the direction
    bool floor = true;           //!< Look for a lowest value at which the RSSI register stops
    bool quiet = true;           //!< Say nothing while there is nothing new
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
        Rows rows{};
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

    /** Records a frame without a belief. */
    void Notice(NodeId sender, int rssiDbm);

    /** The bytes of this node's belief, with rumors of the neighbors whose turn it is. */
    Bytes Tell(const Moments& own, size_t room, double vagueness = INFINITY);

    /** The width, in meters, beyond which a belief is too vague to use. */
    double GetVagueness(const PathLoss& pathLoss) const;

    /** Whether this node is a landmark or has a chain of links to one. */
    bool IsPlaced() const;

    /** Whether the neighbors should be told this node's belief again. */
    bool HasNews() const;

    /** Whether they are waiting for it, or this node for theirs. */
    bool IsUrgent() const;

    /** Whether so many links have changed at once that this node must have been carried away. */
    bool HasMoved() const;

    /** One term for each node that bears on this one's position. */
    std::vector<LinkTerm> GetTerms(const Viewpoint& viewpoint) const;

    GainSums GetNeighborGains() const;

    /** The nodes with a measured link. */
    NeighborTraits GetNeighborTraits(const PathLoss& pathLoss) const;

    /** Whether this node is a sensor that hears no landmark. */
    bool IsRemote() const;

    /** Of the frames' RSSI about their links' means, in dB squared. */
    double GetFadingVariance() const;

    /**
     * One sample of weight 1: the loss at the edge of hearing, less the model's, that would give
     * a node at this position as many neighbors as it has. Empty if they cannot be counted.
     */
    LossRegression RegressCrowding(const PathLoss& pathLoss, Point position) const;

    /** The span of a link so short that rows make no difference to it. */
    double GetPivotSpan() const;

    const LinkTable& GetTable() const;

  private:
    /** What all terms take from the table as a whole. */
    struct Overview
    {
        double missChance;
        double floorDbm;
        double vagueness;
    };

    /** Takes the RSSI of a frame into its sender's record. */
    void Measure(LinkRecord& record, int rssiDbm);
    /** How far two beliefs of one node are apart, in standard deviations. */
    double Shift(const PackedMoments& before, const PackedMoments& after, bool landmark) const;
    std::optional<LinkTerm> TermOf(const LinkRecord& record,
                                   const Viewpoint& viewpoint,
                                   const Overview& overview) const;
    /** Readings below this are the register's lowest; minus infinity if it shows no floor. */
    double FloorDbm() const;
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
    double m_pivotSpan;
    PackedMoments m_told; //!< This node's last belief
    ChangeDetector m_changes;
    NewsGauge m_news;
};

} // namespace ns3::orchard
