// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-mac-frame.h"

#include "ns3/ipv4-address.h"

#include <array>

namespace ns3::orchard
{

/** What the ledgers count a frame under. StatisticsHelper::AddKind() gives further values. */
enum class FrameKind
{
    RREQ, //!< Landmarks' advertisements included
    RREP, //!< RREP-ACKs included
    HELLO,
    RERR,
    ARP,
    DATA, //!< All that no classifier knows
    ACK,
    BEACON,  //!< Of the carriers with frames of their own
    CONTROL, //!< Other routing protocols, ICMP but for echoes, and the MAC's commands
    MAC_BEACON
};

/** In the order of FrameKind. */
constexpr std::array<const char*, 10> FRAME_KIND_NAMES{"rreq",
                                                       "rrep",
                                                       "hello",
                                                       "rerr",
                                                       "arp",
                                                       "data",
                                                       "ack",
                                                       "beacon",
                                                       "control",
                                                       "mac_beacon"};

/** Stands for a short address in a Frame, where the network layer routes by those. */
inline Ipv4Address
AsNetworkAddress(NodeId id)
{
    return Ipv4Address(0x10000U | id);
}

/** What a frame holds, read from its bytes. The sizes add up to its bytes on the air. */
struct Frame
{
    FrameKind kind = FrameKind::DATA;
    NodeId source = 0; //!< An ACK has no addresses
    NodeId destination = 0;
    uint8_t sequence = 0;

    uint32_t macBytes = 0; //!< Header, dispatch byte and checksum
    uint32_t ipUdpBytes = 0;
    uint32_t aodvBytes = 0; //!< The messages of an on-demand routing protocol
    uint32_t payloadBytes = 0;
    Bytes extensions; //!< All that follows a RREQ or RREP, or fills a beacon

    Ipv4Address ipSource;
    Ipv4Address ipDestination;
    Ipv4Address originator; //!< Of a RREQ or RREP: who wants the route
    Ipv4Address target;     //!< Of a RREQ or RREP: where it leads
    uint32_t requestId = 0;
    uint8_t timeToLive = 0;
    bool othersMayReply = false; //!< Of a RREQ: whether any node with a route may answer

    uint16_t protocol = 0; //!< PROTOCOL_IPV4 or PROTOCOL_ARP, if it is either
    bool compressed = false;
    std::optional<uint64_t> datagram; //!< Of a fragment: the same in all of its datagram's
    bool laterFragment = false;

    uint32_t AirBytes() const
    {
        return PHY_BYTES + macBytes + ipUdpBytes + aodvBytes + payloadBytes + extensions.size();
    }

    /** Whether this is a node's request for a route to itself, which only makes it known. */
    bool IsAdvertisement() const
    {
        return kind == FrameKind::RREQ && originator == target;
    }

    /** Whether this is a request that other nodes pass on. */
    bool IsFlood() const
    {
        return kind == FrameKind::RREQ && !IsAdvertisement();
    }

    /** Whether this is a whole RREQ or RREP, which can carry extensions. */
    bool IsExtensible() const
    {
        return (kind == FrameKind::RREQ || kind == FrameKind::RREP) && aodvBytes >= 20;
    }
};

} // namespace ns3::orchard
