// SPDX-License-Identifier: GPL-2.0-only

/** @file Which flags go together, and what `auto` stands for. */

#include "../../model/aodv/orchard-aodv-transport.h"
#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "../../model/orchard-attributes.h"
#include "orchard-flag.h"

#include "ns3/orchard-config.h"
#include "ns3/orchard-report-helper.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

static_assert(Settings::NO_CUTOFF_DBM <= CulledSpectrumChannel::NO_CUTOFF_DBM);

constexpr const char* NEEDS_MODEL = "needs a modeled channel, which --links replaces";

/** Refuses the pairs of values that no Exclusion can express. */
void
CheckConflicts(const Settings& s)
{
    const bool ideal = s.link == "ideal";
    const bool stock = s.aodv == "stock";
    const bool zigbee = s.routing == "zigbee";
    const bool energyOnly = !AgreesWithChosen("ns3::orchard::Radio::CcaEnergyOnly", "false");
    const std::pair<bool, const char*> conflicts[] = {
        {s.nodes == "none" && s.links != "none", "--links needs --nodes"},
        {s.nodes == "none" && s.landmarkIds != "none", "--landmarkIds needs --nodes"},
        {s.rssiOffset != 0 && s.links == "none",
         "--rssiOffset needs --links, whose readings it converts"},
        {s.tuning == "oracle" && s.links != "none",
         "--tuning=oracle needs a modeled channel, which --links replaces"},
        {s.minBe > s.maxBe, "--minBe must not exceed --maxBe"},
        {s.hello > 0 && s.hello < 0.1, "--hello must be 0, or at least 0.1 s"},
        {s.codec == "lossless" && !ideal,
         "--codec=lossless needs --link=ideal: its beliefs do not fit an 802.15.4 frame"},
        {s.netanim && !ORCHARD_HAVE_NETANIM,
         "--netanim: this ns-3 was built without the netanim module"},
        {s.netanim && (ideal || s.mac != "csma"),
         "--netanim shows only --link=lr-wpan with --mac=csma"},
        {energyOnly && (ideal || s.phy == "stock"),
         "the rules of the attribute CcaEnergyOnly need --link=lr-wpan and --phy=exact"},
        {s.cutoff > s.sensitivity - 6,
         "--cutoff must lie at least 6 dB under --sensitivity, as a receiver locks on frames that "
         "weak"},
        {stock && s.jitter > 0, "--jitter is an aid to AODV, and --aodv=stock has none"},
        {stock && s.forwarding != "flood",
         "--forwarding is part of the aid to AODV, and --aodv=stock has none"},
        {(s.forwarding == "distance" || s.forwarding == "news") && s.estimator == "none",
         "--forwarding=distance and news need beliefs, and --estimator=none has none"},
        {s.spots == "grid" && (s.layout != "grid" || s.nodes != "none"),
         "--spots=grid needs --layout=grid and no --nodes; otherwise give a table of spots"},
        {s.layout == "spots" && (s.spots == "none" || s.spots == "grid"),
         "--layout=spots needs a table of them in --spots"},
        {s.layout == "spots" && s.links != "none",
         "--layout=spots cannot be used with --links, whose sensors are those of --nodes"},
        {s.refine && !s.period && s.collect == false,
         "--refine needs --collect or --period, whose reports carry the tables"},
        {zigbee && s.collect == false,
         "--collect=false cannot be used with --routing=zigbee, whose only reports are those of a "
         "collection"},
        {zigbee && s.carrier != "zigbee" && s.carrier != "auto",
         "--carrier: with --routing=zigbee, the beliefs ride on ZigBee's own requests"},
        {!zigbee && (s.carrier == "aodv" || s.carrier == "tree") && s.carrier != s.routing,
         "--carrier names a routing's own messages, and --routing is another one"},
        {s.carrier == "tdma" && (s.mac == "lpl" || s.mac == "tsch"),
         "--carrier=tdma needs --mac=csma, whose frames fit its slots"},
        {s.sleep != 0 && s.hello > 0 && !stock,
         "--hello cannot work with --sleep: a sleeping radio sends no hellos, so AODV would give "
         "up every neighbor between two windows"},
        {s.sleep != 0 && !s.period, "--sleep needs --period"},
        {s.movedSensors > 0 && s.yardsticks,
         "--yardsticks are for a field at rest, without --movedSensors"},
    };
    for (const auto& [conflict, message] : conflicts)
    {
        Require(!conflict, message);
    }
}

void
CheckExclusions(const Settings& settings)
{
    Settings off; // To switch one of these off asks for nothing
    off.hello = 0;
    off.expandingRing = false;
    const std::vector<Flag> all = Flags();
    for (const auto& [cause, applies, flags, refusal] : FindExclusions(settings))
    {
        for (const Flag& flag : all)
        {
            const bool changed =
                flag.get(settings) != flag.get({}) && flag.get(settings) != flag.get(off);
            if (refusal && changed && std::count(flags.begin(), flags.end(), flag.name) > 0)
            {
                throw std::invalid_argument("--" + flag.name + " " + refusal);
            }
        }
    }
}

} // namespace

std::set<std::string>
FlagsNotForZigbee()
{
    return {"reportInterval",  "background",    "codec",        "link",
            "hello",           "expandingRing", "minBe",        "maxBe",
            "maxBackoffs",     "maxRetries",    "battery",      "killSensors",
            "killLandmark",    "killTime",      "lateSensors",  "lateTime",
            "netanim",         "aodv",          "compress",     "duration",
            "period",          "sleep",         "movedSensors", "forwarding",
            "forwardingLevel", "mac",           "traffic",      "alarm",
            "commands",        "wakeInterval",  "schedule",     "slotframe"};
}

