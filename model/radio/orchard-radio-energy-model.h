// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"

#include <map>

namespace ns3::orchard
{

namespace compat
{
#if ORCHARD_NS3_MINOR >= 42
namespace power = ns3::energy;
#else
namespace power = ns3;
#endif
} // namespace compat

/**
 * The energy that a Radio draws, by state and transmit power, with a steady load for the rest of
 * the device. When the source runs out the radio falls silent.
 *
 * Without a source it only counts, at SupplyVoltage.
 */
class RadioEnergyModel : public compat::power::DeviceEnergyModel
{
  public:
    static TypeId GetTypeId();

    /**
     * Reads currents by power in dBm, as in "-25:0.0085/0:0.0174". A number alone holds at any
     * power, and `none` gives no level. Nothing if the text is none of these.
     */
    static std::optional<std::map<double, double>> ParseLevels(std::string text);

    /** Starts counting for a device with a Radio, and aggregates the model to it. */
    void Attach(Ptr<NetDevice> device);

    Time GetTimeIn(RadioState state) const;
    /** In joules. */
    double GetEnergyIn(RadioState state) const;
    /** The joules, load included, that listening would have taken while the radio was awake. */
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
    double GetTransmitCurrent() const;
    void SetLevels(std::string text);
    std::string GetLevels() const;
    double GetVoltage() const;
    void Enter(RadioState state);
    /** The time in the MAC's idle wake-ups, which the radio's states show as sleep. */
    Time GetCounted() const;
    /** What that adds to the time in a state. */
    Time GetCorrection(RadioState state) const;
    void NoteBilled();

    double m_voltage = 0;
    double m_listenCurrent = 0;
    double m_receiveCurrent = 0;
    double m_transmitCurrent = 0;
    double m_efficiency = 0;
    double m_offCurrent = 0;
    double m_sleepCurrent = 0;
    double m_loadCurrent = 0;
    std::string m_levelsText;
    std::map<double, double> m_levels; //!< Amperes by dBm

    Ptr<Radio> m_radio;
    Ptr<compat::power::EnergySource> m_source;
    RadioState m_state = RadioState::LISTENING;
    double m_current = 0; //!< In this state
    Time m_since;
    Time m_countedBefore; //!< By the MAC, before the model was attached
    Time m_billed;        //!< When the source last drew its due
    Time m_countedBilled;
    std::array<Time, 5> m_time;
    std::array<double, 5> m_joules{};
};

} // namespace ns3::orchard
