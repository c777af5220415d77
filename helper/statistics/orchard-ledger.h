// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-frame-classifier.h"
#include "ns3/orchard-link-events.h"

namespace ns3::orchard
{

/** What became of the frames that reached a node. The manual defines each count. */
struct RxLedger
{
    uint64_t audible = 0;                                     //!< Counted as each frame starts
    std::array<uint64_t, RX_OUTCOME_NAMES.size()> outcomes{}; //!< Counted as it ends
    uint64_t belowSensitivity = 0;
    uint64_t captured = 0;
    uint64_t hiddenTerminal = 0;
    uint64_t lockedInaudible = 0; //!< Of those lost to a lock
    uint64_t asleep = 0;          //!< Of those lost while not listening

    uint64_t operator[](RxOutcome outcome) const;
    /** Audible frames that have not ended. */
    int64_t InFlight() const;

    RxLedger& operator+=(const RxLedger& other);
    void AddTo(CsvRow& row) const;
};

/** What a node sent, of one kind or of all. */
struct TxLedger
{
    std::array<uint64_t, TX_EVENT_NAMES.size()> events{};
    uint64_t frames = 0; //!< Retries included
    uint64_t retries = 0;
    uint64_t airBytes = 0; //!< From the frames' lengths; the parts below are from their content
    uint64_t phyBytes = 0;
    uint64_t macBytes = 0;
    uint64_t ipUdpBytes = 0;
    uint64_t aodvBytes = 0;
    uint64_t beliefBytes = 0;
    uint64_t tuningBytes = 0;
    uint64_t payloadBytes = 0;
    uint64_t beliefFrames = 0;
    uint64_t tuningFrames = 0;
    uint64_t arpDrops = 0; //!< Packets that ARP discarded, and so never offered

    uint64_t operator[](TxEvent event) const;
    /** Packets that were offered and have no fate yet. */
    int64_t Pending() const;

    void Count(const Frame& frame, uint32_t psduBytes, bool retry);
    TxLedger& operator+=(const TxLedger& other);
    void AddTo(CsvRow& row) const;
};

} // namespace ns3::orchard
