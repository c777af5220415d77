// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardRadio");

Ptr<Radio>
Radio::Of(const Ptr<NetDevice>& device)
{
    return device->GetObject<Radio>();
}

Ptr<Radio>
Radio::Of(const Ptr<Node>& node)
{
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        if (const auto radio = Of(node->GetDevice(i)))
        {
            return radio;
        }
    }
    return nullptr;
}

void
Radio::DoDispose()
{
    m_energyMeter = nullptr;
    m_queue.clear();
    m_inMac.clear();
    Object::DoDispose();
}

void
Radio::SetTransceiver(Transceiver* transceiver)
{
    m_transceiver = transceiver;
}

void
Radio::SetEnergyMeter(std::function<void(RadioState)> meter)
{
    m_energyMeter = std::move(meter);
}

void
Radio::Reconfigure()
{
    NS_ABORT_MSG_UNLESS(m_phy.empty() || m_phy == "exact" || m_phy == "stock",
                        "Radio::Phy must be exact or stock, not " << m_phy);
    if (m_transceiver)
    {
        m_transceiver->Reconfigure();
        NotifyState(m_state); // To the transceiver, off and asleep are the same
    }
}

NodeId
Radio::GetId() const
{
    NS_ABORT_MSG_UNLESS(m_transceiver, "Make radios with RadioHelper or StackHelper");
    return m_transceiver->GetShortId();
}

void
Radio::SetTxPower(double dbm)
{
    Set<&Radio::m_txPowerDbm>(dbm);
}

double
Radio::GetTxPower() const
{
    return m_txPowerDbm;
}

void
Radio::SetSensitivity(double dbm)
{
    Set<&Radio::m_sensitivityDbm>(dbm);
}

double
Radio::GetSensitivity() const
{
    return m_sensitivityDbm;
}

uint8_t
Radio::GetChannelNumber() const
{
    return m_channel;
}

ReceiverRules
Radio::GetRules() const
{
    const auto unless = [](double value, double off) {
        return value == off ? std::nullopt : std::optional(value);
    };
    return {m_phy == "exact", unless(m_captureDb, NO_CAPTURE), unless(m_ccaDbm, STOCK_CCA)};
}

void
Radio::AddLouderPeer(NodeId peer, double txPowerDbm)
{
    m_louderPeers[peer] = txPowerDbm;
}

bool
Radio::IsLouder(NodeId peer) const
{
    return m_louderPeers.count(peer) > 0;
}

double
Radio::GetWayBackDbm(NodeId peer, double rssiDbm) const
{
    const auto louder = m_louderPeers.find(peer);
    return louder == m_louderPeers.end() ? rssiDbm : rssiDbm - (louder->second - GetTxPower());
}

void
Radio::NotifyRetuned(double sensitivityDbm, double txPowerDbm, uint8_t channel)
{
    NS_LOG_INFO(GetId() << " is now on channel " << +channel << " at " << txPowerDbm << " dBm");
    m_sensitivityDbm = std::round(sensitivityDbm * 1e9) / 1e9;
    m_txPowerDbm = txPowerDbm;
    m_channel = channel;
}

void
Radio::SetEnabled(bool enabled)
{
    Set<&Radio::m_enabled>(enabled);
}

void
Radio::SetPowered(bool powered)
{
    Set<&Radio::m_powered>(powered);
}

bool
Radio::IsOn() const
{
    return m_enabled && m_powered;
}

bool
Radio::IsAwake() const
{
    return IsOn() && !m_asleep;
}

void
Radio::SetDuty(Duty duty, Time spread)
{
    m_duty = duty;
    UpdateSleep();
    if (duty == Duty::ACTIVE && !m_queue.empty())
    {
        const Time wait = MicroSeconds(m_random->GetValue(0, spread.GetMicroSeconds()));
        m_sendFrom = Simulator::Now() + wait;
        Simulator::Schedule(wait, &Radio::TransmitNext, this);
    }
}

void
Radio::UpdateSleep()
{
    const bool asleep = m_duty == Duty::ASLEEP && m_inMac.empty() && m_transceiver->IsIdle();
    if (asleep != m_asleep)
    {
        Set<&Radio::m_asleep>(asleep);
    }
    if (m_duty == Duty::ASLEEP && !asleep)
    {
        Simulator::Schedule(MilliSeconds(1), &Radio::UpdateSleep, this);
    }
}

void
Radio::KeepAwake(Time time)
{
    m_neededUntil = std::max(m_neededUntil, Simulator::Now() + time);
}

Time
Radio::GetNeededUntil() const
{
    return m_neededUntil;
}

void
Radio::Quiesce()
{
    m_quiescent = true;
}

size_t
Radio::GetPending() const
{
    return m_delayed + m_queue.size() + m_inMac.size();
}

int64_t
Radio::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return STREAMS;
}

UniformRandomVariable&
Radio::GetRandom() const
{
    return *m_random;
}

int64_t
Radio::GetSpareStream() const
{
    return m_random->GetStream() < 0 ? -1 : m_random->GetStream() + 1;
}

bool
Radio::Send(Request request)
{
    if (m_quiescent)
    {
        return false;
    }
    const MacFrame frame{MacFrame::Type::DATA,
                         GetId(),
                         request.destination,
                         0,
                         0,
                         BytesOf(*request.msdu)};
    const Outgoing outgoing{std::move(request), frame};
    m_txEventTrace(frame, TxEvent::OFFERED);
    if (outgoing.request.delay.IsZero())
    {
        return Enqueue(outgoing);
    }
    ++m_delayed;
    Simulator::Schedule(outgoing.request.delay, &Radio::EndDelay, this, outgoing);
    return true;
}

