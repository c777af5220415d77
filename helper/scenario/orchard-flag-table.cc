// SPDX-License-Identifier: GPL-2.0-only

/** @file The flags. To add one, add a member to Settings and a row here. */

#include "../../model/orchard-attributes.h"
#include "../../model/orchard-compat.h"
#include "orchard-flag-kinds.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-estimator.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-forwarding-policy.h"
#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio-energy-model.h"
#include "ns3/orchard-radio.h"
#include "ns3/orchard-report-application.h"

#include "ns3/basic-energy-source.h"
#include "ns3/integer.h"
#include "ns3/nstime.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

constexpr double DAY = 86400;

using Attributes = Flag::Attributes;

const std::string ROUTING_AID = "ns3::orchard::RadioNetDevice::RoutingAid";
const std::string JITTER = "ns3::orchard::AodvGate::Jitter";
const std::string WAKE_INTERVAL = "ns3::orchard::LplMac::WakeInterval";
const std::string ENERGY = "ns3::orchard::RadioEnergyModel::";
const std::string LOSS = "ns3::orchard::OrchardPropagationLossModel::";

std::vector<std::string>
NamesOf(const std::map<std::string, TypeId>& types)
{
    std::vector<std::string> names(types.size());
    std::transform(types.begin(), types.end(), names.begin(), [](const auto& type) {
        return type.first;
    });
    return names;
}

std::vector<std::string>
MacNames()
{
    auto types = Mac::GetTypes();
    types.erase("ideal"); // That is a kind of link
    return NamesOf(types);
}

std::vector<std::string>
TrafficNames()
{
    auto types = Traffic::GetTypes();
    types.erase("alarm"); // That has a flag of its own
    types.insert({"auto", {}});
    return NamesOf(types);
}

std::vector<std::string>
CarrierNames()
{
    auto types = Carrier::GetTypes();
    types.insert({{"auto", {}}, {"zigbee", {}}}); // An ns-3 without ZigBee says so itself
    return NamesOf(types);
}

/** A flag's milliseconds as the text of an attribute. */
std::string
ToNanoSeconds(double milliseconds)
{
    return std::to_string(std::llround(milliseconds * 1e6)) + "ns";
}

Attributes
JitterAttributes(const Settings& s)
{
    Attributes attributes{{JITTER, ToNanoSeconds(s.jitter.value())}};
    if (s.jitter > 0)
    {
        attributes[ROUTING_AID] = "true";
    }
    return attributes;
}

Attributes
HelloAttributes(const Settings& s)
{
    const std::string aodv = "ns3::aodv::RoutingProtocol::";
    if (s.hello == 0)
    {
        return {{aodv + "EnableHello", "false"}, {aodv + "HelloInterval", ""}};
    }
    return {{aodv + "EnableHello", "true"},
            {aodv + "HelloInterval", ToAttributeText(Seconds(s.hello.value()))}};
}

/** The level is the first attribute of the policy. */
Attributes
LevelAttributes(const Settings& s)
{
    if (s.forwarding == "flood")
    {
        return {};
    }
    const TypeId type = ForwardingPolicy::GetTypes().at(s.forwarding);
    const std::string text = FormatNumber(s.forwardingLevel.value());
    const std::string start = "--forwardingLevel=" + text + ": " + s.forwarding;
    Require(type.GetAttributeN() > 0, start + " has no attribute");
    const auto attribute = type.GetAttribute(0);
    // ns-3 would abort on a fraction for a whole number, and wrap a negative one.
    const bool isUnsigned =
        static_cast<bool>(DynamicCast<const UintegerValue>(attribute.initialValue));
    const bool isWhole = isUnsigned || DynamicCast<const IntegerValue>(attribute.initialValue);
    const bool fits = !(isWhole && text.find('.') != text.npos) && !(isUnsigned && text[0] == '-');
    Require(fits && attribute.checker->CreateValidValue(StringValue(text)),
            start + " takes " + attribute.name + ", as " +
                attribute.checker->GetUnderlyingTypeInformation());
    return {{type.GetName() + "::" + attribute.name, text}};
}

