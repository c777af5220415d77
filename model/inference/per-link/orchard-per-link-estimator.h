// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-evidence.h"
#include "orchard-per-link-residuals.h"
#include "orchard-per-link-window.h"

#include "ns3/orchard-estimator.h"
#include "ns3/orchard-loss-regression.h"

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
    bool IsUrgent() const override;
    double MeasureNews() const override;
    std::optional<Estimate> ReadBelief(NodeId sender, const Bytes& belief) const override;
    Bytes Announce(size_t room) override;
    Estimate GetEstimate() const override;
    /** The grid covers only the part of the field that holds mass. */
    Pmf GetPmf() const override;
    void SetPathLoss(const PathLoss& pathLoss) override;
    void SetRows(const Rows& rows) override;
    std::optional<Learned> GetLearned() const override;
    MemoryUse GetMemoryUse() const override;
    bool IsTunable() const override;
    /** Silent links take part, as censored samples. */
    LossRegression RegressLosses() const override;

  private:
    /** A sensor that was carried away starts afresh, and keeps only the model of the channel. */
    void RestartIfMoved();
    Posterior Solve(double sensorWeight) const;
    LinkResiduals GetResiduals(const Moments& own, double sensorWeight) const;
    /** The variance of the shadowing on this node's links, as a multiple of the model's. */
    double GetScatter(const LinkResiduals& residuals, double sensorWeight) const;
    /** The correlation of the residuals of links that take nearly the same path. */
    double GetLikeness(const LinkResiduals& residuals) const;
    /** The posterior that the node reports, as opposed to the one that it tells its neighbors. */
    Posterior SolveForReport() const;
    /** The power of other sensors' terms in the next announcement. */
    double AnnealedWeight() const;
    /** Of the shadowing between two sensors, in dB squared. */
    double VarianceOf(const PathLoss& pathLoss) const;
    /** The part of the given shadowing that has vanished into the fit, in dB squared. */
    double GetAbsorbedVariance() const;
    /** Much of that is the sign of patchy canopy, and adds this to the variance of a gain. */
    double GetPatchVariance() const;
    /** What the variance of the tuned model's shadowing is multiplied by in the terms. */
    double GetWidening() const;
    std::vector<LinkTerm> GetTerms(const std::optional<Moments>& own, double sensorWeight) const;
    /** Whether all hear all. Gains that a region shares then look just like a stretched map. */
    bool IsOneHop() const;
    TraitPrior GetTraitPrior() const;
    /** What a row strength of 1 does to a typical link. */
    double GetRowLeverDb() const;

    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    PerLinkIngredients m_ingredients;
    PathLoss m_pathLoss;
    Rows m_rows;
    LinkEvidence m_evidence;

    unsigned m_round = 0;            //!< Announcements since the node was placed
    std::optional<Moments> m_solved; //!< The posterior at the last of them
    Point m_announced;               //!< The position that the neighbors were told then
    Point m_velocity;                //!< How far that was from the one before
    TraitCertainty m_certainty;
    double m_traitVariance = 0; //!< What the traits of both ends added to a link's variance then
};

} // namespace ns3::orchard
