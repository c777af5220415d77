// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame.h"

#include "ns3/net-device.h"

#include <functional>
#include <map>
#include <string_view>

namespace ns3::orchard
{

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

/**
 * Names the kind of a message, and may claim some of its bytes by the frame's sizes. What it leaves
 * counts as payload.
 */
using Classifier = std::function<void(const uint8_t* data, uint32_t size, Frame& frame)>;

/** The names of the types that make the frames which the module can read. */
constexpr std::string_view LAYER_IPV4 = "ns3::orchard::RadioNetDevice";
constexpr std::string_view LAYER_BEACONS = "ns3::orchard::LocalizationApplication";
constexpr std::string_view LAYER_SIXLOWPAN = "ns3::SixLowPanNetDevice";
constexpr std::string_view LAYER_ZIGBEE = "ns3::zigbee::ZigbeeStack";

/** Tells whether a frame's sender has a layer, by the name of its type. */
using Layers = std::function<bool(std::string_view type)>;

/** What a device's node has whenever it is asked: its devices, applications and aggregates. */
Layers LayersOf(const NetDevice& device);

/** Reads frames. What is added to one classifier goes before what its fallback knows. */
class FrameClassifier
{
  public:
    /** The classifier that the devices use, to which the module's protocols add themselves. */
    static FrameClassifier& Shared();

    explicit FrameClassifier(const FrameClassifier* fallback = &Shared());

    /** For the UDP payload to a port, over IPv4 and 6LoWPAN. Returns true. */
    bool AddPort(uint16_t port, Classifier classifier);
    /**
     * For what follows a first byte of the MAC's payload. Returns true.
     *
     * @param dispatch that byte
     * @param classifier reads the rest
     * @param layer the type that a sender must have; empty for any sender
     */
    bool AddDispatch(uint8_t dispatch, Classifier classifier, std::string layer = "");

    /** Like a Classifier of the MAC's whole payload. It leaves a foreign frame alone, with false.
     */
    using LayerReader = std::function<bool(const Bytes& payload, Frame& frame)>;
    /** For a network layer without a dispatch byte. It is asked after those. Returns true. */
    bool AddLayer(LayerReader reader, std::string layer = "");

    /**
     * A payload is read only as a layer that its sender has, since any bytes may look like a
     * header. A later fragment is DATA: see FragmentMemory.
     *
     * @param frame the frame
     * @param layers by default those of a device from StackHelper
     */
    Frame Classify(const MacFrame& frame, const Layers& layers = nullptr) const;
    /** Reads an IPv4 or ARP packet. The MAC's fields stay zero. */
    Frame Classify(const Packet& packet, uint16_t protocol) const;

  private:
    /** These find a classifier here or in the fallback; null if there is none. */
    const Classifier* FindPort(uint16_t port) const;
    const Classifier* FindDispatch(uint8_t dispatch, const Layers& layers) const;
    bool AskLayers(const Bytes& payload, const Layers& layers, Frame& frame) const;
    /** Returns whether the payload is one of the IPv4 adapter's. */
    bool ReadAdapted(const MacFrame& mac, Frame& frame) const;
    void ReadIpv4(const uint8_t* data, uint32_t size, Frame& frame) const;
    void ReadSixLowPan(const Bytes& payload, Frame& frame) const;
    void ReadAs(uint16_t protocol, const uint8_t* data, uint32_t size, Frame& frame) const;

    const FrameClassifier* m_fallback;
    std::map<uint16_t, Classifier> m_ports;
    /** These two have the layer that a sender needs first. */
    std::map<uint8_t, std::pair<std::string, Classifier>> m_dispatches;
    std::vector<std::pair<std::string, LayerReader>> m_layers;
};

/** Reads a frame with the shared classifier. */
Frame Classify(const MacFrame& frame, const Layers& layers = nullptr);

/** Gives the later fragments of one sender's datagrams the kind of their first. */
class FragmentMemory
{
  public:
    Frame Classify(const MacFrame& frame,
                   const FrameClassifier& classifier = FrameClassifier::Shared(),
                   const Layers& layers = nullptr);

  private:
    std::map<uint64_t, FrameKind> m_kinds; //!< Of the datagrams that are not data
};

/** Reads an IPv4 or ARP packet with the shared classifier. */
Frame DissectPacket(const Packet& packet, uint16_t protocol);

/** Reads an IEEE 802.15.4 frame, checksum included. What it cannot make out counts as payload. */
Frame DissectFrame(const Packet& psdu);

/** The IPv4 or ARP packet in a frame, with its tags. */
Ptr<Packet> ExtractPacket(const Packet& psdu, const Frame& frame);

uint32_t ReadBigEndian(const uint8_t* data, size_t size);

/** Appends bytes to the UDP payload of an IPv4 packet, and corrects lengths and checksums. */
void AppendToDatagram(Packet& packet, const Bytes& bytes);

} // namespace ns3::orchard
