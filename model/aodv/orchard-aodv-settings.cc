// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-settings.h"

#include "ns3/orchard-aodv-gate.h"
#include "ns3/orchard-attributes.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <optional>

namespace ns3::orchard
{

namespace
{

const std::string AODV_TYPE = "ns3::aodv::RoutingProtocol::";

template <typename Value>
auto
ChosenForAodv(const std::string& name)
{
    const auto value = DynamicCast<const Value>(ChosenDefault(AODV_TYPE + name));
    return value ? std::optional(value->Get()) : std::nullopt;
}

std::map<std::string, std::string>
GetFullFloodAttributes(const std::string& diameter)
{
    // The increment is for an expired route.
    return {{"DestinationOnly", "true"}, {"TtlStart", diameter}, {"TtlIncrement", diameter}};
}

std::map<std::string, std::string>
GetStockAttributes(const AodvNeeds& needs)
{
    constexpr uint64_t STOCK_DIAMETER = 35;
    std::map<std::string, std::string> attributes;
    if (needs.expandingRing == false)
    {
        const uint64_t diameter =
            ChosenForAodv<UintegerValue>("NetDiameter").value_or(STOCK_DIAMETER);
        attributes = GetFullFloodAttributes(std::to_string(diameter));
    }
    if (needs.helloInterval == Time())
    {
        attributes["EnableHello"] = "false";
    }
    else if (needs.helloInterval)
    {
        attributes["HelloInterval"] = ToAttributeText(*needs.helloInterval);
    }
    return attributes;
}

/** ARP has to get through during a flood, and must not then shun a neighbor for 100 s. */
void
AdaptArp(ArpCache& cache, Time routeLifetime, DerivedAttributes& derived)
{
    const std::pair<const char*, std::string> values[] = {
        {"WaitReplyTimeout", "250ms"},
        {"MaxRetries", "7"},
        {"DeadTimeout", "250ms"},
        {"PendingQueueSize", "750"}, // The fragments of the largest datagram
        {"AliveTimeout", ToAttributeText(std::max(routeLifetime, Seconds(120)))}};
    for (const auto& [name, value] : values)
    {
        derived.Fill(cache, std::string("ns3::ArpCache::") + name, value);
    }
}

} // namespace

Time
AodvNeeds::GetRouteLifetime() const
{
    // The hour covers the time in which the network forms, before the first report.
    return period.IsZero() ? std::max(scale.GetRoundTrip(jitter), Seconds(3))
                           : 4 * period + Hours(1);
}

std::map<std::string, std::string>
AodvNeeds::GetAttributes() const
{
    if (stock)
    {
        return GetStockAttributes(*this);
    }
    // AODV derives its timers from one another only in its constructor, so each is set here.
    const Time roundTrip =
        ChosenForAodv<TimeValue>("NetTraversalTime").value_or(scale.GetRoundTrip(jitter));
    const Time lifetime =
        ChosenForAodv<TimeValue>("ActiveRouteTimeout").value_or(GetRouteLifetime());
    const std::string diameter =
        std::to_string(ChosenForAodv<UintegerValue>("NetDiameter").value_or(scale.GetDiameter()));
    std::map<std::string, std::string> attributes{
        {"NetDiameter", diameter},
        {"NodeTraversalTime", ToAttributeText(NetworkScale::GetHopTime(jitter))},
        {"NetTraversalTime", ToAttributeText(roundTrip)},
        {"PathDiscoveryTime", ToAttributeText(2 * roundTrip)},
        {"BlackListTimeout", ToAttributeText(2 * roundTrip)},
        {"ActiveRouteTimeout", ToAttributeText(lifetime)},
        {"MyRouteTimeout", ToAttributeText(lifetime)},
        {"MaxQueueTime", ToAttributeText(std::max(10 * roundTrip, Seconds(30)))}};

    const auto chosenInterval = ChosenForAodv<TimeValue>("HelloInterval");
    const bool hellos = ChosenForAodv<BooleanValue>("EnableHello")
                            .value_or(chosenInterval || helloInterval > Time());
    const Time interval =
        chosenInterval.value_or(helloInterval > Time() ? *helloInterval : Seconds(1));
    attributes["EnableHello"] = hellos ? "true" : "false";
    // Even without hellos, AODV gives a neighbor up after AllowedHelloLoss intervals of silence.
    attributes["HelloInterval"] = ToAttributeText(hellos ? interval : Days(1000));
    if (hellos)
    {
        // AODV skips a hello after it forwards a RREQ, which the jitter may still be holding.
        const double held = std::ceil(jitter.GetSeconds() / interval.GetSeconds());
        attributes["AllowedHelloLoss"] = std::to_string(std::lround(std::min(2 + held, 65535.0)));
    }

    if (expandingRing != true)
    {
        attributes.merge(GetFullFloodAttributes(diameter));
    }
    return attributes;
}

void
AodvNeeds::Fill(const Node& node, DerivedAttributes& derived) const
{
    const auto aodv = node.GetObject<aodv::RoutingProtocol>();
    for (const auto& [name, value] : GetAttributes())
    {
        derived.Fill(*aodv, AODV_TYPE + name, value);
    }
}

void
AodvNeeds::CheckChoices() const
{
    if (helloInterval)
    {
        const bool on = helloInterval->IsStrictlyPositive();
        DecideOrAbort({{"helloInterval", on ? "true" : "false"},
                       SettingChoice::OfDefault(AODV_TYPE + "EnableHello")});
    }
    if (helloInterval > Time())
    {
        DecideOrAbort({{"helloInterval", ToAttributeText(*helloInterval)},
                       SettingChoice::OfDefault(AODV_TYPE + "HelloInterval")});
    }
}

void
StackNeeds::Fill(RadioNetDevice& device,
                 const NetworkScale& measured,
                 Time period,
                 DerivedAttributes& derived) const
{
    AodvNeeds needs = aodv.value_or(AodvNeeds{});
    needs.scale = scale.value_or(measured);
    needs.period = period;
    AodvGate& gate = AodvGate::Of(device);
    if (jitter)
    {
        derived.Fill(gate,
                     "ns3::orchard::AodvGate::Jitter",
                     ToAttributeText(needs.scale.GetJitter()));
    }
    if (aodv)
    {
        needs.jitter = gate.GetJitter();
        needs.Fill(*device.GetNode(), derived);
    }
    if (arp)
    {
        AdaptArp(*device.GetArpCache(), needs.GetRouteLifetime(), derived);
    }
}

bool
SendsHellos(const Node& node)
{
    const auto aodv = node.GetObject<aodv::RoutingProtocol>();
    return aodv && aodv->GetHelloEnable();
}

int64_t
AssignAodvStreams(const Node& node, int64_t stream)
{
    const auto aodv = node.GetObject<aodv::RoutingProtocol>();
    return aodv ? aodv->AssignStreams(stream) : 0;
}

} // namespace ns3::orchard
