// SPDX-License-Identifier: GPL-2.0-only

/** @file Each test plugs something of its own in, as contributing.rst says, through public headers.
 */

#include "../../model/aodv/orchard-aodv-messages.h"
#include "testbed.h"

#include "ns3/orchard-channel-effect.h"
#include "ns3/orchard-estimator.h"
#include "ns3/orchard-simulation.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/string.h"

namespace ns3::orchard
{

namespace
{

using SeamTest = Testbed;

/** Holds each packet for 0.1 s on its way out. */
struct SlowAid : RoutingAid
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("SlowAid").SetParent<RoutingAid>().AddConstructor<SlowAid>();
        return tid;
    }

    Time Depart(const Frame& /* packet */) override
    {
        GetDevice().NotifyIntervention(Intervention::DELAYED);
        return Seconds(0.1);
    }

    void Admit(const Incoming& incoming) override
    {
        GetDevice().PassUp(incoming.packet, incoming.protocol, incoming.frame.source);
    }

    void OnAcknowledged(const Frame& /* packet */) override
    {
    }

    void OnMacGivesUp(NodeId /* neighbor */) override
    {
    }

    void OnArpGivesUp(Ptr<const Packet> /* packet */) override
    {
    }
};

TEST_F(SeamTest, ARoutingAidReplacesTheBuiltInOne)
{
    m_stack = {};
    m_stack.SetRoutingAid(SlowAid::GetTypeId().GetName());
    BuildChain(2);
    ReportAt(1, 1, 2);
    RunUntil(3);
    const Statistics statistics = m_statistics->Collect();
    // The RREQ, the RREP, and the ARP request and reply that it waits for.
    EXPECT_GT(statistics.discoveries.at(0).latency.value(), Seconds(0.4));
    EXPECT_EQ(statistics.ReportsDelivered(), 1U);
    EXPECT_EQ(statistics.nodes.at(1).interventions[static_cast<size_t>(Intervention::HINTED)], 0U);
}

TEST_F(SeamTest, AKindOfFrameHasItsOwnRowsAndColumnInOneHelperAlone)
{
    BuildChain(3);
    const auto plain = CreateObject<StatisticsHelper>();
    plain->Install(m_nodes);
    const FrameKind kind = m_statistics->AddKind("moisture");
    const auto name = [kind](const uint8_t*, uint32_t, Frame& frame) { frame.kind = kind; };
    m_statistics->GetClassifier().AddPort(61616, name);
    m_statistics->GetClassifier().AddPort(AODV_PORT, name);
    ReportAt(1, 1, 3);
    RunUntil(3);
    const Statistics own = m_statistics->Collect();
    EXPECT_EQ(own.TotalTx(kind)[TxEvent::COMPLETED], 6U); // RREQ, RREP and report, two hops each
    EXPECT_EQ(own.TotalTx().airBytes, plain->Collect().TotalTx().airBytes);
    EXPECT_EQ(plain->Collect().TotalTx(FrameKind::RREQ).frames, 2U);
    EXPECT_NE(own.ToFiles().at("transmissions.csv").find("\n2,moisture,"), std::string::npos);
    CsvRow summary;
    own.AddTo(summary);
    EXPECT_NE(summary.Header().find(",moisture_frames,"), std::string::npos);
    EXPECT_DEATH(m_statistics->AddKind("belief"), "a name that no column has");
}

TEST_F(SeamTest, ATrackerDecidesWhatASearchIs)
{
    struct ArpTracker : SearchTracker
    {
        static TypeId GetTypeId()
        {
            static TypeId tid =
                TypeId("ArpTracker").SetParent<SearchTracker>().AddConstructor<ArpTracker>();
            return tid;
        }

        std::optional<size_t> NoteSent(const Node&, const Frame& packet, size_t next) override
        {
            return packet.kind == FrameKind::ARP ? std::optional(next) : std::nullopt;
        }

        std::optional<size_t> NoteReceived(const Frame& /* frame */) override
        {
            return std::nullopt;
        }
    };

    BuildChain(2);
    const auto own = CreateObject<StatisticsHelper>();
    own->SetAttribute("SearchTracker", StringValue(ArpTracker::GetTypeId().GetName()));
    own->Install(m_nodes);
    SendAt(1, 1);
    SendAt(2, 2);
    RunUntil(3);
    EXPECT_EQ(own->Collect().discoveries.size(), 2U);
    EXPECT_EQ(m_statistics->Collect().discoveries.size(), 0U);
}

/** Hands each belief to all other nodes at once, with no radio. */
struct WireCarrier : Carrier
{
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("WireCarrier").SetParent<Carrier>().AddConstructor<WireCarrier>();
        return tid;
    }

    static inline std::map<NodeId, Client> clients;
    NodeId id = 0;

    void Start(Ptr<Node> node, Client client) override
    {
        id = orchard::Radio::Of(node)->GetId();
        clients[id] = std::move(client);
    }

    void Stop() override
    {
    }

    void Advertise() override
    {
        const Bytes bytes = clients.at(id).announce(20);
        for (const auto& [other, client] : clients)
        {
            other == id ? void() : client.hear(id, -70, bytes);
        }
    }
};

/** Takes the one byte that it hears for its x. */
struct EchoEstimator : Estimator
{
    Estimate estimate;

    bool Update(const Sample& sample) override
    {
        estimate = {{1.0 * sample.belief.at(0), 1.0 * sample.rssiDbm}, 1, true};
        return true;
    }

    Bytes Announce(size_t /* room */) override
    {
        return {42};
    }

