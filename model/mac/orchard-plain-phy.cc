// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-plain-phy.h"

#include "orchard-weighing.h"

#include "ns3/packet-burst.h"
#include "ns3/simulator.h"

#include <typeinfo>
#include <utility>

namespace ns3::orchard
{

namespace
{

using Spectra = compat::wpan::LrWpanSpectrumValueHelper;

/** Frames whose preambles run in step share the gain of the spreading code. One needs this much. */
constexpr double CO_CHANNEL_REJECTION_DB = 3;

} // namespace

PlainPhy::PlainPhy(PlainMac& mac, Radio& radio)
    : m_mac(mac),
      m_radio(radio)
{
}

void
PlainPhy::Reconfigure()
{
    static const double stockNoiseWatts =
        Spectra::TotalAvgPower(Spectra().CreateNoisePowerSpectralDensity(FIRST_CHANNEL),
                               FIRST_CHANNEL);
    m_rules = m_radio.GetRules();
    NS_ABORT_MSG_UNLESS(m_rules.exact, "Radio::Phy=stock needs the default MAC");
    m_sensitivityWatts = ToWatts(m_radio.GetSensitivity());
    m_noiseWatts = stockNoiseWatts * m_sensitivityWatts / ToWatts(compat::STOCK_SENSITIVITY_DBM);
    m_busyWatts = m_rules.ccaDbm ? ToWatts(*m_rules.ccaDbm) : AUDIBLE_SHARE * m_sensitivityWatts;
    m_loudWatts = std::min(m_busyWatts, FAINT_SHARE * m_sensitivityWatts);
    m_metered = static_cast<bool>(m_radio.GetSignalMeter());
    m_channels = 0;
    for (const uint8_t channel : m_mac.GetChannels())
    {
        m_channels |= 1U << channel;
    }
    if (std::exchange(m_txPowerDbm, m_radio.GetTxPower()) != m_txPowerDbm)
    {
        m_spectra = {};
    }
    m_on = m_radio.IsOn();
    if (!m_on && m_lock)
    {
        // The MAC is waiting for the end of that frame, so it stays locked.
        Find(*m_lock)->lost = true;
        Find(*m_lock)->reception.outcome = RxOutcome::LOST_NOT_LISTENING;
    }
    ReportState();
}

void
PlainPhy::AssignStream(int64_t stream)
{
    m_luck->SetStream(stream);
}

void
PlainPhy::SetMode(Mode mode, uint8_t channel)
{
    NS_ABORT_MSG_UNLESS(mode == Mode::ASLEEP || (channel < 32 && (m_channels >> channel & 1) != 0),
                        "The MAC uses channel " << +channel << ", which its GetChannels() lacks");
    BreakOff();
    m_mode = mode;
    m_channel = channel;
    ReportState();
}

void
PlainPhy::Listen(uint8_t channel, Time ready)
{
    m_ready = ready.GetTimeStep();
    SetMode(Mode::LISTENING, channel);
}

void
PlainPhy::Turn(uint8_t channel)
{
    SetMode(Mode::TURNING, channel);
}

void
PlainPhy::Sleep()
{
    SetMode(Mode::ASLEEP, m_channel);
}

void
PlainPhy::Send(Ptr<const Packet> psdu)
{
    if (!m_on)
    {
        return;
    }
    SetMode(Mode::SENDING, m_channel);
    Ptr<SpectrumValue>& spectrum = m_spectra[m_channel - FIRST_CHANNEL];
    if (!spectrum)
    {
        spectrum = Spectra().CreateTxPowerSpectralDensity(m_txPowerDbm, m_channel);
    }
    const auto signal = Create<FrameSignal>();
    signal->duration = Airtime(PHY_BYTES + psdu->GetSize());
    signal->txPhy = this;
    signal->psd = spectrum;
    signal->packetBurst = CreateObject<PacketBurst>();
    signal->packetBurst->AddPacket(ConstCast<Packet>(psdu)); // A channel copies it
    const int64_t now = Simulator::Now().GetTimeStep();
    m_sent = {now, now + signal->duration.GetTimeStep(), 0, 0, GetId()};
    m_sentPsdu = psdu;
    m_medium->StartTx(signal);
}

bool
PlainPhy::WasBusy(Time since) const
{
    const Air& air = m_air[m_channel - FIRST_CHANNEL];
    const double watts = air.GetPeakWatts(since.GetTimeStep(), Simulator::Now().GetTimeStep());
    return m_on && (watts >= m_busyWatts || (IsReceiving() && !m_rules.ccaEnergyOnly));
}

bool
PlainPhy::SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain)
{
    const SpectrumPhy* source = PeekPointer(sent.txPhy);
    if (!source || typeid(*source) != typeid(PlainPhy))
    {
        ArriveFromAny(sent, gain);
        return true;
    }
    const auto& sender = static_cast<const PlainPhy&>(*source);
    if ((m_channels >> sender.m_channel & 1) != 0)
    {
        Air::Signal signal = sender.m_sent;
        signal.watts = sentWatts * gain;
        Arrive(sender.m_channel, signal, sender.m_sentPsdu);
    }
    return true;
}

