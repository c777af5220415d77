// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-energy-helper.h"

#include "ns3/orchard-attributes.h"

#include "ns3/double.h"

#include <algorithm>

namespace ns3::orchard
{

Ptr<RadioEnergyModel>
InstallEnergyModel(Ptr<NetDevice> device, Ptr<compat::power::EnergySource> source)
{
    return InstallEnergyModel(device, source, ObjectFactory("ns3::orchard::RadioEnergyModel"));
}

Ptr<RadioEnergyModel>
InstallEnergyModel(Ptr<NetDevice> device,
                   Ptr<compat::power::EnergySource> source,
                   const ObjectFactory& factory)
{
    const auto model = factory.Create<RadioEnergyModel>();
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
    // The source asserts if it is overdrawn between two updates, so it is empty above a reserve.
    constexpr double RESERVE = 1;
    const auto battery = CreateObject<compat::power::BasicEnergySource>();
    battery->SetInitialEnergy(joules + RESERVE);
    const auto volts = DynamicCast<const DoubleValue>(
        ChosenDefault("ns3::orchard::RadioEnergyModel::SupplyVoltage"));
    if (volts &&
        !ChosenDefault(battery->GetInstanceTypeId().GetName() + "::BasicEnergySupplyVoltageV"))
    {
        battery->SetSupplyVoltage(volts->Get());
    }
    battery->SetAttribute("BasicEnergyLowBatteryThreshold",
                          DoubleValue(RESERVE / (joules + RESERVE)));
    battery->SetAttribute("BasicEnergyHighBatteryThreshold", DoubleValue(1));
    battery->SetEnergyUpdateInterval(MilliSeconds(100));
    // Updates every 0.1 s would be most of a long run's events. No radio listens at over a watt.
    const auto pace = +[](compat::power::BasicEnergySource* source, double, double remaining) {
        source->SetEnergyUpdateInterval(Seconds(std::clamp(remaining - RESERVE, 0.1, 60.0)));
    };
    battery->TraceConnectWithoutContext("RemainingEnergy",
                                        MakeBoundCallback(pace, PeekPointer(battery)));
    battery->SetNode(node);
    node->AggregateObject(battery);
    return battery;
}

} // namespace ns3::orchard
