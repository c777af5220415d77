// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-header-compression.h"

#include "orchard-frame-classifier.h"

#include "ns3/ipv4-header.h"
#include "ns3/udp-header.h"

namespace ns3::orchard
{

namespace
{

constexpr uint32_t WHOLE_BYTES = IPV4_BYTES + UDP_BYTES;
constexpr uint16_t SHORT_PORTS = 0xf0b0;
constexpr size_t IP_CHECKSUM_AT = 10;
constexpr size_t UDP_CHECKSUM_AT = 26;

uint16_t g_elidedPort = 0;

/** The two-bit fields of the first byte. */
enum DestinationMode : uint8_t
{
    TO_FRAME_DESTINATION,
    TO_INLINE,
    TO_ALL_ONES
};

enum PortMode : uint8_t
{
    PORTS_ELIDED,
    PORTS_SHORT,
    PORTS_INLINE
};

/** The bits that each of the two ports takes, by PortMode. */
constexpr std::array<unsigned, 4> PORT_BITS{0, 4, 16, 0};

/** So that ns-3's packet metadata know these bytes as a header. */
class CompressedHeader : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::CompressedHeader")
                                .SetParent<Header>()
                                .SetGroupName("Orchard")
                                .AddConstructor<CompressedHeader>();
        return tid;
    }

    static uint32_t SizeOf(uint8_t flags)
    {
        constexpr uint32_t FIXED_BYTES = 4; // The flags, the time to live and the identification
        const uint32_t sourceBytes = flags & 0x80 ? 2 : 0;
        const uint32_t destinationBytes = (flags >> 5 & 3) == TO_INLINE ? 2 : 0;
        return FIXED_BYTES + sourceBytes + destinationBytes + 2 * PORT_BITS[flags >> 3 & 3] / 8;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return bytes.size();
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.Write(bytes.data(), bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        bytes.resize(SizeOf(start.PeekU8()));
        start.Read(bytes.data(), bytes.size());
        return bytes.size();
    }

    void Print(std::ostream& os) const override
    {
        os << "flags=" << +bytes.at(0) << " ttl=" << +bytes.at(1);
    }

    Bytes bytes;
};

/** RFC 1071. The checksum's own place must hold zero. */
void
PutChecksum(Bytes& packet, size_t at, size_t from, size_t to, uint32_t sum)
{
    for (size_t i = from; i < to; ++i)
    {
        sum += packet[i] << (i % 2 == 0 ? 8 : 0);
    }
    while (sum > 0xffff)
    {
        sum = (sum & 0xffff) + (sum >> 16);
    }
    packet[at] = ~sum >> 8;
    packet[at + 1] = ~sum;
}

void
PutUdpChecksum(Bytes& packet)
{
    // The addresses come just before the UDP header, and the rest of the pseudo-header is a sum.
    PutChecksum(packet,
                UDP_CHECKSUM_AT,
                12,
                packet.size(),
                PROTOCOL_UDP + packet.size() - IPV4_BYTES);
}

} // namespace

bool
SetElidedPort(uint16_t port)
{
    g_elidedPort = port;
    return true;
}

std::optional<Bytes>
CompressHeaders(const Bytes& packet, NodeId source, NodeId destination)
{
    if (packet.size() < WHOLE_BYTES)
    {
        return std::nullopt;
    }
    const auto word = [&packet](size_t at) { return ReadBigEndian(&packet[at], 2); };
    const bool sourceInline = word(14) != source;
    DestinationMode to = word(18) == destination ? TO_FRAME_DESTINATION : TO_INLINE;
    if (word(16) == 0xffff)
    {
        to = TO_ALL_ONES;
    }
    const bool shortPorts =
        (word(20) & 0xfff0) == SHORT_PORTS && (word(22) & 0xfff0) == SHORT_PORTS;
    PortMode ports = shortPorts ? PORTS_SHORT : PORTS_INLINE;
    if (word(20) == g_elidedPort && word(22) == g_elidedPort)
    {
        ports = PORTS_ELIDED;
    }
    BitWriter writer;
    writer.Write(sourceInline, 1);
    writer.Write(to, 2);
    writer.Write(ports, 2);
    writer.Write(word(IP_CHECKSUM_AT) != 0, 1);
    writer.Write(word(UDP_CHECKSUM_AT) != 0, 1);
    writer.Write(0, 1);
    writer.Write(packet[8], 8);
    writer.Write(word(4), 16);
    writer.Write(word(14), sourceInline ? 16 : 0);
    writer.Write(word(18), to == TO_INLINE ? 16 : 0);
    writer.Write(word(20), PORT_BITS[ports]);
    writer.Write(word(22), PORT_BITS[ports]);
    Bytes bytes = writer.GetBytes();
    bytes.insert(bytes.end(), packet.begin() + WHOLE_BYTES, packet.end());
    // Whatever the format cannot express shows here.
    return ExpandHeaders(bytes, source, destination) == packet ? std::optional(bytes)
                                                               : std::nullopt;
}