void
PlainPhy::StartRx(Ptr<SpectrumSignalParameters> params)
{
    NS_ABORT_MSG_IF(params->psd->GetSpectrumModelUid() != GetRxSpectrumModel()->GetUid(),
                    "A signal of another spectrum model, such as Wi-Fi's, needs the default "
                    "channel or a MultiModelSpectrumChannel");
    ArriveFromAny(*params, 1);
}

void
PlainPhy::ArriveFromAny(const SpectrumSignalParameters& signal, double gain)
{
    const auto* frame = dynamic_cast<const FrameSignal*>(&signal);
    const Ptr<const Packet> psdu = frame ? PacketOf(*frame).Copy() : nullptr;
    const int64_t now = Simulator::Now().GetTimeStep();
    const Air::Signal whole{now, now + signal.duration.GetTimeStep(), 0, 0, FindSender(signal)};
    for (uint8_t channel = FIRST_CHANNEL; channel < FIRST_CHANNEL + CHANNELS; ++channel)
    {
        if ((m_channels >> channel & 1) == 0)
        {
            continue;
        }
        Air::Signal part = whole;
        part.watts = gain * Spectra::TotalAvgPower(signal.psd, channel);
        if (part.watts > 0)
        {
            Arrive(channel, part, psdu);
        }
    }
}

void
PlainPhy::Arrive(uint8_t channel, Air::Signal signal, const Ptr<const Packet>& psdu)
{
    if (m_metered)
    {
        m_radio.GetSignalMeter()(signal.sender, signal.watts);
    }
    Air& air = m_air[channel - FIRST_CHANNEL];
    signal = air.Add(signal);
    bool awake = m_mode != Mode::ASLEEP;
    if (signal.watts >= m_loudWatts || air.GetWatts(signal.start) >= m_loudWatts)
    {
        m_loudUntil = std::max(m_loudUntil, signal.end);
        awake = awake || m_mac.NoteSignal(channel, signal.start, signal.end);
    }
    const bool listening =
        m_on && m_mode == Mode::LISTENING && m_channel == channel && signal.start >= m_ready;
    const bool lockable = psdu && signal.watts >= FAINT_SHARE * m_sensitivityWatts;
    Reception reception;
    reception.audible = lockable && signal.watts >= AUDIBLE_SHARE * m_sensitivityWatts;
    const Time duration = TimeStep(signal.end - signal.start);
    if (!listening && reception.audible)
    {
        reception.sender = signal.sender;
        reception.start = TimeStep(signal.start);
        reception.powerDbm = ToDbm(signal.watts);
        reception.outcome = RxOutcome::LOST_NOT_LISTENING;
        reception.asleep = m_on && !awake;
        m_radio.NotifyMissed(reception, duration);
    }
    if (!listening)
    {
        return;
    }
    if (lockable)
    {
        m_arrivals.push_back({++m_count, channel, signal, psdu, reception});
        Simulator::ScheduleWithContext(m_device->GetNode()->GetId(),
                                       duration,
                                       &PlainPhy::EndFrame,
                                       this,
                                       m_count);
    }
    if (reception.audible)
    {
        m_radio.NotifyAudible(signal.sender, duration);
    }
    ChooseLock(signal.start);
}

void
PlainPhy::ChooseLock(int64_t now)
{
    // Frames start together if they do so within a symbol. Each of them has the choice made anew.
    static const int64_t symbol = MicroSeconds(16).GetTimeStep();
    const int64_t from = now - symbol;
    Arrival* held = m_lock ? &*Find(*m_lock) : nullptr;
    if (held && held->signal.start >= from)
    {
        held = nullptr;
        m_lock.reset();
    }
    Arrival* best = nullptr;
    for (Arrival& arrival : m_arrivals)
    {
        if (arrival.signal.start >= from && (!best || arrival.signal.watts > best->signal.watts))
        {
            best = &arrival;
        }
    }
    if (!best)
    {
        return;
    }
    const Air& air = m_air[m_channel - FIRST_CHANNEL];
    const double watts = best->signal.watts;
    const double rejection = std::pow(10, CO_CHANNEL_REJECTION_DB / 10);
    const bool clear = watts > LOCK_SINR * (air.GetWatts(now) - watts + m_noiseWatts) &&
                       watts >= rejection * (air.GetWattsSince(from) - watts);
    if (held && clear && m_rules.captureDb &&
        watts >= held->signal.watts * std::pow(10, *m_rules.captureDb / 10))
    {
        held->lost = true;
        held->reception.outcome = RxOutcome::LOST_INTERFERENCE;
        held = nullptr;
        m_lock.reset();
    }
    for (Arrival& arrival : m_arrivals)
    {
        if (arrival.signal.start >= from)
        {
            arrival.lost = held != nullptr;
        }
        if (arrival.signal.start >= from && held)
        {
            arrival.reception.outcome = RxOutcome::LOST_LOCKED;
            arrival.reception.rival = held->signal.sender;
            arrival.reception.rivalStart = TimeStep(held->signal.start);
            arrival.reception.behindInaudible = !held->reception.audible;
        }
    }
    if (!held && clear)
    {
        m_lock = best->number;
    }
    ReportState();
}

