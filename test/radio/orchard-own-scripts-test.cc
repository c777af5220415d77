// SPDX-License-Identifier: GPL-2.0-only

/** @file What ordinary LR-WPAN scripts do with the devices of RadioHelper. */

#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "../../model/orchard-compat.h"
#include "testbed.h"

#include "ns3/orchard-radio-helper.h"

#include "ns3/error-model.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/string.h"
#include "ns3/waveform-generator.h"

namespace ns3::orchard
{

namespace
{

namespace wpan = compat::wpan;

/** Nodes 0 and 2 reach node 1 at -60 and -85 dBm, and not each other. */
class OwnScriptTest : public SimulationTest
{
  protected:
    void Build(Ptr<SpectrumChannel> channel = CreateObject<CulledSpectrumChannel>())
    {
        m_deployment.sites = {{"", true, Point{0, 0}, LANDMARK_HEIGHT},
                              {"", false, Point{9, 9}},
                              {"", false, Point{}}};
        m_nodes = CreateNodes(m_deployment);
        m_loss->SetDefaultLoss(300);
        Link(0, 1, -60);
        Link(2, 1, -85);
        channel->AddPropagationLossModel(m_loss);
        m_helper.SetChannel(channel);
        m_devices = m_helper.Install(m_nodes);
        for (int i = 0; i < 3; ++i)
        {
            Device(i)->GetCsmaCa()->SetMacMinBE(0);
        }
        m_statistics->Install(m_devices);
    }

    void Link(int a, int b, double dbm)
    {
        m_loss->SetLoss(m_nodes.Get(a)->GetObject<MobilityModel>(),
                        m_nodes.Get(b)->GetObject<MobilityModel>(),
                        15 - dbm);
    }

    Ptr<wpan::LrWpanNetDevice> Device(int i) const
    {
        return DynamicCast<wpan::LrWpanNetDevice>(m_devices.Get(i));
    }

    /** The frame is on the air from 320 us later, for 3,744 us. */
    void SendAt(double seconds, int from)
    {
        At(seconds, [this, from] { Radio::Of(m_nodes.Get(from))->Send({Create<Packet>(100)}); });
    }

    void Localize(const std::string& estimator)
    {
        LocalizationHelper helper(m_deployment.Configure());
        helper.SetAttribute("Carrier", StringValue("beacons"));
        helper.SetAttribute("Estimator", StringValue(estimator));
        helper.Install(m_nodes);
    }

