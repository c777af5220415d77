// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-pmf-codec.h"

#include "ns3/orchard-estimator.h"

#include <array>
#include <cmath>
#include <vector>

namespace ns3::orchard
{

/**
 * The paper's likelihood: the shadowing's normal density at 1 dB steps within three standard
 * deviations, normalized to sum to one.
 *
 * Beyond that the paper has zero, so that one outlier would empty a pmf. Here it is OUTLIER.
 */
class LikelihoodTable
{
  public:
    static constexpr double OUTLIER = 1e-4;

    explicit LikelihoodTable(double sigmaDb);

    /** The probability of a loss that exceeds the mean loss by so many dB. */
    double operator()(double excessDb) const
    {
        const double step = std::fabs(excessDb) + 0.5;
        return step < m_size ? m_table[static_cast<int>(step)] : OUTLIER;
    }

  private:
    std::vector<double> m_table;
    double m_size;
};

/**
 * The recursion of Abouzar, Michelson and Hamdi. Each sample multiplies the node's pmf by the
 * convolution of the sender's pmf with the path loss likelihood; the estimate is the argmax.
 *
 * Every sample counts as new evidence. On a static link it is not, so the radius is far too small.
 */
class RecursiveEstimator : public Estimator
{
  public:
    enum class Sources
    {
        ALL_NEIGHBORS,
        LANDMARKS_ONLY //!< The baseline without cooperation: sensors send no belief
    };

    RecursiveEstimator(std::shared_ptr<const Configuration> configuration,
                       NodeId id,
                       Sources sources = Sources::ALL_NEIGHBORS);

    /** The configured cells; by default the paper's 30 m, but 8 to 64 along the longer side. */
    static Grid ChooseGrid(const Configuration& configuration);

    bool Update(const Sample& sample) override;
    Bytes Announce(size_t room) override;
    bool HasNews() const override;
    double MeasureNews() const override;
    std::optional<Estimate> ReadBelief(NodeId sender, const Bytes& belief) const override;
    Estimate GetEstimate() const override;

    Pmf GetPmf() const override
    {
        return m_pmf;
    }

    void SetPathLoss(const PathLoss& pathLoss) override;
    MemoryUse GetMemoryUse() const override;

  private:
    /**
     * Algorithm 1's condition, that the two are closer than the connectivity distance, judged from
     * their pmfs. A longer link is heard only when its shadowing is lucky, and so seems short.
     */
    bool MayBeConnected(const Pmf& sender, double txPowerDbm, bool aboveCanopy) const;

    /** The likelihood of a loss for each of this node's cells, given where the sender is. */
    std::vector<float> Likelihood(Point sender, double lossDb, bool aboveCanopy) const;
    std::vector<float> Likelihood(const Pmf& sender, double lossDb, bool aboveCanopy) const;

    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    Sources m_sources;
    Pmf m_pmf;
    bool m_heard = false;
    std::optional<Point> m_announced; //!< The mean of the last pmf that was sent
    PmfCodec m_codec;
    PathLoss m_pathLoss;
    std::array<LikelihoodTable, 2> m_tables; //!< Below the canopy, and above
    /** log10 of the distance between two cells, by how many rows and columns they are apart. */
    std::vector<float> m_logDistance;
};

} // namespace ns3::orchard
