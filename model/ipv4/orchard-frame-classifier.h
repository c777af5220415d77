// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame-kinds.h"

#include <functional>
#include <map>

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

/** Reads frames. What is added to one classifier goes before what its fallback knows. */
class FrameClassifier
{
  public:
    /** The classifier that the devices use, to which the module's protocols add themselves. */
    static FrameClassifier& Shared();

    explicit FrameClassifier(const FrameClassifier* fallback = &Shared());

    /** For the UDP payload to a port, over IPv4 and 6LoWPAN. Returns true. */
    bool AddPort(uint16_t port, Classifier classifier);
    /** For what follows a first byte of the MAC's payload. Returns true. */
    bool AddDispatch(uint8_t dispatch, Classifier classifier);

    /** Like a Classifier of the MAC's whole payload. It leaves a foreign frame alone, with false.
     */
    using LayerReader = std::function<bool(const Bytes& payload, Frame& frame)>;
    /** For a network layer without a dispatch byte. It is asked after those. Returns true. */
    bool AddLayer(LayerReader reader);

    /** A later fragment is DATA: see FragmentMemory. */
    Frame Classify(const MacFrame& frame) const;
    /** Reads an IPv4 or ARP packet. The MAC's fields stay zero. */
    Frame Classify(const Packet& packet, uint16_t protocol) const;

  private:
    using Table = std::map<uint16_t, Classifier>;

    /** Returns whether there is a classifier for the key. */
    bool Ask(Table FrameClassifier::*table,
             uint16_t key,
             const uint8_t* data,
             uint32_t size,
             Frame& frame) const;
    bool AskLayers(const Bytes& payload, Frame& frame) const;
    void ReadIpv4(const uint8_t* data, uint32_t size, Frame& frame) const;
    void ReadSixLowPan(const Bytes& payload, Frame& frame) const;
    void ReadAs(uint16_t protocol, const uint8_t* data, uint32_t size, Frame& frame) const;

    const FrameClassifier* m_fallback;
    Table m_ports;
    Table m_dispatches;
    std::vector<LayerReader> m_layers;
};

/** Reads a frame with the shared classifier. */
Frame Classify(const MacFrame& frame);

/** Gives the later fragments of one sender's datagrams the kind of their first. */
class FragmentMemory
{
  public:
    Frame Classify(const MacFrame& frame,
                   const FrameClassifier& classifier = FrameClassifier::Shared());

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

/** @deprecated Superseded by StatisticsHelper::GetClassifier(). */
bool ClassifyPort(uint16_t port, Classifier classifier);
/** @deprecated Superseded by StatisticsHelper::GetClassifier(). */
bool ClassifyDispatch(uint8_t dispatch, Classifier classifier);

} // namespace ns3::orchard
