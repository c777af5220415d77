// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-localizer.h"
#include "orchard-cayley-menger.h"
#include "orchard-exponent-pattern.h"

namespace ns3::orchard
{

/**
 * Finds the path loss exponent from RSSI alone, after Mao, Anderson and Fidan.
 *
 * Sensors announce the RSSI of their strongest links. From these a sensor completes fully
 * connected quadruples, and announces their mean PlanarExponent(). It pools its mean with its
 * neighbors' and matches the result against the ExponentPattern. Once its links are all out, it
 * announces the pooled mean, so that the network converges on one value. Landmarks, and sensors
 * with another power or height, only listen: their links do not compare.
 */
class CayleyMengerTuner : public Tuner
{
  public:
    CayleyMengerTuner(std::shared_ptr<const Configuration> configuration, NodeId id);

    bool Hear(NodeId sender, int rssiDbm, const Message& message) override;
    Bytes Announce(size_t room) override;
    bool HasNews() const override;
    std::optional<PathLoss> GetPathLoss() const override;

  private:
    /** A neighbor's QuadrupleSummary, as it was sent. */
    struct Report
    {
        NodeId id = 0;
        uint16_t mean = 0;
        uint8_t count = 0;
    };

    bool TakesPart(NodeId id) const;
    void AddReport(const Report& report);
    /** Pools the reports with the node's own, matches the result, and returns that mean. */
    double Retune(const QuadrupleSummary& own);

    std::shared_ptr<const Configuration> m_configuration;
    std::shared_ptr<const ExponentPattern> m_pattern;
    NodeId m_id;
    Neighborhood m_neighborhood;
    std::vector<Report> m_reports;
    double m_announcedMean = 0;
    std::optional<double> m_exponent;
};

} // namespace ns3::orchard
