// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-reporter.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardPeriodicReporter");

namespace
{

/** By then the MAC has given up on a next hop, or that has said that it has no route. */
constexpr int64_t CHECK_MS = 100;
/** The checks grow further apart up to this, as ARP takes two seconds to give up. */
constexpr int64_t LAST_CHECK_MS = 1600;
/** Or up to so many hops of a slow MAC. The pause must stay under the life of a route. */
constexpr int64_t LAST_CHECK_HOPS = 30;
constexpr unsigned MAX_COPIES = 5;
constexpr unsigned MAX_SEARCHES = 3;
/** So many searches cost no pause. Each further one doubles it, from one period. */
constexpr double FREE_SEARCHES = 1;
constexpr double MOST_RECENT_SEARCHES = 10;
/** So many periods with a route make up for one search. */
constexpr double PERIODS_PER_SEARCH = 8;

} // namespace

void
Reporter::Configure(Ptr<ReportApplication> reports, const std::vector<NodeId>& sinks)
{
    m_reports = reports;
    m_transport = reports->GetNode()->GetObject<Transport>();
    m_radio = Radio::Of(reports->GetNode());
    m_sinks = sinks;
}

void
Reporter::RankSinks()
{
    if (!std::exchange(m_ranking, true))
    {
        m_transport->WatchSinks(m_sinks);
        m_transport->TraceConnectWithoutContext("SinkFlood",
                                                MakeCallback(&Reporter::NoteFlood, this));
    }
}

void
Reporter::SetPeriod(Time period)
{
    m_period = period;
}

void
Reporter::SetSchedule(const SleepSchedule& schedule, Time spread, Time slot)
{
    m_schedule = schedule;
    m_spread = spread;
    m_slot = slot;
}

void
Reporter::DoDispose()
{
    m_reports = nullptr;
    m_transport = nullptr;
    m_radio = nullptr;
    Application::DoDispose();
}

void
Reporter::NoteFlood(NodeId originator, NodeId target)
{
    if (target != NO_ADDRESS)
    {
        // A sink floods as soon as it hears a search, which is long before that ends.
        m_floodDue =
            std::max(m_floodDue, Simulator::Now() + m_transport->GetTraits().searchTime / 3);
    }
    if (originator != NO_ADDRESS && Simulator::Now() < m_floodDue)
    {
        m_answerer = originator;
    }
}

std::optional<NodeId>
Reporter::FindRouted(const Errand& errand)
{
    if (errand.wish && m_transport->HasRoute(*errand.wish))
    {
        return errand.wish;
    }
    if (errand.wish && m_period.IsZero())
    {
        return std::nullopt; // Its search is what such a report is for
    }
    m_transport->SortSinks(m_sinks);
    // Asking for every route keeps them all alive: to fall back on, and for those who relay by us.
    std::optional<NodeId> routed;
    for (const NodeId sink : m_sinks)
    {
        if (m_transport->HasRoute(sink) && !routed)
        {
            routed = sink;
        }
    }
    return routed;
}

NodeId
Reporter::ChooseTarget(const Errand& errand)
{
    if (errand.kind == ReportKind::COMMAND)
    {
        return errand.wish.value();
    }
    const NodeId best =
        *std::min_element(m_sinks.begin(), m_sinks.end(), [this](NodeId a, NodeId b) {
            return m_vainSearches[a] < m_vainSearches[b];
        });
    const auto favorite = m_answerer && !m_period.IsZero() ? m_answerer : errand.wish;
    return favorite && m_vainSearches[*favorite] == m_vainSearches[best] ? *favorite : best;
}

Time
Reporter::GetWait() const
{
    const Time now = Simulator::Now();
    if (!m_schedule || now < m_schedule->start)
    {
        return {};
    }
    const Time period = m_schedule->period;
    const Time phase = TimeStep((now - m_schedule->start).GetTimeStep() % period.GetTimeStep());
    if (phase <= m_spread)
    {
        return {};
    }
    // What came due during the sleep is spread over the window. Each node begins at its own slot,
    // so that reports which were due at the same moment do not collide.
    const double share = (phase - m_spread).GetSeconds() / (period - m_spread).GetSeconds();
    const Time offset = m_slot + Seconds(share * m_spread.GetSeconds());
    return period - phase + (offset > m_spread ? offset - m_spread : offset);
}

void
Reporter::Report(std::optional<NodeId> wish, ReportKind kind)
{
    // Without second chances the run is a study of loss, which repeated reports would hide.
    const bool once = wish && !m_transport->GetTraits().secondChances;
    if (once && m_period.IsZero() && !m_schedule)
    {
        m_reports->Report(*wish, kind);
        return;
    }
    const auto errand = Create<Errand>();
    errand->kind = kind;
    errand->wish = wish;
    errand->mostCopies = once ? 1 : MAX_COPIES;
    const NodeId sink = wish ? *wish : FindRouted(*errand).value_or(ChooseTarget(*errand));
    const bool withTable = m_sharing && !wish && kind == ReportKind::SCHEDULED;
    const auto draft = m_reports->Prepare(sink, kind, withTable);
    if (!draft)
    {
        return;
    }
    errand->draft = *draft;
    if (const Time wait = GetWait(); wait.IsZero())
    {
        Try(errand);
    }
    else
    {
        Simulator::Schedule(wait, &Reporter::Try, this, errand);
    }
}

