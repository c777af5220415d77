// SPDX-License-Identifier: GPL-2.0-only

#include "testbed.h"

#include "ns3/orchard-estimated-mobility-model.h"
#include "ns3/orchard-report-application.h"

namespace ns3::orchard
{

namespace
{

TEST(SensorReport, HasTheLayoutThatTheManualGives)
{
    const SensorReport report{0x01020304, 0x0506, Estimate{{1.6, -0.1}, 25.41, true}, {9}};
    // 3 and 255 in 2 and 22 bits; 2^27 + 16 and 2^27 - 1 in 28 bits each.
    const Bytes bytes{1, 2, 3, 4, 5, 6, 0xc0, 0, 0xff, 0x80, 0, 1, 0x07, 0xff, 0xff, 0xff, 9};
    EXPECT_EQ(report.Encode(), bytes);

    const SensorReport read = SensorReport::Decode(bytes).value_or(SensorReport{});
    const Estimate estimate = read.estimate.value_or(Estimate{});
    EXPECT_EQ(std::tuple(read.serial, read.sensor, read.payload),
              std::tuple(report.serial, report.sensor, report.payload));
    EXPECT_EQ(std::tuple(estimate.position.x, estimate.position.y, estimate.radius95),
              std::tuple(1.6, -0.1, 25.5));
    EXPECT_TRUE(estimate.located);
}

TEST(SensorReport, CarriesAMapGridButNeverAPositionThatDoesNotFit)
{
    const auto carried = [](Point position) {
        const Bytes bytes = SensorReport{0, 1, Estimate{position, 1}}.Encode();
        EXPECT_EQ(bytes.size(), 16U);
        return SensorReport::Decode(bytes).value_or(SensorReport{}).estimate;
    };
    EXPECT_EQ(carried({833000, 9999999.94}).value_or(Estimate{}).position.y, 9999999.9);
    EXPECT_FALSE(carried({2e7, 0}));
    EXPECT_FALSE(carried({0, NAN}));
}

using GatewayTest = SimulationTest;

TEST_F(GatewayTest, KeepsTheNewestReportAndMatchesAMovedSensorAgain)
{
    const auto gateway = CreateObject<Gateway>();
    const auto tell = [gateway](uint32_t serial, double x) {
        gateway->Receive(SensorReport{serial, 7, Estimate{{x, 0}, 5, true}}.Encode());
    };
    const auto spot = [gateway] { return gateway->Match({{0, 0}, {40, 0}}, 1e4).at(7).spot; };
    tell(0, 1);
    EXPECT_EQ(spot(), 0U);
    At(10, [&] { tell(2, 39); });
    At(20, [&] { tell(2, 39); });
    At(30, [&] { tell(1, 1); });
    RunUntil(40);
    EXPECT_EQ(spot(), 1U);
    EXPECT_EQ(gateway->GetRecords().at(7).arrived, Seconds(10));

    gateway->Receive(Bytes(15, 0xff));
    gateway->Receive(Bytes(16, 0));
    EXPECT_EQ(gateway->GetRecords().size(), 1U);
    EXPECT_EQ(gateway->GetUnreadableCount(), 2U);
}

/** An orchard of 2 ha with 14 sensors that localize. */
class SmallOrchard : public SimulationTest
{
  protected:
    void SetUp() override
    {
        SimulationTest::SetUp();
        DeploymentHelper layout;
        layout.field = Field::Square(2);
        m_deployment = layout.Generate();
        m_nodes = CreateNodes(m_deployment);
        StackHelper().Install(m_nodes, m_deployment);
        LocalizationHelper(m_deployment.Configure()).Install(m_nodes);
    }

    Estimate EstimateAt(size_t site) const
    {
        return FindApplication<LocalizationApplication>(m_nodes.Get(site))->GetEstimate();
    }

    Deployment m_deployment;
    NodeContainer m_nodes;
};

TEST_F(SmallOrchard, ACollectionBringsEachLivingSensorsEstimateAndPayloadOnce)
{
    const ReportHelper reports(m_nodes, m_deployment);
    size_t arrivals = 0;
    Listen<const SensorReport&>(reports.GetGateway(), "Report", [&](const SensorReport&) {
        ++arrivals;
    });
    FindApplication<ReportApplication>(m_nodes.Get(10))->SetPayloadSource([] {
        return Bytes{21, 5};
    });
    const Time end = Seconds(5) + reports.ScheduleCollection(Seconds(5)).length;
    for (const uint32_t dead : {0, 1, 2, 3, 8}) // The landmarks in the corners, and a sensor
    {
        At(4, [this, dead] { Radio::Of(m_nodes.Get(dead))->SetEnabled(false); });
    }
    RunUntil(3 * end.GetSeconds());

    const auto& records = ReportHelper(m_nodes, m_deployment).GetGateway()->GetRecords();
    EXPECT_EQ(arrivals, 13U);
    EXPECT_EQ(records.size(), 13U);
    EXPECT_EQ(records.count(Deployment::IdOf(8)), 0U);
    for (const auto& [id, record] : records)
    {
        const size_t site = Deployment::IndexOf(id);
        const Estimate told = record.report.estimate.value_or(Estimate{});
        EXPECT_LT(Distance(told.position, EstimateAt(site).position), 0.05 * M_SQRT2);
        EXPECT_EQ(record.report.payload, (site == 10 ? Bytes{21, 5} : Bytes()));
        EXPECT_LT(record.arrived, end);
    }
}

TEST_F(SmallOrchard, AnEstimatedMobilityModelFollowsTheEstimateAndNotTheNode)
{
    const Ptr<Node> node = m_nodes.Get(12);
    const auto model = CreateObject<EstimatedMobilityModel>(node);
    Vector announced = model->GetPosition();
    EXPECT_EQ(announced.x, m_deployment.field.GetCentroid().x);
    Listen<Ptr<const MobilityModel>>(model, "CourseChange", [&](Ptr<const MobilityModel> moved) {
        announced = moved->GetPosition();
    });
    CreateObject<EstimatedMobilityModel>(node); // One that is gone must not be called
    RunUntil(5);
    node->GetObject<MobilityModel>()->SetPosition({-500, 0, 0});

    const Point estimate = EstimateAt(12).position;
    EXPECT_NE(estimate.x, m_deployment.field.GetCentroid().x);
    for (const Vector& position : {announced, model->GetPosition(), model->Copy()->GetPosition()})
    {
        EXPECT_EQ(std::pair(position.x, position.y), std::pair(estimate.x, estimate.y));
    }
    EXPECT_DEATH(node->AggregateObject(model), "do not aggregate|Multiple aggregation");
}

} // namespace

} // namespace ns3::orchard
