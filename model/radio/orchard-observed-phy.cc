// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-observed-phy.h"

#include "ns3/packet-burst.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"

#include <algorithm>
#include <utility>

namespace ns3::orchard
{

namespace wpan = compat::wpan;

NS_OBJECT_ENSURE_REGISTERED(ObservedPhy);

namespace
{

/**
 * Overlapping signals count as interference from this share of the sensitivity. The noise is
 * 0.4 dB under the sensitivity, and a tenth more of it about doubles the frame error rate.
 */
constexpr double INTERFERENCE_SHARE = 0.1;

/** The stock PHY locks from 5 dB under the noise. This share of the sensitivity is 0.1 dB less. */
constexpr double FAINT_SHARE = 0.28;

double
ToDbm(double watts)
{
    return 10 * std::log10(watts) + 30;
}

} // namespace

TypeId
ObservedPhy::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::ObservedPhy")
                            .SetParent<wpan::LrWpanPhy>()
                            .SetGroupName("Orchard")
                            .AddConstructor<ObservedPhy>();
    return tid;
}

void
ObservedPhy::Observe(Ptr<wpan::LrWpanMac> mac, Listener listener)
{
    m_listener = std::move(listener);
    const bool connected =
        TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&ObservedPhy::OnRxBegin, this)) &&
        TraceConnectWithoutContext("PhyRxEnd", MakeCallback(&ObservedPhy::OnRxEnd, this)) &&
        TraceConnectWithoutContext("PhyRxDrop", MakeCallback(&ObservedPhy::OnRxDrop, this)) &&
        TraceConnectWithoutContext("TrxState", MakeCallback(&ObservedPhy::OnPhyState, this)) &&
        mac->TraceConnectWithoutContext("MacState", MakeCallback(&ObservedPhy::OnMacState, this));
    NS_ABORT_MSG_UNLESS(connected, "This ns-3 lacks an LR-WPAN trace source that orchard needs");
}

void
ObservedPhy::SetId(NodeId id)
{
    m_id = id;
}

void
ObservedPhy::SetLevels(double sensitivityDbm, double txPowerDbm)
{
    // A hair less, so that rounding does not hide a frame exactly at the sensitivity.
    const double watts = std::pow(10, (sensitivityDbm - 30 - 1e-9) / 10);
    if (watts != m_sensitivityWatts)
    {
        m_sensitivityWatts = watts;
        compat::SetSensitivity(*this, sensitivityDbm);
    }
    SetTxPowerSpectralDensity(
        wpan::LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(txPowerDbm,
                                                                       compat::CHANNEL));
}

void
ObservedPhy::SetOn(bool on)
{
    if (on == m_on)
    {
        return;
    }
    CatchUp();
    m_on = on;
    if (on)
    {
        SetChannel(m_realChannel);
        m_realChannel = nullptr;
    }
    else
    {
        m_realChannel = GetChannel();
        SetChannel(CreateObject<SingleModelSpectrumChannel>());
        for (Arrival& arrival : m_arrivals)
        {
            arrival.outcome = arrival.outcome.value_or(RxOutcome::LOST_NOT_LISTENING);
        }
    }
    ReportState();
}

NodeId
ObservedPhy::SenderOf(const SpectrumSignalParameters& signal)
{
    const auto* sender = dynamic_cast<const ObservedPhy*>(PeekPointer(signal.txPhy));
    return sender ? sender->m_id : 0;
}

bool
ObservedPhy::SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    const int64_t end = now + sent.duration.GetTimeStep();
    if (sentWatts * gain >= FAINT_SHARE * m_sensitivityWatts)
    {
        m_engagedUntil = std::max(m_engagedUntil, end);
    }
    if (now <= m_engagedUntil || m_macState != wpan::MAC_IDLE || !m_on)
    {
        return false;
    }
    const auto over = [now](const Faint& faint) { return faint.end <= now; };
    m_aside.erase(std::remove_if(m_aside.begin(), m_aside.end(), over), m_aside.end());
    m_aside.push_back({sent.psd, gain, SenderOf(sent), now, end});
    return true;
}

