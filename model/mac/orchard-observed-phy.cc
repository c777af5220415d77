// SPDX-License-Identifier: GPL-2.0-only

/** @file The settings and the states of ObservedPhy. orchard-observed-phy-rx.cc receives. */

#include "orchard-observed-phy.h"

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"

#include <algorithm>
#include <utility>

namespace ns3::orchard
{

namespace wpan = compat::wpan;

namespace
{

/** How long a clear channel assessment and an energy detection last, in time steps. */
int64_t
EightSymbols()
{
    return Airtime(4).GetTimeStep();
}

} // namespace

void
ObservedPhy::Observe(Ptr<wpan::LrWpanMac> mac, Radio& radio)
{
    m_mac = PeekPointer(mac);
    m_radio = &radio;
    const bool connected =
        TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&ObservedPhy::OnRxBegin, this)) &&
        TraceConnectWithoutContext("PhyRxEnd", MakeCallback(&ObservedPhy::OnRxEnd, this)) &&
        TraceConnectWithoutContext("PhyRxDrop", MakeCallback(&ObservedPhy::OnRxDrop, this)) &&
        TraceConnectWithoutContext("TrxStateValue", MakeCallback(&ObservedPhy::OnPhyState, this)) &&
        mac->TraceConnectWithoutContext("MacState", MakeCallback(&ObservedPhy::OnMacState, this));
    NS_ABORT_MSG_UNLESS(connected, "This ns-3 lacks an LR-WPAN trace source that orchard needs");
    SetPlmeSetAttributeConfirmCallback(MakeCallback(&ObservedPhy::OnAttributeSet, this));
    SetPlmeEdConfirmCallback(MakeCallback(&ObservedPhy::OnEnergyDetected, this));
    // A MAC that keeps its receiver off from the start changes no state.
    Simulator::ScheduleNow(&ObservedPhy::ReportState, Ptr<ObservedPhy>(this));
}

void
ObservedPhy::SetLevels(double sensitivityDbm, double txPowerDbm)
{
    const double watts = ToWatts(sensitivityDbm);
    if (std::fabs(watts - m_sensitivityWatts) > 1e-9 * watts || txPowerDbm != m_txPowerDbm)
    {
        m_stockPower = m_stockPower && txPowerDbm == m_txPowerDbm;
        m_sensitivityWatts = watts;
        m_txPowerDbm = txPowerDbm;
        ApplyLevels();
    }
}

void
ObservedPhy::ApplyLevels()
{
    compat::SetSensitivity(*this,
                           std::min(ToDbm(m_sensitivityWatts), MAX_SENSITIVITY_DBM),
                           m_channelNumber);
    m_noisePsd = GetNoisePowerSpectralDensity();
    m_noiseWatts = wpan::LrWpanSpectrumValueHelper::TotalAvgPower(m_noisePsd, m_channelNumber);
    if (!m_stockPower)
    {
        SetTxPowerSpectralDensity(
            wpan::LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(m_txPowerDbm,
                                                                           m_channelNumber));
    }
}

void
ObservedPhy::AdoptNoise()
{
    if (const auto psd = GetNoisePowerSpectralDensity(); psd != m_noisePsd && !m_noiseForced)
    {
        const double watts = wpan::LrWpanSpectrumValueHelper::TotalAvgPower(psd, m_channelNumber);
        m_sensitivityWatts = m_noisePsd ? m_sensitivityWatts * watts / m_noiseWatts : watts;
        m_noisePsd = psd;
        m_noiseWatts = watts;
        NotifyRetuned();
    }
}

void
ObservedPhy::NoteSent(double watts)
{
    if (std::fabs(ToDbm(watts) - m_txPowerDbm) > 1e-6)
    {
        m_txPowerDbm = ToDbm(watts);
        NotifyRetuned();
    }
}

void
ObservedPhy::NotifyRetuned() const
{
    m_radio->NotifyRetuned(ToDbm(m_sensitivityWatts), m_txPowerDbm, m_channelNumber);
}

void
ObservedPhy::SetChannelNumber(uint8_t channel)
{
    if (channel != m_channelNumber)
    {
        NS_ABORT_MSG_UNLESS(IsMacIdle(), "Change a radio's channel only while its MAC is idle");
        const bool running = m_state != wpan::IEEE_802_15_4_PHY_TRX_OFF;
        compat::SetChannelNumber(*this, channel);
        if (running)
        {
            m_mac->SetRxOnWhenIdle(m_mac->GetRxOnWhenIdle()); // The change has switched the PHY off
        }
    }
}

void
ObservedPhy::OnAttributeSet(compat::PhyState status, compat::PhyAttribute attribute)
{
    m_stockPower = m_stockPower || attribute == wpan::phyTransmitPower;
    NS_ABORT_MSG_IF(attribute == wpan::phyCCAMode && !IsStock(),
                    "phyCCAMode needs ns3::orchard::Radio::Phy=stock. Or set Radio::Cca");
    if (const auto noise = GetNoisePowerSpectralDensity();
        attribute == wpan::phyCurrentChannel && noise != m_noisePsd)
    {
        // Early versions do not tell the channel, but their new noise lies in it alone. All reset
        // the power.
        m_channelNumber = FIRST_CHANNEL;
        while (wpan::LrWpanSpectrumValueHelper::TotalAvgPower(noise, m_channelNumber) == 0)
        {
            ++m_channelNumber;
        }
        AbandonLock(RxOutcome::LOST_NOT_LISTENING);
        m_air.Clear();
        ApplyLevels();
        NotifyRetuned();
    }
    m_mac->PlmeSetAttributeConfirm(status, attribute);
}

