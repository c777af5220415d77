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
    const Time length = Collection::Of(plan.scale,
                                       plan.jitter,
                                       plan.configuration.sensorCount,
                                       plan.configuration.landmarks.size())
                            .length;
    if (plan.settings.duration)
    {
        const Time roundTrip = plan.quiet - plan.lastReport;
        Require(plan.lastReport - length >= plan.firstReport,
                "--duration is too short for --collect, which --spots implies: it needs " +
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
    periods.background = settings.background;
    if (settings.sleep > 0)
    {
        periods.window = WholeMicroSeconds(*settings.sleep);
    }
    const size_t sensors = plan.configuration.sensorCount;
    plan.timetable = Timetable::Of(periods,
                                   plan.scale,
                                   plan.jitter,
                                   sensors,
                                   plan.configuration.landmarks.size());
    const SleepSchedule& schedule = plan.timetable.schedule;
    Require(!periods.sleep || schedule.window + 2 * schedule.GetGuard() <= periods.period,
            "--sleep: the window and its two guard times must fit into --period");
    plan.firstReport = plan.timetable.firstFlood;
    plan.interval = plan.timetable.floodGap;
    const Time roundTrip = plan.scale.GetRoundTrip(plan.jitter);
    SetEnd(plan, schedule.start + periods.period * AUTO_PERIODS - MicroSeconds(1) + roundTrip);
    Require(plan.lastReport > schedule.start,
            "--duration must exceed the " +
                InWholeSeconds(schedule.start + roundTrip + Seconds(DRAIN_S)) +
                " in which the network forms and reports; fewer --discoveries form it sooner");
    Require(sensors * plan.end.GetSeconds() / *settings.period <= MAX_PERIODIC_REPORTS,
            "--period and --duration: the limit is 20 million reports in a run");
    periods.until = plan.lastReport;
    plan.firstBackground = schedule.start;
    plan.lastBackground = plan.lastReport;
    if (periods.sleep)
    {
        // A report that is due after the last window would have none to go in.
        const Time spread = plan.timetable.spread;
        const int64_t last = (plan.lastReport - spread - schedule.start).GetTimeStep() /
                             periods.period.GetTimeStep();
        plan.lastBackground =
            std::min(plan.lastReport, schedule.start + periods.period * last + spread);
    }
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
    const Time lastSent = settings.background > 0 ? after : after - plan.interval;
    const int64_t lastSearch = settings.expandingRing == true ? 3 : 1; // In intervals
    const Time done =
        plan.discoveries == 0 ? after : std::max(after, lastSent + expiry * lastSearch);
    SetEnd(plan, std::max(done, Seconds(settings.carrier == "aodv" ? 0 : AUTO_BEACON_S - DRAIN_S)));
    if (settings.collect == true)
    {
        AddCollection(plan);
    }
    if (!settings.duration)
    {
        plan.lastReport = after;
    }
    plan.firstBackground = plan.firstReport;
    plan.lastBackground = plan.lastReport;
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
    return Seconds(std::ceil(application->GetAdvertisingTime().GetSeconds()));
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
    Require(plan.settings.background * (plan.lastReport - plan.firstReport).GetSeconds() <=
                MAX_BACKGROUND_REPORTS,
            "--background: the limit is a million reports in a run");
}

} // namespace ns3::orchard
