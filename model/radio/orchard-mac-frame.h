// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include "ns3/mac16-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <array>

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

/** How slow a MAC is, from which the layers above derive their timers. By default, as CSMA/CA. */
struct MacTiming
{
    Time broadcast = MilliSeconds(4); //!< For which one broadcast has the neighborhood to itself
    Time hop = MilliSeconds(4);       //!< The longest that a unicast takes on an idle channel

    /** Whether a broadcast is so dear that it is worth avoiding. */
    bool IsSlow() const
    {
        return broadcast > MacTiming().broadcast;
    }
};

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
    uint32_t macBytes =
        0; //!< Header, information elements and checksum; zero until the MAC has added them
    Bytes payload;
    bool hasSource = true;      //!< An ACK has none, and its source is then zero
    bool hasDestination = true; //!< Whether the destination is a short address; else it is zero
    bool beacon = false;        //!< Whether a frame of the type MANAGEMENT is a beacon
    uint64_t packet = 0;        //!< ns-3's uid, which a packet keeps from hop to hop
    bool wantsAck = false;
    bool repeated = false; //!< Of a decoded frame: whether its packet has been heard before

    /**
     * @param psdu the frame with its checksum
     * @param sender the source to give for a 64-bit address. Without it, that is 0x8000 plus the
     *        last 15 bits of the address
     */
    static MacFrame Read(const Packet& psdu, NodeId sender = NO_ADDRESS);
};

/**
 * Makes an MSDU the PSDU of a data frame with short addresses.
 *
 * @param version of the frame's format: 1 for IEEE 802.15.4-2006, and 2 for that of 2015
 */
void AddDataHeader(Packet& msdu,
                   NodeId source,
                   NodeId destination,
                   uint8_t sequence,
                   bool wantsAck = false,
                   uint8_t version = 1);

/** Ends a frame with its checksum, which is zero unless ns-3's ChecksumEnabled is set. */
void AddChecksum(Packet& frame);

Bytes BytesOf(const Packet& packet);
Mac16Address ToShortAddress(NodeId id);
NodeId ToNodeId(const Mac16Address& address);

/** The fate of a frame at one receiver. */
enum class RxOutcome
{
    RECEIVED,
    LOST_LOCKED,        //!< The receiver was locked on another frame
    LOST_INTERFERENCE,  //!< Corrupted or never locked on, with other signals present
    LOST_NOT_LISTENING, //!< The receiver was sending, turning around or off
    LOST_NOISE          //!< Corrupted, with no other signal to speak of
};

/** In the order of RxOutcome. */
constexpr std::array<const char*, 5> RX_OUTCOME_NAMES{"rx_ok",
                                                      "rx_lost_locked",
                                                      "rx_lost_interference",
                                                      "rx_lost_not_listening",
                                                      "rx_lost_noise"};

/** A frame that reached a receiver at or above the sensitivity, or that was decoded below it. */
struct Reception
{
    NodeId sender = 0; //!< NO_ADDRESS for a signal that no radio of this module sent
    Time start;
    double powerDbm = 0;
    bool audible = true;
    RxOutcome outcome = RxOutcome::RECEIVED;
    bool captured = false; //!< Received although an audible frame overlapped it
    NodeId rival = 0;      //!< Sender of the frame locked on, or else of the strongest overlap
    Time rivalStart;
    bool behindInaudible = false; //!< Lost to a lock on a frame under the sensitivity
    bool asleep = false;          //!< Lost because the receiver slept
};

/** A step on a packet's way out. Each OFFERED packet ends in one of the last five. */
enum class TxEvent
{
    OFFERED,     //!< Handed down to the radio
    BACKOFF,     //!< A random backoff ended in a clear channel assessment
    CCA_BUSY,    //!< That assessment found the channel busy
    COMPLETED,   //!< Broadcast, or acknowledged
    NO_ACK,      //!< The last retry went unacknowledged
    CCA_FAILURE, //!< The channel was busy after the last backoff
    QUEUE_DROP,
    OFF_DROP //!< The radio was off
};

/** In the order of TxEvent. */
constexpr std::array<const char*, 8> TX_EVENT_NAMES{"packets",
                                                    "backoffs",
                                                    "cca_busy",
                                                    "completed",
                                                    "no_ack",
                                                    "cca_failures",
                                                    "queue_drops",
                                                    "off_drops"};

enum class RadioState
{
    OFF,
    LISTENING, //!< Clear channel assessments and turnarounds included
    RECEIVING,
    TRANSMITTING,
    SLEEPING
};

} // namespace ns3::orchard
