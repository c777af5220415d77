// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-evidence.h"
#include "orchard-per-link-radius.h"
#include "orchard-per-link-residuals.h"
#include "orchard-per-link-window.h"

#include "ns3/orchard-estimator.h"

namespace ns3::orchard
{

/**
 * Keeps one likelihood term for each other node, and rebuilds its pmf from them when it is
 * needed. A repeated frame thus replaces evidence, where the paper's recursion adds to it.
 */
class PerLinkEstimator : public Estimator
{
  public:
    PerLinkEstimator(std::shared_ptr<const Configuration> configuration,
                     NodeId id,
                     PerLinkIngredients ingredients = {});

    bool Update(const Sample& sample) override;
    void Notice(NodeId sender, int rssiDbm) override;
    bool HasNews() const override;

    bool IsUrgent() const override
    {
        return m_evidence.IsUrgent();
    }

    double MeasureNews() const override;
    std::optional<Estimate> ReadBelief(NodeId sender, const Bytes& belief) const override;
    Bytes Announce(size_t room) override;
    Estimate GetEstimate() const override;
    /** The grid covers only the part of the field that holds mass. */
    Pmf GetPmf() const override;
    void SetPathLoss(const PathLoss& pathLoss) override;
    void SetDepartures(const Departures& departures) override;
    std::optional<ChannelEstimate> GetChannelEstimate() const override;
    std::optional<NeighborTable> GetNeighbors() const override;
    MemoryUse GetMemoryUse() const override;

    bool IsTunable() const override
    {
        return true;
    }

    /** Silent links take part, as censored samples. */
    LossRegression RegressLosses() const override;

    /** What the radius of a sensor is made from, if it is placed. */
    std::optional<ErrorBudget> GetErrorBudget() const;

  private:
    struct Fit;

    /** A sensor that was carried away starts afresh, and keeps only the model of the channel. */
    void AfterFrame();
    void Locate(const Moments& own);
    Fit Solve(double power) const;
    /** The posterior that the node reports, as opposed to the one that it tells its neighbors. */
    Fit SolveForReport() const;
    LossRegression Regress(const Fit& fit) const;
    ErrorBudget ErrorBudgetOf(const Fit& fit) const;
    /** The correlation of the residuals of links with nearly the same path. */
    double GetLikeness(const Fit& fit) const;
    /** The variance of the shadowing on this node's links, as a multiple of the model's. */
    double GetScatter(const Fit& fit) const;
    /** The power of other sensors' terms in the next announcement. */
    double GetPower() const;
    /** Of the shadowing between two sensors, in dB squared. */
    double VarianceOf(const PathLoss& pathLoss) const;
    /** Whether all hear all. Gains that a region shares then look just like a stretched map. */
    bool IsOneHop() const;

    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    PerLinkIngredients m_ingredients;
    PathLoss m_pathLoss;
    std::optional<Departures> m_departures; //!< Set if `auto` tuning runs
    LinkEvidence m_evidence;

    bool m_restarted = false;
    unsigned m_round = 0;            //!< Announcements since the node was placed
    std::optional<Moments> m_solved; //!< The posterior at the last of them
    Point m_announced;               //!< The position that the neighbors were told then
    Point m_velocity;                //!< How far that was from the one before
    TraitCertainty m_certainty;
    double m_traitVariance = 0; //!< What the traits of both ends added to a link's variance then
    std::optional<LossRegression> m_sums; //!< Of that announcement, until anything changes
};

} // namespace ns3::orchard