std::vector<PlainPhy::Arrival>::iterator
PlainPhy::Find(uint64_t number)
{
    return std::find_if(m_arrivals.begin(), m_arrivals.end(), [number](const Arrival& arrival) {
        return arrival.number == number;
    });
}

void
PlainPhy::EndFrame(uint64_t number)
{
    const auto found = Find(number);
    if (found == m_arrivals.end())
    {
        return; // It was broken off
    }
    const Arrival arrival = *found;
    m_arrivals.erase(found);
    if (m_lock != number)
    {
        Conclude(arrival, false);
        return;
    }
    m_lock.reset();
    ReportState();
    const Air& air = m_air[m_channel - FIRST_CHANNEL];
    const double rate = GetSuccessRate(air, arrival.signal, m_noiseWatts, m_errors, false);
    const bool intact = !arrival.lost && (rate == 1 || m_luck->GetValue() < rate);
    Conclude(arrival, intact);
    m_mac.EndReception(intact ? arrival.psdu : nullptr, ToDbm(arrival.signal.watts));
}

void
PlainPhy::Conclude(const Arrival& arrival, bool decoded) const
{
    if (arrival.reception.audible || decoded)
    {
        const Air& air = m_air[arrival.channel - FIRST_CHANNEL];
        m_radio.NotifyReception(DescribeReception(arrival.reception,
                                                  air,
                                                  arrival.signal,
                                                  m_sensitivityWatts,
                                                  arrival.lost,
                                                  decoded));
    }
}

void
PlainPhy::BreakOff()
{
    if (const auto number = std::exchange(m_lock, std::nullopt))
    {
        Arrival arrival = *Find(*number);
        m_arrivals.erase(Find(*number));
        arrival.lost = true;
        arrival.reception.outcome = RxOutcome::LOST_NOT_LISTENING;
        Conclude(arrival, false);
    }
}

void
PlainPhy::ReportState()
{
    RadioState state = m_lock ? RadioState::RECEIVING : RadioState::LISTENING;
    if (m_mode == Mode::SENDING)
    {
        state = RadioState::TRANSMITTING;
    }
    else if (!m_on)
    {
        state = RadioState::OFF;
    }
    else if (m_mode == Mode::ASLEEP)
    {
        state = RadioState::SLEEPING;
    }
    if (std::exchange(m_reported, state) != state)
    {
        m_radio.NotifyState(state);
    }
}

NodeId
PlainPhy::GetId() const
{
    return m_mac.GetAddress();
}

void
PlainPhy::SetDevice(Ptr<NetDevice> device)
{
    m_device = device;
}

Ptr<NetDevice>
PlainPhy::GetDevice() const
{
    return m_device;
}

void
PlainPhy::SetMobility(Ptr<MobilityModel> mobility)
{
    m_mobility = mobility;
}

Ptr<MobilityModel>
PlainPhy::GetMobility() const
{
    if (!m_mobility) // A script may install the mobility models after the devices
    {
        const Ptr<Node> node = m_device->GetNode();
        m_mobility = node->GetObject<MobilityModel>();
        NS_ABORT_MSG_UNLESS(m_mobility, "Node " << node->GetId() << " needs a mobility model");
    }
    return m_mobility;
}

void
PlainPhy::SetChannel(Ptr<SpectrumChannel> channel)
{
    m_medium = channel;
    m_medium->AddRx(this);
}

Ptr<const SpectrumModel>
PlainPhy::GetRxSpectrumModel() const
{
    static const auto model =
        Spectra().CreateNoisePowerSpectralDensity(FIRST_CHANNEL)->GetSpectrumModel();
    return model;
}

void
PlainPhy::DoDispose()
{
    m_medium = nullptr;
    m_mobility = nullptr;
    m_device = nullptr;
    SpectrumPhy::DoDispose();
}

} // namespace ns3::orchard
