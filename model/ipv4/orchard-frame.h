// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-mac-frame.h"

#include "ns3/ipv4-address.h"

#include <array>
#include <functional>
#include <map>

namespace ns3::orchard
{

constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t PROTOCOL_IPV4 = 0x0800;
constexpr uint16_t PROTOCOL_ARP = 0x0806;

/** The byte before the packet, from the range that RFC 4944 leaves to other protocols. */
constexpr uint8_t DISPATCH_IPV4 = 0x30;
constexpr uint8_t DISPATCH_ARP = 0x31;

constexpr uint8_t DISPATCH_BEACON = 0x32;
constexpr uint8_t DISPATCH_COMPRESSED = 0x33;

constexpr uint32_t IPV4_BYTES = 20;
constexpr uint32_t UDP_BYTES = 8;
constexpr uint8_t PROTOCOL_UDP = 17;

enum class FrameKind
{
    RREQ, //!< Landmarks' advertisements included
    RREP, //!< RREP-ACKs included
    HELLO,
    RERR,
    ARP,
    DATA, //!< All that no classifier knows
    ACK,
    BEACON, //!< Of the beacon carrier
    CONTROL //!< Other routing protocols, ICMP but for echoes, and the MAC's management
};

/** In the order of FrameKind. */
constexpr std::array<const char*, 9>
    FRAME_KIND_NAMES{"rreq", "rrep", "hello", "rerr", "arp", "data", "ack", "beacon", "control"};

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

    /** Whether this is a whole RREQ or RREP, which can carry extensions. */
    bool IsExtensible() const
    {
        return (kind == FrameKind::RREQ || kind == FrameKind::RREP) && aodvBytes >= 20;
    }
};

/**
 * Names the kind of a message, and may claim some of its bytes by the frame's sizes. What it leaves
 * counts as payload.
 */
using Classifier = std::function<void(const uint8_t* data, uint32_t size, Frame& frame)>;

/** Has the UDP payload for a port classified, over IPv4 and 6LoWPAN. Returns true. */
bool ClassifyPort(uint16_t port, Classifier classifier);

/** Has what follows a dispatch byte classified. Returns true. */
bool ClassifyDispatch(uint8_t dispatch, Classifier classifier);

/** Reads a frame by the classifiers. A later fragment is DATA: see FragmentMemory. */
Frame Classify(const MacFrame& frame);

/** Gives the later fragments of one sender's datagrams the kind of their first. */
class FragmentMemory
{
  public:
    Frame Classify(const MacFrame& frame);

  private:
    std::map<uint64_t, FrameKind> m_kinds; //!< Of the datagrams that are not data
};

/** Reads an IPv4 or ARP packet. The MAC's fields stay zero. */
Frame DissectPacket(const Packet& packet, uint16_t protocol);

/** Reads an IEEE 802.15.4 frame, checksum included. What it cannot make out counts as payload. */
Frame DissectFrame(const Packet& psdu);

/** The IPv4 or ARP packet in a frame, with its tags. */
Ptr<Packet> ExtractPacket(const Packet& psdu, const Frame& frame);

uint32_t ReadBigEndian(const uint8_t* data, size_t size);

/** Appends bytes to the UDP payload of an IPv4 packet, and corrects lengths and checksums. */
void AppendToDatagram(Packet& packet, const Bytes& bytes);

} // namespace ns3::orchard
