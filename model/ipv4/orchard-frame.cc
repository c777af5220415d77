// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-frame.h"

#include "ns3/orchard-compat.h"

#include "ns3/ipv4-header.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"

namespace ns3::orchard
{

namespace
{

constexpr uint32_t FCS_BYTES = 2;
constexpr uint32_t IPV4_BYTES = 20;
constexpr uint32_t UDP_BYTES = 8;
constexpr uint8_t UDP = 17;
constexpr uint32_t RREQ_BYTES = 24;
constexpr uint32_t RREP_BYTES = 20;

uint32_t
BigEndian(const uint8_t* data, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; ++i)
    {
        value = value << 8 | data[i];
    }
    return value;
}

Ipv4Address
AddressAt(const uint8_t* data)
{
    return Ipv4Address(BigEndian(data, 4));
}

NodeId
ToId(const Mac16Address& address)
{
    uint8_t bytes[2];
    address.CopyTo(bytes);
    return BigEndian(bytes, 2);
}

Bytes
BytesOf(const Packet& packet)
{
    Bytes bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

/** The layouts are those of RFC 3561, section 5. */
void
DissectAodv(const uint8_t* data, uint32_t size, Frame& frame)
{
    frame.aodvBytes = size;
    if (data[0] == 1 && size >= RREQ_BYTES)
    {
        frame.kind = FrameKind::RREQ;
        frame.aodvBytes = RREQ_BYTES;
        frame.requestId = BigEndian(data + 4, 4);
        frame.target = AddressAt(data + 8);
        frame.originator = AddressAt(data + 16);
    }
    else if (data[0] == 2 && size >= RREP_BYTES)
    {
        frame.aodvBytes = RREP_BYTES;
        frame.target = AddressAt(data + 4);
        frame.originator = AddressAt(data + 12);
        frame.kind = frame.target == frame.originator ? FrameKind::HELLO : FrameKind::RREP;
    }
    else if (data[0] == 3 || (data[0] == 4 && size == 2))
    {
        frame.kind = data[0] == 3 ? FrameKind::RERR : FrameKind::RREP;
    }
    else
    {
        frame.aodvBytes = 0;
        return;
    }
    frame.extensions.assign(data + frame.aodvBytes, data + size);
}

void
DissectIpv4(const uint8_t* data, uint32_t size, Frame& frame)
{
    const uint32_t header = size < IPV4_BYTES ? 0 : 4 * (data[0] & 0xf);
    if (header < IPV4_BYTES || header > size)
    {
        return;
    }
    frame.ipUdpBytes = header;
    frame.timeToLive = data[8];
    frame.ipSource = AddressAt(data + 12);
    frame.ipDestination = AddressAt(data + 16);
    const uint32_t fragment = BigEndian(data + 6, 2);
    const bool startsDatagram = (fragment & 0x1fff) == 0;
    const bool endsDatagram = (fragment & 0x2000) == 0;
    if (data[9] != UDP || !startsDatagram || size < header + UDP_BYTES)
    {
        return;
    }
    frame.ipUdpBytes += UDP_BYTES;
    if (endsDatagram && BigEndian(data + header + 2, 2) == AODV_PORT && size > frame.ipUdpBytes)
    {
        DissectAodv(data + frame.ipUdpBytes, size - frame.ipUdpBytes, frame);
    }
}

void
Dissect(const uint8_t* data, uint32_t size, uint16_t protocol, Frame& frame)
{
    if (protocol == PROTOCOL_IPV4)
    {
        DissectIpv4(data, size, frame);
    }
    else if (protocol == PROTOCOL_ARP)
    {
        frame.kind = FrameKind::ARP;
    }
    frame.payloadBytes = size - frame.ipUdpBytes - frame.aodvBytes - frame.extensions.size();
}

} // namespace

Frame
DissectPacket(const Packet& packet, uint16_t protocol)
{
    const Bytes bytes = BytesOf(packet);
    Frame frame;
    Dissect(bytes.data(), bytes.size(), protocol, frame);
    return frame;
}

Frame
DissectFrame(const Packet& psdu)
{
    compat::wpan::LrWpanMacHeader header;
    const uint32_t headerBytes = psdu.PeekHeader(header);
    Frame frame;
    frame.sequence = header.GetSeqNum();
    frame.macBytes = headerBytes + FCS_BYTES;
    if (header.IsAcknowledgment())
    {
        frame.kind = FrameKind::ACK;
        return frame;
    }
    if (header.GetSrcAddrMode() == compat::wpan::SHORT_ADDR)
    {
        frame.source = ToId(header.GetShortSrcAddr());
    }
    if (header.GetDstAddrMode() == compat::wpan::SHORT_ADDR)
    {
        frame.destination = ToId(header.GetShortDstAddr());
    }

    const Bytes bytes = BytesOf(psdu);
    if (bytes.size() > frame.macBytes)
    {
        const uint8_t dispatch = header.IsData() ? bytes[headerBytes] : 0;
        const uint16_t protocol = dispatch == DISPATCH_IPV4  ? PROTOCOL_IPV4
                                  : dispatch == DISPATCH_ARP ? PROTOCOL_ARP
                                                             : 0;
        ++frame.macBytes;
        Dissect(&bytes[headerBytes + 1], bytes.size() - frame.macBytes, protocol, frame);
    }
    return frame;
}

Ptr<Packet>
ExtractPacket(const Packet& psdu, const Frame& frame)
{
    const Ptr<Packet> packet = psdu.Copy();
    packet->RemoveAtStart(frame.macBytes - FCS_BYTES);
    packet->RemoveAtEnd(FCS_BYTES);
    return packet;
}

Mac16Address
ToShortAddress(NodeId id)
{
    const uint8_t bytes[] = {static_cast<uint8_t>(id >> 8), static_cast<uint8_t>(id)};
    Mac16Address address;
    address.CopyFrom(bytes);
    return address;
}

void
AppendToDatagram(Packet& packet, const Bytes& bytes)
{
    Ipv4Header ip;
    UdpHeader old;
    packet.RemoveHeader(ip);
    packet.RemoveHeader(old);
    packet.AddAtEnd(Create<Packet>(bytes.data(), bytes.size()));

    // A header that was read keeps its length and checksum, so this one is new.
    UdpHeader udp;
    udp.SetSourcePort(old.GetSourcePort());
    udp.SetDestinationPort(old.GetDestinationPort());
    if (Node::ChecksumEnabled())
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(ip.GetSource(), ip.GetDestination(), UDP);
        ip.EnableChecksum();
    }
    packet.AddHeader(udp);
    ip.SetPayloadSize(packet.GetSize());
    packet.AddHeader(ip);
}

} // namespace ns3::orchard
