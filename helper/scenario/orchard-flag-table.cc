// SPDX-License-Identifier: GPL-2.0-only

/** @file The flags. To add one, add a member to Settings and a row here. */

#include "../../model/orchard-attributes.h"
#include "../../model/orchard-compat.h"
#include "orchard-flag.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-estimator.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-forwarding-policy.h"
#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio-energy-model.h"
#include "ns3/orchard-radio.h"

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
CarrierNames()
{
    auto types = Carrier::GetTypes();
    types.insert({{"auto", {}}, {"zigbee", {}}}); // An ns-3 without ZigBee says so itself
    return NamesOf(types);
}

Attributes
JitterAttributes(const Settings& s)
{
    Attributes attributes{{JITTER, std::to_string(std::llround(s.jitter.value() * 1e6)) + "ns"}};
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
    const std::string application = "ns3::orchard::LocalizationApplication::";
    return {
        Flag::Real("hectares", &S::hectares, 0.001, 10000, "Area of the square field"),
        Flag::Real("density", &S::density, 0.001, 1e6, "Sensors per hectare"),
        Flag::Choice("layout", &S::layout, {"random", "grid"}, "How the sensors stand"),
        Flag::Whole("landmarks", &S::landmarks, 1, 1000, "Nodes that know their position"),
        Flag::Choice("landmarkLayout",
                     &S::landmarkLayout,
                     {"border", "center"},
                     "Where the landmarks stand"),
        Flag::Real("txPower",
                   &S::txPower,
                   -32,
                   31,
                   "Transmit power of the sensors, dBm; landmarks send at 15")
            .Sets(radio + "TxPower"),

        Flag::Text("nodes",
                   &S::nodes,
                   "Table of id, and x,y or lat,lon, in place of a generated deployment"),
        Flag::Text("landmarkIds",
                   &S::landmarkIds,
                   "Comma-separated ids that replace the listed roles"),
        Flag::Text("field", &S::field, "Outline of the field, as CSV vertices or GeoJSON"),
        Flag::Text("links", &S::links, "Table of tx,rx,rssi_dbm that drives the channel"),
        Flag::Text("columns",
                   &S::columns,
                   "Which column of the tables holds what, as comma-separated MEANING=NAME"),
        Flag::Real("rssiOffset", &S::rssiOffset, -300, 300, "dB to add to the readings of a log"),
        Flag::Text("pathLoss", &S::pathLoss, "Model file from orchard-fit"),

        Flag::Whole("discoveries",
                    &S::discoveries,
                    0,
                    10000,
                    "Sensor reports, each of which starts a route discovery; with a period, the "
                    "floods that form the network; auto is 12, or those that fit the duration"),
        Flag::RealOr("reportInterval",
                     &S::reportInterval,
                     "auto",
                     0.001,
                     3600,
                     "Seconds between reports; auto lets the routes expire"),
        Flag::Real("background",
                   &S::background,
                   0,
                   100,
                   "Further reports per second, from all sensors together"),

        Flag::Choice("estimator", &S::estimator, EstimatorNames(), "The localization method")
            .Sets(application + "Estimator"),
        Flag::Real("cellSize",
                   &S::cellSize,
                   0,
                   10000,
                   "Side of a pmf cell, m; 0 lets the estimator choose"),
        Flag::Choice("codec",
                     &S::codec,
                     {"dct", "lossless"},
                     "How the recursive estimator sends a pmf"),
        Flag::Switch(
            "connectedOnly",
            &S::connectedOnly,
            "The recursive estimator skips sensors beyond the paper's connectivity distance"),
        Flag::Choice("tuning",
                     &S::tuning,
                     {"off", "auto", "cayley-menger", "oracle"},
                     "How nodes correct their path loss model")
            .Sets(application + "Tuning", {{"off", "off"}, {"oracle", "off"}}),

        Flag::Choice("shadowing",
                     &S::shadowing,
                     {"frozen", "per-packet"},
                     "Drawn once for a link, or for each frame")
            .Sets(LOSS + "PerPacketShadowing", {{"frozen", "false"}, {"per-packet", "true"}}),
        Flag::Real("fading",
                   &S::fading,
                   0,
                   20,
                   "Standard deviation of further fading for each frame, dB")
            .Sets(LOSS + "FadingSigma"),
        Flag::Real("gainError", &S::gainError, 0, 20, "Standard deviation of each node's gain, dB")
            .Sets(LOSS + "GainSigma"),
        Flag::Real("weakLinks", &S::weakLinks, 0, 1, "Share of links that are 15 dB too weak")
            .Sets(LOSS + "WeakLinkShare"),
        Flag::Real("exponentOffset",
                   &S::exponentOffset,
                   -2,
                   3,
                   "Added to the true path loss exponent, unknown to the nodes")
            .Implies(IfChanged(&S::exponentOffset,
                               {{LOSS + "BelowExponent", ""}, {LOSS + "AboveExponent", ""}})),
        Flag::Real("lossOffset",
                   &S::lossOffset,
                   -40,
                   40,
                   "Added to the true reference loss, dB, unknown to the nodes")
            .Implies(
                IfChanged(&S::lossOffset,
                          {{LOSS + "BelowReferenceLoss", ""}, {LOSS + "AboveReferenceLoss", ""}})),

        Flag::Choice("link",
                     &S::link,
                     {"lr-wpan", "ideal"},
                     "The real MAC, or a hard range without collisions"),
        Flag::Choice("channel", &S::channel, {"culled", "stock"}, "The spectrum channel"),
        Flag::RealOr("cutoff",
                     &S::cutoff,
                     "auto",
                     -300,
                     -91,
                     "The culled channel drops frames weaker than this, dBm; auto follows the "
                     "sensitivity, none drops no frame")
            .Spells("none", &S::cutoff, S::NO_CUTOFF_DBM)
            .Sets("ns3::orchard::CulledSpectrumChannel::Cutoff",
                  {{"none", FormatNumber(S::NO_CUTOFF_DBM)}}),
        Flag::RealOr("jitter",
                     &S::jitter,
                     "auto",
                     0,
                     600000,
                     "Longest extra delay of a forwarded RREQ, ms")
            .Sets(JITTER)
            .Implies(JitterAttributes),
        Flag::RealOr(
            "hello",
            &S::hello,
            "auto",
            0,
            3600,
            "Seconds between AODV hellos; 0 for no hellos, auto for them only with stock AODV")
            .Implies(HelloAttributes),
        Flag::Switch("expandingRing",
                     &S::expandingRing,
                     "Search in growing rings, with replies from intermediate nodes; auto only "
                     "with stock AODV"),
        Flag::Whole("minBe", &S::minBe, 0, 8, "First backoff exponent of CSMA/CA (macMinBE)")
            .Sets(csma + "MinBe"),
        Flag::Whole("maxBe", &S::maxBe, 3, 8, "Last backoff exponent of CSMA/CA (macMaxBE)")
            .Sets(csma + "MaxBe"),
        Flag::Whole("maxBackoffs",
                    &S::maxBackoffs,
                    0,
                    5,
                    "Further backoffs on a busy channel (macMaxCSMABackoffs)")
            .Sets(csma + "MaxBackoffs"),
        Flag::Whole("maxRetries",
                    &S::maxRetries,
                    0,
                    7,
                    "Retries of an unacknowledged frame (macMaxFrameRetries)")
            .Sets(csma + "MaxRetries"),

        Flag::RealOr("battery",
                     &S::battery,
                     "none",
                     0.001,
                     1e9,
                     "Energy in each sensor's battery, J; none for no limit"),
        Flag::Text("txCurrent",
                   &S::txCurrent,
                   "Current while sending, mA; or dBm:mA for each power level, with / between them")
            .Implies(TxCurrentAttributes),
        Flag::RealOr("rxCurrent",
                     &S::rxCurrent,
                     "auto",
                     0,
                     100,
                     "Current while listening or receiving, mA")
            .Implies(Currents(&S::rxCurrent, {"ListenCurrent", "ReceiveCurrent"})),
        Flag::RealOr("sleepCurrent", &S::sleepCurrent, "auto", 0, 100, "Current while asleep, mA")
            .Implies(Currents(&S::sleepCurrent, {"SleepCurrent"})),
        Flag::RealOr("loadCurrent",
                     &S::loadCurrent,
                     "auto",
                     0,
                     100,
                     "Steady current for the rest of the device, mA")
            .Implies(Currents(&S::loadCurrent, {"LoadCurrent"})),
        Flag::RealOr("voltage", &S::voltage, "auto", 0.5, 5, "Supply voltage, V")
            .Implies(VoltageAttributes),
        Flag::Real("killSensors", &S::killSensors, 0, 1, "Share of the sensors that die"),
        Flag::Text("killLandmark", &S::killLandmark, "Id of a landmark that dies"),
        Flag::RealOr("killTime",
                     &S::killTime,
                     "auto",
                     0,
                     1000 * DAY,
                     "When they die, s; auto is halfway through the reports"),
        Flag::Real("lateSensors", &S::lateSensors, 0, 1, "Share of the sensors that start late"),
        Flag::RealOr("lateTime",
                     &S::lateTime,
                     "auto",
                     0,
                     1000 * DAY,
                     "When they start, s; auto is halfway through the reports"),

        Flag::Text("pmfId",
                   &S::pmfId,
                   "Id of the node whose pmf is written; none for the first sensor"),
        Flag::Whole("timelineFrames",
                    &S::timelineFrames,
                    0,
                    1000000,
                    "Adds a timeline step every so many frames; 0 for none"),
        Flag::Switch("yardsticks",
                     &S::yardsticks,
                     "Also compute the centralized estimate and DV-Hop"),
        Flag::Switch("pcap", &S::pcap, "Write frames.pcap and ip.pcap"),
        Flag::Switch("netanim", &S::netanim, "Write netanim.xml"),
        Flag::Switch("quiet", &S::quiet, "Show no progress"),
        Flag::Text("outputDir", &S::outputDir, "Folder for the results"),
        Flag::Real("sensitivity",
                   &S::sensitivity,
                   compat::STOCK_SENSITIVITY_DBM,
                   MAX_SENSITIVITY_DBM,
                   "Power at which a radio loses 1% of short frames, dBm")
            .Sets(radio + "Sensitivity"),
        Flag::Whole("radioChannel", &S::radioChannel, 11, 26, "The IEEE 802.15.4 channel")
            .Sets(radio + "ChannelNumber"),
        Flag::Choice("phy",
                     &S::phy,
                     {"exact", "stock"},
                     "Weigh each stretch of a frame at its own SINR, or as ns-3 does")
            .Sets(radio + "Phy"),
        Flag::RealOr("capture",
                     &S::capture,
                     "none",
                     0,
                     100,
                     "A later frame this much stronger takes the receiver over, dB")
            .Sets(radio + "Capture", {{"none", FormatNumber(Radio::NO_CAPTURE)}}),
        Flag::RealOr("cca",
                     &S::cca,
                     "stock",
                     -130,
                     0,
                     "The channel is busy over this energy, as it is during a reception, dBm")
            .Sets(radio + "Cca", {{"stock", FormatNumber(Radio::STOCK_CCA)}}),
        Flag::RealOr("rssiFloor",
                     &S::rssiFloor,
                     "none",
                     -130,
                     -40,
                     "Lowest reading of the RSSI register, dBm")
            .Sets(radio + "RssiFloor", {{"none", FormatNumber(Radio::NO_FLOOR)}}),
        Flag::Whole("rssiStep", &S::rssiStep, 1, 20, "Step of the RSSI register, dB")
            .Sets(radio + "RssiStep"),
        Flag::Choice("aodv",
                     &S::aodv,
                     {"adapted", "stock"},
                     "AODV and ARP fitted to the link, or with ns-3's own defaults and no aid")
            .Implies(IfChanged(&S::aodv, {{ROUTING_AID, "false"}})),
        Flag::Switch("compress", &S::compress, "Compress the IPv4 and UDP headers")
            .Sets(device + "Compress"),
        Flag::Choice("mac", &S::mac, MacNames(), "The medium access"),
        Flag::Choice("routing", &S::routing, {"aodv", "zigbee"}, "What carries the reports"),
        Flag::Choice("carrier",
                     &S::carrier,
                     CarrierNames(),
                     "What takes the beliefs to the neighbors; auto is the routing's own messages")
            .Sets(application + "Carrier"),
        Flag::RealOr("duration", &S::duration, "auto", 1, 1000 * DAY, "Simulated seconds"),
        Flag::RealOr("period",
                     &S::period,
                     "none",
                     0.1,
                     30 * DAY,
                     "Seconds between each sensor's reports"),
        Flag::RealOr("sleep",
                     &S::sleep,
                     "auto",
                     0.01,
                     30 * DAY,
                     "Seconds that the sensors are awake in each period; auto for "
                     "what the reports need, none for no sleep")
            .Spells("none", &S::sleep, 0),
        Flag::Switch(
            "collect",
            &S::collect,
            "End the run with one report from every sensor; auto where spots or ZigBee need it"),
        Flag::Text("spots",
                   &S::spots,
                   "Table of planned spots to match the sensors to, or grid for those of a grid"),

        Flag::Real("movedSensors",
                   &S::movedSensors,
                   0,
                   1,
                   "Share of the sensors carried to a random new place, half way through"),
        Flag::Real("sigmaFactor",
                   &S::sigmaFactor,
                   0,
                   5,
                   "The true shadowing is so many times as wide as the nodes assume")
            .Sets(LOSS + "SigmaFactor"),
        Flag::Real("rowBearing",
                   &S::rowBearing,
                   -360,
                   360,
                   "Direction of the rows of trees, degrees clockwise from north")
            .Sets(LOSS + "RowBearing"),
        Flag::Real("rowStrength",
                   &S::rowStrength,
                   0,
                   2,
                   "The exponent is so much less along the rows, and more across them")
            .Sets(LOSS + "RowStrength"),
        Flag::Real("patchShare",
                   &S::patchShare,
                   0,
                   1,
                   "Share of the shadowing's variance that nearby links have in common")
            .Sets(LOSS + "PatchShare"),
        Flag::Real("patchSize", &S::patchSize, 1, 10000, "Distance over which the canopy varies, m")
            .Sets(LOSS + "PatchSize"),
        Flag::Real("blockOffset",
                   &S::blockOffset,
                   -2,
                   3,
                   "Added to the exponent in a block of other trees")
            .Sets(LOSS + "BlockExponentOffset"),
        Flag::Real("blockShare",
                   &S::blockShare,
                   0,
                   1,
                   "Share of the field's width, from the east, that this block takes")
            .Implies(IfChanged(&S::blockShare, {{LOSS + "Block", ""}})),
        Flag::Real("antennaLobes",
                   &S::antennaLobes,
                   0,
                   20,
                   "Gain in each antenna's two lobes, and loss between them, dB")
            .Sets(LOSS + "AntennaLobes"),

        Flag::Choice("forwarding",
                     &S::forwarding,
                     NamesOf(ForwardingPolicy::GetTypes()),
                     "Which nodes pass a RREQ on")
            .Implies(IfChanged(&S::forwarding, {{ROUTING_AID, "true"}})),
        Flag::RealOr(
            "forwardingLevel",
            &S::forwardingLevel,
            "auto",
            -1e6,
            1e6,
            "That policy's probability, count of copies, dBm, meters or standard deviations")
            .Implies(LevelAttributes),
        Flag::Switch("frameLog", &S::frameLog, "Write every frame, and its fate at every receiver"),
        Flag::Text("sniffer",
                   &S::sniffer,
                   "Id of a node whose decoded frames go to a pcap file, with their RSSI"),
    };
}

} // namespace ns3::orchard
