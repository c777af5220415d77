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
/** The standard's short address for a radio that has none. Any lower one, 0 too, is a radio's. */
constexpr NodeId NO_ADDRESS = 0xfffe;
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
    NodeId source = 0;
    NodeId destination = 0;
    uint8_t sequence = 0;
    uint32_t macBytes = 0; //!< Header and checksum; zero until the MAC has added them
    Bytes payload;
    bool hasSource = true;      //!< An ACK has none, and its source is then zero
    bool hasDestination = true; //!< Whether the destination is a short address; else it is zero
    bool beacon = false;        //!< Whether a frame of the type MANAGEMENT is a beacon
    uint64_t packet = 0;        //!< ns-3's uid, which a packet keeps from hop to hop

    /**
     * @param psdu the frame with its checksum
     * @param sender the source to give for a 64-bit address. Without it, that is 0x8000 plus the
     *        last 15 bits of the address
     */
    static MacFrame Read(const Packet& psdu, NodeId sender = NO_ADDRESS);
};

Bytes BytesOf(const Packet& packet);
Mac16Address ToShortAddress(NodeId id);
NodeId ToNodeId(const Mac16Address& address);

} // namespace ns3::orchard
