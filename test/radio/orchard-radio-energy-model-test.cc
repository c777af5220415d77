// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-energy-helper.h"

namespace ns3::orchard
{

namespace
{

using EnergyTest = Testbed;

TEST_F(EnergyTest, MatchesAHandCalculation)
{
    Build(2);
    Link(1, 2, -80);
    const auto battery = InstallBattery(m_nodes.Get(0), 100);
    const auto sender = InstallEnergyModel(Radio(1), battery);
    const auto receiver = InstallEnergyModel(Radio(2));
    receiver->SetAttribute("ReceiveCurrent", DoubleValue(0.025));
    for (int i = 1; i <= 5; ++i)
    {
        SendAt(i, 1);
    }
    RunUntil(10);

    // Five frames of 118 bytes take 18.88 ms. 15 dBm is 30.623 mW over 0 dBm, which at 10% and
    // 3 V draws 102.076 mA on top of 17.4 mA.
    EXPECT_EQ(sender->GetTimeIn(RadioState::TRANSMITTING), MicroSeconds(18880));
    EXPECT_NEAR(sender->GetIdleEnergy(), 10 * 0.0188 * 3, 1e-9);
    EXPECT_NEAR(sender->GetTrafficEnergy(), 0.01888 * (0.119476 - 0.0188) * 3, 1e-7);
    EXPECT_NEAR(battery->GetInitialEnergy() - battery->GetRemainingEnergy(), 0.569702, 1e-6);
    // Late ns-3 versions lock after the preamble, 128 us into each frame.
    EXPECT_NEAR(receiver->GetTrafficEnergy(), 0.01888 * (0.025 - 0.0188) * 3, 1.3e-5);
    EXPECT_EQ(m_statistics->Collect().nodes.at(1).energy->total,
              sender->GetTotalEnergyConsumption());
}

TEST_F(EnergyTest, ANodeWithAnEmptyBatteryFallsSilent)
{
    Build(2);
    Link(1, 2, -80);
    const auto model = InstallEnergyModel(Radio(1), InstallBattery(m_nodes.Get(0), 0.2));
    for (int i = 1; i <= 8; ++i)
    {
        SendAt(i, 1);
    }
    RunUntil(10);
    // 0.2 J lasts 3.5 s at 56.4 mW.
    EXPECT_EQ(Rx(2).audible, 3U);
    EXPECT_FALSE(Radio(1)->IsOn());
    EXPECT_NEAR(model->GetTotalEnergyConsumption(), 0.203, 0.003);
}

} // namespace

} // namespace ns3::orchard
