// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-propagation-loss-model.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace ns3::orchard
{
namespace
{

class MeasuredLinks : public testing::Test
{
  protected:
    MeasuredLinks()
    {
        for (int i = 0; i < 3; ++i)
        {
            m_nodes.push_back(CreateObject<Node>());
            m_nodes.back()->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        }
    }

    void TearDown() override
    {
        Simulator::Destroy();
    }

    void Add(int tx, int rx, double lossDb)
    {
        m_model->AddSample(m_nodes[tx]->GetId(), m_nodes[rx]->GetId(), lossDb);
    }

    double Rssi(int tx, int rx) const
    {
        return m_model->CalcRxPower(10,
                                    m_nodes[tx]->GetObject<MobilityModel>(),
                                    m_nodes[rx]->GetObject<MobilityModel>());
    }

    std::vector<Ptr<Node>> m_nodes;
    Ptr<MeasuredLinkLossModel> m_model = CreateObject<MeasuredLinkLossModel>();
};

TEST_F(MeasuredLinks, MirrorsOnlyAMissingDirection)
{
    Add(0, 1, 80);
    EXPECT_EQ(Rssi(1, 0), -70);
    Add(1, 0, 85);
    EXPECT_EQ(Rssi(0, 1), -70);
    EXPECT_EQ(Rssi(1, 0), -75);
    EXPECT_LT(Rssi(0, 2), -900);
}

TEST_F(MeasuredLinks, DrawsRepeatedSamplesEvenlyAndReproducibly)
{
    Add(0, 1, 80);
    Add(0, 1, 80);
    Add(0, 1, 90);
    const auto draw = [this](int64_t stream) {
        EXPECT_EQ(m_model->AssignStreams(stream), 1);
        std::vector<double> values(900);
        std::generate(values.begin(), values.end(), [this] { return Rssi(0, 1); });
        return values;
    };
    const auto values = draw(5);
    EXPECT_NEAR(std::count(values.begin(), values.end(), -70), 600, 60);
    EXPECT_NEAR(std::count(values.begin(), values.end(), -80), 300, 60);
    EXPECT_EQ(draw(5), values);
    EXPECT_NE(draw(6), values);
}

} // namespace
} // namespace ns3::orchard
