// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-zigbee-run.h"

#include "ns3/orchard-flag.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-localization-helper.h"
#include "ns3/orchard-radio-group.h"
#include "ns3/orchard-radio-helper.h"
#include "ns3/orchard-zigbee-network-helper.h"

#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::orchard
{

std::set<std::string>
FlagsNotForZigbee()
{
    return {"reportInterval", "background",  "codec",        "link",        "hello",
            "expandingRing",  "minBe",       "maxBe",        "maxBackoffs", "maxRetries",
            "battery",        "killSensors", "killLandmark", "killTime",    "lateSensors",
            "lateTime",       "netanim",     "aodv",         "compress",    "duration",
            "period",         "sleep",       "movedSensors", "forwarding",  "forwardingLevel"};
}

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

size_t
GetZigbeeReportSize()
{
    return std::stoul(GetAttributeText(*CreateObject<ReportApplication>(), "Size"));
}

/** The time for every node's association, and for the scans in vain, which grow with the depth. */
Time
GetJoiningTime(const Plan& plan)
{
    return Seconds(std::ceil(5 + plan.deployment.sites.size() * (0.7 + 0.03 * plan.scale.hops)));
}

/** The sensors report one at a time. */
Time
GetZigbeeReportSlot(const Plan& plan)
{
    return std::min(MilliSeconds(100), Seconds(60) / plan.configuration.sensorCount);
}

/** How many discoveries are so late that their routes last to the end of the run. */
size_t
CountLastingDiscoveries(const Plan& plan)
{
    const Time after = plan.end - plan.firstReport - plan.interval * plan.discoveries;
    return (ZigbeeNetworkHelper::ROUTE_LIFE_S - after.GetSeconds()) / plan.interval.GetSeconds();
}

/** The discoveries and the reports. */
class ZigbeeTraffic
{
  public:
    ZigbeeTraffic(const Plan& plan,
                  const NodeContainer& nodes,
                  const NetDeviceContainer& devices,
                  ReportLedger& reports)
        : m_plan(plan),
          m_nodes(nodes),
          m_reports(reports),
          m_network(devices, plan.jitter)
    {
        m_network.Join(GetJoiningTime(plan));
        m_network.SetReceiver([this](NodeId source, NodeId landmark, const Bytes& bytes) {
            m_gateway->Receive(bytes);
            m_reports.NoteArrival(source, 0, landmark);
        });
        ScheduleDiscoveries();
        Time time = plan.collection.value_or(Time());
        for (const size_t site : plan.deployment.Sensors())
        {
            Simulator::Schedule(time, &ZigbeeTraffic::SendReport, this, site);
            time += GetZigbeeReportSlot(plan);
        }
    }

    Ptr<Gateway> GetGateway() const
    {
        return m_gateway;
    }

    void AddTo(Results& results) const
    {
        results.zigbee = {0, m_unrouted, m_network.GetCounts()};
        for (size_t site = 0; site < m_nodes.GetN(); ++site)
        {
            results.zigbee->joined += m_network.HasJoined(Deployment::IdOf(site));
        }
    }

  private:
    /**
     * The landmarks take turns. Since no route can be made twice, they start only the discoveries
     * whose routes last. Any earlier ones come from the sensors, each for one route's life.
     */
    void ScheduleDiscoveries() const
    {
        const size_t lasting = CountLastingDiscoveries(m_plan);
        const size_t all = m_plan.discoveries;
        const size_t early = all - std::min(all, lasting);
        const auto& landmarks = m_plan.configuration.landmarks;
        const size_t turns = std::min({landmarks.size(), all - early, MAX_CONCENTRATORS});
        const std::vector<size_t> sensors = m_plan.deployment.Sensors();
        for (size_t i = 0; i < all; ++i)
        {
            const NodeId concentrator =
                i < early
                    ? Deployment::IdOf(sensors[i / lasting])
                    : std::next(landmarks.begin(), i % turns * landmarks.size() / turns)->first;
            Simulator::Schedule(m_plan.firstReport + m_plan.interval * i,
                                &ZigbeeNetworkHelper::Discover,
                                &m_network,
                                concentrator);
        }
    }

    /** To the landmark that the sensor takes for the nearest of those it has a route to. */
    void SendReport(size_t site)
    {
        const NodeId sensor = Deployment::IdOf(site);
        const Estimate estimate =
            FindApplication<LocalizationApplication>(m_nodes.Get(site))->GetEstimate();
        std::set<std::tuple<bool, double, NodeId>> choices;
        for (const auto& [landmark, position] : m_plan.configuration.landmarks)
        {
            choices.emplace(!m_network.HasRoute(sensor, landmark),
                            Distance(estimate.position, position),
                            landmark);
        }
        const auto& [unrouted, distance, landmark] = *choices.begin();
        m_unrouted += unrouted;
        m_reports.NoteDue(sensor, 0, landmark, false);
        Bytes bytes = SensorReport{0, sensor, estimate}.Encode();
        bytes.resize(GetZigbeeReportSize());
        if (const auto packet = m_network.Send(sensor, landmark, bytes))
        {
            m_reports.NoteCopy(sensor, 0, *packet);
        }
        else
        {
            m_reports.NoteUnsent(sensor, 0, ReportFate::NO_ROUTE);
        }
    }

    const Plan& m_plan;
    NodeContainer m_nodes;
    ReportLedger& m_reports;
    ZigbeeNetworkHelper m_network;
    Ptr<Gateway> m_gateway = CreateObject<Gateway>();

    size_t m_unrouted = 0;
};

} // namespace

