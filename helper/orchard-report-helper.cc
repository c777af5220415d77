// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-report-helper.h"

#include "../model/application/orchard-reporter.h"
#include "orchard-radio-group.h"
#include "orchard-traffic-source.h"

#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

namespace
{

/** The random streams of periodic reports, the alarm and the commands. */
constexpr int64_t PERIODIC_STREAM = 6;
constexpr int64_t ALARM_STREAM = 7;
constexpr int64_t COMMAND_STREAM = 8;

/**
 * Keeps the routes of a periodic network. The first sink that hears a sensor search floods
 * anew, which gives a route to all that have lost theirs, whichever sink they were seeking.
 */
struct RouteKeeper : SimpleRefCount<RouteKeeper>
{
    Time pause;
    Time next; //!< The sinks share this over their backhaul
    uint32_t round = 0;
};

void
KeepRoutes(Ptr<RouteKeeper> keeper, Transport* sink, NodeId /* originator */, NodeId target)
{
    if (target != NO_ADDRESS && Simulator::Now() >= keeper->next)
    {
        keeper->next = Simulator::Now() + keeper->pause;
        Simulator::ScheduleNow(&Transport::FormRoutes, sink, keeper->round++);
    }
}

void
ScheduleFlood(Time wait, const Ptr<Node>& sink, uint32_t round)
{
    Simulator::ScheduleWithContext(sink->GetId(),
                                   wait,
                                   &Transport::FormRoutes,
                                   sink->GetObject<Transport>(),
                                   round);
}

Reporter*
AddReporter(const Ptr<ReportApplication>& reports, const std::vector<NodeId>& sinks)
{
    const auto reporter = CreateObject<Reporter>();
    reports->GetNode()->AddApplication(reporter);
    reporter->Configure(reports, sinks);
    return PeekPointer(reporter);
}

/** What happens when a sensor has a report of some kind. */
TrafficSource::Action
MakeReports(ReportKind kind, const std::vector<Reporter*>& sensors)
{
    for (Reporter* sensor : sensors)
    {
        sensor->RankSinks();
    }
    return [=](size_t sensor) { sensors[sensor]->Report(std::nullopt, kind); };
}

/** Likewise for a command. */
TrafficSource::Action
MakeCommands(const std::vector<Reporter*>& sinks, const std::vector<Reporter*>& sensors)
{
    const auto commander = Create<Commander>(sinks);
    for (Reporter* sink : sinks)
    {
        FindApplication<ReportApplication>(sink->GetNode())
            ->TraceConnectWithoutContext(
                "Received",
                MakeBoundCallback(&Commander::NoteReport, commander, sink));
        sink->GetNode()->GetObject<Transport>()->TraceConnectWithoutContext(
            "WayBack",
            MakeBoundCallback(&Commander::NoteSensor, commander, sink));
    }
    for (const auto& radio : RadioGroup::Of(Radio::Of(sinks.front()->GetNode()))->GetRadios())
    {
        if (const auto transport = radio->GetObject<NetDevice>()->GetNode()->GetObject<Transport>())
        {
            transport->KeepWaysBack();
        }
    }
    return
        [=](size_t sensor) { commander->Command(Radio::Of(sensors[sensor]->GetNode())->GetId()); };
}

/** Those of a node's routing, once its routes are made to outlive a period. */
Transport::Traits
AdaptTo(Time period, const Ptr<Node>& node)
{
    RadioGroup::Of(Radio::Of(node))->Update(period);
    return node->GetObject<Transport>()->GetTraits();
}

/** Has those sinks flood that still work and stand furthest from one another. */
void
FloodForCollection(std::vector<Reporter*> sinks,
                   std::vector<Point> positions,
                   Collection collection)
{
    AdaptTo(collection.length, sinks.front()->GetNode());
    std::vector<double> gaps(sinks.size()); // To the nearest one that has been chosen
    std::transform(sinks.begin(), sinks.end(), gaps.begin(), [](const Reporter* sink) {
        return Radio::Of(sink->GetNode())->IsOn() ? HUGE_VAL : 0;
    });
    // A round's number must be new, and those of SchedulePeriodic() count from zero.
    const auto round = static_cast<uint32_t>((1 << 30) + Simulator::Now().GetSeconds());
    for (int64_t i = 0; i < static_cast<int64_t>(collection.floods); ++i)
    {
        const size_t next = std::max_element(gaps.begin(), gaps.end()) - gaps.begin();
        if (gaps[next] > 0)
        {
            ScheduleFlood(collection.floodGap * i, sinks[next]->GetNode(), round);
        }
        for (size_t other = 0; other < gaps.size(); ++other)
        {
            gaps[other] = std::min(gaps[other], Distance(positions[other], positions[next]));
        }
    }
}

} // namespace

