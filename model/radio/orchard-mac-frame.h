// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-bytes.h"
#include "ns3/orchard-configuration.h"

#include "ns3/mac16-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

namespace ns3::orchard
{

constexpr NodeId BROADCAST = 0xffff;
constexpr uint16_t PAN_ID = 0x0a0c;

/** Preamble, start delimiter and length. */
constexpr uint32_t PHY_BYTES = 6;
/** The longest PSDU. */
constexpr uint32_t MAX_FRAME_BYTES = 127;
constexpr uint32_t FCS_BYTES = 2;

/** The time that bytes take at 250 kbit/s. */
inline Time
Airtime(uint64_t bytes)
{
    return MicroSeconds(32 * bytes);
}

/** An IEEE 802.15.4 frame as a radio sees it. */
struct MacFrame
{
    enum class Type
    {
        DATA,
        ACK,
        MANAGEMENT //!< A MAC command, or the beacon of a superframe
    };

    Type type = Type::DATA;
    NodeId source = 0; //!< Zero without a short address
    NodeId destination = 0;
    uint8_t sequence = 0;
    uint32_t macBytes = 0; //!< Header and checksum; zero until the MAC has added them
    Bytes payload;

    static MacFrame Read(const Packet& psdu);
};

Bytes BytesOf(const Packet& packet);
Mac16Address ToShortAddress(NodeId id);
NodeId ToNodeId(const Mac16Address& address);

} // namespace ns3::orchard
