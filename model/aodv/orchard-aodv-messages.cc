// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-messages.h"

#include "../ipv4/orchard-header-compression.h"

#include "ns3/aodv-packet.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/ipv4-header.h"
#include "ns3/socket.h"
#include "ns3/udp-header.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

constexpr uint32_t RREQ_BYTES = 24;
constexpr uint32_t RREP_BYTES = 20;

/** So many destinations keep a RERR that AODV passes on within one frame. */
constexpr size_t DESTINATIONS_PER_ERROR = 10;

/** The layouts are those of RFC 3561, section 5. */
void
ParseAodv(const uint8_t* data, uint32_t size, Frame& frame)
{
    const auto address = [data](size_t at) { return Ipv4Address(ReadBigEndian(data + at, 4)); };
    const uint8_t type = size > 0 ? data[0] : 0;
    if (type == aodv::AODVTYPE_RREQ && size >= RREQ_BYTES && !frame.datagram)
    {
        frame.kind = FrameKind::RREQ;
        frame.aodvBytes = RREQ_BYTES;
        frame.othersMayReply = (data[1] & 0x10) == 0;
        frame.requestId = ReadBigEndian(data + 4, 4);
        frame.target = address(8);
        frame.originator = address(16);
    }
    else if (type == aodv::AODVTYPE_RREP && size >= RREP_BYTES && !frame.datagram)
    {
        frame.aodvBytes = RREP_BYTES;
        frame.target = address(4);
        frame.originator = address(12);
        frame.kind = frame.target == frame.originator ? FrameKind::HELLO : FrameKind::RREP;
    }
    else if (type == aodv::AODVTYPE_RERR || (type == aodv::AODVTYPE_RREP_ACK && size == 2))
    {
        frame.kind = type == aodv::AODVTYPE_RERR ? FrameKind::RERR : FrameKind::RREP;
        frame.aodvBytes = size;
    }
    else
    {
        return;
    }
    frame.extensions.assign(data + frame.aodvBytes, data + size);
}

[[maybe_unused]] const bool AODV_CLASSIFIED =
    FrameClassifier::Shared().AddPort(AODV_PORT, &ParseAodv) && SetElidedPort(AODV_PORT);

/** Sends a message to all neighbors, from AODV's own port as the node's other messages are. */
void
Broadcast(const RadioNetDevice& device, const Ptr<Packet>& packet, uint8_t timeToLive)
{
    const Ptr<Ipv4> ipv4 = device.GetNode()->GetObject<Ipv4>();
    const Ipv4InterfaceAddress address = ipv4->GetAddress(ipv4->GetInterfaceForDevice(&device), 0);
    SocketIpTtlTag hops;
    hops.SetTtl(timeToLive);
    packet->AddPacketTag(hops);

    UdpHeader udp;
    udp.SetSourcePort(AODV_PORT);
    udp.SetDestinationPort(AODV_PORT);
    if (Node::ChecksumEnabled())
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(address.GetLocal(), address.GetBroadcast(), PROTOCOL_UDP);
    }
    packet->AddHeader(udp);
    ipv4->Send(packet, address.GetLocal(), address.GetBroadcast(), PROTOCOL_UDP, nullptr);
}

/** The IPv4 packet in which a message would have come from a neighbor. */
template <typename Message>
Ptr<Packet>
AsFromNeighbor(aodv::MessageType type,
               const Message& message,
               Ipv4Address neighbor,
               Ipv4Address self)
{
    const auto packet = Create<Packet>();
    packet->AddHeader(message);
    packet->AddHeader(aodv::TypeHeader(type));
    UdpHeader udp;
    udp.SetSourcePort(AODV_PORT);
    udp.SetDestinationPort(AODV_PORT);
    packet->AddHeader(udp);
    Ipv4Header ip;
    ip.SetSource(neighbor);
    ip.SetDestination(self);
    ip.SetProtocol(PROTOCOL_UDP);
    ip.SetTtl(1);
    packet->AddHeader(ip);
    AppendToDatagram(*packet, {});
    return packet;
}

/** @param id counts down from the top, as the node's own AODV counts up from zero */
void
BroadcastRequest(const RadioNetDevice& device, Ipv4Address target, uint32_t id, uint8_t timeToLive)
{
    NS_ABORT_MSG_IF(device.GetIpv4Address().IsAny(),
                    "A node that advertises needs an IPv4 address");
    aodv::RreqHeader request;
    request.SetOrigin(device.GetIpv4Address());
    request.SetDst(target);
    request.SetId(UINT32_MAX - id);
    request.SetDestinationOnly(true);
    request.SetUnknownSeqno(true);
    const auto packet = Create<Packet>();
    packet->AddHeader(request);
    packet->AddHeader(aodv::TypeHeader(aodv::AODVTYPE_RREQ));
    Broadcast(device, packet, timeToLive);
}

} // namespace

void
SendAdvertisement(const RadioNetDevice& device, uint32_t round)
{
    BroadcastRequest(device, device.GetIpv4Address(), 2 * round, 1);
}

void
FloodRoutesTo(Ptr<RadioNetDevice> device, uint32_t round)
{
    const auto aodv = device->GetNode()->GetObject<aodv::RoutingProtocol>();
    NS_ABORT_MSG_UNLESS(aodv, "Only AODV forms its routes by floods");
    UintegerValue diameter;
    aodv->GetAttribute("NetDiameter", diameter);
    BroadcastRequest(*device,
                     Ipv4Address(NOBODY),
                     2 * round + 1,
                     std::min<uint64_t>(diameter.Get(), UINT8_MAX));
}

void
BroadcastRouteError(const RadioNetDevice& device, Ipv4Address destination)
{
    aodv::RerrHeader error;
    error.AddUnDestination(destination, 0);
    const auto packet = Create<Packet>();
    packet->AddHeader(error);
    packet->AddHeader(aodv::TypeHeader(aodv::AODVTYPE_RERR));
    Broadcast(device, packet, 1);
}

Ptr<Packet>
MakeReverseReply(const Frame& request, uint8_t hops, Ipv4Address self)
{
    const aodv::RrepHeader reply(0, hops, request.originator, 0, self, Seconds(1));
    return AsFromNeighbor(aodv::AODVTYPE_RREP, reply, request.ipSource, self);
}

std::vector<Ptr<Packet>>
MakeRouteErrors(Ipv4Address neighbor, std::set<Ipv4Address> destinations, Ipv4Address self)
{
    destinations.erase(neighbor);
    std::vector<Ptr<Packet>> errors;
    while (errors.empty() || !destinations.empty())
    {
        // Each RERR first revives the route to its sender, so each has to name the sender too.
        aodv::RerrHeader error;
        error.AddUnDestination(neighbor, 0);
        while (!destinations.empty() && error.GetDestCount() < DESTINATIONS_PER_ERROR)
        {
            error.AddUnDestination(destinations.extract(destinations.begin()).value(), 0);
        }
        errors.push_back(AsFromNeighbor(aodv::AODVTYPE_RERR, error, neighbor, self));
    }
    return errors;
}

} // namespace ns3::orchard
