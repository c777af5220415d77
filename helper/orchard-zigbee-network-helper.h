// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-config.h"
#include "ns3/orchard-radio.h"
#include "ns3/orchard-statistics.h"

#include "ns3/net-device-container.h"

#if ORCHARD_HAVE_ZIGBEE

#include "ns3/zigbee-stack.h"

namespace ns3::orchard
{

class ZigbeeTransport;

/**
 * Runs ns-3's ZigBee network layer on devices from RadioHelper, every node a router with a
 * ZigbeeShim and a Transport for ReportHelper. Nodes are named by their short addresses. The helper
 * must outlive the run.
 */
class ZigbeeNetworkHelper
{
  public:
    /** Gets the data that has reached its destination. */
    using Receiver = std::function<void(NodeId source, NodeId destination, const Bytes& bytes)>;

    /**
     * ns-3 keeps a route for so many seconds after the first discovery that made it. No later one
     * renews it, and a node cannot start a many-to-one discovery again.
     */
    static constexpr double ROUTE_LIFE_S = 127.5;

    /**
     * @param devices the first forms the network, and the others join in this order
     * @param jitter is added to the network layer's longest delay of a route request
     */
    explicit ZigbeeNetworkHelper(const NetDeviceContainer& devices, Time jitter = Time());
    ZigbeeNetworkHelper(const ZigbeeNetworkHelper&) = delete;
    ZigbeeNetworkHelper& operator=(const ZigbeeNetworkHelper&) = delete;

    /**
     * Forms the network from now on, as an installer would who has one node after another scan and
     * associate, and comes back to those that failed. A node takes 0.7 s, and a scan in vain 0.14
     * s. Nothing else may be sent meanwhile, or an ns-3 with asserts aborts.
     *
     * @param until when to give up on the rest
     */
    void Join(Time until);
    bool HasJoined(NodeId node) const;

    /** Starts a many-to-one route discovery, which gives the nodes within 5 hops a route here. */
    void Discover(NodeId concentrator) const;
    bool HasRoute(NodeId source, NodeId destination) const;
    /**
     * Sends up to 106 bytes along a route, and starts no discovery if there is none.
     *
     * @return the uid of the packet, if there is a route
     */
    std::optional<uint64_t> Send(NodeId source, NodeId destination, const Bytes& bytes) const;
    void SetReceiver(Receiver receiver);

    /** The sums over all shims. */
    ZigbeeCounts GetCounts() const;

  private:
    struct Member
    {
        Ptr<Node> node;
        Ptr<Radio> radio;
        Ptr<zigbee::ZigbeeNwk> nwk;
        ZigbeeTransport* transport = nullptr; //!< The node holds it
    };

    const Member& Find(NodeId node) const;
    void Connect();
    void Form();
    /** Takes a step once no radio has anything left to send. */
    void WhenQuiet(void (ZigbeeNetworkHelper::*step)());
    void ScanNext();
    void OnScanned(zigbee::NlmeNetworkDiscoveryConfirmParams params);
    void Associate();
    void StartRouter();
    void OnData(zigbee::NldeDataIndicationParams params, Ptr<Packet> packet);

    std::map<NodeId, Member> m_members;
    std::vector<NodeId> m_order;
    Receiver m_receiver;
    Time m_until;
    size_t m_turn = 0;     //!< Counts on through the rounds
    size_t m_lastJoin = 0; //!< The turn in which a node last joined
    NodeId m_joining = 0;
    uint64_t m_network = 0; //!< The extended PAN id that it found
};

} // namespace ns3::orchard

#endif
