// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-site-channel.h"
#include "orchard-survey.h"

namespace ns3::orchard
{

/** The radius that holds 95% of a round normal distribution, in deviations along one axis. */
constexpr double DEVIATIONS_95 = 2.448;

/** A pair's log-likelihood, as a function of its mean loss. */
struct PairScore
{
    /** @param variance of the loss about that mean */
    static PairScore Of(const PairReading& pair, double lossDb, double variance);

    double log = 0;    //!< Never above 0
    double pull = 0;   //!< Its slope by the loss
    double weight = 0; //!< Its curvature, negated
    double widen = 0;  //!< Its slope by the logarithm of the deviation
};

/** Gauss-Newton steps on all positions and on the unknowns of the site's channel. */
class MapFit
{
  public:
    /** Fits the map. The survey must outlive the object. */
    explicit MapFit(const Survey& survey);

    /** Holds these sensors at their spots and frees all others, and fits the map again. */
    void Pin(const std::map<NodeId, Point>& spots);

    /** That of a pinned sensor is from its links alone, and not from its own spot. */
    std::map<NodeId, Estimate> GetEstimates() const;

    /** For each sensor, the chance that it has not been taken for a neighbor. */
    std::map<NodeId, double> RateIdentities();

  private:
    struct Node
    {
        NodeId id = 0;
        bool landmark = false;
        bool above = false;
        Estimate start;
        std::optional<Point> pin{};
        bool mirrored = false; //!< With a group, so that its start is no longer its own estimate
        double spread = 0;     //!< The variance of its position along one axis
    };

    /** What is known of the links below the canopy, or of those above it. */
    struct Mode
    {
        double variance = 0; //!< Of the shadowing
        double reach = 0;    //!< The length that 95% of them keep to
        double widen = 0;    //!< The sum over the pairs of this step
        double heard = 0;
    };

    /** A pair's loss, made linear over the ground on which its two ends may stand. */
    struct Tangent
    {
        double lossDb = 0;
        double variance = 0; //!< Of what that leaves out
        SiteChannel::Slopes slopes{};
    };

    bool IsAbove(const PairReading& pair) const
    {
        return m_nodes[pair.a].above || m_nodes[pair.b].above;
    }

    double GetLength(size_t a, size_t b) const
    {
        return Distance(m_channel.At(a).position, m_channel.At(b).position);
    }

    void Step(unsigned iterations);
    /** Also starts each mode's sums anew. */
    void MeasureReach();
    void AddPairs();
    void AddPair(const PairReading& pair);
    Tangent FindTangent(const PairReading& pair, double spread) const;
    void AddPosition(size_t node);
    void AddWalls(size_t node);

    // These try sensors at other places, while all else stays as it is.
    /** The pairs that bear on a node, the strongest first. */
    std::vector<PairReading> FindPairs(size_t node) const;
    /** The log-likelihood of a place, or some value under `least` if it is under that. */
    double Rate(SiteChannel::End end, const std::vector<PairReading>& pairs, double least) const;
    /** Carries a sensor to a likelier place, if there is one that steps would not reach. */
    void Jump(size_t node);
    /** Likewise if two near ones should change places, which neither can do alone. */
    void Swap(size_t node);
    /** By how much the log-likelihood would rise if a sensor changed places with each near one. */
    std::map<size_t, double> RateSwaps(size_t node);
    Estimate Scan(size_t node) const;
    /** Carries some sensors to other places, and rates their links to all the others. */
    double RateGroup(const std::map<size_t, Point>& places);
    /** Mirrors a group of nodes, if its links to the others then fit much better. */
    void TurnOver(const std::vector<size_t>& group);
    /** Tries that with each drawn block. */
    void Unfold();

    const Survey& m_survey;
    HeardPairs m_pairs;
    SiteChannel m_channel;
    LinearPosterior m_posterior;
    Field m_hull; //!< Of the field, since a road between two blocks must not trap a sensor
    std::vector<Node> m_nodes;
    std::array<Mode, 2> m_modes{};
    unsigned m_steps = 0;
};

} // namespace ns3::orchard
