// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-energy-helper.h"

#include "../model/orchard-attributes.h"

#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** A BasicEnergySource that runs down to nothing. The stock one asserts if it is overdrawn. */
class Battery : public compat::power::BasicEnergySource
{
  public:
    /** The stock source rounds each draw to a nanojoule, so a little has to stay. */
    static constexpr double EMPTY_J = 1e-8;

    void Charge(double joules)
    {
        SetInitialEnergy(joules);
        m_remaining = joules;
        TraceConnectWithoutContext("RemainingEnergy", MakeCallback(&Battery::OnRemaining, this));
    }

    void UpdateEnergySource() override
    {
        const double volts = GetSupplyVoltage();
        const double coulombs =
            CalculateTotalCurrent() * (Simulator::Now() - m_updated).GetSeconds();
        const double available = std::max(0.0, m_remaining - EMPTY_J / 2);
        m_updated = Simulator::Now();
        // The voltage is the only handle on what the stock source draws.
        if (coulombs * volts > available)
        {
            SetSupplyVoltage(available / coulombs);
        }
        // Updates every 0.1 s would be most of a long run's events. No radio listens at over a
        // watt.
        const double secondsLeft = available - coulombs * volts;
        SetEnergyUpdateInterval(Seconds(std::clamp(secondsLeft, 0.1, 60.0)));
        BasicEnergySource::UpdateEnergySource();
        SetSupplyVoltage(volts);
    }

  private:
    void OnRemaining(double /* before */, double joules)
    {
        m_remaining = joules;
    }

    double m_remaining = 0;
    Time m_updated;
};

} // namespace

Ptr<RadioEnergyModel>
InstallEnergyModel(Ptr<NetDevice> device, Ptr<compat::power::EnergySource> source)
{
    const auto model = CreateObject<RadioEnergyModel>();
    model->Attach(device);

    if (source)
    {
        model->SetEnergySource(source);
        source->AppendDeviceEnergyModel(model);
    }
    return model;
}

Ptr<compat::power::EnergySource>
InstallBattery(Ptr<Node> node, double joules)
{
    NS_ABORT_MSG_UNLESS(joules > 0, "A battery needs more than 0 J");
    const auto battery = CreateObject<Battery>();
    battery->Charge(joules);
    const auto volts = DynamicCast<const DoubleValue>(
        ChosenDefault("ns3::orchard::RadioEnergyModel::SupplyVoltage"));
    if (volts &&
        !ChosenDefault(battery->GetInstanceTypeId().GetName() + "::BasicEnergySupplyVoltageV"))
    {
        battery->SetSupplyVoltage(volts->Get());
    }
    battery->SetAttribute("BasicEnergyLowBatteryThreshold", DoubleValue(Battery::EMPTY_J / joules));
    battery->SetAttribute("BasicEnergyHighBatteryThreshold", DoubleValue(1));
    battery->SetNode(node);
    node->AggregateObject(battery);
    battery->UpdateEnergySource(); // It would else bill the time before it was installed
    return battery;
}

} // namespace ns3::orchard
