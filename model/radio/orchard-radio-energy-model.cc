// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-energy-model.h"

#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>
#include <sstream>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(RadioEnergyModel);

namespace
{

/** Several times faster than Time::GetSeconds(). */
double
ToSeconds(Time time)
{
    return 1e-9 * time.GetNanoSeconds();
}

} // namespace

TypeId
RadioEnergyModel::GetTypeId()
{
    using Model = RadioEnergyModel;
    static TypeId tid =
        TypeId("ns3::orchard::RadioEnergyModel")
            .SetParent<compat::power::DeviceEnergyModel>()
            .SetGroupName("Orchard")
            .AddConstructor<Model>()
            .AddAttribute("SupplyVoltage",
                          "Used without an energy source (V); the default of BasicEnergySource",
                          DoubleValue(3),
                          MakeDoubleAccessor(&Model::m_voltage),
                          MakeDoubleChecker<double>(0.1))
            .AddAttribute("ListenCurrent",
                          "While waiting for a frame (A); the CC2420's receive current",
                          DoubleValue(0.0188),
                          MakeDoubleAccessor(&Model::m_listenCurrent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("ReceiveCurrent",
                          "While locked on a frame (A); the CC2420's receive current",
                          DoubleValue(0.0188),
                          MakeDoubleAccessor(&Model::m_receiveCurrent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("TransmitCurrent",
                          "While sending at 0 dBm (A); the CC2420's",
                          DoubleValue(0.0174),
                          MakeDoubleAccessor(&Model::m_transmitCurrent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("TransmitLevels",
                          "In place of TransmitCurrent: amperes by dBm, as in -25:0.0085/0:0.0174",
                          StringValue("none"),
                          MakeStringAccessor(&Model::SetLevels, &Model::GetLevels),
                          MakeStringChecker())
            .AddAttribute("AmplifierEfficiency",
                          "Radiated over drawn power, beyond the given levels; the default "
                          "of ns-3's LinearWifiTxCurrentModel",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&Model::m_efficiency),
                          MakeDoubleChecker<double>(1e-3, 1))
            .AddAttribute("SleepCurrent",
                          "While asleep with a timer running (A); assumed, and from no data sheet",
                          DoubleValue(1.4e-6),
                          MakeDoubleAccessor(&Model::m_sleepCurrent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("LoadCurrent",
                          "The mean for the rest of the device, whenever the radio is not off (A)",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_loadCurrent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("OffCurrent",
                          "While off (A); none, as for a dead node",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_offCurrent),
                          MakeDoubleChecker<double>(0));
    return tid;
}

std::optional<std::map<double, double>>
RadioEnergyModel::ParseLevels(std::string text)
{
    std::map<double, double> levels;
    if (text == "none")
    {
        return levels;
    }
    if (text.find(':') == std::string::npos)
    {
        text = "-1000:" + text + "/1000:" + text;
    }
    std::replace(text.begin(), text.end(), ',', '/');
    std::istringstream stream(text + '/');
    while (stream.peek() != EOF)
    {
        double dbm = 0;
        double current = 0;
        char colon = 0;
        char slash = 0;
        if (!(stream >> dbm >> colon >> current >> slash) || colon != ':' || slash != '/' ||
            current < 0 || !levels.emplace(dbm, current).second)
        {
            return std::nullopt;
        }
    }
    return levels;
}

void
RadioEnergyModel::SetLevels(std::string text)
{
    const auto levels = ParseLevels(text);
    NS_ABORT_MSG_UNLESS(levels, "TransmitLevels takes dBm:amperes/dBm:amperes..., not " << text);
    m_levels = levels.value_or(m_levels);
    m_levelsText = std::move(text);
}

std::string
RadioEnergyModel::GetLevels() const
{
    return m_levelsText;
}

void
RadioEnergyModel::Attach(Ptr<NetDevice> device)
{
    m_radio = device ? Radio::Of(device) : nullptr;
    NS_ABORT_MSG_UNLESS(m_radio, "The energy model needs a device from RadioHelper or StackHelper");
    NS_ABORT_MSG_IF(device->GetObject<RadioEnergyModel>(),
                    "This radio has an energy model already");
    m_since = Simulator::Now();
    m_countedBefore = m_radio->GetMac().GetCountedListening();
    NoteBilled();
    Enter(m_radio->GetState());
    m_radio->SetEnergyMeter([this](RadioState state) { Enter(state); });
    device->AggregateObject(this);
}

void
RadioEnergyModel::DoDispose()
{
    NoteBilled();
    m_radio = nullptr;
    m_source = nullptr;
    DeviceEnergyModel::DoDispose();
}

void
RadioEnergyModel::SetEnergySource(Ptr<compat::power::EnergySource> source)
{
    m_source = source;
}

double
RadioEnergyModel::GetVoltage() const
{
    return m_source ? m_source->GetSupplyVoltage() : m_voltage;
}

double
RadioEnergyModel::GetTransmitCurrent() const
{
    const double dbm = m_radio->GetTxPower();
    const auto above = m_levels.lower_bound(dbm);
    if (above != m_levels.begin() && above != m_levels.end())
    {
        const auto below = std::prev(above);
        const double share = (dbm - below->first) / (above->first - below->first);
        return below->second + share * (above->second - below->second);
    }
    std::pair<double, double> nearest(0, m_transmitCurrent);
    if (!m_levels.empty())
    {
        nearest = above == m_levels.begin() ? *above : *m_levels.rbegin();
    }
    const auto [nearestDbm, current] = nearest;
    const double extraWatts = (std::pow(10, dbm / 10) - std::pow(10, nearestDbm / 10)) / 1000;
    return std::max(0.0, current + extraWatts / (m_efficiency * GetVoltage()));
}

double
RadioEnergyModel::GetCurrentIn(RadioState state) const
{
    switch (state)
    {
    case RadioState::OFF:
        return m_offCurrent;
    case RadioState::SLEEPING:
        return m_loadCurrent + m_sleepCurrent;
    case RadioState::TRANSMITTING:
        return m_loadCurrent + GetTransmitCurrent();
    case RadioState::RECEIVING:
        return m_loadCurrent + m_receiveCurrent;
    default:
        return m_loadCurrent + m_listenCurrent;
    }
}

double
RadioEnergyModel::DoGetCurrentA() const
{
    const double seconds = (Simulator::Now() - m_billed).GetSeconds();
    const double counted = (GetCounted() - m_countedBilled).GetSeconds();
    // A source bills all the time since its last update at this current.
    return counted > 0 ? m_current + (m_listenCurrent - m_sleepCurrent) * counted / seconds
                       : m_current;
}

void
RadioEnergyModel::ChangeState(int state)
{
    Enter(static_cast<RadioState>(state));
}

void
RadioEnergyModel::Enter(RadioState state)
{
    if (!m_radio)
    {
        return;
    }
    const double current = GetCurrentIn(state);
    if (m_source && current != m_current)
    {
        m_source->UpdateEnergySource(); // It bills the time since its last update
        NoteBilled();
    }
    const auto old = static_cast<size_t>(m_state);
    const Time open = Simulator::Now() - m_since;
    m_joules[old] += ToSeconds(open) * m_current * GetVoltage();
    m_time[old] += open;
    m_since = Simulator::Now();
    m_state = state;
    m_current = current;
}

Time
RadioEnergyModel::GetCounted() const
{
    return m_radio ? m_radio->GetMac().GetCountedListening() - m_countedBefore : m_countedBilled;
}

Time
RadioEnergyModel::GetCorrection(RadioState state) const
{
    if (state == RadioState::SLEEPING)
    {
        return Time() - GetCounted();
    }
    return state == RadioState::LISTENING ? GetCounted() : Time();
}

void
RadioEnergyModel::NoteBilled()
{
    m_billed = Simulator::Now();
    m_countedBilled = GetCounted();
}

Time
RadioEnergyModel::GetTimeIn(RadioState state) const
{
    const Time open = state == m_state ? Simulator::Now() - m_since : Time();
    return m_time[static_cast<size_t>(state)] + open + GetCorrection(state);
}

double
RadioEnergyModel::GetEnergyIn(RadioState state) const
{
    const Time open = state == m_state ? Simulator::Now() - m_since : Time();
    double coulombs = ToSeconds(open) * m_current;
    if (const Time correction = GetCorrection(state); !correction.IsZero())
    {
        coulombs += ToSeconds(correction) * GetCurrentIn(state);
    }
    return m_joules[static_cast<size_t>(state)] + coulombs * GetVoltage();
}

double
RadioEnergyModel::GetIdleEnergy() const
{
    const Time on = GetTimeIn(RadioState::LISTENING) + GetTimeIn(RadioState::RECEIVING) +
                    GetTimeIn(RadioState::TRANSMITTING);
    return on.GetSeconds() * GetCurrentIn(RadioState::LISTENING) * GetVoltage();
}

double
RadioEnergyModel::GetTrafficEnergy() const
{
    return GetTotalEnergyConsumption() - GetEnergyIn(RadioState::OFF) -
           GetEnergyIn(RadioState::SLEEPING) - GetIdleEnergy();
}

double
RadioEnergyModel::GetTotalEnergyConsumption() const
{
    return GetEnergyIn(RadioState::OFF) + GetEnergyIn(RadioState::SLEEPING) +
           GetEnergyIn(RadioState::LISTENING) + GetEnergyIn(RadioState::RECEIVING) +
           GetEnergyIn(RadioState::TRANSMITTING);
}

void
RadioEnergyModel::HandleEnergyDepletion()
{
    // Not at once: the source calls this from within a state change of the radio.
    Simulator::ScheduleNow(&Radio::SetPowered, m_radio, false);
}

void
RadioEnergyModel::HandleEnergyRecharged()
{
    Simulator::ScheduleNow(&Radio::SetPowered, m_radio, true);
}

void
RadioEnergyModel::HandleEnergyChanged()
{
    NoteBilled();
}

} // namespace ns3::orchard
