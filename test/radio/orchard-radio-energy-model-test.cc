// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-energy-helper.h"

#include "ns3/string.h"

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

TEST_F(EnergyTest, TakesARadiosOwnLevelsAndALoad)
{
    // The radios send at 15 dBm, which is 21.623 mW over 10 dBm: 72.076 mA at 10% and 3 V.
    const std::vector<std::pair<const char*, double>> cases{{"0:0.01/15:0.08/20:0.2", 0.08},
                                                            {"20:0.1/0:0.02", 0.08},
                                                            {"15:0.03", 0.03},
                                                            {"0.05", 0.05},
                                                            {"0:0.01/10:0.03", 0.102076}};
    Build(cases.size());
    std::vector<Ptr<RadioEnergyModel>> models;
    for (const auto& [levels, amperes] : cases)
    {
        Config::SetDefault("ns3::orchard::RadioEnergyModel::TransmitLevels", StringValue(levels));
        Config::SetDefault("ns3::orchard::RadioEnergyModel::LoadCurrent", DoubleValue(0.002));
        models.push_back(InstallEnergyModel(Radio(models.size() + 1)));
        SendAt(models.size(), models.size());
    }
    RunUntil(10);
    for (size_t i = 0; i < cases.size(); ++i)
    {
        EXPECT_NEAR(models[i]->GetIdleEnergy(), 10 * (0.0188 + 0.002) * 3, 1e-9);
        EXPECT_NEAR(models[i]->GetTrafficEnergy(), 0.003776 * (cases[i].second - 0.0188) * 3, 1e-8)
            << cases[i].first;
    }
    for (const char* text : {"", "0:", "0:1/0:2", "0:-1", "0:1mA", "0:1/", "nan"})
    {
        EXPECT_FALSE(RadioEnergyModel::ParseLevels(text)) << text;
    }
}

TEST_F(EnergyTest, ABatteryShowsWhatIsLeftFromItsInstallationToNothing)
{
    Build(1);
    RunUntil(100);
    const auto battery = InstallBattery(m_nodes.Get(0), 2);
    InstallEnergyModel(Radio(1), battery);
    EXPECT_EQ(battery->GetInitialEnergy(), 2);
    RunUntil(120);
    EXPECT_NEAR(battery->GetRemainingEnergy(), 2 - 20 * 0.0564, 1e-6);

    // At 56.4 mW it lasts 35.46 s.
    RunUntil(135.4);
    EXPECT_TRUE(Radio(1)->GetRadio().IsOn());
    RunUntil(135.6);
    EXPECT_FALSE(Radio(1)->GetRadio().IsOn());
    EXPECT_NEAR(battery->GetEnergyFraction(), 0, 1e-8);
    EXPECT_GE(battery->GetRemainingEnergy(), 0);
    EXPECT_EQ(battery->GetSupplyVoltage(), 3);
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
    EXPECT_FALSE(Radio(1)->GetRadio().IsOn());
    EXPECT_NEAR(model->GetTotalEnergyConsumption(), 0.203, 0.003);
}

} // namespace

} // namespace ns3::orchard