/** The flag's milliamperes as the attribute's amperes. */
Attributes
TxCurrentAttributes(const Settings& s)
{
    constexpr double MOST_MA = 2000;
    const auto levels =
        RadioEnergyModel::ParseLevels(s.txCurrent).value_or(std::map<double, double>());
    std::string amperes;
    bool valid = !levels.empty();
    for (const auto& [dbm, current] : levels)
    {
        valid &= current <= MOST_MA;
        amperes += "/" + FormatNumber(dbm) + ":" + FormatNumber(current / 1000);
    }
    Require(valid,
            "--txCurrent=" + s.txCurrent +
                ": expected auto, mA up to 2000, or dBm:mA for each level, as in -25:8.5/0:17.4");
    return {{ENERGY + "TransmitLevels", amperes.substr(1)}, {ENERGY + "TransmitCurrent", ""}};
}

Attributes
VoltageAttributes(const Settings& s)
{
    const std::string battery = compat::power::BasicEnergySource::GetTypeId().GetName();
    return {{ENERGY + "SupplyVoltage", FormatNumber(s.voltage.value())},
            {battery + "::BasicEnergySupplyVoltageV", ""}};
}

/** For a flag in mA that sets some currents of the energy model. */
auto
Currents(Flag::Member<Settings::Optional> member, const std::vector<std::string>& names)
{
    return [=](const Settings& s) {
        Attributes attributes;
        for (const std::string& name : names)
        {
            attributes[ENERGY + name] = FormatNumber((s.*member).value() * 1e-3);
        }
        return attributes;
    };
}

/** For a flag that, once it is changed, needs some attributes to be so. */
template <typename Value>
auto
IfChanged(Flag::Member<Value> member, const Attributes& attributes)
{
    return [=](const Settings& s) {
        return s.*member == Settings().*member ? Attributes() : attributes;
    };
}

} // namespace