void
Reporter::ShareTable()
{
    m_sharing = true;
}

void
Reporter::ReportInFull(Time gap)
{
    Report(std::nullopt, ReportKind::SCHEDULED);
    if (m_reports->IsWithinTable())
    {
        Simulator::Schedule(gap, &Reporter::ReportInFull, this, gap);
    }
}

void
Reporter::Try(Ptr<Errand> errand)
{
    if (!m_radio->IsOn() || errand->copies >= errand->mostCopies)
    {
        GiveUp(*errand);
    }
    else if (!m_radio->IsActive() && m_schedule)
    {
        Simulator::Schedule(std::max(GetWait(), MicroSeconds(1)), &Reporter::Try, this, errand);
    }
    else if (const auto sink = FindRouted(*errand))
    {
        Send(errand, *sink);
        m_vainSearches[*sink] = 0;
        Watch(errand, MilliSeconds(CHECK_MS));
        if (errand->copies == 1 && !errand->wish)
        {
            m_recentSearches = std::max(0.0, m_recentSearches - 1 / PERIODS_PER_SEARCH);
        }
    }
    else
    {
        Search(errand);
    }
}

void
Reporter::Send(const Ptr<Errand>& errand, NodeId sink)
{
    NS_LOG_INFO(m_radio->GetId() << " reports to " << sink << ", copy " << errand->copies + 1);
    ++errand->copies;
    errand->sentTo = sink;
    m_reports->Send(errand->draft, sink);
}

void
Reporter::Search(const Ptr<Errand>& errand)
{
    const Time now = Simulator::Now();
    const Time searchTime = m_transport->GetTraits().searchTime;
    if (searchTime.IsZero())
    {
        // Nothing tells how such a search ends, so the next periodic one tries the next sink.
        const NodeId target = errand->wish.value_or(ChooseTarget(*errand));
        ++m_vainSearches[target];
        Send(errand, target);
        return;
    }
    const bool periodic = !m_period.IsZero();
    if (++errand->searches > MAX_SEARCHES || (now < m_nextSearch && now >= m_floodDue))
    {
        GiveUp(*errand);
        return;
    }
    if (periodic && now < m_floodDue)
    {
        AwaitRoute(errand, std::nullopt, m_floodDue);
        return;
    }
    if (periodic)
    {
        // A sensor that is cut off must not keep all others awake for ever.
        m_recentSearches = std::min(m_recentSearches + 1, MOST_RECENT_SEARCHES);
        // The pause ends half a period early, so that the report that is then due may search.
        const double periods = std::floor(std::exp2(m_recentSearches - FREE_SEARCHES)) - 1 - 0.5;
        m_nextSearch = now + Seconds(periods * m_period.GetSeconds());
        m_floodDue = now + searchTime;
    }
    const NodeId target = ChooseTarget(*errand);
    Send(errand, target);
    AwaitRoute(errand, target, now + searchTime);
}

void
Reporter::AwaitRoute(Ptr<Errand> errand, std::optional<NodeId> sought, Time until)
{
    if (sought && m_transport->HasRoute(*sought))
    {
        m_vainSearches[*sought] = 0;
        Watch(errand, MilliSeconds(CHECK_MS));
    }
    else if (FindRouted(*errand))
    {
        // A flood gives many sensors their routes at once, and is still on the air.
        const double ms = m_radio->GetRandom().GetValue(0, 10 * CHECK_MS);
        Simulator::Schedule(MilliSeconds(ms), &Reporter::Try, this, errand);
    }
    else if (Simulator::Now() < until)
    {
        Simulator::Schedule(MilliSeconds(CHECK_MS),
                            &Reporter::AwaitRoute,
                            this,
                            errand,
                            sought,
                            until);
    }
    else
    {
        if (sought)
        {
            ++m_vainSearches[*sought];
        }
        Simulator::Schedule(GetWait(), &Reporter::Try, this, errand);
    }
}

void
Reporter::Watch(const Ptr<Errand>& errand, Time wait)
{
    Simulator::Schedule(wait, &Reporter::Check, this, errand, wait);
}

void
Reporter::Check(Ptr<Errand> errand, Time waited)
{
    if (!m_transport->HasRoute(errand->sentTo.value()))
    {
        Try(errand);
    }
    else if (waited < std::max(MilliSeconds(LAST_CHECK_MS),
                               m_radio->GetMac().GetTiming().hop * LAST_CHECK_HOPS))
    {
        Watch(errand, 2 * waited);
    }
}

void
Reporter::GiveUp(const Errand& errand) const
{
    if (errand.copies == 0)
    {
        m_reports->Abandon(errand.draft);
    }
}

} // namespace ns3::orchard
