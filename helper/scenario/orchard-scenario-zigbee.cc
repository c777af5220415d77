// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/zigbee/orchard-zigbee-transport.h"
#include "../orchard-radio-group.h"
#include "orchard-flag.h"
#include "orchard-scenario.h"

#include "ns3/orchard-flags.h"
#include "ns3/orchard-radio-helper.h"
#include "ns3/orchard-simulation.h"
#include "ns3/orchard-zigbee-network-helper.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

#if ORCHARD_HAVE_ZIGBEE

namespace
{

constexpr const char* NWK_JITTER = "ns3::zigbee::ZigbeeNwk::NwkcMaxRREQJitter";
/** A request goes 5 hops, and a router forgets it after 10 s. */
constexpr int64_t REQUEST_HOPS = 5;
constexpr int64_t MAX_NWK_JITTER_MS = 2000;
/** A routing table holds 32 routes. */
constexpr size_t MAX_CONCENTRATORS = 24;

Time
GetStockNwkJitter()
{
    const auto nwk = CreateObject<zigbee::ZigbeeNwk>();
    return Seconds(std::stod(GetAttributeText(*nwk, "NwkcMaxRREQJitter")) / 1000);
}

/** How many discoveries are so late that their routes last to the end of the run. */
size_t
CountLastingDiscoveries(const Scenario& plan)
{
    const Time after = plan.end - plan.firstReport - plan.interval * plan.discoveries;
    return (ZigbeeNetworkHelper::ROUTE_LIFE_S - after.GetSeconds()) / plan.interval.GetSeconds();
}

/**
 * The sinks take turns. Since no route can be made twice, they start only the discoveries
 * whose routes last. Any earlier ones come from the sensors, each for one route's life.
 */
std::vector<size_t>
ChooseFlooders(const Scenario& plan)
{
    const size_t lasting = CountLastingDiscoveries(plan);
    const size_t all = plan.discoveries;
    const size_t early = all - std::min(all, lasting);
    const std::vector<size_t> sinks = plan.deployment.Sinks();
    const std::vector<size_t> sensors = plan.deployment.Sensors();
    const size_t turns = std::min({sinks.size(), all - early, MAX_CONCENTRATORS});
    std::vector<size_t> flooders(all);
    for (size_t i = 0; i < all; ++i)
    {
        flooders[i] = i < early ? sensors[i / lasting] : sinks[i % turns * sinks.size() / turns];
    }
    return flooders;
}

} // namespace

void
ScheduleZigbee(Scenario& plan)
{
    const Settings& settings = plan.settings;
    Require(plan.discoveries > 0, "--discoveries: ZigBee's reports need the routes of one");
    Require(
        GetAttributeText(*CreateObject<ZigbeeShim>(), "KeepAddress") == "true",
        "ns3::orchard::ZigbeeShim::KeepAddress: to localize, nodes have to keep their addresses");
    const std::string reportSize = GetAttributeText(*CreateObject<ReportApplication>(), "Size");
    Require(std::stoul(reportSize) <= MAX_ZIGBEE_DATA_BYTES,
            "ns3::orchard::ReportApplication::Size: a ZigBee frame takes at most " +
                std::to_string(MAX_ZIGBEE_DATA_BYTES) + " bytes");

    const Time spare = MilliSeconds(MAX_NWK_JITTER_MS) - GetStockNwkJitter();
    if (!settings.jitter)
    {
        plan.jitter = ChosenDefault(NWK_JITTER) ? Time() : std::min(plan.jitter, spare);
    }
    Require(plan.jitter <= spare,
            std::string("--jitter and ") + NWK_JITTER + " must not add up to more than " +
                std::to_string(MAX_NWK_JITTER_MS) + " ms, or a request outlasts its record");
    const Time jitter = plan.jitter + GetStockNwkJitter();

    // Every node's association, and the scans in vain, which grow with the depth.
    plan.formed =
        Seconds(std::ceil(5 + plan.deployment.sites.size() * (0.7 + 0.03 * plan.scale.hops)));
    plan.firstReport = plan.formed + GetAdvertisingTime(plan);
    plan.interval = Seconds(std::ceil(2 + 2 * jitter.GetSeconds()));
    const int64_t parts = settings.refine ? Collection::CountParts(plan.scale) : 1;
    plan.reportSlot =
        std::min(MilliSeconds(100 * parts), Seconds(60) / plan.configuration.sensorCount);
    const Time collection = plan.firstReport + plan.interval * (plan.discoveries - 1) +
                            std::max(plan.interval, jitter * (REQUEST_HOPS + 1));
    plan.lastReport = collection + plan.reportSlot * plan.configuration.sensorCount;
    plan.collection = plan.firstEvent = collection;
    plan.lastEvent = plan.lastReport;
    plan.quiet = plan.end = plan.lastReport + Seconds(2);
    plan.halfway = plan.end / 2;
    const size_t most = CountLastingDiscoveries(plan) * (plan.configuration.sensorCount + 1);
    Require(plan.discoveries <= most,
            "--discoveries: ns-3's ZigBee routes lapse for good after 127.5 s, which leaves these "
            "nodes " +
                std::to_string(most) + " discoveries");
    plan.flooders = ChooseFlooders(plan);
}

std::function<ZigbeeResults()>
InstallZigbee(const Scenario& plan,
              const NodeContainer& nodes,
              const Ptr<PropagationLossModel>& loss)
{
    ChannelKind kind{loss};
    kind.stock = plan.settings.channel == "stock";
    RadioHelper radios;
    radios.SetChannel(DynamicCast<SpectrumChannel>(RadioGroup::GetChannel(kind)));
    const NetDeviceContainer devices = radios.Install(nodes);
    NetDeviceContainer order;
    for (const auto& sites : {plan.deployment.Landmarks(), plan.deployment.Sensors()})
    {
        for (const size_t site : sites)
        {
            order.Add(devices.Get(site));
        }
    }
    const auto network = std::make_shared<ZigbeeNetworkHelper>(order, plan.jitter);
    network->Join(plan.formed);
    return [network, count = nodes.GetN()] {
        ZigbeeResults results{0, network->GetCounts()};
        for (size_t site = 0; site < count; ++site)
        {
            results.joined += network->HasJoined(Deployment::IdOf(site));
        }
        return results;
    };
}

#else

void
ScheduleZigbee(Scenario& /* plan */)
{
    throw std::invalid_argument("--routing=zigbee needs ns-3.44 or later with its zigbee module "
                                "enabled, and this ns-3 has no such module");
}

std::function<ZigbeeResults()>
InstallZigbee(const Scenario&, const NodeContainer&, const Ptr<PropagationLossModel>&)
{
    return nullptr; // No such Scenario can be made
}

#endif

} // namespace ns3::orchard
