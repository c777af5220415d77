// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-radio.h"

#include "ns3/orchard-compat.h"

namespace ns3::orchard
{

/**
 * The energy that a Radio draws, by state and transmit power. When the source runs out the radio
 * falls silent.
 *
 * Without a source it only counts, at SupplyVoltage.
 */
class RadioEnergyModel : public compat::power::DeviceEnergyModel
{
  public:
    static TypeId GetTypeId();

    /** Starts counting for a device with a Radio, and aggregates the model to it. */
    void Attach(Ptr<NetDevice> device);

    Time GetTimeIn(RadioState state) const;
    /** In joules. */
    double GetEnergyIn(RadioState state) const;
    /** The joules that listening for the whole time that the radio was awake would have taken. */
    double GetIdleEnergy() const;
    /** The joules that sending and receiving added to GetIdleEnergy(). */
    double GetTrafficEnergy() const;

    void SetEnergySource(Ptr<compat::power::EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    /** @param state a RadioState */
    void ChangeState(int state) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    void DoDispose() override;
    double DoGetCurrentA() const override;
    double GetCurrentIn(RadioState state) const;
    double GetVoltage() const;
    void Enter(RadioState state);
    double GetOpenSeconds(RadioState state) const;

    double m_voltage = 0;
    double m_listenCurrent = 0;
    double m_receiveCurrent = 0;
    double m_transmitCurrent = 0;
    double m_efficiency = 0;
    double m_offCurrent = 0;
    double m_sleepCurrent = 0;

    Ptr<Radio> m_radio;
    Ptr<compat::power::EnergySource> m_source;
    RadioState m_state = RadioState::LISTENING;
    double m_current = 0; //!< In this state
    Time m_since;
    std::array<Time, 5> m_time;
    std::array<double, 5> m_joules{};
};

} // namespace ns3::orchard
