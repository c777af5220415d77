// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-localizer.h"

#include "ns3/orchard-configuration.h"

#include <array>
#include <bitset>
#include <memory>
#include <vector>

namespace ns3::orchard
{

/** A value for each link among four nodes, in the order 01, 02, 03, 12, 13, 23. */
using Quadruple = std::array<double, 6>;

/** The Cayley-Menger determinant: 288 times the squared volume, so zero for points in a plane. */
double CayleyMengerDeterminant(const Quadruple& squaredLengths);

/**
 * The exponent at which the lengths that the losses imply fit in a plane, within 0.25 to 32. A
 * common offset only scales the figure, so neither the transmit power nor PL0 matters.
 */
double PlanarExponent(const Quadruple& lossDb);

/** What a sensor's fully connected quadruples gave. */
struct QuadrupleSummary
{
    double meanExponent = 0; //!< Of PlanarExponent()
    size_t count = 0;

    /** From 0 to 1. One sensor's quadruples share their links, so many add little. */
    double Weight() const
    {
        return std::min(1.0, count / 20.0);
    }
};

/**
 * A sensor's strongest neighbors and the links among them.
 *
 * Choosing links by rank, and not by a fixed RSSI, makes quadruples the same size in every season.
 * Otherwise a low exponent lets them grow until the field's edge cuts them off, and two exponents
 * give the same mean.
 */
class Neighborhood
{
  public:
    static constexpr size_t MAX_PEERS = 20;

    /** The magnitude of an RSSI in dBm; 0 is unknown. */
    using Weakness = uint8_t;

    struct Peer
    {
        NodeId id = 0;
        Weakness weakness = 0;
        Weakness limit = 0;    //!< The peer's own Limit()
        uint8_t announced = 0; //!< How often this link has been sent
        std::array<Weakness, MAX_PEERS> weaknessTo{};
    };

    explicit Neighborhood(const Configuration& configuration);

    /** Notes a sensor that was heard. Only its first RSSI counts: later ones would favor luck. */
    void AddPeer(NodeId id, int rssiDbm);
    /** Notes a peer's Limit(), and a link between two peers. Other nodes are ignored. */
    void SetLimit(NodeId id, Weakness limit);
    void AddLink(NodeId a, NodeId b, Weakness weakness);

    /** Every neighbor that is less weak than this is a peer. */
    Weakness Limit() const
    {
        return m_limit;
    }

    std::vector<Peer>& Peers()
    {
        return m_peers;
    }

    /** Takes the mean over an even sample of at most `most` quadruples. */
    QuadrupleSummary Summarize(size_t most) const;

  private:
    size_t Find(NodeId id) const;

    Weakness m_limit;
    std::bitset<2048> m_heard; //!< By the low bits of the id
    std::vector<Peer> m_peers;
};

/**
 * The mean PlanarExponent() that sensors find for each true exponent.
 *
 * Shadowing and the choice of strong links bias that mean, so it is simulated, for sensors
 * scattered at random over the configured field. It depends on the configuration alone: a mote
 * would be programmed with it.
 */
class ExponentPattern
{
  public:
    explicit ExponentPattern(const Configuration& configuration);

    /** The pattern of a configuration, computed once for all the nodes that share it. */
    static std::shared_ptr<const ExponentPattern> Of(
        const std::shared_ptr<const Configuration>& configuration);

    /** The true exponent that gives this mean; nothing unless exactly one from 1 to 7 does. */
    std::optional<double> Match(double meanExponent) const;

  private:
    std::vector<std::pair<double, double>> m_points; //!< True exponent, and mean
};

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
