// SPDX-License-Identifier: GPL-2.0-only

#include "../application/orchard-extensions.h"

#include "ns3/orchard-statistics.h"

#include <numeric>

namespace ns3::orchard
{

namespace
{

template <typename Ledger>
using Column = std::pair<const char*, uint64_t Ledger::*>;

constexpr Column<RxLedger> RX_COLUMNS[] = {
    {"rx_audible", &RxLedger::audible},
    {"rx_below_sensitivity", &RxLedger::belowSensitivity},
    {"rx_captured", &RxLedger::captured},
    {"rx_hidden_terminal", &RxLedger::hiddenTerminal},
    {"rx_lost_locked_inaudible", &RxLedger::lockedInaudible},
    {"rx_lost_asleep", &RxLedger::asleep},
};

constexpr Column<TxLedger> TX_COLUMNS[] = {
    {"frames_sent", &TxLedger::frames},
    {"retries", &TxLedger::retries},
    {"air_bytes", &TxLedger::airBytes},
    {"phy_bytes", &TxLedger::phyBytes},
    {"mac_bytes", &TxLedger::macBytes},
    {"ip_udp_bytes", &TxLedger::ipUdpBytes},
    {"aodv_bytes", &TxLedger::aodvBytes},
    {"belief_bytes", &TxLedger::beliefBytes},
    {"tuning_bytes", &TxLedger::tuningBytes},
    {"payload_bytes", &TxLedger::payloadBytes},
    {"belief_frames", &TxLedger::beliefFrames},
    {"tuning_frames", &TxLedger::tuningFrames},
    {"arp_drops", &TxLedger::arpDrops},
};

} // namespace

uint64_t
RxLedger::operator[](RxOutcome outcome) const
{
    return outcomes[static_cast<size_t>(outcome)];
}

int64_t
RxLedger::InFlight() const
{
    return audible - std::accumulate(outcomes.begin(), outcomes.end(), uint64_t{0});
}

std::optional<double>
RxLedger::GetCollisionRatio() const
{
    const RxLedger& rx = *this;
    const double collided = rx[RxOutcome::LOST_LOCKED] + rx[RxOutcome::LOST_INTERFERENCE];
    const double listened = collided + rx[RxOutcome::RECEIVED] + rx[RxOutcome::LOST_NOISE];
    return listened > 0 ? std::optional(collided / listened) : std::nullopt;
}

RxLedger&
RxLedger::operator+=(const RxLedger& other)
{
    for (const auto& [name, count] : RX_COLUMNS)
    {
        this->*count += other.*count;
    }
    for (size_t i = 0; i < outcomes.size(); ++i)
    {
        outcomes[i] += other.outcomes[i];
    }
    return *this;
}

void
RxLedger::AddTo(CsvRow& row) const
{
    for (const auto& [name, count] : RX_COLUMNS)
    {
        row.Count(name, this->*count);
    }
    for (size_t i = 0; i < outcomes.size(); ++i)
    {
        row.Count(RX_OUTCOME_NAMES[i], outcomes[i]);
    }
}

uint64_t
TxLedger::operator[](TxEvent event) const
{
    return events[static_cast<size_t>(event)];
}

int64_t
TxLedger::Pending() const
{
    const auto fates = events.begin() + static_cast<size_t>(TxEvent::COMPLETED);
    return (*this)[TxEvent::OFFERED] - std::accumulate(fates, events.end(), uint64_t{0});
}

void
TxLedger::Count(const Frame& frame, uint32_t psduBytes, bool retry)
{
    const Extensions extensions = ReadExtensions(frame.extensions);
    ++frames;
    retries += retry;
    airBytes += PHY_BYTES + psduBytes;
    phyBytes += PHY_BYTES;
    macBytes += frame.macBytes;
    ipUdpBytes += frame.ipUdpBytes;
    aodvBytes +=
        frame.aodvBytes + frame.extensions.size() - extensions.beliefBytes - extensions.tuningBytes;
    beliefBytes += extensions.beliefBytes;
    tuningBytes += extensions.tuningBytes;
    payloadBytes += frame.payloadBytes;
    beliefFrames += extensions.beliefBytes > 0;
    tuningFrames += extensions.tuningBytes > 0;
}

TxLedger&
TxLedger::operator+=(const TxLedger& other)
{
    for (const auto& [name, count] : TX_COLUMNS)
    {
        this->*count += other.*count;
    }
    for (size_t i = 0; i < events.size(); ++i)
    {
        events[i] += other.events[i];
    }
    return *this;
}

void
TxLedger::AddTo(CsvRow& row) const
{
    for (const auto& [name, count] : TX_COLUMNS)
    {
        row.Count(name, this->*count);
    }
    row.Number("airtime_s", Airtime(airBytes).GetSeconds(), 6);
    for (size_t i = 0; i < events.size(); ++i)
    {
        row.Count(TX_EVENT_NAMES[i], events[i]);
    }
    row.Count("pending", Pending());
}

} // namespace ns3::orchard
