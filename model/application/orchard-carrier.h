// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-bytes.h"
#include "ns3/orchard-configuration.h"

#include "ns3/node.h"
#include "ns3/object.h"

#include <functional>

namespace ns3::orchard
{

/** Takes a node's beliefs to its neighbors, and brings it theirs. Implement it to try your own. */
class Carrier : public Object
{
  public:
    /** The application's side. */
    struct Client
    {
        /** The extensions for a frame about to be sent: at most `room` bytes, or none. */
        std::function<Bytes(size_t room)> announce;
        /** Gets the frames whose RSSI the node is to use, with their extensions or none. */
        std::function<void(NodeId sender, int rssiDbm, const Bytes& extensions)> hear;
        /** Whether the node has anything to say. */
        std::function<bool()> hasNews;
        /** Whether that is worth a frame of its own. */
        std::function<bool()> isUrgent;
        size_t nodes = 0; //!< In the network, by the node's configuration
    };

    using Factory = std::function<Ptr<Carrier>()>;

    static TypeId GetTypeId();

    /** Adds a carrier to those that can be chosen by name. Returns true. */
    static bool Register(const std::string& name, Factory factory);
    static std::vector<std::string> GetNames();
    static Ptr<Carrier> Make(const std::string& name);

    virtual void Start(Ptr<Node> node, Client client) = 0;
    virtual void Stop() = 0;
    /** Sends a frame now, by which a landmark makes itself known. */
    virtual void Advertise() = 0;
};

} // namespace ns3::orchard