void
ObservedPhy::Reconfigure()
{
    m_id = m_radio->GetId();
    m_meter = m_radio->GetSignalMeter();
    m_rules = m_radio->GetRules();
    SetLevels(m_radio->GetSensitivity(), m_radio->GetTxPower());
    SetChannelNumber(m_radio->GetChannelNumber());
    SetOn(m_radio->IsAwake());
}

bool
ObservedPhy::IsStock() const
{
    return !m_rules.exact;
}

int64_t
ObservedPhy::AssignAllStreams(int64_t stream)
{
    m_luck->SetStream(stream + 1);
    return AssignStreams(stream) + 1;
}

void
ObservedPhy::SetOn(bool on)
{
    if (on == m_on)
    {
        return;
    }
    m_on = on;
    const Ptr<SpectrumChannel> before = GetChannel();
    SetChannel(m_otherChannel ? m_otherChannel
                              : Ptr<SpectrumChannel>(CreateObject<SingleModelSpectrumChannel>()));
    m_otherChannel = before;
    if (!on)
    {
        AbandonLock(RxOutcome::LOST_NOT_LISTENING);
    }
    ReportState();
}

bool
ObservedPhy::IsMacIdle() const
{
    return m_macState == wpan::MAC_IDLE;
}

bool
ObservedPhy::IsListening() const
{
    return m_on && m_macState != wpan::MAC_SENDING &&
           (m_state == wpan::IEEE_802_15_4_PHY_RX_ON || m_state == wpan::IEEE_802_15_4_PHY_BUSY_RX);
}

compat::PhyState
ObservedPhy::Assess(compat::PhyState stock) const
{
    if (!IsListening() || (IsStock() && !m_lock))
    {
        return stock;
    }
    const int64_t now = Simulator::Now().GetTimeStep();
    const int64_t from = now - EightSymbols();
    // IEEE 802.15.4 allows a threshold of up to 10 dB over the sensitivity. In every mode, it has
    // the channel busy while a frame is being received.
    const double threshold = m_rules.ccaDbm ? ToWatts(*m_rules.ccaDbm) : 10 * m_sensitivityWatts;
    const bool receiving = m_lock || m_lockEnd > from;
    const bool busy =
        m_air.GetPeakWatts(from, now) >= threshold || (receiving && !m_rules.ccaEnergyOnly);
    return busy ? wpan::IEEE_802_15_4_PHY_BUSY : wpan::IEEE_802_15_4_PHY_IDLE;
}

void
ObservedPhy::OnEnergyDetected(compat::PhyState status, uint8_t level)
{
    if (status == wpan::IEEE_802_15_4_PHY_SUCCESS && !IsStock())
    {
        // The mean over eight symbols, on a scale from 10 to 40 dB over the sensitivity.
        const int64_t now = Simulator::Now().GetTimeStep();
        const int64_t window = EightSymbols();
        double watts = 0;
        m_air.ForEachStretch({now - window, now}, false, [&](int64_t steps, double otherWatts) {
            watts += otherWatts * steps / window;
        });
        level = 255 * std::clamp((10 * std::log10(watts / m_sensitivityWatts) - 10) / 30, 0.0, 1.0);
    }
    m_mac->PlmeEdConfirm(status, level);
}

void
ObservedPhy::CheckNotStuck() const
{
    // A turnaround to sending, which takes as long as six bytes, can follow in the same state.
    static const int64_t longest = Airtime(PHY_BYTES + MAX_FRAME_BYTES + 7).GetTimeStep();
    NS_ABORT_MSG_IF(m_state == wpan::IEEE_802_15_4_PHY_BUSY_RX &&
                        Simulator::Now().GetTimeStep() - m_stateSince > longest,
                    "Radio " << m_id << " has been receiving for longer than any frame lasts");
}

void
ObservedPhy::OnPhyState(compat::PhyState /* from */, compat::PhyState to)
{
    CheckNotStuck();
    m_state = to;
    m_stateSince = Simulator::Now().GetTimeStep();
    m_onAir = m_on && to == wpan::IEEE_802_15_4_PHY_BUSY_TX;
    if (to == wpan::IEEE_802_15_4_PHY_TRX_OFF)
    {
        m_brokenOff = true;
        AbandonLock(RxOutcome::LOST_NOT_LISTENING);
    }
    ReportState();
}

void
ObservedPhy::OnMacState(compat::MacState /* from */, compat::MacState to)
{
    m_macState = to;
    if (to == wpan::MAC_SENDING)
    {
        NS_ABORT_MSG_IF(compat::FAILS_WITH_CHECKSUMS && Node::ChecksumEnabled(),
                        "The MAC of this ns-3 drops every frame when ChecksumEnabled is set. Leave "
                        "it off: EnablePcap() writes checksums without it");
        if (const NodeId id = ToNodeId(m_mac->GetShortAddress()); id < NO_ADDRESS)
        {
            m_id = id;
        }
        m_brokenOff = true;
        AbandonLock(RxOutcome::LOST_NOT_LISTENING);
        ReportState();
    }
}

RadioState
ObservedPhy::GetRadioState() const
{
    if (m_onAir)
    {
        return RadioState::TRANSMITTING;
    }
    if (!m_on)
    {
        return RadioState::OFF;
    }
    if (m_lock)
    {
        return RadioState::RECEIVING;
    }
    const bool dozing =
        m_state == wpan::IEEE_802_15_4_PHY_TRX_OFF && m_mac && !m_mac->GetRxOnWhenIdle();
    return dozing ? RadioState::SLEEPING : RadioState::LISTENING;
}

void
ObservedPhy::ReportState()
{
    const RadioState state = GetRadioState();
    if (m_radio && std::exchange(m_reported, state) != state)
    {
        m_radio->NotifyState(state);
    }
}

} // namespace ns3::orchard