    Deployment m_deployment;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    RadioHelper m_helper;
    Ptr<MatrixPropagationLossModel> m_loss = CreateObject<MatrixPropagationLossModel>();
    Ptr<StatisticsHelper> m_statistics = CreateObject<StatisticsHelper>();
};

class AddressTest : public OwnScriptTest, public testing::WithParamInterface<NodeId>
{
};

TEST_P(AddressTest, ASenderGivesItsRssiAndItsBeliefs)
{
    Build();
    Device(1)->GetMac()->SetShortAddress(ToShortAddress(GetParam()));
    Localize("per-link");
    std::set<std::pair<NodeId, int>> readings;
    Listen<NodeId, int>(Radio::Of(m_nodes.Get(2)), "Rssi", [&](NodeId sender, int dbm) {
        readings.emplace(sender, dbm);
    });
    RunUntil(120);
    // Without a short address the radio sends from its 64-bit one, and is known by its former id.
    EXPECT_EQ(readings, (std::set<std::pair<NodeId, int>>{{GetParam() == 0 ? 0 : 2, -85}}));
    const auto heard = FindApplication<LocalizationApplication>(m_nodes.Get(2))->GetNeighbors();
    EXPECT_TRUE(heard.size() == 1 && heard[0].estimate.located);
    EXPECT_NE(m_statistics->Collect().ToFiles().at("heard.csv").find("\n2,3,-85.00,"),
              std::string::npos);
}

INSTANTIATE_TEST_SUITE_P(ZeroAndNone, AddressTest, testing::Values(0, 0xfffe, 0xffff));

TEST_F(OwnScriptTest, ANodeWithTheAddressZeroHasItsRows)
{
    Build();
    Device(0)->GetMac()->SetShortAddress(ToShortAddress(0));
    const auto statistics = CreateObject<StatisticsHelper>();
    statistics->Install(m_devices);
    SendAt(1, 0);
    RunUntil(2);
    const auto files = statistics->Collect().ToFiles();
    EXPECT_NE(files.at("heard.csv").find("\n0,2,-60.00,1"), std::string::npos);
    EXPECT_NE(files.at("transmissions.csv").find("\n0,data,1,"), std::string::npos);
}

TEST_F(OwnScriptTest, APlainPayloadIsDataWhateverItsBytes)
{
    Build();
    for (int counter = 0; counter < 256; ++counter)
    {
        At(1 + 0.01 * counter, [this, counter] {
            Bytes bytes(40, 1);
            bytes[0] = counter;
            bytes[1] = 0;
            Radio::Of(m_devices.Get(0))->Send({Create<Packet>(bytes.data(), bytes.size())});
        });
    }
    RunUntil(5);
    const TxLedger data = m_statistics->Collect().TotalTx(FrameKind::DATA);
    EXPECT_EQ(data.frames, 256U);
    EXPECT_EQ(data.payloadBytes, 256U * 40);
}

TEST_F(OwnScriptTest, ACapturedFrameMeetsTheErrorModel)
{
    m_helper.SetDeviceAttribute("Capture", DoubleValue(3));
    Build();
    SendAt(1, 2);
    SendAt(1.001, 0);
    RunUntil(2);
    ASSERT_EQ(m_statistics->Collect().TotalRx().captured, 1U);
    const auto errors = CreateObject<RateErrorModel>();
    errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    errors->SetRate(1);
    Device(1)->GetPhy()->SetPostReceptionErrorModel(errors);
    SendAt(3, 2);
    SendAt(3.001, 0);
    RunUntil(4);
    EXPECT_EQ(m_statistics->Collect().TotalRx()[RxOutcome::RECEIVED], 1U);
    EXPECT_EQ(m_statistics->Collect().TotalRx().InFlight(), 0);
}

TEST_F(OwnScriptTest, AFrameThatEndsDuringAnAssessmentMakesItBusy)
{
    Build();
    for (const double cca : {Radio::STOCK_CCA, -90.0})
    {
        Radio::Of(m_nodes.Get(1))->SetAttribute("Cca", DoubleValue(cca));
        for (const int afterUs : {-100, -10, 10})
        {
            const uint64_t before = m_statistics->GetSent()[TxEvent::CCA_BUSY];
            const double now = Simulator::Now().GetSeconds();
            SendAt(now + 1, 0);
            SendAt(now + 1 + 1e-6 * (320 + 3744 + afterUs), 1);
            RunUntil(now + 2);
            EXPECT_EQ(m_statistics->GetSent()[TxEvent::CCA_BUSY] > before, afterUs < 0) << afterUs;
        }
    }
}

TEST_F(OwnScriptTest, ANodeWithNewsSendsOneBeaconInEachInterval)
{
    Build();
    Localize("recursive"); // It always has news
    RunUntil(28 * 100);
    const TxLedger sent = m_statistics->Collect().nodes.at(2).GetTx(FrameKind::BEACON);
    EXPECT_EQ(sent.frames, 100U);
}

TEST_F(OwnScriptTest, TheMacsBeaconsAreAKindOfTheirOwn)
{
    Build();
    wpan::MlmeStartRequestParams start;
    start.m_panCoor = true;
    start.m_PanId = PAN_ID;
    start.m_bcnOrd = 6; // Every 0.98 s
    start.m_sfrmOrd = 3;
    At(1, [&] { Device(0)->GetMac()->MlmeStartRequest(start); });
    RunUntil(10.5);
    EXPECT_EQ(m_statistics->Collect().TotalTx(FrameKind::MAC_BEACON).frames, 10U);
    EXPECT_EQ(m_statistics->Collect().TotalTx(FrameKind::CONTROL).frames, 0U);
}

TEST_F(OwnScriptTest, ASignalOfAnotherSpectrumModelInterferesAsOnNs3sOwnChannel)
{
    const auto run = [this](Ptr<SpectrumChannel> channel, double centerHz, double dbm) {
        m_statistics = CreateObject<StatisticsHelper>();
        m_loss = CreateObject<MatrixPropagationLossModel>();
        Build(channel);
        // A band of 20 MHz, sent from where node 2 stands, which is 100 dB from the receiver.
        const auto signal = Create<SpectrumSignalParameters>();
        signal->psd = Create<SpectrumValue>(
            Create<SpectrumModel>(Bands{{centerHz - 1e7, centerHz, centerHz + 1e7}}));
        *signal->psd = ToWatts(dbm + 100) / 2e7;
        signal->duration = MilliSeconds(2);
        const auto generator = CreateObject<WaveformGenerator>();
        generator->SetMobility(m_nodes.Get(2)->GetObject<MobilityModel>());
        signal->txPhy = generator;
        for (int i = 0; i < 200; ++i)
        {
            SendAt(1 + i, 0);
            At(1.001 + i, [&] { channel->StartTx(signal); });
        }
        RunUntil(202);
        const uint64_t lost = m_statistics->Collect().nodes.at(2).rx[RxOutcome::LOST_INTERFERENCE];
        Simulator::Destroy();
        return lost;
    };
    const auto culled = [] { return CreateObject<CulledSpectrumChannel>(); };
    EXPECT_EQ(run(culled(), 2412e6, -40), 200U);
    EXPECT_EQ(run(culled(), 2462e6, -40), 0U);
    const uint64_t some = run(culled(), 2412e6, -53);
    EXPECT_TRUE(some > 20 && some < 180) << some;
    EXPECT_EQ(run(CreateObject<MultiModelSpectrumChannel>(), 2412e6, -53), some);
    EXPECT_DEATH(run(CreateObject<SingleModelSpectrumChannel>(), 2412e6, -53),
                 "[sS]pectrum ?[mM]odel");
}

} // namespace

} // namespace ns3::orchard
