// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-transport.h"

#include "orchard-aodv-gate.h"
#include "orchard-aodv-messages.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-route.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

const std::string AODV_TYPE = "ns3::aodv::RoutingProtocol::";
const std::string GATE_TYPE = "ns3::orchard::AodvGate::";

template <typename Value>
auto
ChosenForAodv(const std::string& name)
{
    const auto value = DynamicCast<const Value>(ChosenDefault(AODV_TYPE + name));
    return value ? std::optional(value->Get()) : std::nullopt;
}

class WiredSubnetAodv : public aodv::RoutingProtocol
{
  public:
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        const auto ipv4 = GetObject<Ipv4>();
        const Ipv4Address destination = header.GetDestination();
        // The first two interfaces are the loopback and the radio.
        for (uint32_t i = 2; i < ipv4->GetNInterfaces(); ++i)
        {
            if (ipv4->IsUp(i) && ipv4->GetNAddresses(i) > 0 &&
                (!device || device == ipv4->GetNetDevice(i)) &&
                ipv4->GetAddress(i, 0).IsInSameSubnet(destination))
            {
                const auto route = ns3::Create<Ipv4Route>();
                route->SetDestination(destination);
                route->SetGateway(Ipv4Address::GetZero());
                route->SetSource(ipv4->GetAddress(i, 0).GetLocal());
                route->SetOutputDevice(ipv4->GetNetDevice(i));
                error = Socket::ERROR_NOTERROR;
                return route;
            }
        }
        return RoutingProtocol::RouteOutput(packet, header, device, error);
    }
};

} // namespace

WiredSubnetAodvHelper*
WiredSubnetAodvHelper::Copy() const
{
    return new WiredSubnetAodvHelper;
}

Ptr<Ipv4RoutingProtocol>
WiredSubnetAodvHelper::Create(Ptr<Node> node) const
{
    const Ptr<aodv::RoutingProtocol> aodv = CreateObject<WiredSubnetAodv>();
    node->AggregateObject(aodv);
    return aodv;
}

AodvTransport::AodvTransport(RadioNetDevice& device,
                             const Options& options,
                             bool own,
                             std::optional<bool> expandingRing)
    : UdpTransport(device, options),
      m_own(own),
      m_expandingRing(expandingRing.value_or(options.stock))
{
}

bool
AodvTransport::Suits(const Node& node)
{
    return static_cast<bool>(node.GetObject<aodv::RoutingProtocol>());
}

int64_t
AodvTransport::AssignStreams(const Node& node, int64_t stream)
{
    return Suits(node) ? node.GetObject<aodv::RoutingProtocol>()->AssignStreams(stream) : 0;
}

std::optional<Time>
AodvTransport::GetChosenHellos()
{
    auto interval = ChosenForAodv<TimeValue>("HelloInterval");
    const auto on = ChosenForAodv<BooleanValue>("EnableHello");
    if (!on)
    {
        return interval;
    }
    return *on ? interval.value_or(Seconds(1)) : Time();
}

AodvGate*
AodvTransport::GetGate() const
{
    return dynamic_cast<AodvGate*>(m_device.GetRoutingAid());
}

void
AodvTransport::FormRoutes(uint32_t round)
{
    if (GetGate()) // Without it the routes would not last, so each is sought when it is needed
    {
        FloodRoutesTo(&m_device, round);
    }
}

void
AodvTransport::KeepWaysBack()
{
    if (AodvGate* gate = GetGate())
    {
        gate->KeepWaysBack();
    }
}

Transport::Traits
AodvTransport::GetTraits() const
{
    Traits traits = UdpTransport::GetTraits();
    if (const AodvGate* gate = GetGate())
    {
        const auto aodv = GetObject<aodv::RoutingProtocol>();
        UintegerValue floods;
        aodv->GetAttribute("RreqRetries", floods);
        // Each retry waits twice as long as the one before.
        const int64_t roundTrips = (int64_t{1} << std::min<uint64_t>(floods.Get(), 16)) - 1;
        traits.searchTime = gate->GetRoundTrip() * roundTrips;
        traits.jitter = gate->GetJitter();
        traits.secondChances = gate->GivesSecondChances();
        traits.canSleep = !aodv->GetHelloEnable();
    }
    return traits;
}

std::map<std::string, std::string>
AodvTransport::GetTimers(Time period) const
{
    // AODV derives its timers from one another only in its constructor, so each is set here.
    const Traits traits = GetTraits();
    const Time roundTrip = ChosenForAodv<TimeValue>("NetTraversalTime")
                               .value_or(traits.scale.GetRoundTrip(traits.jitter));
    const Time lifetime =
        ChosenForAodv<TimeValue>("ActiveRouteTimeout").value_or(GetRouteLifetime(period));
    std::map<std::string, std::string> timers{
        {"NetDiameter", std::to_string(traits.scale.GetDiameter())},
        {"NodeTraversalTime", ToAttributeText(traits.scale.GetHopTime(traits.jitter))},
        {"NetTraversalTime", ToAttributeText(roundTrip)},
        {"PathDiscoveryTime", ToAttributeText(2 * roundTrip)},
        {"BlackListTimeout", ToAttributeText(2 * roundTrip)},
        {"ActiveRouteTimeout", ToAttributeText(lifetime)},
        {"MyRouteTimeout", ToAttributeText(lifetime)},
        {"MaxQueueTime", ToAttributeText(std::max(10 * roundTrip, Seconds(30)))}};
    const Time hellos = GetChosenHellos().value_or(Time());
    if (hellos.IsZero())
    {
        // Even without hellos, AODV gives a neighbor up after AllowedHelloLoss intervals of
        // silence.
        timers["EnableHello"] = "false";
        timers["HelloInterval"] = ToAttributeText(Days(1000));
    }
    else
    {
        // AODV skips a hello after it forwards a RREQ, which the jitter may still be holding.
        const double held = std::ceil(traits.jitter.GetSeconds() / hellos.GetSeconds());
        timers["AllowedHelloLoss"] = std::to_string(std::lround(std::min(2 + held, 65535.0)));
    }
    return timers;
}

void
AodvTransport::AdaptRouting(Time period)
{
    AodvGate* gate = GetGate();
    if (gate && m_device.GetRadio().GetMac().GivesUpEarly())
    {
        m_derived.Fill(*gate,
                       GATE_TYPE + "SecondChances",
                       "false"); // The user wants to see the loss
    }
    if (!m_own)
    {
        return;
    }
    if (gate)
    {
        m_derived.Fill(*gate, GATE_TYPE + "Jitter", ToAttributeText(GetTraits().scale.GetJitter()));
    }
    const auto aodv = GetObject<aodv::RoutingProtocol>();
    if (!m_options.stock)
    {
        for (const auto& [name, value] : GetTimers(period))
        {
            m_derived.Fill(*aodv, AODV_TYPE + name, value);
        }
    }
    if (!m_expandingRing)
    {
        const std::string diameter = GetAttributeText(*aodv, "NetDiameter");
        m_derived.Fill(*aodv, AODV_TYPE + "DestinationOnly", "true");
        m_derived.Fill(*aodv, AODV_TYPE + "TtlStart", diameter);
        m_derived.Fill(*aodv, AODV_TYPE + "TtlIncrement", diameter); // For an expired route
    }
}

} // namespace ns3::orchard
