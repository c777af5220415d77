// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-report-helper.h"

#include "../model/application/orchard-reporter.h"
#include "orchard-radio-group.h"

#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

namespace
{

/** More floods would shorten the reports' ways by fewer frames than they take. */
constexpr size_t COLLECTION_FLOODS = 4;
/** A report and the ARP requests on its way are through in this time, over a few hops. */
constexpr int64_t COLLECTION_SLOT_MS = 50;
/** A report at a random time needs so many times the room of one in a slot. */
constexpr double BACKGROUND_ROOM = 2;

/**
 * Keeps the routes of a periodic network. The first landmark that hears a sensor search floods
 * anew, which gives a route to all that have lost theirs, whichever landmark they were seeking.
 */
struct RouteKeeper : SimpleRefCount<RouteKeeper>
{
    Time pause;
    Time next; //!< The landmarks share this over their backhaul
    uint32_t round = 0;
};

void
KeepRoutes(Ptr<RouteKeeper> keeper, Transport* landmark, NodeId /* originator */, NodeId target)
{
    if (target != NO_ADDRESS && Simulator::Now() >= keeper->next)
    {
        keeper->next = Simulator::Now() + keeper->pause;
        Simulator::ScheduleNow(&Transport::FormRoutes, landmark, keeper->round++);
    }
}

void
ScheduleFlood(Time wait, const Ptr<Node>& landmark, uint32_t round)
{
    Simulator::ScheduleWithContext(landmark->GetId(),
                                   wait,
                                   &Transport::FormRoutes,
                                   landmark->GetObject<Transport>(),
                                   round);
}

/** Those of a node's routing, once its routes are made to outlive a period. */
Transport::Traits
AdaptTo(Time period, const Ptr<Node>& node)
{
    RadioGroup::Of(Radio::Of(node))->Update(period);
    return node->GetObject<Transport>()->GetTraits();
}

/** Has those landmarks flood that still work and stand furthest from one another. */
void
FloodForCollection(std::vector<Ptr<Node>> landmarks,
                   std::vector<Point> positions,
                   Collection collection)
{
    AdaptTo(collection.length, landmarks.front());
    std::vector<double> gaps(landmarks.size()); // To the nearest one that has been chosen
    std::transform(landmarks.begin(), landmarks.end(), gaps.begin(), [](const auto& landmark) {
        return Radio::Of(landmark)->IsOn() ? HUGE_VAL : 0;
    });
    // A round's number must be new, and those of SchedulePeriodic() count from zero.
    const auto round = static_cast<uint32_t>((1 << 30) + Simulator::Now().GetSeconds());
    for (int64_t i = 0; i < static_cast<int64_t>(collection.floods); ++i)
    {
        const size_t next = std::max_element(gaps.begin(), gaps.end()) - gaps.begin();
        if (gaps[next] > 0)
        {
            ScheduleFlood(collection.floodGap * i, landmarks[next], round);
        }
        for (size_t other = 0; other < gaps.size(); ++other)
        {
            gaps[other] = std::min(gaps[other], Distance(positions[other], positions[next]));
        }
    }
}

} // namespace

Collection
Collection::Of(const NetworkScale& scale, Time jitter, size_t sensors, size_t landmarks)
{
    Collection collection{std::min(landmarks, COLLECTION_FLOODS),
                          MilliSeconds(scale.GetRoundTrip(jitter).GetMilliSeconds()),
                          MilliSeconds(COLLECTION_SLOT_MS),
                          {}};
    // The last sensor may have to search for a route, and to try that twice.
    collection.length = collection.floodGap * static_cast<int64_t>(collection.floods + 2) +
                        collection.slot * static_cast<int64_t>(sensors);
    return collection;
}

