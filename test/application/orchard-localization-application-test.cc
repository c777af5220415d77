// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/application/orchard-extensions.h"
#include "testbed.h"

#include "ns3/orchard-estimator.h"

#include "ns3/string.h"

#include <random>

namespace ns3::orchard
{

namespace
{

/** Landmark 1 at a corner of a hectare, and sensors. */
class LocalizationTest : public Testbed
{
  protected:
    void Start(size_t count, const std::vector<NodeId>& without = {})
    {
        m_stack.SetDeviceAttribute("MinBe", UintegerValue(3));
        m_deployment.sites = {{"", true, Point{0, 0}, LANDMARK_HEIGHT}};
        Build(count);
        LocalizationHelper helper(m_deployment.Configure());
        helper.SetAttribute("Estimator", StringValue("recursive"));
        for (size_t id = 1; id <= count; ++id)
        {
            if (std::count(without.begin(), without.end(), id) == 0)
            {
                helper.Install(m_nodes.Get(id - 1));
            }
        }
    }

    Ptr<LocalizationApplication> App(NodeId id) const
    {
        return FindApplication<LocalizationApplication>(m_nodes.Get(id - 1));
    }
};

TEST_F(LocalizationTest, AdvertisementsTravelOneHop)
{
    Start(3);
    Link(1, 2, -60);
    Link(2, 3, -60);
    std::vector<Estimate> traced;
    Listen<const Estimate&>(App(2), "Estimate", [&](const Estimate& e) { traced.push_back(e); });
    EXPECT_FALSE(App(2)->GetEstimate().located);
    RunUntil(5);
    EXPECT_EQ(m_statistics->Collect().TotalTx().frames, 3U);
    ASSERT_EQ(traced.size(), 3U);
    // A loss of 75 dB means 12.7 m over the canopy, and the cells are 12.5 m wide.
    EXPECT_NEAR(Distance(traced.back().position, {0, 0}), 12.7, 8);
    EXPECT_FALSE(App(3)->GetEstimate().located);
}

TEST_F(LocalizationTest, AThirdNodeLearnsFromAReplyNotMeantForItAndAcksStillWork)
{
    Start(3);
    App(1)->SetAttribute("Advertisements", UintegerValue(0));
    Link(1, 2, -70);
    Link(1, 3, -60); // The destination forwards no request, so node 3 hears only the reply
    ReportAt(1, 2, 1);
    RunUntil(3);
    EXPECT_EQ(Tx(1, FrameKind::RREQ).frames, 0U);
    EXPECT_TRUE(App(3)->GetEstimate().located);
    EXPECT_EQ(Tx(1, FrameKind::RREP).frames, 1U);
    EXPECT_EQ(Tx(1, FrameKind::RREP)[TxEvent::COMPLETED], 1U);
    EXPECT_EQ(Tx(3, FrameKind::ACK).frames, 0U);
}

TEST_F(LocalizationTest, ANodeWithoutTheApplicationStillRoutes)
{
    Start(3, {2});
    Link(1, 2, -70);
    Link(2, 3, -70);
    ReportAt(20, 3, 1);
    RunUntil(23);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), 1U);
    EXPECT_GT(Tx(3, FrameKind::RREQ).beliefBytes, 40U);
    EXPECT_EQ(Tx(2, FrameKind::RREQ).frames, 1U);
    EXPECT_EQ(Tx(2, FrameKind::RREQ).beliefBytes, 0U);
}

TEST_F(LocalizationTest, ShortCorruptAndForeignExtensionsAreCountedAndIgnored)
{
    Start(3, {2});
    Link(2, 3, -70);
    const std::vector<Bytes> bad{{EXTENSION_BELIEF, 9, 1},
                                 {EXTENSION_BELIEF, 5, 2, 3, 4, 5, 6},
                                 {7, 1, 0},
                                 {EXTENSION_BELIEF}};
    size_t sent = 0;
    Radio(2)->SetExtensionSource([&](size_t) { return bad.at(sent++); });
    for (size_t i = 0; i < bad.size(); ++i)
    {
        ReportAt(1 + 30 * i, 2, 3);
    }
    RunUntil(100);
    EXPECT_EQ(App(3)->GetIgnoredCount(), bad.size());
    EXPECT_FALSE(App(3)->GetEstimate().located);
    EXPECT_EQ(m_statistics->Collect().ReportsDelivered(), bad.size());
}

TEST_F(LocalizationTest, AStoppedApplicationNeitherSendsNorLearns)
{
    Start(2);
    Link(1, 2, -70);
    App(2)->SetStopTime(MilliSeconds(1));
    ReportAt(30, 2, 1);
    RunUntil(33);
    EXPECT_EQ(Tx(2, FrameKind::RREQ).frames, 1U);
    EXPECT_EQ(Tx(2, FrameKind::RREQ).beliefFrames, 0U);
    EXPECT_FALSE(App(2)->GetEstimate().located);
}

/** A user's estimator: it passes everything on, and notes when the node was asked to send. */
class Recorder : public Estimator
{
  public:
    Recorder(std::unique_ptr<Estimator> inner, std::function<void(size_t, const Bytes&)> note)
        : m_inner(std::move(inner)),
          m_note(std::move(note))
    {
    }

    Bytes Announce(size_t room) override
    {
        Bytes belief = m_inner->Announce(room);
        m_note(room, belief);
        return belief;
    }

