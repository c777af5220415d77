// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-zigbee-shim.h"

#include "ns3/orchard-report-application.h"

namespace ns3::orchard
{

#if ORCHARD_HAVE_ZIGBEE

/** The most that one frame takes. */
constexpr size_t MAX_ZIGBEE_DATA_BYTES = 106;

/** Reports over ns-3's ZigBee network layer, along the routes of many-to-one discoveries. */
class ZigbeeTransport : public Transport
{
  public:
    /** Gives the network address that a node has now. */
    using Directory = std::function<Mac16Address(NodeId)>;

    /** @param jitter the network layer's longest delay of a route request */
    ZigbeeTransport(Ptr<zigbee::ZigbeeNwk> nwk, Directory directory, Time jitter);

    bool HasJoined() const;
    /** How many packets could not be sent for want of a route. */
    uint64_t GetUnrouted() const;
    /** Takes the data that has reached this node. */
    void Receive(NodeId source, const Bytes& bytes) const;

    void Listen(uint16_t port, Receiver receiver) override;
    /** It starts no discovery if there is no route. */
    void Send(uint16_t port, Ptr<Packet> packet, NodeId destination) override;
    bool HasRoute(NodeId destination) const override;
    void FormRoutes(uint32_t round) override;
    /** By their distance from the node's own estimate, if it has one. */
    void SortSinks(std::vector<NodeId>& sinks) const override;
    Traits GetTraits() const override;

  private:
    void DoDispose() override;

    Ptr<zigbee::ZigbeeNwk> m_nwk;
    Directory m_directory;
    Time m_jitter;
    Receiver m_receiver;
    uint64_t m_unrouted = 0;
};

#endif

} // namespace ns3::orchard