    Estimate GetEstimate() const override
    {
        return estimate;
    }

    Pmf GetPmf() const override
    {
        return {};
    }
};

TEST_F(SeamTest, ACarrierTakesAnEstimatorsBytesToItsNeighbor)
{
    // Both tables are global, so this runs in a process of its own.
    const auto run = [this] {
        RegisterEstimator("echo", [](auto, NodeId) { return std::make_unique<EchoEstimator>(); });
        m_deployment.sites = {{"", true, Point{0, 0}, LANDMARK_HEIGHT}};
        Build(2);
        LocalizationHelper helper(m_deployment.Configure());
        helper.SetAttribute("Carrier", StringValue(WireCarrier::GetTypeId().GetName()));
        helper.SetAttribute("Estimator", StringValue("echo"));
        const auto sensor = DynamicCast<LocalizationApplication>(helper.Install(m_nodes).Get(1));
        RunUntil(1);
        const Point p = sensor->GetEstimate().position;
        std::cerr << p.x << ' ' << p.y << " in " << m_statistics->GetSent().frames << " frames";
        std::_Exit(0);
    };
    EXPECT_EXIT(run(), testing::ExitedWithCode(0), "42 -70 in 0 frames");
}

/** Gives each node a slot of 10 ms in every 100, in which it hands its frame to the addressee. */
struct SlottedMac : Mac
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("SlottedMac").SetParent<Mac>().AddConstructor<SlottedMac>();
        return tid;
    }

    void Attach(Ptr<Node> /* node */, Ptr<Channel> /* channel */) override
    {
    }

    void OnQueueChanged() override
    {
        if (const auto* request = GetRadio().TakeRequest())
        {
            const double slot =
                std::ceil(10 * Simulator::Now().GetSeconds()) / 10 + 0.01 * GetAddress();
            At(slot, [this, request] { Send(*request); });
        }
    }

    void Send(const orchard::Radio::Request& request)
    {
        const Ptr<Packet> psdu = request.msdu;
        AddDataHeader(*psdu, GetAddress(), request.destination, ++sequence);
        GetRadio().NotifyFrameSent(psdu);
        for (uint32_t i = 0; i < NodeList::GetNNodes(); ++i)
        {
            const auto peer = orchard::Radio::Of(NodeList::GetNode(i));
            if (peer->GetId() != GetAddress() &&
                (request.destination == BROADCAST || request.destination == peer->GetId()))
            {
                // ns-3 wants a packet to arrive in its receiver's context.
                Simulator::ScheduleWithContext(i, Time(), &Receive, peer, psdu->Copy());
            }
        }
        GetRadio().NotifyDone(TxEvent::COMPLETED);
    }

    static void Receive(Ptr<orchard::Radio> radio, Ptr<Packet> psdu)
    {
        radio->NotifyDecoded(psdu, -70);
        radio->NotifyAccepted();
    }

    uint8_t sequence = 0;
};

TEST_F(SeamTest, AMacOfTheUsersOwnCarriesAReportAndIsInTheLedgers)
{
    m_stack = {};
    m_stack.SetMac(SlottedMac::GetTypeId().GetName());
    m_stack.SetDeviceAttribute("Compress", BooleanValue(true));
    Build(2);
    ReportAt(1.05, 1, 2);
    RunUntil(3);
    // The RREQ goes at 1.11 s, the RREP at 1.22 s, and the report at 1.31 s.
    const Statistics statistics = m_statistics->Collect();
    EXPECT_NEAR(statistics.reports.at(0).delay.value().GetSeconds(), 0.26, 1e-6);
    EXPECT_EQ(statistics.TotalTx().frames, 3U);
    EXPECT_EQ(statistics.TotalTx()[TxEvent::COMPLETED], 3U);
    EXPECT_DEATH(Radio(1)->GetRadio().GetMac().Follow({}), "SlottedMac");
}

TEST_F(SeamTest, TheFlagChoosesAMacOfTheUsersOwn)
{
    CommandLine commandLine;
    const Plan plan(ParseSettings(commandLine,
                                  {"test",
                                   "--hectares=0.2",
                                   "--discoveries=2",
                                   "--mac=" + SlottedMac::GetTypeId().GetName()}));
    const Statistics statistics = Simulate(plan).statistics;
    EXPECT_EQ(statistics.ReportsDelivered(), 2U);
    EXPECT_EQ(statistics.TotalTx()[TxEvent::BACKOFF], 0U);
    EXPECT_EQ(statistics.TotalTx(FrameKind::ACK).frames, 0U);
}

TEST_F(SeamTest, AChannelEffectAddsItsLoss)
{
    struct Wall : ChannelEffect
    {
        double GetLossDb(const ChannelLink& link) const override
        {
            return link.from.x * link.to.x < 0 ? 7 : 0;
        }

        LogDistance AtBest(LogDistance mode, double /* canopyShare */) const override
        {
            return mode;
        }
    };

    const auto a = CreateObject<ConstantPositionMobilityModel>();
    const auto b = CreateObject<ConstantPositionMobilityModel>();
    a->SetPosition({-20, 0, 1});
    b->SetPosition({20, 0, 1});
    const auto model = CreateObject<OrchardPropagationLossModel>();
    const double before = model->CalcRxPower(0, a, b);
    model->AddEffect(std::make_shared<Wall>());
    EXPECT_NEAR(model->CalcRxPower(0, a, b), before - 7, 1e-9);
}

} // namespace

} // namespace ns3::orchard
