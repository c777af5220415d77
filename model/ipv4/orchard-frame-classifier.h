// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../inference/orchard-bytes.h"

#include "ns3/orchard-mac-frame.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/header.h"
#include "ns3/net-device.h"

#include <map>
#include <optional>
#include <string_view>

namespace ns3::orchard
{

/** The byte before the packet, from the range that RFC 4944 leaves to other protocols. */
constexpr uint8_t DISPATCH_IPV4 = 0x30;
constexpr uint8_t DISPATCH_ARP = 0x31;

constexpr uint8_t DISPATCH_BEACON = 0x32;
constexpr uint8_t DISPATCH_COMPRESSED = 0x33;
constexpr uint8_t DISPATCH_ANNOUNCEMENT = 0x34;
constexpr uint8_t DISPATCH_TREE_DATA = 0x35;

constexpr uint32_t IPV4_BYTES = 20;
constexpr uint32_t UDP_BYTES = 8;
constexpr uint8_t PROTOCOL_UDP = 17;

/** The names of the types that make the frames which the module can read. */
constexpr std::string_view LAYER_IPV4 = "ns3::orchard::RadioNetDevice";
constexpr std::string_view LAYER_BEACONS = "ns3::orchard::LocalizationApplication";
constexpr std::string_view LAYER_SIXLOWPAN = "ns3::SixLowPanNetDevice";
constexpr std::string_view LAYER_ZIGBEE = "ns3::zigbee::ZigbeeStack";

/** What a device's node has whenever it is asked: its devices, applications and aggregates. */
Layers LayersOf(const NetDevice& device);

/** Gives the later fragments of one sender's datagrams the kind of their first. */
class FragmentMemory
{
  public:
    Frame Classify(const MacFrame& frame, const FrameClassifier& classifier, const Layers& layers);

  private:
    std::map<uint64_t, FrameKind> m_kinds; //!< Of the datagrams that are not data
};

/** The IPv4 or ARP packet in a frame, with its tags. */
Ptr<Packet> ExtractPacket(const Packet& psdu, const Frame& frame);

uint32_t ReadBigEndian(const uint8_t* data, size_t size);

/** Appends bytes to the UDP payload of an IPv4 packet, and corrects lengths and checksums. */
void AppendToDatagram(Packet& packet, const Bytes& bytes);

/** The one byte between the MAC header and the packet, which says what the packet is. */
class DispatchHeader : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::DispatchHeader")
                                .SetParent<Header>()
                                .SetGroupName("Orchard")
                                .AddConstructor<DispatchHeader>();
        return tid;
    }

    explicit DispatchHeader(uint8_t dispatch = 0)
        : m_dispatch(dispatch)
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 1;
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.WriteU8(m_dispatch);
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        m_dispatch = start.ReadU8();
        return 1;
    }

    void Print(std::ostream& os) const override
    {
        os << "dispatch=" << +m_dispatch;
    }

  private:
    uint8_t m_dispatch;
};

/** What the statistics need of the 6LoWPAN headers of a frame (RFC 4944 and RFC 6282). */
struct SixLowPanHeader
{
    uint32_t size = 0;           //!< Of all of them, UDP's included
    std::optional<uint16_t> tag; //!< Of a fragment's datagram
    bool laterFragment = false;
    uint8_t nextHeader = 0;       //!< Zero if it is compressed
    std::optional<uint16_t> port; //!< UDP's destination

    /** Nothing if the bytes are not 6LoWPAN, or are cut short. */
    static std::optional<SixLowPanHeader> Read(const Bytes& payload);
};

} // namespace ns3::orchard
