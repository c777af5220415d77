// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-frame-classifier.h"

#include "orchard-header-compression.h"

#include "ns3/application.h"
#include "ns3/icmpv4.h"
#include "ns3/icmpv6-header.h"
#include "ns3/ipv4-header.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"

namespace ns3::orchard
{

namespace
{

constexpr uint8_t PROTOCOL_ICMP = 1;
constexpr uint8_t PROTOCOL_ICMPV6 = 58;

void
CountPayload(uint32_t size, Frame& frame)
{
    frame.payloadBytes = size - frame.ipUdpBytes - frame.aodvBytes - frame.extensions.size();
}

bool
HasLayer(const Layers& layers, std::string_view type)
{
    if (type.empty())
    {
        return true;
    }
    return layers ? layers(type) : type == LAYER_IPV4 || type == LAYER_BEACONS;
}

bool
HasPart(const Node& node, TypeId type)
{
    bool found = static_cast<bool>(node.GetObject<Object>(type));
    for (uint32_t i = 0; i < node.GetNDevices(); ++i)
    {
        found = found || node.GetDevice(i)->GetObject<Object>(type);
    }
    for (uint32_t i = 0; i < node.GetNApplications(); ++i)
    {
        found = found || node.GetApplication(i)->GetObject<Object>(type);
    }
    return found;
}

} // namespace

Layers
LayersOf(const NetDevice& device)
{
    const bool adapted = dynamic_cast<const RadioNetDevice*>(&device) != nullptr;
    return [&device, adapted](std::string_view name) {
        if (name == LAYER_IPV4)
        {
            return adapted; // Nearly every frame asks this
        }
        TypeId type;
        return TypeId::LookupByNameFailSafe(std::string(name), &type) &&
               HasPart(*device.GetNode(), type);
    };
}

uint32_t
ReadBigEndian(const uint8_t* data, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; ++i)
    {
        value = value << 8 | data[i];
    }
    return value;
}

FrameClassifier&
FrameClassifier::Shared()
{
    static FrameClassifier shared = [] {
        FrameClassifier classifier;
        for (const uint16_t port : {269, 520, 521, 698}) // DSDV, RIP, RIPng and OLSR
        {
            classifier.AddPort(port, [](const uint8_t*, uint32_t, Frame& frame) {
                frame.kind = FrameKind::CONTROL;
            });
        }
        return classifier;
    }();
    return shared;
}

bool
FrameClassifier::AddPort(uint16_t port, Classifier classifier)
{
    m_ports[port] = std::move(classifier);
    return true;
}

bool
FrameClassifier::AddDispatch(uint8_t dispatch, Classifier classifier, std::string layer)
{
    m_dispatches[dispatch] = {std::move(layer), std::move(classifier)};
    return true;
}

bool
FrameClassifier::AddLayer(LayerReader reader, std::string layer)
{
    m_layers.emplace(m_layers.begin(), std::move(layer), std::move(reader));
    return true;
}

void
FrameClassifier::ReadIpv4(const uint8_t* data, uint32_t size, Frame& frame) const
{
    const uint32_t header = size < IPV4_BYTES ? 0 : 4 * (data[0] & 0xf);
    if (header < IPV4_BYTES || header > size)
    {
        return;
    }
    frame.protocol = PROTOCOL_IPV4;
    frame.ipUdpBytes = header;
    frame.timeToLive = data[8];
    frame.ipSource = Ipv4Address(ReadBigEndian(data + 12, 4));
    frame.ipDestination = Ipv4Address(ReadBigEndian(data + 16, 4));
    const uint32_t fragment = ReadBigEndian(data + 6, 2);
    frame.laterFragment = (fragment & 0x1fff) != 0;
    if ((fragment & 0x3fff) != 0)
    {
        // ns-3 numbers the datagrams for each pair of source and destination.
        frame.datagram = uint64_t{frame.ipSource.Get()} << 32 | ReadBigEndian(data + 18, 2) << 16 |
                         ReadBigEndian(data + 4, 2);
    }
    if (data[9] == PROTOCOL_UDP && !frame.laterFragment && size >= header + UDP_BYTES)
    {
        frame.ipUdpBytes += UDP_BYTES;
        if (const auto port = m_ports.find(ReadBigEndian(data + header + 2, 2));
            port != m_ports.end())
        {
            port->second(data + frame.ipUdpBytes, size - frame.ipUdpBytes, frame);
        }
    }
    else if (data[9] == PROTOCOL_ICMP && !frame.laterFragment && size > header &&
             data[header] != Icmpv4Header::ICMPV4_ECHO &&
             data[header] != Icmpv4Header::ICMPV4_ECHO_REPLY)
    {
        frame.kind = FrameKind::CONTROL;
    }
}

void
FrameClassifier::ReadSixLowPan(const Bytes& payload, Frame& frame) const
{
    const SixLowPanHeader header = SixLowPanHeader::Read(payload).value_or(SixLowPanHeader{});
    frame.ipUdpBytes = header.size;
    frame.datagram = header.tag;
    frame.laterFragment = header.laterFragment;
    const uint32_t size = payload.size() - header.size;
    if (header.port && m_ports.count(*header.port) > 0)
    {
        m_ports.at (*header.port)(payload.data() + header.size, size, frame);
    }
    else if (header.nextHeader == PROTOCOL_ICMPV6 && size > 0 &&
             payload[header.size] != Icmpv6Header::ICMPV6_ECHO_REQUEST &&
             payload[header.size] != Icmpv6Header::ICMPV6_ECHO_REPLY)
    {
        frame.kind = FrameKind::CONTROL;
    }
}

