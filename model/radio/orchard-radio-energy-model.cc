// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-energy-model.h"

#include "ns3/double.h"
#include "ns3/simulator.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(RadioEnergyModel);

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
            .AddAttribute("AmplifierEfficiency",
                          "Radiated over drawn power, for the difference from 0 dBm; the default "
                          "of ns-3's LinearWifiTxCurrentModel",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&Model::m_efficiency),
                          MakeDoubleChecker<double>(1e-3, 1))
            .AddAttribute("SleepCurrent",
                          "While asleep with a timer running (A); that of the paper's radio family",
                          DoubleValue(1.4e-6),
                          MakeDoubleAccessor(&Model::m_sleepCurrent),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("OffCurrent",
                          "While off (A); none, as for a dead node",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_offCurrent),
                          MakeDoubleChecker<double>(0));
    return tid;
}

void
RadioEnergyModel::Attach(Ptr<NetDevice> device)
{
    m_radio = device ? Radio::Of(device) : nullptr;
    NS_ABORT_MSG_UNLESS(m_radio, "The energy model needs a device from RadioHelper or StackHelper");
    NS_ABORT_MSG_IF(device->GetObject<RadioEnergyModel>(),
                    "This radio has an energy model already");
    m_since = Simulator::Now();
    Enter(m_radio->IsAwake() ? RadioState::LISTENING
          : m_radio->IsOn()  ? RadioState::SLEEPING
                             : RadioState::OFF);
    m_radio->SetEnergyMeter([this](RadioState state) { Enter(state); });
    device->AggregateObject(this);
}

void
RadioEnergyModel::DoDispose()
{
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
RadioEnergyModel::GetCurrentIn(RadioState state) const
{
    if (state == RadioState::TRANSMITTING)
    {
        const double extraWatts = (std::pow(10, m_radio->GetTxPower() / 10) - 1) / 1000;
        return std::max(0.0, m_transmitCurrent + extraWatts / (m_efficiency * GetVoltage()));
    }
    return state == RadioState::OFF         ? m_offCurrent
           : state == RadioState::SLEEPING  ? m_sleepCurrent
           : state == RadioState::RECEIVING ? m_receiveCurrent
                                            : m_listenCurrent;
}

double
RadioEnergyModel::DoGetCurrentA() const
{
    return m_current;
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
        m_source->UpdateEnergySource(); // It bills the time since its last update at m_current
    }
    const auto old = static_cast<size_t>(m_state);
    m_joules[old] = GetEnergyIn(m_state);
    m_time[old] = GetTimeIn(m_state);
    m_since = Simulator::Now();
    m_state = state;
    m_current = current;
}

double
RadioEnergyModel::GetOpenSeconds(RadioState state) const
{
    return state == m_state ? 1e-9 * (Simulator::Now() - m_since).GetNanoSeconds() : 0;
}

Time
RadioEnergyModel::GetTimeIn(RadioState state) const
{
    return m_time[static_cast<size_t>(state)] +
           (state == m_state ? Simulator::Now() - m_since : Time());
}

double
RadioEnergyModel::GetEnergyIn(RadioState state) const
{
    return m_joules[static_cast<size_t>(state)] + GetOpenSeconds(state) * m_current * GetVoltage();
}

double
RadioEnergyModel::GetIdleEnergy() const
{
    const Time on = GetTimeIn(RadioState::LISTENING) + GetTimeIn(RadioState::RECEIVING) +
                    GetTimeIn(RadioState::TRANSMITTING);
    return on.GetSeconds() * m_listenCurrent * GetVoltage();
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
}

} // namespace ns3::orchard