void
ObservedPhy::CatchUp()
{
    const int64_t now = Simulator::Now().GetTimeStep();
    for (const Faint& faint : m_aside)
    {
        if (faint.end > now)
        {
            const auto rest = Create<SpectrumSignalParameters>();
            rest->psd = faint.sentPsd->Copy();
            *rest->psd *= faint.gain;
            rest->duration = TimeStep(faint.end - now);
            AddArrival(*rest, faint.sender, now).start = faint.start;
            wpan::LrWpanPhy::StartRx(rest);
        }
    }
    m_aside.clear();
}

ObservedPhy::Arrival&
ObservedPhy::AddArrival(const SpectrumSignalParameters& signal, NodeId sender, int64_t now)
{
    const auto over = [now](const Arrival& a) { return !a.audible && a.end < now; };
    m_arrivals.erase(std::remove_if(m_arrivals.begin(), m_arrivals.end(), over), m_arrivals.end());

    Arrival& arrival = m_arrivals.emplace_back();
    arrival.serial = ++m_serial;
    arrival.sender = sender;
    arrival.start = now;
    arrival.end = now + signal.duration.GetTimeStep();
    arrival.watts = wpan::LrWpanSpectrumValueHelper::TotalAvgPower(signal.psd, compat::CHANNEL);
    return arrival;
}

void
ObservedPhy::StartRx(Ptr<SpectrumSignalParameters> params)
{
    CatchUp();
    const int64_t now = Simulator::Now().GetTimeStep();
    Arrival& arrival = AddArrival(*params, SenderOf(*params), now);
    if (const auto* frame =
            dynamic_cast<wpan::LrWpanSpectrumSignalParameters*>(PeekPointer(params)))
    {
        arrival.packet = PeekPointer(*frame->packetBurst->Begin());
        arrival.audible = arrival.watts >= m_sensitivityWatts;
    }
    NoteOverlaps(now);
    if (arrival.audible)
    {
        CheckAvailable(arrival);
        m_listener.audible(arrival.sender, params->duration);
        // One step late, to come after the stock PHY's verdict however that is scheduled.
        Simulator::Schedule(params->duration + TimeStep(1),
                            &ObservedPhy::Conclude,
                            this,
                            arrival.serial);
    }
    if (m_on)
    {
        wpan::LrWpanPhy::StartRx(params);
    }
}

void
ObservedPhy::NoteOverlaps(int64_t now)
{
    for (Arrival& arrival : m_arrivals)
    {
        if (!arrival.audible || arrival.end <= now)
        {
            continue;
        }
        double watts = 0;
        for (const Arrival& other : m_arrivals)
        {
            if (&other == &arrival || other.end <= now)
            {
                continue;
            }
            watts += other.watts;
            if (other.watts > arrival.strongestOverlapWatts &&
                arrival.outcome != RxOutcome::LOST_LOCKED)
            {
                arrival.strongestOverlapWatts = other.watts;
                arrival.rival = other.sender;
                arrival.rivalStart = other.start;
            }
        }
        arrival.peakOverlapWatts = std::max(arrival.peakOverlapWatts, watts);
    }
}

void
ObservedPhy::CheckAvailable(Arrival& arrival)
{
    const bool busy = m_state == wpan::IEEE_802_15_4_PHY_BUSY_RX;
    if (!m_on || m_macState == wpan::MAC_SENDING ||
        (!busy && m_state != wpan::IEEE_802_15_4_PHY_RX_ON))
    {
        arrival.outcome = RxOutcome::LOST_NOT_LISTENING;
    }
    else if (busy)
    {
        arrival.outcome = RxOutcome::LOST_LOCKED;
        for (const Arrival& other : m_arrivals)
        {
            if (other.locked)
            {
                arrival.rival = other.sender;
                arrival.rivalStart = other.start;
            }
        }
    }
}

