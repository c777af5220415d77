// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"
#include "ns3/orchard-loss-regression.h"
#include "ns3/orchard-per-link-evidence.h"
#include "ns3/orchard-per-link-window.h"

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
    Bytes Announce(size_t room) override;
    Estimate GetEstimate() const override;
    /** The grid covers only the part of the field that holds mass. */
    Pmf GetPmf() const override;
    void SetPathLoss(const PathLoss& pathLoss) override;
    MemoryUse GetMemoryUse() const override;
    bool IsTunable() const override;
    /** Silent links take part, as censored samples. */
    LossRegression RegressLosses() const override;

  private:
    Posterior Solve(double sensorWeight) const;
    /** The posterior that the node reports, as opposed to the one that it tells its neighbors. */
    Posterior SolveForReport() const;
    /** The power of other sensors' terms in the next announcement. */
    double AnnealedWeight() const;
    /** The variance of the gains of the network's radios, as far as this node can tell. */
    double GainVariance() const;
    /** The variance, along an axis, of the error that this node shares with its neighbors. */
    double SharedVariance(Point position) const;

    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    PerLinkIngredients m_ingredients;
    PathLoss m_pathLoss;
    LinkEvidence m_evidence;

    unsigned m_round = 0;            //!< Announcements since the node was placed
    std::optional<Moments> m_solved; //!< The posterior at the last of them
    Point m_announced;               //!< The position that the neighbors were told then
    Point m_velocity;                //!< How far that was from the one before
    double m_gainCertainty = 0.5;    //!< The share of its gain's variance that its links removed
};

} // namespace ns3::orchard