void
Radio::EndDelay(const Outgoing& outgoing)
{
    --m_delayed;
    Enqueue(outgoing);
}

bool
Radio::Enqueue(const Outgoing& outgoing)
{
    const bool continues = outgoing.request.continues;
    m_lastAdmitted = IsOn() && (m_places < m_queueLimit || (continues && m_lastAdmitted));
    if (!m_lastAdmitted)
    {
        NS_LOG_INFO(GetId() << " drops a packet: " << (IsOn() ? "its queue is full" : "it is off"));
        End(outgoing, IsOn() ? TxEvent::QUEUE_DROP : TxEvent::OFF_DROP);
        return false;
    }
    m_places += continues ? 0 : 1;
    m_queue.push_back(outgoing);
    // Not at once: the MAC may be in the middle of handing up the frame that this answers.
    Simulator::ScheduleNow(&Radio::TransmitNext, this);
    return true;
}

void
Radio::TransmitNext()
{
    if (m_requestInMac || m_queue.empty() || m_quiescent || m_duty != Duty::ACTIVE ||
        Simulator::Now() < m_sendFrom)
    {
        return;
    }
    m_requestInMac = true;
    m_inMac.splice(m_inMac.end(), m_queue, m_queue.begin());
    const Request& request = m_inMac.back().request;
    m_places -= request.continues ? 0 : 1;
    if (!IsOn())
    {
        NotifyRefused();
        return;
    }
    if (request.finish)
    {
        request.finish(*request.msdu);
    }
    m_transceiver->Transmit(request.msdu, request.destination);
}

void
Radio::End(const Outgoing& outgoing, TxEvent fate)
{
    m_txEventTrace(outgoing.frame, fate);
    if (outgoing.request.done)
    {
        outgoing.request.done(fate);
    }
}

void
Radio::NotifyQueued(MacFrame frame)
{
    m_txEventTrace(frame, TxEvent::OFFERED);
    m_inMac.push_back({{}, std::move(frame)});
    if (m_asleep)
    {
        UpdateSleep(); // The stock MAC cannot wait for the next window
    }
}

void
Radio::NotifyRefused(TxEvent fate)
{
    m_inMac.splice(m_inMac.begin(), m_inMac, std::prev(m_inMac.end()));
    NotifyDone(fate);
}

void
Radio::NotifyFrameSent(Ptr<const Packet> psdu)
{
    if (IsOn())
    {
        // Neither an ACK nor the beacon of a superframe goes through the MAC's queue.
        compat::wpan::LrWpanMacHeader header;
        psdu->PeekHeader(header);
        const bool queued = !header.IsAcknowledgment() && !header.IsBeacon() && !m_inMac.empty();
        m_frameSentTrace(psdu, queued && m_inMac.front().attempts++ > 0);
    }
}

void
Radio::NotifyStep(TxEvent event)
{
    if (!m_inMac.empty() && IsOn())
    {
        m_txEventTrace(m_inMac.front().frame, event);
    }
}

void
Radio::NotifyDone(TxEvent event)
{
    if (m_inMac.empty())
    {
        return;
    }
    const Outgoing outgoing = std::move(m_inMac.front());
    m_inMac.pop_front();
    m_requestInMac = m_requestInMac && !outgoing.request.msdu;
    const bool broadcastInTime = outgoing.frame.destination == BROADCAST && outgoing.attempts > 0;
    End(outgoing, IsOn() || broadcastInTime ? event : TxEvent::OFF_DROP);
    Simulator::ScheduleNow(&Radio::TransmitNext, this);
}

void
Radio::NotifyAudible(NodeId sender, Time duration)
{
    m_audibleTrace(sender, duration);
}

void
Radio::NotifyReception(Reception reception)
{
    reception.asleep = reception.outcome == RxOutcome::LOST_NOT_LISTENING && IsOn() &&
                       (m_asleep || m_state == RadioState::SLEEPING);
    m_lastSender = reception.outcome == RxOutcome::RECEIVED ? reception.sender : m_lastSender;
    m_receptionTrace(reception);
}

void
Radio::NotifyDecoded(Ptr<const Packet> psdu, double powerDbm)
{
    const MacFrame frame = MacFrame::Read(*psdu, m_lastSender);

    // The register counts up from its floor, and saturates as between two nodes at one spot.
    const double origin = m_rssiFloorDbm == NO_FLOOR ? 0 : m_rssiFloorDbm;
    const double steps =
        std::round((std::clamp(powerDbm, m_rssiFloorDbm, 0.0) - origin) / m_rssiStepDb);
    const int rssiDbm = static_cast<int>(std::lround(origin + steps * m_rssiStepDb));
    if (frame.hasSource)
    {
        m_rssiTrace(frame.source, rssiDbm);
    }
    m_decodedTrace(frame, psdu, rssiDbm);
}

void
Radio::NotifyState(RadioState state)
{
    m_state = state;
    state = state == RadioState::OFF && IsOn() ? RadioState::SLEEPING : state;
    if (m_energyMeter)
    {
        m_energyMeter(state);
    }
    m_stateTrace(state);
}

} // namespace ns3::orchard