std::vector<Flag>
Flags()
{
    using S = Settings;
    const std::string radio = "ns3::orchard::Radio::";
    const std::string device = "ns3::orchard::RadioNetDevice::";
    const std::string csma = "ns3::orchard::CsmaMac::";
    const std::string tsch = "ns3::orchard::TschMac::";
    const std::string application = "ns3::orchard::LocalizationApplication::";
    return {
        NumberFlag("hectares", &S::hectares, 0.001, 10000).Help("Area of the square field"),
        NumberFlag("density", &S::density, 0.001, 1e6).Help("Sensors per hectare"),
        TextFlag("layout", &S::layout, {"random", "grid", "spots"}).Help("How the sensors stand"),
        NumberFlag("landmarks", &S::landmarks, 1, 1000).Help("Nodes that know their position"),
        TextFlag("landmarkLayout", &S::landmarkLayout, {"border", "center"})
            .Help("Where the landmarks stand"),
        NumberFlag("txPower", &S::txPower, -32, 31)
            .Help("Transmit power of the sensors, dBm")
            .Sets(radio + "TxPower"),
        NumberFlag("landmarkPower", &S::landmarkPower, -32, 31)
            .Help("Transmit power of the landmarks, dBm")
            .Implies(IfChanged(&S::landmarkPower, {{radio + "TxPower", ""}})),
        NumberFlag("sinks", &S::sinks, 1, 1000, "all")
            .Help("How many of the landmarks, from the first, take reports"),

        TextFlag("nodes", &S::nodes)
            .Help("Table of id, and x,y or lat,lon, in place of a generated deployment"),
        TextFlag("landmarkIds", &S::landmarkIds)
            .Help("Comma-separated ids that replace the listed roles"),
        TextFlag("field", &S::field).Help("Outline of the field, as CSV vertices or GeoJSON"),
        TextFlag("links", &S::links).Help("Table of tx,rx,rssi_dbm that drives the channel"),
        TextFlag("columns", &S::columns)
            .Help("Which column of the tables holds what, as comma-separated MEANING=NAME"),
        NumberFlag("rssiOffset", &S::rssiOffset, -300, 300)
            .Help("dB to add to the readings of a log"),
        TextFlag("pathLoss", &S::pathLoss).Help("Model file from orchard-fit"),

        NumberFlag("discoveries", &S::discoveries, 0, 10000)
            .Help("Sensor reports, each of which starts a route discovery; with a period, the "
                  "floods that form the network; auto is 12, or those that fit the duration"),
        NumberFlag("reportInterval", &S::reportInterval, 0.001, 3600)
            .Help("Seconds between reports; auto lets the routes expire"),
        NumberFlag("background", &S::background, 0, 100)
            .Help("Further reports per second, from all sensors together"),
        TextFlag("traffic", &S::traffic, TrafficNames())
            .Help("When in its period a sensor reports; auto is slotted under sleep, and else "
                  "random"),
        NumberFlag("alarm", &S::alarm, 0, 1000 * DAY, "none")
            .Help("The second at which every sensor has a report at once"),
        NumberFlag("commands", &S::commands, 0, 100)
            .Help("Commands per second from the sinks to random sensors"),

        TextFlag("estimator", &S::estimator, EstimatorNames())
            .Help("The localization method")
            .Sets(application + "Estimator"),
        NumberFlag("cellSize", &S::cellSize, 0, 10000)
            .Help("Side of a pmf cell, m; 0 lets the estimator choose"),
        TextFlag("codec", &S::codec, {"dct", "lossless"})
            .Help("How the recursive estimator sends a pmf"),
        SwitchFlag("connectedOnly", &S::connectedOnly)
            .Help("The recursive estimator skips sensors beyond the paper's connectivity distance"),
        TextFlag("tuning", &S::tuning, {"off", "auto", "cayley-menger", "oracle"})
            .Help("How nodes correct their path loss model")
            .Sets(application + "Tuning", {{"off", "off"}, {"oracle", "off"}}),

        TextFlag("shadowing", &S::shadowing, {"frozen", "per-packet"})
            .Help("Drawn once for a link, or for each frame")
            .Sets(LOSS + "PerPacketShadowing", {{"frozen", "false"}, {"per-packet", "true"}}),
        NumberFlag("fading", &S::fading, 0, 20)
            .Help("Standard deviation of further fading for each frame, dB")
            .Sets(LOSS + "FadingSigma"),
        NumberFlag("gainError", &S::gainError, 0, 20)
            .Help("Standard deviation of each node's gain, dB")
            .Sets(LOSS + "GainSigma"),
        NumberFlag("weakLinks", &S::weakLinks, 0, 1)
            .Help("Share of links that are 15 dB too weak")
            .Sets(LOSS + "WeakLinkShare"),
        NumberFlag("exponentOffset", &S::exponentOffset, -2, 3)
            .Help("Added to the true path loss exponent, unknown to the nodes")
            .Implies(IfChanged(&S::exponentOffset,
                               {{LOSS + "BelowExponent", ""}, {LOSS + "AboveExponent", ""}})),
        NumberFlag("lossOffset", &S::lossOffset, -40, 40)
            .Help("Added to the true reference loss, dB, unknown to the nodes")
            .Implies(
                IfChanged(&S::lossOffset,
                          {{LOSS + "BelowReferenceLoss", ""}, {LOSS + "AboveReferenceLoss", ""}})),

        TextFlag("link", &S::link, {"lr-wpan", "ideal"})
            .Help("The real MAC, or a hard range without collisions"),
        TextFlag("channel", &S::channel, {"culled", "stock"}).Help("The spectrum channel"),
        NumberFlag("cutoff", &S::cutoff, -300, -91)
            .Help("The culled channel drops frames weaker than this, dBm; auto follows the "
                  "sensitivity, none drops no frame")
            .Spells("none", &S::cutoff, S::NO_CUTOFF_DBM)
            .Sets("ns3::orchard::CulledSpectrumChannel::Cutoff",
                  {{"none", FormatNumber(S::NO_CUTOFF_DBM)}}),
        NumberFlag("jitter", &S::jitter, 0, 600000)
            .Help("Longest extra delay of a forwarded RREQ, ms")
            .Sets(JITTER)
            .Implies(JitterAttributes),
        NumberFlag("hello", &S::hello, 0, 3600)
            .Help(
                "Seconds between AODV hellos; 0 for no hellos, auto for them only with stock AODV")
            .Implies(HelloAttributes),
        SwitchFlag("expandingRing", &S::expandingRing)
            .Help("Search in growing rings, with replies from intermediate nodes; auto only with "
                  "stock AODV"),
        NumberFlag("minBe", &S::minBe, 0, 8)
            .Help("First backoff exponent of CSMA/CA (macMinBE)")
            .Sets(csma + "MinBe"),
        NumberFlag("maxBe", &S::maxBe, 3, 8)
            .Help("Last backoff exponent of CSMA/CA (macMaxBE)")
            .Sets(csma + "MaxBe"),
        NumberFlag("maxBackoffs", &S::maxBackoffs, 0, 5)
            .Help("Further backoffs on a busy channel (macMaxCSMABackoffs)")
            .Sets(csma + "MaxBackoffs"),
        NumberFlag("maxRetries", &S::maxRetries, 0, 7)
            .Help("Retries of an unacknowledged frame (macMaxFrameRetries)")
            .Sets(csma + "MaxRetries"),

        NumberFlag("battery", &S::battery, 0.001, 1e9, "none")
            .Help("Energy in each sensor's battery, J; none for no limit"),
        TextFlag("txCurrent", &S::txCurrent)
            .Help("Current while sending, mA; or dBm:mA for each power level, with / between them")
            .Implies(TxCurrentAttributes),
        NumberFlag("rxCurrent", &S::rxCurrent, 0, 100)
            .Help("Current while listening or receiving, mA")
            .Implies(Currents(&S::rxCurrent, {"ListenCurrent", "ReceiveCurrent"})),
        NumberFlag("sleepCurrent", &S::sleepCurrent, 0, 100)
            .Help("Current while asleep, mA")
            .Implies(Currents(&S::sleepCurrent, {"SleepCurrent"})),
        NumberFlag("loadCurrent", &S::loadCurrent, 0, 100)
            .Help("Steady current for the rest of the device, mA")
            .Implies(Currents(&S::loadCurrent, {"LoadCurrent"})),
        NumberFlag("voltage", &S::voltage, 0.5, 5)
            .Help("Supply voltage, V")
            .Implies(VoltageAttributes),
        NumberFlag("killSensors", &S::killSensors, 0, 1).Help("Share of the sensors that die"),
        TextFlag("killLandmark", &S::killLandmark).Help("Id of a landmark that dies"),
        NumberFlag("killTime", &S::killTime, 0, 1000 * DAY)
            .Help("When they die, s; auto is halfway through the reports"),
        NumberFlag("lateSensors", &S::lateSensors, 0, 1)
            .Help("Share of the sensors that start late"),
        NumberFlag("lateTime", &S::lateTime, 0, 1000 * DAY)
            .Help("When they start, s; auto is halfway through the reports"),

        TextFlag("pmfId", &S::pmfId)
            .Help("Id of the node whose pmf is written; none for the first sensor"),
        NumberFlag("timelineFrames", &S::timelineFrames, 0, 1000000)
            .Help("Adds a timeline step every so many frames; 0 for none"),
        SwitchFlag("yardsticks", &S::yardsticks)
            .Help("Also fit a map to all that was heard, and compute DV-Hop"),
        SwitchFlag("pcap", &S::pcap).Help("Write frames.pcap and ip.pcap"),
        SwitchFlag("netanim", &S::netanim).Help("Write netanim.xml"),
        SwitchFlag("quiet", &S::quiet).Help("Show no progress"),
        TextFlag("outputDir", &S::outputDir).Help("Folder for the results"),
        NumberFlag("sensitivity",
                   &S::sensitivity,
                   compat::STOCK_SENSITIVITY_DBM,
                   MAX_SENSITIVITY_DBM)
            .Help("Power at which a radio loses 1% of short frames, dBm")
            .Sets(radio + "Sensitivity"),
        NumberFlag("radioChannel", &S::radioChannel, 11, 26)
            .Help("The IEEE 802.15.4 channel")
            .Sets(radio + "ChannelNumber"),
        TextFlag("phy", &S::phy, {"exact", "stock"})
            .Help("Weigh each stretch of a frame at its own SINR, or as ns-3 does")
            .Sets(radio + "Phy"),
        NumberFlag("capture", &S::capture, 0, 100, "none")
            .Help("A later frame this much stronger takes the receiver over, dB")
            .Sets(radio + "Capture", {{"none", FormatNumber(Radio::NO_CAPTURE)}}),
        NumberFlag("cca", &S::cca, -130, 0, "stock")
            .Help("The channel is busy over this energy, as it is during a reception, dBm")
            .Sets(radio + "Cca", {{"stock", FormatNumber(Radio::STOCK_CCA)}}),
        NumberFlag("rssiFloor", &S::rssiFloor, -130, -40, "none")
            .Help("Lowest reading of the RSSI register, dBm")
            .Sets(radio + "RssiFloor", {{"none", FormatNumber(Radio::NO_FLOOR)}}),
        NumberFlag("rssiStep", &S::rssiStep, 1, 20)
            .Help("Step of the RSSI register, dB")
            .Sets(radio + "RssiStep"),
        TextFlag("aodv", &S::aodv, {"adapted", "stock"})
            .Help("AODV and ARP fitted to the link, or with ns-3's own defaults and no aid")
            .Implies(IfChanged(&S::aodv, {{ROUTING_AID, "false"}})),
        SwitchFlag("compress", &S::compress)
            .Help("Compress the IPv4 and UDP headers")
            .Sets(device + "Compress"),
        TextFlag("mac", &S::mac, MacNames()).Help("The medium access"),
        NumberFlag("wakeInterval", &S::wakeInterval, 10, 3000)
            .Help("Between the channel checks of low-power listening, ms")
            .Sets(WAKE_INTERVAL)
            .Implies([](const S& s) {
                return Attributes{{WAKE_INTERVAL, ToNanoSeconds(s.wakeInterval)}};
            }),
        TextFlag("schedule", &S::schedule, {"orchestra", "minimal"})
            .Help("The cells of TSCH")
            .Sets(tsch + "Schedule"),
        NumberFlag("slotframe", &S::slotframe, 1, 10000)
            .Help(
                "Slots of the minimal slotframe, or of Orchestra's for unicasts; auto is 7 and 17")
            .Sets(tsch + "Slotframe", {{"auto", "0"}}),
        TextFlag("routing", &S::routing, {"aodv", "tree", "zigbee"})
            .Help("What carries the reports"),
        TextFlag("carrier", &S::carrier, CarrierNames())
            .Help("What takes the beliefs to the neighbors; auto is the routing's own messages")
            .Sets(application + "Carrier"),
        NumberFlag("duration", &S::duration, 1, 1000 * DAY).Help("Simulated seconds"),
        NumberFlag("period", &S::period, 0.001, 30 * DAY, "none")
            .Help("Seconds between each sensor's reports"),
        NumberFlag("sleep", &S::sleep, 0.01, 30 * DAY)
            .Help("Seconds that the sensors are awake in each period; auto for what the reports "
                  "need, none for no sleep")
            .Spells("none", &S::sleep, 0),
        SwitchFlag("collect", &S::collect)
            .Help("End the run with one report from every sensor; auto where something needs it"),
        SwitchFlag("refine", &S::refine)
            .Help("Reports carry the sensors' tables of links, and the gateway fits all positions "
                  "at once"),
        TextFlag("spots", &S::spots)
            .Help("Table of planned spots to match the sensors to, or grid for those of a grid"),

        NumberFlag("movedSensors", &S::movedSensors, 0, 1)
            .Help("Share of the sensors carried to a random new place, half way through"),
        NumberFlag("sigmaFactor", &S::sigmaFactor, 0, 5)
            .Help("The true shadowing is so many times as wide as the nodes assume")
            .Sets(LOSS + "SigmaFactor"),
        NumberFlag("rowBearing", &S::rowBearing, -360, 360)
            .Help("Direction of the rows of trees, degrees clockwise from north")
            .Sets(LOSS + "RowBearing"),
        NumberFlag("rowStrength", &S::rowStrength, 0, 2)
            .Help("The exponent is so much less along the rows, and more across them")
            .Sets(LOSS + "RowStrength"),
        NumberFlag("patchShare", &S::patchShare, 0, 1)
            .Help("Share of the shadowing's variance that nearby links have in common")
            .Sets(LOSS + "PatchShare"),
        NumberFlag("patchSize", &S::patchSize, 1, 10000)
            .Help("Distance over which the canopy varies, m")
            .Sets(LOSS + "PatchSize"),
        NumberFlag("blockOffset", &S::blockOffset, -2, 3)
            .Help("Added to the exponent in a block of other trees")
            .Sets(LOSS + "BlockExponentOffset"),
        NumberFlag("blockShare", &S::blockShare, 0, 1)
            .Help("Share of the field's width, from the east, that this block takes")
            .Implies(IfChanged(&S::blockShare, {{LOSS + "Block", ""}})),
        NumberFlag("antennaLobes", &S::antennaLobes, 0, 20)
            .Help("Gain in each antenna's two lobes, and loss between them, dB")
            .Sets(LOSS + "AntennaLobes"),

        TextFlag("forwarding", &S::forwarding, NamesOf(ForwardingPolicy::GetTypes()))
            .Help("Which nodes pass a RREQ on")
            .Implies(IfChanged(&S::forwarding, {{ROUTING_AID, "true"}})),
        NumberFlag("forwardingLevel", &S::forwardingLevel, -1e6, 1e6)
            .Help("That policy's probability, count of copies, dBm, meters or standard deviations")
            .Implies(LevelAttributes),
        SwitchFlag("frameLog", &S::frameLog)
            .Help("Write every frame, and its fate at every receiver"),
        TextFlag("sniffer", &S::sniffer)
            .Help("Id of a node whose decoded frames go to a pcap file, with their RSSI"),
    };
}

} // namespace ns3::orchard