void
ZigbeeRun::Schedule(Plan& plan)
{
    const Settings& settings = plan.settings;
    const std::set<std::string> refused = FlagsNotForZigbee();
    Settings usual;
    usual.hello = 0;
    usual.expandingRing = false;
    for (const Flag& flag : Flags())
    {
        Require(refused.count(flag.name) == 0 || flag.get(settings) == flag.get(usual),
                "--" + flag.name + " cannot be used with --carrier=zigbee");
    }

    Require(plan.discoveries > 0, "--discoveries: ZigBee's reports need the routes of one");
    Require(
        GetAttributeText(*CreateObject<ZigbeeShim>(), "KeepAddress") == "true",
        "ns3::orchard::ZigbeeShim::KeepAddress: to localize, nodes have to keep their addresses");
    Require(GetZigbeeReportSize() <= ZigbeeNetworkHelper::MAX_DATA_BYTES,
            "ns3::orchard::ReportApplication::Size: a ZigBee frame takes at most " +
                std::to_string(ZigbeeNetworkHelper::MAX_DATA_BYTES) + " bytes");

    const Time spare = MilliSeconds(MAX_NWK_JITTER_MS) - GetStockNwkJitter();
    if (!settings.jitter)
    {
        plan.jitter = ChosenDefault(NWK_JITTER) ? Time() : std::min(plan.jitter, spare);
    }
    Require(plan.jitter <= spare,
            std::string("--jitter and ") + NWK_JITTER + " must not add up to more than " +
                std::to_string(MAX_NWK_JITTER_MS) + " ms, or a request outlasts its record");
    const Time jitter = plan.jitter + GetStockNwkJitter();

    const auto application = CreateObject<LocalizationApplication>();
    application->SetConfiguration(std::make_shared<const Configuration>(plan.configuration));
    plan.firstReport =
        GetJoiningTime(plan) + Seconds(std::ceil(application->GetAdvertisingTime().GetSeconds()));
    plan.interval = Seconds(std::ceil(2 + 2 * jitter.GetSeconds()));
    plan.settings.collect = true;
    const Time collection = plan.firstReport + plan.interval * (plan.discoveries - 1) +
                            std::max(plan.interval, jitter * (REQUEST_HOPS + 1));
    plan.lastReport = collection + GetZigbeeReportSlot(plan) * plan.configuration.sensorCount;
    plan.collection = collection;
    plan.quiet = plan.end = plan.lastReport + Seconds(2);
    plan.halfway = plan.end / 2;
    const size_t most = CountLastingDiscoveries(plan) * (plan.configuration.sensorCount + 1);
    Require(plan.discoveries <= most,
            "--discoveries: ns-3's ZigBee routes lapse for good after 127.5 s, which leaves these "
            "nodes " +
                std::to_string(most) + " discoveries");
}

std::optional<ZigbeeRun>
ZigbeeRun::Start(const Plan& plan, const NodeContainer& nodes, ReportLedger& reports)
{
    const Settings& settings = plan.settings;
    if (settings.carrier != "zigbee")
    {
        return std::nullopt;
    }
    ChannelKind kind{plan.MakeLossModel()};
    kind.stock = settings.channel == "stock";
    kind.cutoffDbm = settings.cutoff;
    RadioHelper radios;
    radios.SetChannel(DynamicCast<SpectrumChannel>(RadioGroup::GetChannel(kind)));
    for (const auto& [name, value] : AttributesFor(settings, "ns3::orchard::Radio"))
    {
        radios.SetDeviceAttribute(name, StringValue(value));
    }
    const NetDeviceContainer devices = radios.Install(nodes, plan.deployment);

    NetDeviceContainer order;
    for (const auto& [landmark, position] : plan.configuration.landmarks)
    {
        order.Add(devices.Get(Deployment::IndexOf(landmark)));
    }
    for (const size_t site : plan.deployment.Sensors())
    {
        order.Add(devices.Get(site));
    }
    const auto traffic = std::make_shared<ZigbeeTraffic>(plan, nodes, order, reports);
    return ZigbeeRun{devices,
                     GetJoiningTime(plan),
                     traffic->GetGateway(),
                     [traffic](Results& results) { traffic->AddTo(results); }};
}

#else

void
ZigbeeRun::Schedule(Plan& /* plan */)
{
    throw std::invalid_argument(std::string("--carrier=zigbee ") + ZIGBEE_NEEDS);
}

std::optional<ZigbeeRun>
ZigbeeRun::Start(const Plan& /* plan */,
                 const NodeContainer& /* nodes */,
                 ReportLedger& /* reports */)
{
    return std::nullopt;
}

#endif

} // namespace ns3::orchard
