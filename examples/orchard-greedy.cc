// SPDX-License-Identifier: GPL-2.0-only

// Greedy geographic forwarding: each node hands a packet to the neighbor that is nearest to the
// sink. How many packets arrive if the positions are the true ones, and how many on estimates?

#include "ns3/orchard-module.h"

#include "ns3/core-module.h"

#include <iostream>
#include <set>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

constexpr uint8_t DISPATCH_GREEDY = 0x3a; // The first byte of our frames
constexpr double LINK_MARGIN_DB = 3;      // Over the sensitivity

/** One node's part. It is the same protocol on either kind of position. */
struct Router
{
    Ptr<Node> node;
    Point goal;
    Ptr<MobilityModel> own{};
    std::function<Point(const KnownNeighbor&)> positionOf{};
    std::set<std::string> seen{}; // Drops what comes round in a loop, or twice for a lost ACK

    // [forward]
    void Forward(Bytes packet)
    {
        const Ptr<Radio> radio = Radio::Of(node);
        double least = Distance({own->GetPosition().x, own->GetPosition().y}, goal);
        std::optional<NodeId> next;
        for (const auto& neighbor : FindApplication<LocalizationApplication>(node)->GetNeighbors())
        {
            const double margin =
                radio->GetWayBackDbm(neighbor.id, neighbor.rssiDbm) - radio->GetSensitivity();
            const double left = Distance(positionOf(neighbor), goal);
            if (margin >= LINK_MARGIN_DB && left < least)
            {
                least = left;
                next = neighbor.id;
            }
        }
        if (seen.emplace(packet.begin(), packet.end()).second && next)
        {
            radio->Send({Create<Packet>(packet.data(), packet.size()), *next});
        }
    }

    // [end]

    void OnDecoded(const MacFrame& frame, Ptr<const Packet> /* psdu */, int /* rssiDbm */)
    {
        if (frame.destination == Radio::Of(node)->GetId() && !frame.payload.empty() &&
            frame.payload[0] == DISPATCH_GREEDY)
        {
            Simulator::ScheduleNow(&Router::Forward, this, frame.payload);
        }
    }
};

} // namespace

int
main(int argc, char* argv[])
{
    DeploymentHelper layout;
    layout.txPowerDbm = 0; // So that a packet takes several hops
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("txPower", "Transmit power of the sensors, dBm", layout.txPowerDbm);
    commandLine.Parse(argc, argv);
    const Deployment deployment = layout.Generate();
    const NodeContainer nodes = CreateNodes(deployment);
    RadioHelper().Install(nodes, deployment);
    LocalizationHelper localization(deployment.Configure());
    localization.SetAttribute("Carrier", StringValue("beacons"));
    localization.Install(nodes);
    Simulator::Stop(Seconds(300));
    Simulator::Run();

    std::vector<Router> routers; // The sink is the first node, a landmark in a corner
    routers.reserve(nodes.GetN());
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        routers.push_back({nodes.Get(i), deployment.sites[0].position.value_or(Point{})});
        Radio::Of(nodes.Get(i))
            ->TraceConnectWithoutContext("Decoded", MakeCallback(&Router::OnDecoded, &routers[i]));
    }

    std::cout << "positions,sent,delivered\n";
    for (const bool estimated : {false, true})
    {
        for (Router& router : routers)
        {
            router.seen.clear();
            router.own = estimated
                             ? Ptr<MobilityModel>(CreateObject<EstimatedMobilityModel>(router.node))
                             : router.node->GetObject<MobilityModel>();
            router.positionOf = [&deployment, estimated](const KnownNeighbor& neighbor) {
                const Point unknown{HUGE_VAL, HUGE_VAL};
                if (estimated)
                {
                    return neighbor.estimate.located ? neighbor.estimate.position : unknown;
                }
                return deployment.sites[Deployment::IndexOf(neighbor.id)].position.value_or(
                    unknown);
            };
        }
        Time turn;
        for (const size_t i : deployment.Sensors())
        {
            turn += MilliSeconds(100);
            const Bytes packet{DISPATCH_GREEDY, uint8_t(i >> 8), uint8_t(i)};
            Simulator::ScheduleWithContext(i, turn, &Router::Forward, &routers[i], packet);
        }
        Simulator::Stop(turn + Seconds(1));
        Simulator::Run();
        std::cout << (estimated ? "estimated," : "true,") << deployment.Sensors().size() << ','
                  << routers[0].seen.size() << '\n';
    }
    Simulator::Destroy();
    return 0;
}
