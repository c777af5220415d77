// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file What the radio devices' trace sources report. The manual defines each term. */

#include "ns3/orchard-configuration.h"

#include "ns3/nstime.h"

#include <array>

namespace ns3::orchard
{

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
