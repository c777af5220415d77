// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/scenario/orchard-flag.h"
#include "../../../helper/scenario/orchard-results.h"
#include "../../../helper/scenario/orchard-scenario.h"
#include "testbed.h"

#include "ns3/orchard-flags.h"
#include "ns3/orchard-simulation.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <numeric>
#include <random>

namespace ns3::orchard
{

namespace
{

using ScenarioTest = SimulationTest;

Settings
Parse(std::vector<std::string> flags)
{
    flags.insert(flags.begin(), {"test", "--hectares=4", "--discoveries=4"});
    CommandLine commandLine;
    return ParseSettings(commandLine, flags);
}

Results
RunWith(const std::vector<std::string>& flags)
{
    return Simulate(Plan(Parse(flags)));
}

double
LossShare(const Results& results)
{
    const RxLedger rx = results.statistics.TotalRx();
    return 1 - 1.0 * rx[RxOutcome::RECEIVED] / rx.audible;
}

TEST_F(ScenarioTest, BothLedgersBalanceInRandomScenariosAndUnderOverload)
{
    std::mt19937 random(1);
    const auto pick = [&](const std::string& flag, const std::vector<std::string>& values) {
        return "--" + flag + "=" + values[random() % values.size()];
    };
    RxLedger allRx;
    TxLedger allTx;
    for (int run = 1; run <= 12; ++run)
    {
        RngSeedManager::SetRun(run);
        Config::SetDefault("ns3::orchard::Radio::QueueLimit", UintegerValue(run % 3 == 0 ? 1 : 16));
        const bool exact = run == 5 || run % 4 != 0;
        const bool rules = exact && run != 5;
        const Results results = RunWith({"--density=4",
                                         "--reportInterval=0.5",
                                         run % 3 == 0 ? "--background=40" : "--background=1",
                                         run == 5 ? "--link=ideal" : "--link=lr-wpan",
                                         pick("jitter", {"0", "0", "auto"}),
                                         pick("hello", {"0", "1"}),
                                         pick("txPower", {"-5", "5", "15"}),
                                         pick("shadowing", {"frozen", "per-packet"}),
                                         pick("estimator", EstimatorNames()),
                                         pick("expandingRing", {"0", "1"}),
                                         pick("killSensors", {"0", "0.3"}),
                                         pick("lateSensors", {"0", "0.3"}),
                                         pick("battery", {"none", "1.2"}),
                                         pick("maxBe", {"3", "8"}),
                                         pick("compress", {"0", "1"}),
                                         pick("carrier", {"aodv", "beacons"}),
                                         "--duration=32",
                                         exact ? "--phy=exact" : "--phy=stock",
                                         pick("capture", {"none", rules ? "3" : "none"}),
                                         pick("cca", {"stock", rules ? "-77" : "stock"}),
                                         pick("sensitivity", {"-103", run == 5 ? "-103" : "-95"})});
        for (const auto& [id, node] : results.statistics.nodes)
        {
            SCOPED_TRACE("run " + std::to_string(run) + ", node " + std::to_string(id));
            EXPECT_EQ(node.rx.InFlight(), 0);
            EXPECT_LE(node.rx.lockedInaudible, node.rx[RxOutcome::LOST_LOCKED]);

            EXPECT_LE(node.rx.hiddenTerminal,
                      node.rx[RxOutcome::LOST_LOCKED] + node.rx[RxOutcome::LOST_INTERFERENCE]);
            TxLedger sent;
            for (const TxLedger& tx : node.tx)
            {
                EXPECT_EQ(tx.airBytes,
                          tx.phyBytes + tx.macBytes + tx.ipUdpBytes + tx.aodvBytes +
                              tx.beliefBytes + tx.tuningBytes + tx.payloadBytes);
                sent += tx;
            }
            EXPECT_EQ(sent.Pending(), static_cast<int64_t>(node.pending));
            const size_t acks = node.tx[static_cast<size_t>(FrameKind::ACK)].frames;
            EXPECT_GE(sent.frames - sent.retries - acks, sent[TxEvent::COMPLETED]);
            EXPECT_LE(sent.frames - sent.retries - acks,
                      sent[TxEvent::OFFERED] - sent[TxEvent::QUEUE_DROP]);
            const Time transmitting =
                node.energy->time[static_cast<size_t>(RadioState::TRANSMITTING)];
            EXPECT_NEAR(transmitting.GetSeconds(), Airtime(sent.airBytes).GetSeconds(), 1e-5);
        }
        allRx += results.statistics.TotalRx();
        allTx += results.statistics.TotalTx();
    }
    Config::Reset();
    // The scenarios reach every column.
    EXPECT_EQ(std::count(allRx.outcomes.begin(), allRx.outcomes.end(), 0), 0);
    EXPECT_EQ(std::count(allTx.events.begin(), allTx.events.end(), 0), 0);
}

TEST_F(ScenarioTest, NoJitterLosesMostFramesInTheDefaultOrchardAndAutoUnderAFifth)
{
    EXPECT_GT(LossShare(RunWith({"--hectares=20", "--discoveries=12", "--jitter=0"})), 0.5);
    EXPECT_LT(LossShare(RunWith({"--hectares=20", "--estimator=recursive", "--discoveries=1"})),
              0.2);
}

TEST_F(ScenarioTest, EveryReportStartsADiscovery)
{
    const Statistics statistics = RunWith({"--hectares=2", "--discoveries=12"}).statistics;
    EXPECT_EQ(statistics.ReportsDelivered(), 12U);
    for (const Report& report : statistics.reports)
    {
        EXPECT_TRUE(std::any_of(statistics.discoveries.begin(),
                                statistics.discoveries.end(),
                                [&](const Discovery& d) {
                                    return d.originator == report.source &&
                                           d.start >= report.sent &&
                                           d.start < report.sent + MilliSeconds(11);
                                }));
    }
}

TEST_F(ScenarioTest, AFlagYieldsToItsAttributeOrIsRefused)
{
    Config::SetDefault("ns3::orchard::Radio::Sensitivity", DoubleValue(-95.5));
    Config::SetDefault("ns3::orchard::AodvGate::Jitter", TimeValue(MilliSeconds(5)));
    Config::SetDefault("ns3::orchard::OrchardPropagationLossModel::BelowExponent", DoubleValue(4));
    const Plan plan(Parse({"--jitter=5"}));
    EXPECT_EQ(plan.settings.sensitivity, -95.5);
    EXPECT_EQ(plan.settings.cutoff, -108.5);
    EXPECT_EQ(plan.configuration.sensitivityDbm, -95.5);
    EXPECT_EQ(plan.GetScenario().truePathLoss.below.exponent, 4);
    EXPECT_EQ(plan.configuration.pathLoss.below.exponent, 3.61);
    EXPECT_NE(Summarize(plan, Simulate(plan)).Line().find("BelowExponent=4;"), std::string::npos);
    EXPECT_THROW(Scenario(Parse({"--sensitivity=-100"})), std::invalid_argument);
    EXPECT_THROW(Scenario(Parse({"--jitter=6"})), std::invalid_argument);
}

bool
AgreesWithDefault(const std::string& name, const std::string& text)
{
    const size_t cut = name.rfind("::");
    TypeId::AttributeInformation attribute;
    TypeId::LookupByName(name.substr(0, cut))
        .LookupAttributeByName(name.substr(cut + 2), &attribute);
    const auto value = attribute.checker->CreateValidValue(StringValue(text));
    return value->SerializeToString(attribute.checker) ==
           attribute.initialValue->SerializeToString(attribute.checker);
}

TEST_F(ScenarioTest, EachFlagHasItsAttributesDefault)
{
    size_t checked = 0;
    for (const Flag& flag : Flags())
    {
        if (!flag.mirror.empty() && flag.get({}) != "auto")
        {
            EXPECT_TRUE(AgreesWithDefault(flag.mirror, flag.attributes({}).at(flag.mirror)))
                << flag.name;
            ++checked;
        }
    }
    EXPECT_GT(checked, 15U);
}

TEST_F(ScenarioTest, OnlyStockAodvGoesWithoutInterventions)
{
    const auto count = [](const char* mode) {
        uint64_t sum = 0;
        for (const auto& [id, node] :
             RunWith({"--hectares=2", "--discoveries=1", "--jitter=0", "--txPower=0", mode})
                 .statistics.nodes)
        {
            sum +=
                std::accumulate(node.interventions.begin(), node.interventions.end(), uint64_t{0});
        }
        return sum;
    };
    EXPECT_EQ(count("--aodv=stock"), 0U);
    EXPECT_GT(count("--aodv=adapted"), 0U);
}

TEST_F(ScenarioTest, TheChannelNumberChangesNoCount)
{
    const Statistics first = RunWith({}).statistics;
    EXPECT_EQ(RunWith({"--radioChannel=26"}).statistics.ToFiles(), first.ToFiles());
}

TEST_F(ScenarioTest, BeaconsLocalizeWithoutARequest)
{
    const Results results = RunWith({"--carrier=beacons", "--discoveries=0"});
    EXPECT_EQ(results.duration, Seconds(300));
    EXPECT_EQ(results.statistics.TotalTx(FrameKind::BEACON).frames,
              results.statistics.TotalTx().frames);
    EXPECT_LT(*results.accuracy.Drms2(), 1.3 * *RunWith({"--discoveries=12"}).accuracy.Drms2());
}

TEST_F(ScenarioTest, ASleepingNetworkOutlivesALandmarkAndItsRelays)
{
    const Plan plan(Parse({"--hectares=8",
                           "--txPower=5",
                           "--discoveries=8",
                           "--period=600",
                           "--duration=12000",
                           "--sleep=auto",
                           "--compress",
                           "--killLandmark=1",
                           "--killSensors=0.1",
                           "--killTime=3000"}));
    const Results results = Simulate(plan);
    const Statistics& statistics = results.statistics;
    EXPECT_EQ(statistics.ReportsSent(), 50U * 20 + 6 * 5);
    EXPECT_GE(statistics.ReportsDelivered(), 0.98 * statistics.ReportsSent());
    EXPECT_LE(statistics.discoveries.size(), 56U);
    EXPECT_EQ(statistics.TotalRx().InFlight(), 0);

    // 18.8 mA in the window and its guards, and 1.4 uA for the rest, from 3 V.
    const double duty =
        (plan.GetScenario().timetable.schedule.window.GetSeconds() + 2 * 80e-6 * 600) / 600;
    const double days = 27000 / (3 * (18.8e-3 * duty + 1.4e-6)) / 86400;
    EXPECT_LT(results.lifetimeDays, days);
    EXPECT_GT(results.lifetimeDays, 0.8 * days);
}

TEST_F(ScenarioTest, NoBeaconGoesToSleepersAndNoReportWaitsForItsWindow)
{
    const std::vector<std::string> flags{"--hectares=2",
                                         "--period=900",
                                         "--sleep=auto",
                                         "--compress"};
    for (const Report& report : RunWith(flags).statistics.reports)
    {
        EXPECT_LT(report.delay.value(), MilliSeconds(50));
    }
    Settings beacons = Parse(flags);
    beacons.carrier = "beacons";
    EXPECT_EQ(Simulate(Plan(beacons)).statistics.TotalRx().asleep, 0U);
}

TEST_F(ScenarioTest, AMovedSensorIsJudgedWhereItEnds)
{
    const Plan plan(Parse({"--hectares=2", "--movedSensors=0.5", "--estimator=none"}));
    ASSERT_EQ(plan.GetScenario().moved.size(), 7U);
    const Results results = Simulate(plan);
    EXPECT_EQ(results.accuracy.rms,
              Accuracy::Of(plan.GetScenario().afterMoves, results.estimates).rms);
    EXPECT_NE(results.timeline.front().drms2, results.timeline.back().drms2);
}

TEST_F(ScenarioTest, ASleepingNetworkFollowsMovedSensorsWithoutAFlood)
{
    Settings settings = Parse(
        {"--hectares=8", "--discoveries=12", "--period=900", "--duration=18000", "--sleep=auto"});
    const Results still = Simulate(Plan(settings));
    settings.movedSensors = 0.1;
    const Results moved = Simulate(Plan(settings));
    EXPECT_LT(*moved.accuracy.Drms2(), 1.3 * *still.accuracy.Drms2());
    EXPECT_EQ(moved.statistics.discoveries.size(), 12U);
    EXPECT_GT(*moved.lifetimeDays, 0.95 * *still.lifetimeDays);
}

TEST_F(ScenarioTest, ComparisonsArePaired)
{
    const Statistics a = RunWith({"--estimator=none", "--jitter=0"}).statistics;
    const Statistics b = RunWith({"--estimator=recursive", "--link=ideal"}).statistics;
    ASSERT_EQ(a.reports.size(), b.reports.size());
    for (size_t i = 0; i < a.reports.size(); ++i)
    {
        EXPECT_EQ(std::tie(a.reports[i].source, a.reports[i].destination, a.reports[i].sent),
                  std::tie(b.reports[i].source, b.reports[i].destination, b.reports[i].sent));
    }
    size_t shared = 0;
    for (const HeardLink& x : a.heard)
    {
        for (const HeardLink& y : b.heard)
        {
            if (x.tx == y.tx && x.rx == y.rx)
            {
                ++shared;
                ASSERT_EQ(x.rssiDbm, y.rssiDbm);
            }
        }
    }
    EXPECT_GT(shared, 300U);
}

TEST_F(ScenarioTest, WithoutACutoffTheCulledChannelIsTheStockOne)
{
    for (const char* shadowing : {"--shadowing=frozen", "--shadowing=per-packet"})
    {
        const Results stock = RunWith({shadowing, "--txPower=0", "--jitter=20", "--channel=stock"});
        const Results culled = RunWith({shadowing, "--txPower=0", "--jitter=20", "--cutoff=none"});
        EXPECT_EQ(stock.statistics.ToFiles(), culled.statistics.ToFiles());
        EXPECT_EQ(stock.accuracy.rms, culled.accuracy.rms);
    }
}

TEST_F(ScenarioTest, SettingFaintSignalsAsideChangesNoCount)
{
    const Results stock = RunWith({"--hectares=8", "--txPower=5", "--channel=stock"});
    const Results culled = RunWith({"--hectares=8", "--txPower=5", "--cutoff=-300"});
    EXPECT_GT(stock.statistics.TotalRx()[RxOutcome::LOST_INTERFERENCE], 0U);
    EXPECT_EQ(stock.statistics.ToFiles(), culled.statistics.ToFiles());
}

TEST_F(ScenarioTest, WatchingARunDoesNotChangeIt)
{
    const Results watched = RunWith({"--timelineFrames=20"});
    const Results plain = RunWith({});
    EXPECT_GT(watched.timeline.size(), plain.timeline.size() + 5);
    EXPECT_EQ(watched.accuracy.rms, plain.accuracy.rms);
}

TEST_F(ScenarioTest, SurvivorsKeepTheirEstimatesAndLateSensorsCatchUp)
{
    const Plan plan(Parse({"--hectares=6",
                           "--discoveries=8",
                           "--killSensors=0.2",
                           "--killLandmark=1",
                           "--lateSensors=0.2"}));
    const Results results = Simulate(plan);
    EXPECT_EQ(std::count(results.alive.begin(), results.alive.end(), false), 8 + 1);
    for (size_t site : plan.GetScenario().killed)
    {
        const Time off = results.statistics.nodes.at(Deployment::IdOf(site))
                             .energy->time[static_cast<size_t>(RadioState::OFF)];
        EXPECT_GT(off, plan.GetScenario().interval * int64_t{4});
    }
    for (const Estimate& estimate : results.estimates)
    {
        EXPECT_TRUE(estimate.located);
    }
    // The field's center is 100 m from a random sensor, as a root mean square.
    EXPECT_LT(*results.accuracy.rms, 20);
}

TEST_F(ScenarioTest, SensorsThatHeardNothingCountInTheMetric)
{
    const Plan plan(Parse(
        {"--hectares=1", "--layout=grid", "--density=4", "--lateSensors=1", "--lateTime=9999"}));
    const Results results = Simulate(plan);
    // Nine sensors 50 m apart, all guessing the center: four are 50 m off, and four 70.7 m.
    EXPECT_NEAR(*results.accuracy.Drms2(), 2 * std::sqrt((4 * 2500 + 4 * 5000) / 9.0), 1e-6);
    EXPECT_FALSE(results.estimates.back().located);
}

} // namespace

} // namespace ns3::orchard