ObservedPhy::Arrival*
ObservedPhy::Find(const Packet* packet)
{
    // From the newest: a finished frame's address can have gone to a later one.
    const auto found = std::find_if(m_arrivals.rbegin(),
                                    m_arrivals.rend(),
                                    [packet](const Arrival& a) { return a.packet == packet; });
    return found == m_arrivals.rend() ? nullptr : &*found;
}

void
ObservedPhy::OnRxBegin(Ptr<const Packet> packet)
{
    if (Arrival* arrival = Find(PeekPointer(packet)))
    {
        arrival->locked = true;
        if (m_on)
        {
            arrival->outcome.reset();
        }
    }
}

void
ObservedPhy::OnRxEnd(Ptr<const Packet> packet, double /* lqi */)
{
    m_ended = PeekPointer(packet);
    if (Arrival* arrival = Find(m_ended))
    {
        arrival->locked = false;
    }
}

void
ObservedPhy::OnRxDrop(Ptr<const Packet> packet)
{
    m_ended = nullptr;
    Arrival* arrival = Find(PeekPointer(packet));
    if (!arrival || !arrival->audible || arrival->outcome)
    {
        return;
    }
    if (arrival->end > Simulator::Now().GetTimeStep())
    {
        CheckAvailable(*arrival);
    }
    if (!arrival->outcome)
    {
        const bool interfered =
            arrival->peakOverlapWatts >= INTERFERENCE_SHARE * m_sensitivityWatts;
        arrival->outcome = interfered ? RxOutcome::LOST_INTERFERENCE : RxOutcome::LOST_NOISE;
    }
}

std::optional<double>
ObservedPhy::AcceptDecoded()
{
    Arrival* arrival = m_ended ? Find(std::exchange(m_ended, nullptr)) : nullptr;
    if (!arrival || arrival->outcome)
    {
        return std::nullopt;
    }
    arrival->outcome = RxOutcome::RECEIVED;
    if (!arrival->audible)
    {
        Report(*arrival);
    }
    return ToDbm(arrival->watts);
}

void
ObservedPhy::Conclude(uint64_t serial)
{
    const auto arrival = std::find_if(m_arrivals.begin(),
                                      m_arrivals.end(),
                                      [serial](const Arrival& a) { return a.serial == serial; });
    NS_ABORT_MSG_UNLESS(arrival->outcome, "The PHY neither decoded nor dropped an audible frame");
    const Arrival concluded = *arrival;
    m_arrivals.erase(arrival);
    Report(concluded);
}

void
ObservedPhy::Report(const Arrival& arrival) const
{
    const bool captured = arrival.outcome == RxOutcome::RECEIVED &&
                          arrival.strongestOverlapWatts >= m_sensitivityWatts;
    m_listener.reception({arrival.sender,
                          TimeStep(arrival.start),
                          ToDbm(arrival.watts),
                          arrival.audible,
                          *arrival.outcome,
                          captured,
                          arrival.rival,
                          TimeStep(arrival.rivalStart)});
}

void
ObservedPhy::OnPhyState(Time /* now */, compat::PhyState /* from */, compat::PhyState to)
{
    m_state = to;
    m_onAir = m_on && to == wpan::IEEE_802_15_4_PHY_BUSY_TX;
    ReportState();
}

void
ObservedPhy::OnMacState(compat::MacState /* from */, compat::MacState to)
{
    CatchUp();
    m_macState = to;
    if (to == wpan::MAC_SENDING)
    {
        AbandonLocked();
    }
}

void
ObservedPhy::AbandonLocked()
{
    for (Arrival& arrival : m_arrivals)
    {
        if (arrival.locked)
        {
            arrival.locked = false;
            arrival.outcome = RxOutcome::LOST_NOT_LISTENING;
        }
    }
}

void
ObservedPhy::ReportState() const
{
    const bool receiving = m_state == wpan::IEEE_802_15_4_PHY_BUSY_RX;
    m_listener.state(m_onAir     ? RadioState::TRANSMITTING
                     : !m_on     ? RadioState::OFF
                     : receiving ? RadioState::RECEIVING
                                 : RadioState::LISTENING);
}

} // namespace ns3::orchard
