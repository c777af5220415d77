// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of ObservedPhy that follows each frame from its start to its fate. */

#include "orchard-observed-phy.h"
#include "orchard-weighing.h"

#include "ns3/orchard-mac-frame.h"

#include "ns3/error-model.h"
#include "ns3/packet-burst.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::orchard
{

namespace wpan = compat::wpan;

namespace
{

Ptr<const SpectrumValue>
FlatNoise(double wattsPerHertz)
{
    const auto psd =
        wpan::LrWpanSpectrumValueHelper().CreateNoisePowerSpectralDensity(FIRST_CHANNEL);
    *psd = wattsPerHertz;
    return psd;
}

} // namespace

Air::Signal
ObservedPhy::AddSignal(const SpectrumSignalParameters& signal, double watts)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const NodeId sender = FaintSignalSink::FindSender(signal);
    if (m_meter)
    {
        m_meter(sender, watts);
    }
    return m_air.Add({now, now + signal.duration.GetTimeStep(), watts, 0, sender});
}

bool
ObservedPhy::SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    if (sentWatts * gain >= FAINT_SHARE * m_sensitivityWatts)
    {
        m_lastOffer = now;
    }
    // Signals that start at one instant must stay in their order.
    if (now == m_lastOffer || IsStock())
    {
        return false;
    }
    const double watts =
        gain * wpan::LrWpanSpectrumValueHelper::TotalAvgPower(sent.psd, m_channelNumber);
    AddSignal(sent, watts);
    return true;
}

void
ObservedPhy::StartRx(Ptr<SpectrumSignalParameters> params)
{
    CheckNotStuck();
    AdoptNoise();
    NS_ABORT_MSG_IF(params->psd->GetSpectrumModelUid() != m_noisePsd->GetSpectrumModelUid(),
                    "A signal of another spectrum model, such as Wi-Fi's, needs the default "
                    "channel or a MultiModelSpectrumChannel");
    const int64_t now = Simulator::Now().GetTimeStep();
    const double watts =
        wpan::LrWpanSpectrumValueHelper::TotalAvgPower(params->psd, m_channelNumber);
    const Air::Signal signal = AddSignal(*params, watts);
    auto* frame = dynamic_cast<wpan::LrWpanSpectrumSignalParameters*>(PeekPointer(params));

    m_brokenOff = m_brokenOff && now <= m_heldUntil;
    const Arrival* lock = Find(m_lock);
    const bool stockDecides = IsStock() && m_on && !m_brokenOff && !(lock && lock->weighed);
    bool handOver = stockDecides && watts > 0;
    if (frame && watts >= FAINT_SHARE * m_sensitivityWatts)
    {
        Arrival arrival{signal, *frame->packetBurst->Begin(), {}};
        arrival.reception.audible = watts >= AUDIBLE_SHARE * m_sensitivityWatts;
        if (!stockDecides && TryLock(arrival) && !IsStock() && now > m_heldUntil)
        {
            handOver = true;
            m_heldUntil = signal.end;
            compat::SkipPreamble(*frame);
        }
        else if (stockDecides)
        {
            CheckAvailable(arrival);
        }
        if (arrival.reception.audible || arrival.weighed || stockDecides)
        {
            // Scheduled first, this comes before the stock PHY's own end of the frame.
            Simulator::Schedule(params->duration, &ObservedPhy::EndFrame, this, arrival.packet);
            m_arrivals.push_back(arrival);
        }
        if (arrival.reception.audible)
        {
            m_radio->NotifyAudible(signal.sender, params->duration);
        }
        ReportState();
    }

    if (handOver)
    {
        if (compat::KEEPS_WEAK_FRAMES && frame && m_state == wpan::IEEE_802_15_4_PHY_RX_ON)
        {
            m_heldUntil = std::max(m_heldUntil, signal.end);
        }
        wpan::LrWpanPhy::StartRx(params);
    }
    else if (IsStock() && watts > 0)
    {
        wpan::LrWpanPhy::StartRx(Create<SpectrumSignalParameters>(*params)); // As mere interference
    }
}

void
ObservedPhy::CheckAvailable(Arrival& arrival) const
{
    arrival.lost = !IsListening() || m_lock;
    arrival.reception.outcome =
        IsListening() ? RxOutcome::LOST_LOCKED : RxOutcome::LOST_NOT_LISTENING;
    for (const Arrival& other : m_arrivals)
    {
        if (PeekPointer(other.packet) == m_lock && IsListening())
        {
            arrival.reception.rival = other.signal.sender;
            arrival.reception.rivalStart = TimeStep(other.signal.start);
            arrival.reception.behindInaudible = !other.reception.audible;
        }
    }
}

