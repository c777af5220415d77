// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-localizer.h"
#include "../per-link/orchard-per-link-estimator.h"

namespace ns3::orchard
{

/**
 * Tunes n and PL0, by the same amounts in both modes, along with sigma and the Departures.
 *
 * Each node regresses the losses of its links on the lengths that the `per-link` beliefs give
 * them, and the network averages the sums of those regressions.
 */
class AutoTuner : public Tuner
{
  public:
    /** The size of the sums on the air. */
    static constexpr size_t BYTES = 11;

    /** The estimator must outlive this. */
    AutoTuner(std::shared_ptr<const Configuration> configuration, const Estimator& estimator);

    bool Hear(NodeId sender, int rssiDbm, const Message& message) override;
    Bytes Announce(size_t room) override;

    bool HasNews() const override
    {
        return m_estimator.HasNews();
    }

    std::optional<PathLoss> GetPathLoss() const override;
    Departures GetDepartures() const override;

  private:
    /** What is added to the given model. */
    struct Correction
    {
        double lossDb = 0;
        double exponent = 0;
        double variance = 1; //!< A factor on sigma squared
        Departures departures{};
    };

    void Refit();

    std::shared_ptr<const Configuration> m_configuration;
    const Estimator& m_estimator;

    LossRegression m_pool; //!< The sum of what was heard since the last announcement
    double m_poolSize = 0;
    double m_voices = 0; //!< The most frames that one pool has held
    std::optional<Correction> m_correction;
};

} // namespace ns3::orchard
