// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../model/aodv/orchard-aodv-gate.h"

#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-localization-helper.h"
#include "ns3/orchard-stack-helper.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <gtest/gtest.h>

#include <numeric>

namespace ns3::orchard
{

/** A test that starts at RngRun 1, and leaves no simulation behind. */
class SimulationTest : public testing::Test
{
  protected:
    void SetUp() override
    {
        RngSeedManager::SetRun(1);
    }

    void TearDown() override
    {
        Simulator::Destroy();
        Config::Reset();
    }
};

inline void
RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

/** Calls a function at a time. */
inline void
At(double seconds, const std::function<void()>& action)
{
    using Action = std::function<void()>;
    const auto call = +[](Action f) { f(); };
    Simulator::Schedule(Seconds(seconds) - Simulator::Now(), call, action);
}

inline void
SayHelloEvery(Time interval)
{
    Config::SetDefault("ns3::aodv::RoutingProtocol::EnableHello", BooleanValue(true));
    Config::SetDefault("ns3::aodv::RoutingProtocol::HelloInterval", TimeValue(interval));
}

/** Connects a function to a trace source. */
template <typename... Args>
void
Listen(Ptr<Object> source,
       const std::string& name,
       const std::common_type_t<std::function<void(Args...)>>& sink)
{
    struct Sink : SimpleRefCount<Sink>
    {
        std::function<void(Args...)> function;

        void Call(Args... args)
        {
            function(args...);
        }
    };

    const auto holder = Create<Sink>();
    holder->function = sink;
    ASSERT_TRUE(source->TraceConnectWithoutContext(name, MakeCallback(&Sink::Call, holder)));
}

/**
 * A few nodes, numbered from 1, that hear only whom the test links them to. The MAC sends without
 * a first backoff, so a test can time frames exactly.
 */
class Testbed : public SimulationTest
{
  protected:
    Testbed()
    {
        m_stack.SetDeviceAttribute("MinBe", UintegerValue(0));
        m_stack.SetDeviceAttribute("Jitter", TimeValue(Time()));
    }

    void Build(size_t count)
    {
        m_deployment.sites.resize(count, Site{"", false, Point{}});
        m_nodes = CreateNodes(m_deployment);
        m_loss = CreateObject<MatrixPropagationLossModel>();
        m_loss->SetDefaultLoss(300);
        m_stack.loss = m_loss;
        m_devices = m_stack.Install(m_nodes, m_deployment);
        for (uint32_t i = 0; i < count; ++i)
        {
            m_nodes.Get(i)->AddApplication(CreateObject<ReportApplication>());
        }
        m_statistics = CreateObject<StatisticsHelper>();
        m_statistics->Install(m_nodes);
    }

    /** Each node hears the one before it and the one after it, and backs off as usual. */
    void BuildChain(NodeId count)
    {
        m_stack.SetDeviceAttribute("MinBe", UintegerValue(3));
        Build(count);
        for (NodeId id = 1; id < count; ++id)
        {
            Link(id, id + 1, -80);
        }
    }

    /** Both ways, for the default 15 dBm. */
    void Link(NodeId a, NodeId b, double rssiDbm)
    {
        m_loss->SetLoss(m_nodes.Get(a - 1)->GetObject<MobilityModel>(),
                        m_nodes.Get(b - 1)->GetObject<MobilityModel>(),
                        15 - rssiDbm);
    }

    Ptr<RadioNetDevice> Radio(NodeId id) const
    {
        return RadioNetDevice::Of(m_nodes.Get(id - 1));
    }

    /** Hands the radio a packet that ARP will discard. Its PSDU is 12 bytes longer. */
    void SendAt(double seconds, NodeId from, NodeId to = BROADCAST, uint32_t bytes = 100)
    {
        At(seconds, [this, from, to, bytes] {
            Radio(from)->Send(Create<Packet>(bytes), RadioNetDevice::ToAddress(to), PROTOCOL_ARP);
        });
    }

    void ReportAt(double seconds, NodeId from, NodeId to)
    {
        At(seconds, [this, from, to] {
            FindApplication<ReportApplication>(m_nodes.Get(from - 1))->Report(to);
        });
    }

    RxLedger Rx(NodeId id) const
    {
        return m_statistics->Collect().nodes.at(id).rx;
    }

    TxLedger Tx(NodeId id, FrameKind kind) const
    {
        return m_statistics->Collect().nodes.at(id).tx[static_cast<size_t>(kind)];
    }

    StackHelper m_stack;
    Deployment m_deployment;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    Ptr<MatrixPropagationLossModel> m_loss;
    Ptr<StatisticsHelper> m_statistics;
};

} // namespace ns3::orchard