bool
ObservedPhy::TryLock(Arrival& arrival)
{
    const double watts = arrival.signal.watts;
    const bool clear =
        watts > LOCK_SINR * (m_air.GetWatts(arrival.signal.start) - watts + m_noiseWatts);
    if (const Arrival* lock = Find(m_lock);
        lock && clear && m_rules.captureDb &&
        watts >= lock->signal.watts * std::pow(10, *m_rules.captureDb / 10))
    {
        AbandonLock(RxOutcome::LOST_INTERFERENCE);
    }
    CheckAvailable(arrival);
    arrival.weighed = clear && !arrival.lost;
    if (arrival.weighed)
    {
        m_lock = PeekPointer(arrival.packet);
    }
    return arrival.weighed;
}

void
ObservedPhy::AbandonLock(RxOutcome outcome)
{
    if (Arrival* lock = Find(std::exchange(m_lock, nullptr)))
    {
        m_lockEnd = Simulator::Now().GetTimeStep();
        lock->lost = true;
        lock->reception.outcome = outcome;
    }
}

ObservedPhy::Arrival*
ObservedPhy::Find(const Packet* packet)
{
    const auto found =
        std::find_if(m_arrivals.begin(), m_arrivals.end(), [packet](const Arrival& a) {
            return PeekPointer(a.packet) == packet;
        });
    return found == m_arrivals.end() ? nullptr : &*found;
}

bool
ObservedPhy::IsSpoiled(const Packet& packet) const
{
    PointerValue model;
    GetAttributeFailSafe("PostReceptionErrorModel", model); // The earliest versions have none
    return model.Get<ErrorModel>() && model.Get<ErrorModel>()->IsCorrupt(packet.Copy());
}

void
ObservedPhy::EndFrame(Ptr<Packet> packet)
{
    static const auto silence = FlatNoise(1e-60);
    static const auto din = FlatNoise(1e30);
    Arrival* arrival = Find(PeekPointer(packet));
    if (m_lock == PeekPointer(packet))
    {
        m_lock = nullptr;
        m_lockEnd = Simulator::Now().GetTimeStep();
        ReportState();
    }
    const double rate =
        arrival->weighed && !arrival->lost
            ? GetSuccessRate(m_air, arrival->signal, m_noiseWatts, GetErrorModel(), IsStock())
            : 0;
    const bool intact = rate == 1 || (rate > 0 && m_luck->GetValue() < rate);
    const auto lqi = static_cast<uint8_t>(255 * rate);
    if (!arrival->inStock)
    {
        const double dbm = ToDbm(arrival->signal.watts);
        const bool decoded = intact && !IsSpoiled(*packet);
        if (decoded)
        {
            // The stock PHY is still holding the frame that this one followed or took over from.
            m_ended = PeekPointer(packet);
            compat::Indicate(*m_mac, packet, lqi, static_cast<int8_t>(std::min(dbm, 0.0)));
        }
        if (Arrival* open = Find(PeekPointer(packet)))
        {
            Conclude(*open, decoded);
        }
    }
    else if (arrival->weighed || arrival->lost)
    {
        wpan::LrWpanLqiTag tag(lqi);
        packet->ReplacePacketTag(tag);
        AdoptNoise();
        SetNoisePowerSpectralDensity(intact ? silence : din);
        m_noiseForced = true;
    }
}

void
ObservedPhy::OnRxBegin(Ptr<const Packet> packet)
{
    if (Arrival* arrival = Find(PeekPointer(packet)))
    {
        arrival->inStock = true;
        m_heldUntil = std::max(m_heldUntil, arrival->signal.end);
        if (!arrival->weighed)
        {
            arrival->lost = !m_on;
            arrival->reception.outcome = RxOutcome::LOST_NOT_LISTENING;
            m_lock = m_on ? PeekPointer(packet) : nullptr;
            ReportState();
        }
    }
}

void
ObservedPhy::OnRxEnd(Ptr<const Packet> packet, double /* lqi */)
{
    m_ended = PeekPointer(packet);
    if (std::exchange(m_noiseForced, false))
    {
        SetNoisePowerSpectralDensity(m_noisePsd);
    }
}

void
ObservedPhy::OnRxDrop(Ptr<const Packet> packet)
{
    m_ended = nullptr;
    if (Arrival* arrival = Find(PeekPointer(packet)); arrival && arrival->inStock)
    {
        Conclude(*arrival, false);
    }
    else if (arrival && !arrival->lost && !arrival->weighed)
    {
        CheckAvailable(*arrival); // Late versions decide at the end of the preamble
    }
}

std::optional<double>
ObservedPhy::AcceptDecoded()
{
    Arrival* arrival = Find(std::exchange(m_ended, nullptr));
    if (!arrival)
    {
        return std::nullopt;
    }
    const double dbm = ToDbm(arrival->signal.watts);
    Conclude(*arrival, true);
    return dbm;
}

void
ObservedPhy::Conclude(Arrival& arrival, bool decoded)
{
    const Air::Signal signal = arrival.signal;
    const Reception reception = arrival.reception;
    const bool lost = arrival.lost;
    m_arrivals.erase(m_arrivals.begin() + (&arrival - m_arrivals.data()));
    if (reception.audible || decoded)
    {
        m_radio->NotifyReception(
            DescribeReception(reception, m_air, signal, m_sensitivityWatts, lost, decoded));
    }
}

} // namespace ns3::orchard
