// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <array>
#include <bitset>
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
    Weakness Limit() const;
    std::vector<Peer>& Peers();

    /** Takes the mean over an even sample of at most `most` quadruples. */
    QuadrupleSummary Summarize(size_t most) const;

  private:
    size_t Find(NodeId id) const;

    Weakness m_limit;
    std::bitset<2048> m_heard; //!< By the low bits of the id
    std::vector<Peer> m_peers;
};

} // namespace ns3::orchard
