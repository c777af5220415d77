// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-flag.h"
#include "orchard-scenario.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-localization-application.h"

namespace ns3::orchard
{

namespace
{

constexpr double MAX_BACKGROUND_REPORTS = 1e6;
constexpr double MAX_PERIODIC_REPORTS = 2e7;

/** Without --duration, a run has so many periods, and beacons have so many seconds. */
constexpr int64_t AUTO_PERIODS = 10;
constexpr double AUTO_BEACON_S = 300;

/** A sensor searches so often for a route, each time for about the life of one. */
constexpr int64_t ALARM_SEARCHES = 3;

/** The MAC ends any packet within eight tries of six backoffs of up to 82 ms each. */
constexpr double DRAIN_S = 4;

Time
WholeMicroSeconds(double seconds)
{
    return MicroSeconds(std::llround(seconds * 1e6));
}

std::string
InWholeSeconds(Time time)
{
    return FormatNumber(std::ceil(time.GetSeconds()), 0) + " s";
}

void
SetEnd(Scenario& plan, Time automaticQuiet)
{
    plan.end = plan.settings.duration ? WholeMicroSeconds(*plan.settings.duration)
                                      : automaticQuiet + Seconds(DRAIN_S);
    plan.quiet = std::max(plan.end - Seconds(DRAIN_S), plan.end / 2);
    plan.halfway = plan.end / 2;
    plan.lastReport = plan.quiet - plan.scale.GetRoundTrip(plan.jitter);
}

/** The collection follows all else, so that a run is the same up to there with or without it. */
void
AddCollection(Scenario& plan)
{
    const Time length =
        Collection::Of(plan.GetRouting(), plan.deployment, plan.settings.refine).length;
    if (plan.settings.duration)
    {
        const Time roundTrip = plan.quiet - plan.lastReport;
        Require(
            plan.lastReport - length >= plan.firstReport,
            "--duration is too short for --collect, which --spots and --refine imply: it needs " +
                InWholeSeconds(plan.firstReport + roundTrip + length + Seconds(DRAIN_S)));
        plan.lastReport -= length;
        plan.halfway -= length / 2;
    }
    else
    {
        plan.quiet += length;
        plan.end += length;
    }
    plan.collection = plan.quiet - length;
}

void
SchedulePeriods(Scenario& plan)
{
    const Settings& settings = plan.settings;
    Periods periods{WholeMicroSeconds(*settings.period), plan.discoveries};
    periods.sleep = settings.sleep != 0;
    periods.background = settings.background + settings.commands;
    periods.traffic = settings.traffic;
    if (settings.sleep > 0)
    {
        periods.window = WholeMicroSeconds(*settings.sleep);
    }
    const size_t sensors = plan.configuration.sensorCount;
    plan.timetable = Timetable::Of(periods, plan.GetRouting(), plan.deployment);
    const SleepSchedule& schedule = plan.timetable.schedule;
    Require(!periods.sleep || schedule.window + 2 * schedule.GetGuard() <= periods.period,
            "--sleep: the window and its two guard times must fit into --period");
    plan.firstReport = plan.timetable.firstFlood;
    plan.interval = plan.timetable.floodGap;
    const Time roundTrip = plan.scale.GetRoundTrip(plan.jitter);
    // An alarm is followed by a whole period, which has the window for it.
    const double alarmPeriods =
        (settings.alarm.value_or(0) - schedule.start.GetSeconds()) / *settings.period;
    const int64_t count = std::max<int64_t>(AUTO_PERIODS, std::ceil(alarmPeriods) + 2);
    SetEnd(plan, schedule.start + periods.period * count - MicroSeconds(1) + roundTrip);
    Require(plan.lastReport > schedule.start,
            "--duration must exceed the " +
                InWholeSeconds(schedule.start + roundTrip + Seconds(DRAIN_S)) +
                " in which the network forms and reports; fewer --discoveries form it sooner");
    Require(sensors * plan.end.GetSeconds() / *settings.period <= MAX_PERIODIC_REPORTS,
            "--period and --duration: the limit is 20 million reports in a run");
    plan.firstEvent = schedule.start;
    plan.lastEvent = plan.lastReport;
    if (periods.sleep)
    {
        // A report that is due after the last window would have none to go in.
        const Time spread = plan.timetable.spread;
        const int64_t last = (plan.lastReport - spread - schedule.start).GetTimeStep() /
                             periods.period.GetTimeStep();
        plan.lastEvent = std::min(plan.lastReport, schedule.start + periods.period * last + spread);
    }
    periods.until = settings.traffic == "slotted" ? plan.lastReport : plan.lastEvent;
    plan.periods = periods;
}

void
ScheduleDiscoveries(Scenario& plan)
{
    const Settings& settings = plan.settings;
    const Time expiry = plan.scale.GetReportInterval();
    plan.interval = settings.reportInterval ? Seconds(*settings.reportInterval) : expiry;

    // The advertisements leave routes to the landmarks, which have to expire first.
    plan.firstReport = GetAdvertisingTime(plan) + std::max(plan.interval, expiry);
    const auto timeOf = [&plan](int64_t report) {
        return plan.firstReport + plan.interval * report;
    };

    const Time after = timeOf(plan.discoveries);
    const Time lastSent =
        settings.background + settings.commands > 0 ? after : after - plan.interval;
    const int64_t lastSearch = settings.expandingRing == true ? 3 : 1; // In intervals
    Time done = plan.discoveries == 0 ? after : std::max(after, lastSent + expiry * lastSearch);
    const Time alarm = WholeMicroSeconds(settings.alarm.value_or(0));
    if (settings.alarm)
    {
        done = std::max(done, alarm + expiry * ALARM_SEARCHES);
    }
    SetEnd(plan, std::max(done, Seconds(settings.carrier == "aodv" ? 0 : AUTO_BEACON_S - DRAIN_S)));
    if (settings.collect == true)
    {
        AddCollection(plan);
    }
    if (!settings.duration)
    {
        plan.lastReport = settings.alarm ? std::max(after, alarm + expiry) : after;
    }
    plan.firstEvent = plan.firstReport;
    plan.lastEvent = plan.lastReport;
    const bool yields = !settings.discoveries;
    while (plan.discoveries > 0 && timeOf(plan.discoveries - 1) > plan.lastReport)
    {
        Require(yields,
                "--duration is too short for --discoveries, which need " +
                    InWholeSeconds(plan.end - plan.lastReport + timeOf(plan.discoveries - 1)));
        --plan.discoveries;
    }
    if (plan.discoveries > 0)
    {
        // Just before the middle report, and so between two floods.
        plan.halfway = timeOf(plan.discoveries / 2) - MilliSeconds(1);
    }
}

} // namespace

Time
GetAdvertisingTime(const Scenario& plan)
{
    const auto application = CreateObject<LocalizationApplication>();
    application->SetConfiguration(std::make_shared<const Configuration>(plan.configuration));
    return Seconds(std::ceil(application->GetAdvertisingTime(plan.scale.mac).GetSeconds()));
}

void
ScheduleRun(Scenario& plan)
{
    if (plan.settings.routing == "zigbee")
    {
        ScheduleZigbee(plan);
    }
    else if (plan.settings.period)
    {
        SchedulePeriods(plan);
    }
    else
    {
        ScheduleDiscoveries(plan);
    }
    const double seconds = (plan.lastReport - plan.firstReport).GetSeconds();
    Require(plan.settings.background * seconds <= MAX_BACKGROUND_REPORTS,
            "--background: the limit is a million reports in a run");
    Require(plan.settings.commands * seconds <= MAX_BACKGROUND_REPORTS,
            "--commands: the limit is a million in a run");
    Require(plan.settings.alarm.value_or(0) <= std::max(0.0, plan.lastEvent.GetSeconds()),
            "--alarm: the last report of this run can be due at " +
                FormatNumber(std::floor(plan.lastEvent.GetSeconds()), 0) +
                " s; give an earlier time, or a longer --duration");
}

std::pair<Time, Time>
Scenario::GetSpan(ReportKind kind) const
{
    if (kind == ReportKind::ALARM && settings.alarm)
    {
        return {std::min(firstEvent, Seconds(*settings.alarm)), quiet};
    }
    if (kind != ReportKind::SCHEDULED)
    {
        return {firstEvent, lastEvent};
    }
    if (!periods)
    {
        return {firstReport, collection ? quiet : lastReport};
    }
    if (periods->sleep && settings.traffic == "slotted")
    {
        // The reports of a whole period go at its start.
        const double count =
            std::ceil((lastReport - firstEvent).GetSeconds() / periods->period.GetSeconds());
        return {firstEvent, firstEvent + periods->period * static_cast<int64_t>(count)};
    }
    return {firstEvent, periods->until};
}

} // namespace ns3::orchard
