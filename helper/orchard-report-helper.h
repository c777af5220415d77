// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-radio-net-device.h"
#include "ns3/orchard-radio.h"
#include "ns3/orchard-report-application.h"

#include "ns3/node-container.h"
#include "ns3/random-variable-stream.h"

#include <vector>

namespace ns3::orchard
{

class Reporter;

/** How a network reports period after period. */
struct Periods
{
    Time period;
    size_t floods = 12;       //!< Or rounds of announcements, which form the routes and the map
    Time until = Time::Max(); //!< No report starts later
    bool sleep = false;
    std::optional<Time> window{}; //!< Awake in each period; by default what the reports need
    double background = 0;        //!< Further reports a second, for which that window leaves room
    /** The name of a Traffic. `auto` is slotted with sleep, and else random. */
    std::string traffic = "auto";

    std::string GetTraffic() const;
};

/** When things happen in such a network. Times count from the start of the formation. */
struct Timetable
{
    Time firstFlood;
    Time floodGap;
    size_t slots = 1; //!< Sensor i reports in slot i modulo this
    Time slot;
    Time spread;            //!< The first part of each period, in which reports start
    SleepSchedule schedule; //!< Its start is that of the first period, with or without sleep

    static Timetable Of(const Periods& periods,
                        const Transport::Traits& routing,
                        const Deployment& deployment);

    /** The mean time for which a report that is due at a random moment waits for the window. */
    Time GetMeanWait() const;
};

/** When things happen while one report is collected from each sensor, counted from the start. */
struct Collection
{
    size_t floods = 0; //!< With which some of the sinks form the routes
    Time floodGap;
    Time slot; //!< Each sensor has one, after the floods
    Time length;

    /** @param tables whether the reports carry tables of links */
    static Collection Of(const Transport::Traits& routing,
                         const Deployment& deployment,
                         bool tables = false);

    /** The reports that a typical sensor's table of links takes. */
    static int64_t CountParts(const NetworkScale& scale);
};

/**
 * Installs a ReportApplication on a deployment's nodes, joins the sinks in one Gateway, and
 * schedules the sensors' reports and the sinks' commands.
 */
class ReportHelper
{
  public:
    ReportHelper(const NodeContainer& nodes, const Deployment& deployment);

    /** Reports at even intervals, each from a random sensor to a random sink. */
    void Schedule(size_t count, Time first, Time interval, int64_t stream = 1) const;

    /** Background reports likewise, at Poisson times with a rate per second over all sensors. */
    void ScheduleBackground(double rate, Time from, Time until, int64_t stream = 2) const;

    /** Has every sensor report at one moment, to a sink of its own choice. */
    void ScheduleAlarm(Time at) const;

    /** Commands to random sensors, at Poisson times with a rate per second over all of them. */
    void ScheduleCommands(double rate, Time from, Time until) const;

    /**
     * Has each sensor report at the times that a Traffic gives. A command goes the other way, from
     * the sink that last heard from the sensor.
     *
     * @param kind what the statistics count them as
     * @param traffic the name of its TypeId, or a short one such as poisson
     */
    void ScheduleTraffic(ReportKind kind,
                         const std::string& traffic,
                         Time period,
                         Time from,
                         Time until,
                         int64_t stream = 9) const;

    /**
     * Forms the network, and then has every sensor report once a period to a sink of its own
     * choice. Routes are made to outlive the period. Landmarks never sleep.
     */
    Timetable SchedulePeriodic(const Periods& periods) const;

    /**
     * From a time on, forms routes and has every sensor report once, in turn. The routes then last
     * for an hour or more.
     */
    Collection ScheduleCollection(Time at) const;

    /** From a time on, has every sensor report once over the routes that exist, a slot apart. */
    void ScheduleRound(Time at, Time slot) const;

    /**
     * Has the reports of periods, collections and rounds carry each sensor's table of links, a
     * frame's worth at a time. Call it before those are scheduled.
     */
    void ShareTables();

    /** The tables that have reached the gateway, and those of the sinks that are still on. */
    std::map<NodeId, NeighborTable> GetTables() const;

    Ptr<Gateway> GetGateway() const;

  private:
    void ScheduleOne(Time at, ReportKind kind, UniformRandomVariable& random) const;

    Deployment m_deployment;          //!< With the sites of the nodes that it was given
    std::vector<Reporter*> m_sensors; //!< Their nodes own them
    std::vector<Reporter*> m_sinks;
    std::vector<NodeId> m_sinkIds;
    NodeContainer m_landmarks; //!< The sinks and the others
    Ptr<Gateway> m_gateway;
    bool m_tables = false;
};

} // namespace ns3::orchard