ReportHelper::ReportHelper(const NodeContainer& nodes, const Deployment& deployment)
{
    std::vector<Ptr<ReportApplication>> senders;
    std::vector<Ptr<ReportApplication>> receivers;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        NS_ABORT_MSG_UNLESS(node->GetObject<Transport>(),
                            "Reports need a routing: install StackHelper on node " << node->GetId()
                                                                                   << " first");
        const size_t index = SiteOf(*node).value_or(i);
        NS_ABORT_MSG_IF(index >= deployment.sites.size(),
                        "The deployment has no site for node "
                            << node->GetId() << ": add a ReportApplication to it yourself");
        const Site& site = m_deployment.sites.emplace_back(deployment.sites[index]);
        auto application = FindApplication<ReportApplication>(node);
        if (!application)
        {
            application = CreateObject<ReportApplication>();
            node->AddApplication(application);
        }
        if (!site.landmark)
        {
            senders.push_back(application);
            continue;
        }
        m_landmarks.Add(node);
        if (site.takesReports)
        {
            m_sinkIds.push_back(Radio::Of(node)->GetId());
            receivers.push_back(application);
            m_gateway = m_gateway ? m_gateway : application->GetGateway();
        }
    }
    NS_ABORT_MSG_IF(senders.empty() || receivers.empty(),
                    "Reports need a sensor and a landmark that takes them");
    m_gateway = m_gateway ? m_gateway : CreateObject<Gateway>();
    for (const auto& receiver : receivers)
    {
        receiver->SetGateway(receiver->GetGateway() ? receiver->GetGateway() : m_gateway);
        m_sinks.push_back(AddReporter(receiver, {}));
        receiver->GetNode()->GetObject<Transport>()->BecomeSink();
    }
    for (const auto& sender : senders)
    {
        m_sensors.push_back(AddReporter(sender, m_sinkIds));
    }
    StatisticsHelper::FindNewLayers();
}

void
ReportHelper::ScheduleOne(Time at, ReportKind kind, UniformRandomVariable& random) const
{
    NS_ABORT_MSG_IF(at < Simulator::Now(), "A report cannot be scheduled for a time that is past");
    const auto sensor = m_sensors[random.GetInteger(0, m_sensors.size() - 1)];
    const NodeId sink = m_sinkIds[random.GetInteger(0, m_sinks.size() - 1)];
    Simulator::ScheduleWithContext(sensor->GetNode()->GetId(),
                                   at - Simulator::Now(),
                                   &Reporter::Report,
                                   sensor,
                                   std::optional(sink),
                                   kind);
}

void
ReportHelper::Schedule(size_t count, Time first, Time interval, int64_t stream) const
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    for (int64_t i = 0; i < static_cast<int64_t>(count); ++i)
    {
        ScheduleOne(first + interval * i, ReportKind::SCHEDULED, *random);
    }
}

void
ReportHelper::ScheduleBackground(double rate, Time from, Time until, int64_t stream) const
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    const auto gap = [&] { return -std::log(1 - random->GetValue()) / rate; };
    double at = from.GetSeconds() + gap();
    while (at < until.GetSeconds())
    {
        ScheduleOne(Seconds(at), ReportKind::BACKGROUND, *random);
        at += gap();
    }
}

void
ReportHelper::ScheduleAlarm(Time at) const
{
    ScheduleTraffic(ReportKind::ALARM, "alarm", Time(), at, Time::Max(), ALARM_STREAM);
}

void
ReportHelper::ScheduleCommands(double rate, Time from, Time until) const
{
    NS_ABORT_MSG_UNLESS(rate > 0, "Commands need a rate above 0");
    const Time period = Seconds(m_sensors.size() / rate);
    ScheduleTraffic(ReportKind::COMMAND, "poisson", period, from, until, COMMAND_STREAM);
}

void
ReportHelper::ScheduleTraffic(ReportKind kind,
                              const std::string& traffic,
                              Time period,
                              Time from,
                              Time until,
                              int64_t stream) const
{
    const auto action = kind == ReportKind::COMMAND ? MakeCommands(m_sinks, m_sensors)
                                                    : MakeReports(kind, m_sensors);
    const auto source = Create<TrafficSource>(traffic, from, until, stream, action);
    const Time slot = period / static_cast<int64_t>(m_sensors.size());
    for (size_t i = 0; i < m_sensors.size(); ++i)
    {
        source->Schedule({i, period, slot * static_cast<int64_t>(i)},
                         m_sensors[i]->GetNode()->GetId());
    }
}