std::optional<Bytes>
ExpandHeaders(const Bytes& bytes, NodeId source, NodeId destination)
{
    BitReader reader(bytes);
    const bool sourceInline = reader.Read(1);
    const auto to = reader.Read(2);
    const auto ports = reader.Read(2);
    const bool ipChecksum = reader.Read(1);
    const bool udpChecksum = reader.Read(1);
    if (reader.Read(1) != 0 || to > TO_ALL_ONES || ports > PORTS_INLINE || bytes.empty() ||
        bytes.size() < CompressedHeader::SizeOf(bytes[0]) ||
        bytes.size() > UINT16_MAX - WHOLE_BYTES)
    {
        return std::nullopt;
    }
    const auto payload = bytes.begin() + CompressedHeader::SizeOf(bytes[0]);
    const size_t size = WHOLE_BYTES + (bytes.end() - payload);
    const uint64_t timeToLive = reader.Read(8);
    BitWriter writer;
    writer.Write(0x4500, 16);
    writer.Write(size, 16);
    writer.Write(reader.Read(16) << 16, 32);
    writer.Write(timeToLive << 24 | PROTOCOL_UDP << 16, 32);
    writer.Write(NETWORK_PREFIX | (sourceInline ? reader.Read(16) : source), 32);
    const uint32_t host = to == TO_INLINE ? reader.Read(16) : destination;
    writer.Write(to == TO_ALL_ONES ? UINT32_MAX : NETWORK_PREFIX | host, 32);
    const std::array<uint16_t, 3> impliedBits{g_elidedPort, SHORT_PORTS, 0}; // By PortMode
    writer.Write(impliedBits[ports] | reader.Read(PORT_BITS[ports]), 16);
    writer.Write(impliedBits[ports] | reader.Read(PORT_BITS[ports]), 16);
    writer.Write((size - IPV4_BYTES) << 16, 32);
    Bytes packet = writer.GetBytes();
    packet.insert(packet.end(), payload, bytes.end());
    if (ipChecksum)
    {
        PutChecksum(packet, IP_CHECKSUM_AT, 0, IPV4_BYTES, 0);
    }
    if (udpChecksum)
    {
        PutUdpChecksum(packet);
    }
    return packet;
}

bool
CompressHeaders(Packet& packet, NodeId source, NodeId destination)
{
    const auto bytes = CompressHeaders(BytesOf(packet), source, destination);
    if (bytes)
    {
        CompressedHeader header;
        header.bytes.assign(bytes->begin(),
                            bytes->begin() + CompressedHeader::SizeOf(bytes->front()));
        packet.RemoveAtStart(WHOLE_BYTES);
        packet.AddHeader(header);
    }
    return bytes.has_value();
}

bool
ExpandHeaders(Packet& packet, NodeId source, NodeId destination)
{
    const auto whole = ExpandHeaders(BytesOf(packet), source, destination);
    if (!whole)
    {
        return false;
    }
    const auto word = [&whole](size_t at) { return ReadBigEndian(&(*whole)[at], 2); };
    Ipv4Header ip;
    Packet(whole->data(), IPV4_BYTES).PeekHeader(ip);
    UdpHeader udp;
    udp.SetSourcePort(word(20));
    udp.SetDestinationPort(word(22));
    if (word(IP_CHECKSUM_AT) != 0)
    {
        ip.EnableChecksum();
    }
    if (word(UDP_CHECKSUM_AT) != 0)
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(ip.GetSource(), ip.GetDestination(), PROTOCOL_UDP);
    }
    packet.RemoveAtStart(packet.GetSize() - (whole->size() - WHOLE_BYTES));
    packet.AddHeader(udp);
    packet.AddHeader(ip);
    return true;
}

void
FillChecksums(Bytes& packet)
{
    const size_t header = packet.size() < IPV4_BYTES ? 0 : 4 * (packet[0] & 0xf);
    if (header < IPV4_BYTES || header > packet.size())
    {
        return;
    }
    packet[IP_CHECKSUM_AT] = packet[IP_CHECKSUM_AT + 1] = 0;
    PutChecksum(packet, IP_CHECKSUM_AT, 0, header, 0);
    if (header == IPV4_BYTES && packet.size() >= WHOLE_BYTES && packet[9] == PROTOCOL_UDP &&
        (ReadBigEndian(&packet[6], 2) & 0x3fff) == 0)
    {
        packet[UDP_CHECKSUM_AT] = packet[UDP_CHECKSUM_AT + 1] = 0;
        PutUdpChecksum(packet);
    }
}

} // namespace ns3::orchard
