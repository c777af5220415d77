// SPDX-License-Identifier: GPL-2.0-only

/** @file When the floods, the slots and the windows of ReportHelper are. */

#include "../model/application/orchard-table-codec.h"

#include "ns3/orchard-report-helper.h"

namespace ns3::orchard
{

namespace
{

/** More floods would shorten the reports' ways by fewer frames than they take. */
constexpr size_t COLLECTION_FLOODS = 4;
/** Two reports and the ARP requests on their way are through in the time of so many hops. */
constexpr int64_t COLLECTION_HOPS = 25;
/** A report at a random time needs so many times the room of one in a slot. */
constexpr double BACKGROUND_ROOM = 2;

} // namespace

int64_t
Collection::CountParts(const NetworkScale& scale)
{
    // Shadowing brings about half as many neighbors again as the median range does.
    return 1 + static_cast<int64_t>(1.5 * scale.neighbors / TablePart::LINES);
}

Collection
Collection::Of(const Transport::Traits& routing, const Deployment& deployment, bool tables)
{
    const int64_t parts = tables ? CountParts(routing.scale) : 1;
    const size_t sensors = deployment.Sensors().size();
    Collection collection{std::min(deployment.Sinks().size(), COLLECTION_FLOODS),
                          routing.GetRound(),
                          routing.scale.mac.hop * COLLECTION_HOPS / 2 * parts,
                          {}};
    // The last sensor may have to search for a route, and to try that twice.
    collection.length = collection.floodGap * static_cast<int64_t>(collection.floods + 2) +
                        collection.slot * static_cast<int64_t>(sensors);
    return collection;
}

std::string
Periods::GetTraffic() const
{
    if (traffic != "auto")
    {
        return traffic;
    }
    return sleep ? "slotted" : "random";
}

Timetable
Timetable::Of(const Periods& periods,
              const Transport::Traits& routing,
              const Deployment& deployment)
{
    const NetworkScale& scale = routing.scale;
    const size_t sensors = deployment.Sensors().size();
    const size_t sinks = deployment.Sinks().size();
    // One hop of a report with its backoff and ACK takes 5 ms, and a retry as much again.
    const Time hop = MilliSeconds(10);
    // For a repeated report, and the last one's way.
    const Time tail = MilliSeconds(500);

    Timetable table;
    const auto advertisements = static_cast<int64_t>(3 * deployment.Landmarks().size());
    table.firstFlood = Seconds(1) + scale.GetAdvertisementSlot() * advertisements;
    table.floodGap = routing.GetRound();
    const Time formed = table.firstFlood + table.floodGap * static_cast<int64_t>(periods.floods);
    table.schedule = {Seconds(std::ceil(formed.GetSeconds())), periods.period, periods.period};

    // Sensors that are two ranges apart can share a slot, but not those that one sink serves.
    const size_t apart = std::max(
        {static_cast<size_t>(std::lround(4 * scale.neighbors)), sensors / sinks, size_t{100}});
    table.slots = periods.sleep ? std::min(apart, sensors) : sensors;
    const auto slots = static_cast<int64_t>(table.slots);
    table.spread = periods.period;
    if (periods.sleep)
    {
        const double hops = 1 + scale.hops / (3 * std::sqrt(sinks));
        const Time longest = periods.period - 2 * table.schedule.GetGuard();
        // Background reports come at random times, and go to any sink.
        const double further = periods.background * periods.period.GetSeconds() * BACKGROUND_ROOM *
                               (1 + scale.hops / 3);
        const double room = periods.GetTraffic() == "slotted" ? 1 : BACKGROUND_ROOM;
        const Time needed =
            MilliSeconds(std::lround((room * hops * slots + further) * hop.GetMilliSeconds())) +
            tail;
        const Time window = periods.window.value_or(std::min(longest, needed));
        table.schedule.window = window;
        table.schedule.overtime = !periods.window;
        table.spread = window - std::min(tail, window / 2);
    }
    table.slot = MicroSeconds(table.spread.GetMicroSeconds() / slots);
    return table;
}

Time
Timetable::GetMeanWait() const
{
    // Such a report waits half a period on average, unless it is due while reports may start.
    return (schedule.period - spread) / 2;
}

} // namespace ns3::orchard
