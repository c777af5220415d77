// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-bytes.h"
#include "ns3/orchard-configuration.h"

#include "ns3/ipv4-address.h"
#include "ns3/mac16-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <array>

namespace ns3::orchard
{

constexpr NodeId BROADCAST = 0xffff;
constexpr uint16_t PAN_ID = 0x0a0c;
constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t PROTOCOL_IPV4 = 0x0800;
constexpr uint16_t PROTOCOL_ARP = 0x0806;

/** The byte before the packet, from the range that RFC 4944 leaves to other protocols. */
constexpr uint8_t DISPATCH_IPV4 = 0x30;
constexpr uint8_t DISPATCH_ARP = 0x31;

/** Preamble, start delimiter and length. */
constexpr uint32_t PHY_BYTES = 6;

/** The time that bytes take at 250 kbit/s. */
inline Time
Airtime(uint64_t bytes)
{
    return MicroSeconds(32 * bytes);
}

enum class FrameKind
{
    RREQ, //!< Landmarks' advertisements included
    RREP, //!< RREP-ACKs included
    HELLO,
    RERR,
    ARP,
    DATA, //!< Any other IPv4 packet or fragment
    ACK
};

/** In the order of FrameKind. */
constexpr std::array<const char*, 7>
    FRAME_KIND_NAMES{"rreq", "rrep", "hello", "rerr", "arp", "data", "ack"};

/** What a frame holds, read from its bytes. The sizes add up to its bytes on the air. */
struct Frame
{
    FrameKind kind = FrameKind::DATA;
    NodeId source = 0; //!< An ACK has no addresses
    NodeId destination = 0;
    uint8_t sequence = 0;

    uint32_t macBytes = 0; //!< Header, dispatch byte and checksum
    uint32_t ipUdpBytes = 0;
    uint32_t aodvBytes = 0;
    uint32_t payloadBytes = 0;
    Bytes extensions; //!< All that follows a RREQ or RREP

    Ipv4Address ipSource;
    Ipv4Address ipDestination;
    Ipv4Address originator; //!< Of a RREQ or RREP: who wants the route
    Ipv4Address target;     //!< Of a RREQ or RREP: where it leads
    uint32_t requestId = 0;
    uint8_t timeToLive = 0;

    uint32_t AirBytes() const
    {
        return PHY_BYTES + macBytes + ipUdpBytes + aodvBytes + payloadBytes + extensions.size();
    }

    /** Whether this is a whole RREQ or RREP, which can carry extensions. */
    bool IsExtensible() const
    {
        return (kind == FrameKind::RREQ || kind == FrameKind::RREP) && aodvBytes >= 20;
    }
};

/** Reads an IPv4 or ARP packet. The MAC's fields stay zero. */
Frame DissectPacket(const Packet& packet, uint16_t protocol);

/** Reads an IEEE 802.15.4 frame, checksum included. What it cannot make out counts as payload. */
Frame DissectFrame(const Packet& psdu);

/** The IPv4 or ARP packet in a frame, with its tags. */
Ptr<Packet> ExtractPacket(const Packet& psdu, const Frame& frame);

Mac16Address ToShortAddress(NodeId id);

/** Appends bytes to the UDP payload of an IPv4 packet, and corrects lengths and checksums. */
void AppendToDatagram(Packet& packet, const Bytes& bytes);

} // namespace ns3::orchard