    bool Update(const Sample& sample) override
    {
        return m_inner->Update(sample);
    }

    Estimate GetEstimate() const override
    {
        return m_inner->GetEstimate();
    }

    Pmf GetPmf() const override
    {
        return m_inner->GetPmf();
    }

  private:
    std::unique_ptr<Estimator> m_inner;
    std::function<void(size_t, const Bytes&)> m_note;
};

class ReplayTest : public SimulationTest, public testing::WithParamInterface<const char*>
{
};

TEST_P(ReplayTest, AnEstimateDependsOnlyOnWhatTheSensorReceived)
{
    DeploymentHelper layout;
    layout.field = Field::Square(3);
    const Deployment deployment = layout.Generate();
    const NodeContainer nodes = CreateNodes(deployment);
    StackHelper().Install(nodes, deployment);
    LocalizationHelper helper(deployment.Configure());
    helper.SetAttribute("Estimator", StringValue(GetParam()));
    helper.SetAttribute("Tuning", StringValue("off"));
    helper.Install(nodes);
    ReportHelper(nodes, deployment).Schedule(4, Seconds(20), Seconds(20));

    std::vector<std::function<void(Estimator&)>> script;
    const Ptr<Node> node = nodes.Get(nodes.GetN() - 1);
    const auto application = FindApplication<LocalizationApplication>(node);
    application->SetAttribute("Estimator", StringValue("recorded"));
    RegisterEstimator("recorded", [&](auto configuration, NodeId id) {
        return std::make_unique<Recorder>(FindEstimator(GetParam())(configuration, id),
                                          [&](size_t room, const Bytes& belief) {
                                              script.emplace_back([=](Estimator& twin) {
                                                  EXPECT_EQ(twin.Announce(room), belief);
                                              });
                                          });
    });
    const auto note = [&](const Frame& frame, int rssi) {
        const Sample sample{frame.source, rssi, ReadExtensions(frame.extensions).message.belief};
        script.emplace_back([=](Estimator& twin) { twin.Update(sample); });
    };
    Listen<const Frame&, int>(RadioNetDevice::Of(node), "Overheard", note);
    RunUntil(100);
    const Estimate real = application->GetEstimate();
    Simulator::Destroy();
    RegisterEstimator("recorded", FindEstimator(GetParam())); // The recorder ends with this test

    // With the network gone, a twin gets the same bytes and RSSI and nothing else.
    const auto twin =
        FindEstimator(GetParam())(std::make_shared<Configuration>(deployment.Configure()),
                                  deployment.sites.size());
    for (const auto& step : script)
    {
        step(*twin);
    }
    EXPECT_TRUE(real.located);
    EXPECT_EQ(Distance(twin->GetEstimate().position, real.position), 0);
}

INSTANTIATE_TEST_SUITE_P(Estimators,
                         ReplayTest,
                         testing::Values("per-link", "recursive", "landmarks"));

TEST(AodvExtensionTest, HasTheLayoutOfRfc3561)
{
    EXPECT_EQ(WriteExtensions({{7, 8}, {9}}), (Bytes{112, 2, 7, 8, 113, 1, 9}));
    const Extensions read = ReadExtensions({1, 4, 0, 0, 3, 232, 112, 2, 7, 8});
    EXPECT_EQ(read.message.belief, (Bytes{7, 8}));
    EXPECT_EQ(read.beliefBytes, 4U);
    EXPECT_EQ(read.ignored, 1U);
}

TEST(AodvExtensionTest, LongBeliefsContinueAndStayWithinTheRoom)
{
    for (size_t room : {61, 257, 258, 259, 515, 2000, 65483})
    {
        Message message{Bytes(RoomForMessage(room) - 2), {}};
        std::iota(message.belief.begin(), message.belief.end(), 0);
        const Bytes bytes = WriteExtensions(message);
        EXPECT_LE(bytes.size(), room);
        EXPECT_EQ(ReadExtensions(bytes).message.belief, message.belief);
    }
}

TEST(AodvExtensionTest, RandomBytesNeverBreakADecoder)
{
    const auto configuration =
        std::make_shared<Configuration>(DeploymentHelper().Generate().Configure());
    std::mt19937 random(1);
    for (const auto& name : EstimatorNames())
    {
        Localizer localizer(configuration, 20, FindEstimator(name));
        for (int i = 0; i < 20000; ++i)
        {
            Bytes bytes(random() % 64);
            std::generate(bytes.begin(), bytes.end(), [&] {
                return random() % (i % 3 == 0 ? 8 : 256);
            });
            // Half get a good envelope and checksum, to reach the code behind those.
            if (i % 2 == 0)
            {
                bytes = WriteExtensions({Seal(bytes), {}});
            }
            const Extensions read = ReadExtensions(bytes);
            ASSERT_LE(read.beliefBytes + read.tuningBytes, bytes.size());
            localizer.Hear(1 + random() % 150,
                           -110 + static_cast<int>(random() % 100),
                           read.message);
        }
        const Estimate estimate = localizer.GetEstimator().GetEstimate();
        EXPECT_EQ(configuration->field.DistanceTo(estimate.position), 0) << name;
        EXPECT_TRUE(std::isfinite(estimate.radius95)) << name;
    }
}

} // namespace

} // namespace ns3::orchard