std::vector<Exclusion>
FindExclusions(const Settings& s)
{
    const std::set<std::string> notForZigbee = FlagsNotForZigbee();
    std::vector<Exclusion> all{
        {"nodes", s.nodes != "none", {"hectares", "density", "landmarks", "landmarkLayout"}},
        {"nodes", s.nodes != "none" && s.layout != "spots", {"layout"}},
        {"layout", s.layout == "spots" && s.nodes == "none", {"density"}},
        {"field", s.field != "none" && s.nodes == "none", {"hectares"}},
        {"estimator",
         s.estimator == "per-link" || s.estimator == "none",
         {"codec", "connectedOnly"}},
        {"link",
         s.link == "ideal",
         {"channel", "cutoff", "minBe", "maxBe", "maxBackoffs", "maxRetries"}},
        {"mac", s.mac != "csma", {"minBe", "maxBe", "maxBackoffs", "maxRetries"}},
        {"mac", s.mac != "lpl", {"wakeInterval"}},
        {"mac", s.mac != "tsch", {"schedule", "slotframe"}},
        {"mac", s.mac == "tsch", {"cca"}},
        {"routing", s.routing == "tree", {"compress"}},
        {"forwarding", s.forwarding == "flood", {"forwardingLevel"}},
        {"period", s.period.has_value(), {"collect"}},
        {"channel", s.channel == "stock", {"cutoff"}},
        {"killSensors", s.killSensors == 0 && s.killLandmark == "none", {"killTime"}},
        {"lateSensors", s.lateSensors == 0, {"lateTime"}},
        {"sleep", s.sleep == 0 && s.mac == "csma", {"sleepCurrent"}},
        {"rowStrength", s.rowStrength == 0, {"rowBearing"}},
        {"patchShare", s.patchShare == 0, {"patchSize"}},
        {"blockOffset", s.blockOffset == 0, {"blockShare"}},

        {"links",
         s.links != "none",
         {"shadowing",
          "fading",
          "gainError",
          "weakLinks",
          "exponentOffset",
          "lossOffset",
          "sigmaFactor",
          "rowBearing",
          "rowStrength",
          "patchShare",
          "patchSize",
          "blockOffset",
          "antennaLobes",
          "movedSensors"},
         NEEDS_MODEL},
        {"links",
         s.links != "none",
         {"landmarkPower"},
         "cannot be used with --links, whose powers are those of the log: give them in --nodes"},
        {"period", !s.period, {"traffic"}, "needs --period"},
        {"link",
         s.link == "ideal",
         {"mac", "phy", "capture", "cca"},
         "needs --link=lr-wpan: the ideal link has no collisions"},
        {"link",
         s.link == "ideal" && s.links == "none",
         {"sensitivity"},
         "needs --link=lr-wpan: the ideal link has a hard range"},
        {"phy",
         s.phy == "stock",
         {"capture", "cca"},
         "needs --phy=exact: ns-3's own PHY has no such rule"},
        {"mac", s.mac != "csma", {"sleep"}, "needs --mac=csma, which has the sleep window"},
        {"mac", s.mac != "csma", {"phy"}, "needs --mac=csma: the other MACs do not use ns-3's PHY"},
        {"mac",
         s.mac == "tsch",
         {"radioChannel"},
         "cannot be used with --mac=tsch, which hops: set the attribute "
         "ns3::orchard::TschMac::Channels"},
        {"routing",
         s.routing == "tree",
         {"aodv", "jitter", "hello", "expandingRing", "forwarding"},
         "needs --routing=aodv"},
        {"period",
         s.period.has_value(),
         {"reportInterval"},
         "spaces single reports, and --period replaces those"},
        {"routing",
         s.routing == "zigbee",
         {notForZigbee.begin(), notForZigbee.end()},
         "cannot be used with --routing=zigbee"},
    };
    all.erase(std::remove_if(all.begin(), all.end(), [](const auto& e) { return !e.applies; }),
              all.end());
    return all;
}

Settings
PutInEffect(const Settings& given)
{
    Settings scratch;
    for (const Flag& flag : Flags())
    {
        flag.set(scratch, flag.get(given)); // It throws if the value is out of range
    }
    Settings s = FollowAttributes(given);
    if (const auto hellos = AodvTransport::GetChosenHellos(); hellos && !s.hello)
    {
        s.hello = hellos->GetSeconds();
    }
    if (s.carrier == "zigbee")
    {
        s.routing = "zigbee";
    }
    CheckExclusions(s);
    CheckConflicts(s);

    const bool stock = s.aodv == "stock";
    const bool wantsCollection =
        s.routing == "zigbee" || ((s.spots != "none" || s.refine) && !s.period);
    const double leastDbm = std::min(s.sensitivity, s.cca.value_or(0));
    s.carrier = s.carrier == "auto" ? s.routing : s.carrier;
    if (s.period)
    {
        Periods periods;
        periods.sleep = s.sleep != 0;
        periods.traffic = s.traffic;
        s.traffic = periods.GetTraffic();
    }
    s.hello = s.hello.value_or(stock ? 1 : 0);
    s.expandingRing = s.expandingRing.value_or(stock);
    s.collect = s.collect.value_or(wantsCollection);
    s.cutoff = s.cutoff.value_or(leastDbm - CulledSpectrumChannel::CUTOFF_MARGIN_DB);
    return s;
}

} // namespace ns3::orchard