Timetable
ReportHelper::SchedulePeriodic(const Periods& periods) const
{
    NS_ABORT_MSG_UNLESS(periods.period.IsStrictlyPositive() && (periods.sleep || !periods.window),
                        "Periodic reports need a period, and a window only with sleep");
    const Transport::Traits traits = AdaptTo(periods.period, m_landmarks.Get(0));
    NS_ABORT_MSG_IF(periods.sleep && !traits.canSleep,
                    "Neither hellos nor ZigBee can work with sleep: the routing would give up "
                    "every neighbor between two windows");
    const Time now = Simulator::Now();
    Timetable table = Timetable::Of(periods, traits, m_deployment);

    for (uint32_t i = 0; i < periods.floods; ++i)
    {
        ScheduleFlood(table.firstFlood + table.floodGap * int64_t{i},
                      m_sinks[i % m_sinks.size()]->GetNode(),
                      i);
    }
    SleepSchedule schedule = table.schedule;
    schedule.start += now;
    const auto keeper = Create<RouteKeeper>();
    keeper->pause = table.floodGap;
    keeper->next = schedule.start;
    keeper->round = periods.floods;
    for (const Reporter* sink : m_sinks)
    {
        const auto transport = sink->GetNode()->GetObject<Transport>();
        transport->WatchSinks(m_sinkIds);
        transport->TraceConnectWithoutContext(
            "SinkFlood",
            MakeBoundCallback(&KeepRoutes, keeper, PeekPointer(transport)));
    }

    const Time firstSlot = schedule.start + MicroSeconds(1); // Once the window has opened
    const auto source = Create<TrafficSource>(periods.GetTraffic(),
                                              firstSlot,
                                              periods.until,
                                              PERIODIC_STREAM,
                                              MakeReports(ReportKind::SCHEDULED, m_sensors));
    for (size_t i = 0; i < m_sensors.size(); ++i)
    {
        const Time slot = table.slot * static_cast<int64_t>(i % table.slots);
        m_sensors[i]->SetPeriod(periods.period);
        source->Schedule({i, periods.period, slot}, m_sensors[i]->GetNode()->GetId());
        if (periods.sleep)
        {
            m_sensors[i]->SetSchedule(schedule, table.spread, slot);
            Radio::Of(m_sensors[i]->GetNode())->GetMac().Follow(schedule);
        }
    }
    schedule.sleeps = false;
    for (uint32_t i = 0; periods.sleep && i < m_landmarks.GetN(); ++i)
    {
        Radio::Of(m_landmarks.Get(i))->GetMac().Follow(schedule);
    }
    for (size_t i = 0; periods.sleep && i < m_sinks.size(); ++i)
    {
        m_sinks[i]->SetSchedule(schedule, table.spread);
    }
    return table;
}

Collection
ReportHelper::ScheduleCollection(Time at) const
{
    const Time now = Simulator::Now();
    NS_ABORT_MSG_IF(at < now, "A collection cannot be scheduled for a time that is past");
    const Transport::Traits traits = AdaptTo(Time(), m_landmarks.Get(0));
    Collection collection = Collection::Of(traits, m_deployment, m_tables);
    std::vector<Point> positions;
    for (const size_t site : m_deployment.Sinks())
    {
        positions.push_back(m_deployment.sites[site].position.value_or(Point{}));
    }
    Simulator::Schedule(at - now, &FloodForCollection, m_sinks, positions, collection);
    ScheduleRound(at + collection.floodGap * static_cast<int64_t>(collection.floods),
                  collection.slot);
    return collection;
}

void
ReportHelper::ScheduleRound(Time at, Time slot) const
{
    NS_ABORT_MSG_IF(at < Simulator::Now(), "A report cannot be scheduled for a time that is past");
    Time wait = at - Simulator::Now();
    const NetworkScale scale = m_landmarks.Get(0)->GetObject<Transport>()->GetTraits().scale;
    const Time gap = slot / Collection::CountParts(scale);
    for (Reporter* sensor : m_sensors)
    {
        sensor->RankSinks();
        Simulator::ScheduleWithContext(sensor->GetNode()->GetId(),
                                       wait,
                                       &Reporter::ReportInFull,
                                       sensor,
                                       gap);
        wait += slot;
    }
}

void
ReportHelper::ShareTables()
{
    m_tables = true;
    for (Reporter* sensor : m_sensors)
    {
        sensor->ShareTable();
    }
}

std::map<NodeId, NeighborTable>
ReportHelper::GetTables() const
{
    std::map<NodeId, NeighborTable> tables = m_gateway->GetTables();
    for (const Reporter* sink : m_sinks)
    {
        const Ptr<Radio> radio = Radio::Of(sink->GetNode());
        const auto application = FindApplication<LocalizationApplication>(sink->GetNode());
        const auto table = application ? application->GetEstimator().GetNeighbors() : std::nullopt;
        if (table && radio->IsOn())
        {
            tables[radio->GetId()] = *table;
        }
    }
    return tables;
}

Ptr<Gateway>
ReportHelper::GetGateway() const
{
    return m_gateway;
}

} // namespace ns3::orchard
