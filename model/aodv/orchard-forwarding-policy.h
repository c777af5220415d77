// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include "ns3/ipv4-address.h"
#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

#include <map>

namespace ns3::orchard
{

/** What a node knows of one flood when its turn to forward comes, which is after the jitter. */
struct Flood
{
    struct Copy
    {
        NodeId sender = 0;
        int rssiDbm = 0;
        Time time{};
        uint8_t timeToLive = 0;
        bool fit = true; //!< Whether the sender can be expected to hear this node too
    };

    std::vector<Copy> copies; //!< Every copy that it has heard so far, in that order
    Ipv4Address originator{};
    Ipv4Address target{};
    size_t neighbors = 0; //!< From how many nodes it has ever had a frame over a fit link
    Ptr<Node> node{};     //!< The node itself, for its Radio and its applications
};

/**
 * Decides whether a node passes a RREQ on. Each node has one of its own, made from the type that
 * StackHelper::SetForwardingPolicy() was given. A node's own requests are always sent.
 */
class ForwardingPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * Every policy that is registered, by its name. The module's own have short names, such as
     * gossip for ns3::orchard::GossipForwarding; any other has that of its type.
     */
    static std::map<std::string, TypeId> GetTypes();

    virtual bool ShouldForward(const Flood& flood) = 0;
};

} // namespace ns3::orchard
