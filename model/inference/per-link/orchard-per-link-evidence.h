// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-table.h"
#include "orchard-per-link-traits.h"

#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/**
 * Tells a link that has changed from one that merely fades, and a node that was carried away
 * from one whose neighbor was: only the former finds nearly all of its links changed.
 */
class ChangeDetector
{
  public:
    ChangeDetector(const PerLinkConstants& constants = PER_LINK_DEFAULTS)
        : m_constants(&constants)
    {
    }

    /**
     * Takes a frame that is `changeDb` off the mean of a link's earlier frames, which is `marginDb`
     * over the threshold. Returns whether fading cannot explain that, so that they no longer count.
     * A young link may date from after a move, so it cannot show that there was none.
     */
    bool Compare(double changeDb,
                 unsigned earlierFrames,
                 double marginDb = INFINITY,
                 bool young = false);

    /**
     * Takes a frame of a new or young link. It is `marginDb` stronger than it had to be, and so
     * many `deviations` stronger than the two ends' positions allow.
     */
    void Meet(double marginDb, double deviations = 0);

    /** Counts a sensor's frame. A node that never does so is never taken to have moved. */
    void Count(bool stranger);

    /** Whether strangers have become so rare that one is a surprise. */
    bool KnowsItsNeighbors() const
    {
        return m_repeats > 2 * m_strangers;
    }

    bool IsSuspicious() const
    {
        return m_suspicion > 0;
    }

    bool HasMoved() const
    {
        // A node with few neighbors gets few frames to go by.
        return m_suspicion >= m_constants->conviction * std::clamp(m_strangers / 14.0, 0.43, 1.0);
    }

    /** Of the frames' RSSI about their links' means, in dB squared. */
    double GetFadingVariance() const
    {
        return m_fadingSquares / std::fmax(m_fadingFreedom, 1.0F);
    }

  private:
    /** The standard deviation of the fading; infinite until it is known. */
    double GetFadingDb() const;
    void Suspect(double amount);

    const PerLinkConstants* m_constants;
    float m_fadingSquares = 0;
    float m_fadingFreedom = 0; //!< The degrees of freedom of that sum
    float m_suspicion = 0;     //!< Rises with each surprise, and falls with each frame as expected
    unsigned m_strangers = 0;
    unsigned m_repeats = 0;
};

/** Decides whether a node's belief is worth its bytes. It counts frames, as it has no clock. */
class NewsGauge
{
  public:
    NewsGauge(const PerLinkConstants& constants = PER_LINK_DEFAULTS)
        : m_constants(&constants)
    {
    }

    bool HasNews() const;

    /** Whether a newcomer, be it this node or a neighbor, waits for the news. */
    bool IsUrgent() const
    {
        return IsAsking() || m_owed > 0;
    }

    /** Whether the node is so new that it asks its neighbors to speak. */
    bool IsAsking() const
    {
        return m_told < m_constants->askingAnnouncements;
    }

    /** Takes any frame of a neighbor. */
    void CountFrame()
    {
        ++m_frames;
    }

    /** Takes a neighbor's belief, which is so many standard deviations from its last. */
    void Hear(double shift, bool asking);

    /** Takes the node's own belief, likewise. One without a position does not call this. */
    void Tell(double shift, size_t neighbors);

  private:
    const PerLinkConstants* m_constants;
    unsigned m_told = 0;   //!< Announcements so far
    unsigned m_owed = 0;   //!< And those still due, beyond the first few
    float m_neighbors = 0; //!< At the last of them
    float m_frames = 0;    //!< Heard since
    float m_shifts = 0;    //!< The sum of the neighbors' shifts since
};

/** The parts of the `per-link` estimator that can be left out, to measure what each is worth. */
struct PerLinkIngredients
{
    bool censoring = true; //!< Allow for weak links not being heard
    bool silence = true;   //!< A landmark or a rumored sensor that is not heard is far
    bool annealing = true; //!< Let other sensors into announced beliefs only gradually
    bool momentum = true;  //!< Announce a position ahead of the estimate
    bool gains = true;     //!< Estimate each radio's gain error
    bool canopy = true;    //!< Expect the traits that the nearest sensors have
    bool patterns = true;  //!< Estimate how each antenna's gain goes with the direction
    bool floor = true;     //!< Look for a lowest value at which the RSSI register stops
    bool quiet = true;     //!< Say nothing while there is nothing new
    bool fading = true;    //!< Allow for a weak link being heard only in its lucky frames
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
        std::optional<Departures> departures{}; //!< Set if `auto` tuning runs
        std::array<double, 3> canopyShare{};    //!< See TraitPrior
        const NeighborTraits* traits = nullptr; //!< If set, they show the canopy along the links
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
    bool IsPlaced() const
    {
        return m_placed;
    }

    /** Whether the neighbors should be told this node's belief again. */
    bool HasNews() const
    {
        return m_news.HasNews();
    }

    /** Whether they are waiting for it, or this node for theirs. */
    bool IsUrgent() const
    {
        return m_news.IsUrgent();
    }

    /** Whether so many links have changed at once that this node must have been carried away. */
    bool HasMoved() const
    {
        return m_changes.HasMoved();
    }

    /** Notes where the node takes itself to be, against which it holds the frames of strangers. */
    void Locate(const Moments& own, const PathLoss& pathLoss);

    /** Whether it has learned much since. */
    bool NeedsLocating() const
    {
        return m_placed && m_unlocated > 6 + 1.5 * m_located && !m_changes.IsSuspicious();
    }

    /** One term for each node that bears on this one's position. */
    std::vector<LinkTerm> GetTerms(const Viewpoint& viewpoint) const;

    /** The nodes with a measured link. */
    NeighborTraits GetNeighborTraits(const PathLoss& pathLoss) const;

    /** Whether this node is a sensor that hears no landmark. */
    bool IsRemote() const;

    /** Of the frames' RSSI about their links' means, in dB squared. */
    double GetFadingVariance() const
    {
        return m_changes.GetFadingVariance();
    }

    /**
     * One sample of weight 1: the loss at the edge of hearing, less the model's, that would give
     * a node at this position as many neighbors as it has. Empty if they cannot be counted.
     */
    LossRegression RegressCrowding(const PathLoss& pathLoss, Point position) const;

    /** The span of a link so short that rows make no difference to it. */
    double GetPivotSpan() const
    {
        return m_pivotSpan;
    }

    const LinkTable& GetTable() const
    {
        return m_table;
    }

  private:
    /** Takes the RSSI of a frame into its sender's record. */
    void Measure(LinkRecord& record, int rssiDbm);
    /** By how many deviations a frame is too strong for the least distance that it has come. */
    double GetSurplus(const LinkRecord& record, int rssiDbm) const;
    /** How far two beliefs of one node are apart, in standard deviations. */
    double Shift(const PackedMoments& before, const PackedMoments& after, bool landmark) const;
    HearingModel GetHearingModel(const PathLoss& pathLoss) const;
    /** The distance between evenly spread sensors. */
    double GetSpacing() const;

    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    PerLinkIngredients m_ingredients;
    bool m_placed;
    double m_weakestDbm; //!< Of the frames that count as measurements
    PerLinkCodec m_codec;
    LinkTable m_table;
    size_t m_lastRumor = 0;
    double m_pivotSpan;
    PackedMoments m_told;           //!< This node's last belief
    std::optional<Moments> m_place; //!< These are as Locate() had them
    PathLoss m_pathLoss;
    size_t m_located = 0;   //!< The neighbors then
    size_t m_unlocated = 0; //!< The frames since
    ChangeDetector m_changes;
    NewsGauge m_news;
};

} // namespace ns3::orchard