void
FrameClassifier::ReadAs(uint16_t protocol, const uint8_t* data, uint32_t size, Frame& frame) const
{
    if (protocol == PROTOCOL_IPV4)
    {
        ReadIpv4(data, size, frame);
    }
    else if (protocol == PROTOCOL_ARP)
    {
        frame.kind = FrameKind::ARP;
        frame.protocol = PROTOCOL_ARP;
    }
    CountPayload(size, frame);
}

bool
FrameClassifier::ReadAdapted(const MacFrame& mac, Frame& frame) const
{
    const uint8_t dispatch = mac.payload[0];
    const uint8_t* data = mac.payload.data() + 1;
    const uint32_t size = mac.payload.size() - 1;
    if (dispatch == DISPATCH_IPV4 || dispatch == DISPATCH_ARP)
    {
        ReadAs(dispatch == DISPATCH_IPV4 ? PROTOCOL_IPV4 : PROTOCOL_ARP, data, size, frame);
        return true;
    }
    const auto whole = dispatch == DISPATCH_COMPRESSED
                           ? ExpandHeaders({data, data + size}, mac.source, mac.destination)
                           : std::nullopt;
    if (whole)
    {
        ReadAs(PROTOCOL_IPV4, whole->data(), whole->size(), frame);
        frame.ipUdpBytes -= whole->size() - size;
        frame.compressed = true;
    }
    return whole.has_value();
}

Frame
FrameClassifier::Classify(const MacFrame& mac, const Layers& layers) const
{
    Frame frame;
    frame.source = mac.source;
    frame.destination = mac.destination;
    frame.sequence = mac.sequence;
    frame.macBytes = mac.macBytes;
    frame.payloadBytes = mac.payload.size();
    if (mac.type == MacFrame::Type::ACK)
    {
        frame.kind = FrameKind::ACK;
    }
    else if (mac.type == MacFrame::Type::MANAGEMENT)
    {
        frame.kind = mac.beacon ? FrameKind::MAC_BEACON : FrameKind::CONTROL;
    }
    else if (mac.payload.empty() && HasLayer(layers, LAYER_IPV4))
    {
        frame.kind = FrameKind::CONTROL; // A keep-alive
    }
    if (mac.type != MacFrame::Type::DATA || mac.payload.empty())
    {
        return frame;
    }

    const auto dispatch = m_dispatches.find(mac.payload[0]);
    if (dispatch != m_dispatches.end() && HasLayer(layers, dispatch->second.first))
    {
        const uint32_t size = mac.payload.size() - 1;
        dispatch->second.second(mac.payload.data() + 1, size, frame);
        ++frame.macBytes;
        CountPayload(size, frame);
    }
    else if (HasLayer(layers, LAYER_IPV4) && ReadAdapted(mac, frame))
    {
        ++frame.macBytes;
    }
    else
    {
        const bool read = std::any_of(m_layers.begin(), m_layers.end(), [&](const auto& layer) {
            return HasLayer(layers, layer.first) && layer.second(mac.payload, frame);
        });
        if (!read && HasLayer(layers, LAYER_SIXLOWPAN))
        {
            ReadSixLowPan(mac.payload, frame);
        }
        CountPayload(mac.payload.size(), frame);
    }
    return frame;
}

Frame
FragmentMemory::Classify(const MacFrame& mac,
                         const FrameClassifier& classifier,
                         const Layers& layers)
{
    Frame frame = classifier.Classify(mac, layers);
    if (frame.datagram && frame.laterFragment)
    {
        const auto first = m_kinds.find(*frame.datagram);
        frame.kind = first == m_kinds.end() ? FrameKind::DATA : first->second;
    }
    else if (frame.datagram && frame.kind == FrameKind::DATA)
    {
        m_kinds.erase(*frame.datagram);
    }
    else if (frame.datagram)
    {
        m_kinds[*frame.datagram] = frame.kind;
    }
    return frame;
}

Frame
FrameClassifier::Classify(const Packet& packet, uint16_t protocol) const
{
    const Bytes bytes = BytesOf(packet);
    Frame frame;
    ReadAs(protocol, bytes.data(), bytes.size(), frame);
    return frame;
}

Ptr<Packet>
ExtractPacket(const Packet& psdu, const Frame& frame)
{
    const Ptr<Packet> packet = psdu.Copy();
    packet->RemoveAtStart(frame.macBytes - FCS_BYTES);
    packet->RemoveAtEnd(FCS_BYTES);
    if (frame.compressed)
    {
        ExpandHeaders(*packet, frame.source, frame.destination);
    }
    return packet;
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
        udp.InitializeChecksum(ip.GetSource(), ip.GetDestination(), PROTOCOL_UDP);
        ip.EnableChecksum();
    }
    packet.AddHeader(udp);
    ip.SetPayloadSize(packet.GetSize());
    packet.AddHeader(ip);
}

} // namespace ns3::orchard