Timetable
Timetable::Of(const Periods& periods,
              const NetworkScale& scale,
              Time jitter,
              size_t sensors,
              size_t landmarks)
{
    // One hop of a report with its backoff and ACK takes 5 ms, and a retry as much again.
    const Time hop = MilliSeconds(10);
    // For a repeated report, and the last one's way.
    const Time tail = MilliSeconds(500);

    Timetable table;
    table.firstFlood = MilliSeconds(1000 + 60 * landmarks); // After the advertisements
    table.floodGap = MilliSeconds(scale.GetRoundTrip(jitter).GetMilliSeconds());
    const Time formed = table.firstFlood + table.floodGap * static_cast<int64_t>(periods.floods);
    table.schedule = {Seconds(std::ceil(formed.GetSeconds())), periods.period, periods.period};

    // Sensors that are two ranges apart can share a slot.
    table.slots = periods.sleep ? std::clamp<size_t>(std::lround(4 * scale.neighbors),
                                                     std::min<size_t>(sensors, 100),
                                                     sensors)
                                : sensors;
    const auto slots = static_cast<int64_t>(table.slots);
    table.spread = periods.period;
    if (periods.sleep)
    {
        const double hops = 1 + scale.hops / (3 * std::sqrt(landmarks));
        const Time longest = periods.period - 2 * table.schedule.GetGuard();
        // Background reports come at random times, and go to any landmark.
        const double further = periods.background * periods.period.GetSeconds() * BACKGROUND_ROOM *
                               (1 + scale.hops / 3);
        const Time needed =
            MilliSeconds(std::lround((hops * slots + further) * hop.GetMilliSeconds())) + tail;
        const Time window = periods.window.value_or(std::min(longest, needed));
        table.schedule.window = window;
        table.schedule.overtime = !periods.window;
        table.spread = window - std::min(tail, window / 2);
    }
    table.slot = MicroSeconds(table.spread.GetMicroSeconds() / slots);
    return table;
}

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
        const size_t site = SiteOf(*node).value_or(i);
        NS_ABORT_MSG_IF(site >= deployment.sites.size(),
                        "The deployment has no site for node "
                            << node->GetId() << ": add a ReportApplication to it yourself");
        auto application = FindApplication<ReportApplication>(node);
        if (!application)
        {
            application = CreateObject<ReportApplication>();
            node->AddApplication(application);
        }
        if (!deployment.sites[site].landmark)
        {
            senders.push_back(application);
            continue;
        }
        m_landmarks.push_back(node);
        m_landmarkIds.push_back(Radio::Of(node)->GetId());
        m_landmarkPositions.push_back(deployment.sites[site].position.value_or(Point{}));
        receivers.push_back(application);
        m_gateway = m_gateway ? m_gateway : application->GetGateway();
    }
    m_gateway = m_gateway ? m_gateway : CreateObject<Gateway>();
    for (const auto& receiver : receivers)
    {
        receiver->SetGateway(receiver->GetGateway() ? receiver->GetGateway() : m_gateway);
    }
    for (const auto& sender : senders)
    {
        const auto reporter = CreateObject<Reporter>();
        sender->GetNode()->AddApplication(reporter);
        reporter->Configure(sender, m_landmarkIds);
        m_sensors.push_back(PeekPointer(reporter));
    }
    NS_ABORT_MSG_IF(m_sensors.empty() || m_landmarks.empty(),
                    "Reports need a sensor and a landmark");
    StatisticsHelper::FindNewLayers();
}

void
ReportHelper::ScheduleOne(Time at, bool background, UniformRandomVariable& random) const
{
    NS_ABORT_MSG_IF(at < Simulator::Now(), "A report cannot be scheduled for a time that is past");
    const auto sensor = m_sensors[random.GetInteger(0, m_sensors.size() - 1)];
    const NodeId landmark = m_landmarkIds[random.GetInteger(0, m_landmarks.size() - 1)];
    Simulator::ScheduleWithContext(sensor->GetNode()->GetId(),
                                   at - Simulator::Now(),
                                   &Reporter::Report,
                                   sensor,
                                   std::optional(landmark),
                                   background);
}

