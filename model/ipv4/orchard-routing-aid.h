// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame-classifier.h"
#include "ns3/orchard-frame.h"

#include <memory>

namespace ns3::orchard
{

class RadioNetDevice;

/** What a RoutingAid does to a routing protocol. */
enum class Intervention
{
    WITHHELD, //!< A message that arrived was kept from it
    DELAYED,  //!< A message was held back, on its way in or out
    INJECTED, //!< It was given a message that was never on the air
    HINTED,   //!< It or ARP was told something that the link layer knows
    RESENT    //!< A packet that the MAC gave up went to it once more
};

/** In the order of Intervention. */
constexpr std::array<const char*, 5> INTERVENTION_NAMES{"aodv_withheld",
                                                        "aodv_delayed",
                                                        "aodv_injected",
                                                        "aodv_hints",
                                                        "aodv_resent"};

/** Stands between a RadioNetDevice and a routing protocol that was not made for its link. */
class RoutingAid
{
  public:
    struct Incoming
    {
        Ptr<Packet> packet;
        uint16_t protocol;
        Frame frame;
        int rssiDbm;
    };

    /** Gives an aid if the device's node runs the protocol that it is for, and else null. */
    using Factory = std::function<std::unique_ptr<RoutingAid>(RadioNetDevice& device)>;

    /** Adds a factory that each device asks before it takes a built-in aid. Returns true. */
    static bool Register(Factory factory);
    /** The aid of the first factory that gives one. */
    static std::unique_ptr<RoutingAid> MakeRegistered(RadioNetDevice& device);

    virtual ~RoutingAid() = default;

    /** Whether the device's node runs the protocol that this aid is for. */
    virtual bool Suits() const
    {
        return true;
    }

    /** Gives all nodes a route to this one, if the protocol needs a flood for that. */
    virtual void FormRoutes(uint32_t /* round */)
    {
    }

    /** What to ask once a packet has waited, on whether it should still go; null for nothing. */
    virtual std::function<bool()> Reconsider(const Frame& /* packet */)
    {
        return nullptr;
    }

    /** How long a packet is worth keeping in the radio's queue. */
    virtual Time GetPatience(const Frame& /* packet */) const
    {
        return Time::Max();
    }

    /** How long the protocol searches for a route before it gives up; zero if that is unknown. */
    virtual Time GetSearchTime() const
    {
        return {};
    }

    /** Whether lost packets are worth another try, here and by those who send them. */
    virtual bool GivesSecondChances() const
    {
        return false;
    }

    /** After what pause a data packet that the MAC has given up so many times goes to it again. */
    virtual std::optional<Time> GetSecondChance(const Frame& /* packet */,
                                                TxEvent /* fate */,
                                                unsigned /* times */)
    {
        return std::nullopt;
    }

    /** Notes a packet that IP or ARP hands down, and returns how long it is to wait. */
    virtual Time Depart(const Frame& packet) = 0;
    /** Passes a frame for this node up now, later or never. */
    virtual void Admit(const Incoming& incoming) = 0;
    /** These two tell what became of a data packet for a neighbor. */
    virtual void OnAcknowledged(const Frame& packet) = 0;
    virtual void OnMacGivesUp(NodeId neighbor) = 0;
    virtual void OnArpGivesUp(Ptr<const Packet> packet) = 0;
};

} // namespace ns3::orchard