void
ReportHelper::Schedule(size_t count, Time first, Time interval, int64_t stream) const
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    for (int64_t i = 0; i < static_cast<int64_t>(count); ++i)
    {
        ScheduleOne(first + interval * i, false, *random);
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
        ScheduleOne(Seconds(at), true, *random);
        at += gap();
    }
}

Timetable
ReportHelper::SchedulePeriodic(const Periods& periods) const
{
    NS_ABORT_MSG_UNLESS(periods.period.IsStrictlyPositive() && (periods.sleep || !periods.window),
                        "Periodic reports need a period, and a window only with sleep");
    const Transport::Traits traits = AdaptTo(periods.period, m_landmarks.front());
    NS_ABORT_MSG_IF(periods.sleep && !traits.canSleep,
                    "Neither hellos nor ZigBee can work with sleep: the routing would give up "
                    "every neighbor between two windows");
    const Time now = Simulator::Now();
    Timetable table =
        Timetable::Of(periods, traits.scale, traits.jitter, m_sensors.size(), m_landmarks.size());

    for (uint32_t i = 0; i < periods.floods; ++i)
    {
        ScheduleFlood(table.firstFlood + table.floodGap * int64_t{i},
                      m_landmarks[i % m_landmarks.size()],
                      i);
    }
    SleepSchedule schedule = table.schedule;
    schedule.start += now;
    const auto keeper = Create<RouteKeeper>();
    keeper->pause = table.floodGap;
    keeper->next = schedule.start;
    keeper->round = periods.floods;
    for (const auto& landmark : m_landmarks)
    {
        const auto transport = landmark->GetObject<Transport>();
        transport->WatchSinks(m_landmarkIds);
        transport->TraceConnectWithoutContext(
            "SinkFlood",
            MakeBoundCallback(&KeepRoutes, keeper, PeekPointer(transport)));
    }

    const Time firstSlot = schedule.start + MicroSeconds(1); // Once the window has opened
    for (size_t i = 0; i < m_sensors.size(); ++i)
    {
        const Time slot = firstSlot + table.slot * static_cast<int64_t>(i % table.slots);
        m_sensors[i]->Repeat(slot, periods.period, periods.until);
        if (periods.sleep)
        {
            m_sensors[i]->SetSchedule(schedule, table.spread);
            Radio::Of(m_sensors[i]->GetNode())->GetMac().Follow(schedule);
        }
    }
    schedule.sleeps = false;
    for (size_t i = 0; periods.sleep && i < m_landmarks.size(); ++i)
    {
        Radio::Of(m_landmarks[i])->GetMac().Follow(schedule);
    }
    return table;
}

Collection
ReportHelper::ScheduleCollection(Time at) const
{
    const Time now = Simulator::Now();
    NS_ABORT_MSG_IF(at < now, "A collection cannot be scheduled for a time that is past");
    const Transport::Traits traits = AdaptTo(Time(), m_landmarks.front());
    Collection collection =
        Collection::Of(traits.scale, traits.jitter, m_sensors.size(), m_landmarks.size());
    Simulator::Schedule(at - now,
                        &FloodForCollection,
                        m_landmarks,
                        m_landmarkPositions,
                        collection);
    ScheduleRound(at + collection.floodGap * static_cast<int64_t>(collection.floods),
                  collection.slot);
    return collection;
}

void
ReportHelper::ScheduleRound(Time at, Time slot) const
{
    NS_ABORT_MSG_IF(at < Simulator::Now(), "A report cannot be scheduled for a time that is past");
    Time wait = at - Simulator::Now();
    for (Reporter* sensor : m_sensors)
    {
        sensor->RankLandmarks();
        Simulator::ScheduleWithContext(sensor->GetNode()->GetId(),
                                       wait,
                                       &Reporter::Report,
                                       sensor,
                                       std::optional<NodeId>(),
                                       false);
        wait += slot;
    }
}

Ptr<Gateway>
ReportHelper::GetGateway() const
{
    return m_gateway;
}

} // namespace ns3::orchard
