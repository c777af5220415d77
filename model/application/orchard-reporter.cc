// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-reporter.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardPeriodicReporter");
NS_OBJECT_ENSURE_REGISTERED(Reporter);

namespace
{

/** By then the MAC has given up on a next hop, or that has said that it has no route. */
constexpr int64_t CHECK_MS = 100;
/** The checks grow further apart up to this, as ARP takes two seconds to give up. */
constexpr int64_t LAST_CHECK_MS = 1600;
constexpr unsigned MAX_COPIES = 5;
constexpr unsigned MAX_SEARCHES = 3;
/** So many searches cost no pause. Each further one doubles it, from one period. */
constexpr double FREE_SEARCHES = 1;
constexpr double MOST_RECENT_SEARCHES = 10;
/** So many periods with a route make up for one search. */
constexpr double PERIODS_PER_SEARCH = 8;

} // namespace

TypeId
Reporter::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Reporter")
                            .SetParent<Application>()
                            .SetGroupName("Orchard")
                            .AddConstructor<Reporter>();
    return tid;
}

void
Reporter::Configure(Ptr<ReportApplication> reports, const std::vector<Ipv4Address>& landmarks)
{
    m_reports = reports;
    m_device = RadioNetDevice::Of(reports->GetNode());
    for (const Ipv4Address address : landmarks)
    {
        m_candidates.push_back({address});
    }
}

void
Reporter::RankLandmarks()
{
    if (!std::exchange(m_ranking, true))
    {
        m_device->TraceConnectWithoutContext("Overheard", MakeCallback(&Reporter::Overhear, this));
    }
}

void
Reporter::Repeat(Time first, Time period, Time until)
{
    RankLandmarks();
    m_period = period;
    Simulator::ScheduleWithContext(GetNode()->GetId(),
                                   first - Simulator::Now(),
                                   &Reporter::StartPeriod,
                                   this,
                                   until);
}

void
Reporter::SetSchedule(const SleepSchedule& schedule, Time spread)
{
    m_schedule = schedule;
    m_spread = spread;
}

void
Reporter::DoDispose()
{
    m_reports = nullptr;
    m_device = nullptr;

    Application::DoDispose();
}

void
Reporter::Overhear(const Frame& frame, int rssiDbm)
{
    if (frame.IsFlood())
    {
        NoteFlood(frame);
    }
    const double wayBackDbm = m_device->GetRadio().GetWayBackDbm(frame.source, rssiDbm);
    if (!m_device->Reaches(frame.source, wayBackDbm))
    {
        return;
    }
    const bool data = frame.kind == FrameKind::DATA;
    for (Candidate& candidate : m_candidates)
    {
        // A landmark's own frame beats its flood, and that beats a neighbor's report to it.
        int hopsToLive = 0;
        if (!data && frame.ipSource == candidate.address)
        {
            hopsToLive = 256;
        }
        else if (frame.IsFlood() && frame.originator == candidate.address)
        {
            hopsToLive = 1 + frame.timeToLive;
        }
        else if (data && frame.ipDestination == candidate.address)
        {
            hopsToLive = 1;
        }
        if (hopsToLive > 0)
        {
            candidate.merit = std::max(candidate.merit, {hopsToLive, wayBackDbm});
        }
    }
}

void
Reporter::NoteFlood(const Frame& flood)
{
    const RoutingAid* aid = m_device->GetRoutingAid();
    for (const Candidate& candidate : m_candidates)
    {
        if (aid && flood.target == candidate.address)
        {
            // A landmark floods as soon as it hears a search, which is long before that ends.
            m_floodDue = std::max(m_floodDue, Simulator::Now() + aid->GetSearchTime() / 3);
        }
        else if (flood.originator == candidate.address && Simulator::Now() < m_floodDue)
        {
            m_answerer = candidate.address;
        }
    }
}

void
Reporter::StartPeriod(Time until)
{
    if (Simulator::Now() < until)
    {
        Simulator::Schedule(m_period, &Reporter::StartPeriod, this, until);
        Report(std::nullopt, false);
    }
}

Reporter::Candidate&
Reporter::Find(Ipv4Address landmark)
{
    return *std::find_if(m_candidates.begin(), m_candidates.end(), [landmark](const Candidate& c) {
        return c.address == landmark;
    });
}

std::optional<Ipv4Address>
Reporter::FindRouted(const Errand& errand)
{
    if (errand.wish && m_device->HasRoute(*errand.wish))
    {
        return errand.wish;
    }
    if (errand.wish && m_period.IsZero())
    {
        return std::nullopt; // Its search is what such a report is for
    }
    std::stable_sort(m_candidates.begin(),
                     m_candidates.end(),
                     [](const Candidate& a, const Candidate& b) { return a.merit > b.merit; });
    // Asking for every route keeps them all alive: to fall back on, and for those who relay by us.
    std::optional<Ipv4Address> routed;
    for (const Candidate& candidate : m_candidates)
    {
        if (m_device->HasRoute(candidate.address) && !routed)
        {
            routed = candidate.address;
        }
    }
    return routed;
}

Ipv4Address
Reporter::ChooseTarget(const Errand& errand)
{
    const auto best = std::min_element(
        m_candidates.begin(),
        m_candidates.end(),
        [](const Candidate& a, const Candidate& b) { return a.vainSearches < b.vainSearches; });
    const auto favorite = m_answerer && !m_period.IsZero() ? m_answerer : errand.wish;
    if (favorite && Find(*favorite).vainSearches == best->vainSearches)
    {
        return *favorite;
    }
    return best->address;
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
    // What came due during the sleep goes out in the same order, spread over the window.
    const double share = (phase - m_spread).GetSeconds() / (period - m_spread).GetSeconds();
    return period - phase + Seconds(share * m_spread.GetSeconds());
}

void
Reporter::Report(std::optional<Ipv4Address> wish, bool background)
{
    // Without second chances the run is a study of loss, which repeated reports would hide.
    const RoutingAid* aid = m_device->GetRoutingAid();
    const bool once = wish && !(aid && aid->GivesSecondChances());
    if (once && m_period.IsZero())
    {
        m_reports->Report(*wish, background);
        return;
    }
    const auto errand = Create<Errand>();
    errand->wish = wish;
    errand->mostCopies = once ? 1 : MAX_COPIES;
    const Ipv4Address landmark = wish ? *wish : FindRouted(*errand).value_or(ChooseTarget(*errand));
    const auto draft = m_reports->Prepare(landmark, background);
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
Reporter::Try(Ptr<Errand> errand)
{
    const Radio& radio = m_device->GetRadio();
    if (!radio.IsOn() || errand->copies >= errand->mostCopies)
    {
        GiveUp(*errand);
    }
    else if (!radio.IsActive() && m_schedule)
    {
        Simulator::Schedule(std::max(GetWait(), MicroSeconds(1)), &Reporter::Try, this, errand);
    }
    else if (const auto landmark = FindRouted(*errand))
    {
        Send(errand, *landmark);
        Find(*landmark).vainSearches = 0;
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
Reporter::Send(const Ptr<Errand>& errand, Ipv4Address landmark)
{
    NS_LOG_INFO(m_device->GetId() << " reports to " << landmark << ", copy " << errand->copies + 1);
    ++errand->copies;
    errand->sentTo = landmark;
    m_reports->Send(errand->draft, landmark);
}

void
Reporter::Search(const Ptr<Errand>& errand)
{
    const Time now = Simulator::Now();
    const RoutingAid* aid = m_device->GetRoutingAid();
    const Time searchTime = aid ? aid->GetSearchTime() : Time();
    if (searchTime.IsZero())
    {
        // Nothing tells how such a search ends, so the next periodic one tries the next landmark.
        const Ipv4Address target = errand->wish.value_or(ChooseTarget(*errand));
        ++Find(target).vainSearches;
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
        const double periods = std::floor(std::exp2(m_recentSearches - FREE_SEARCHES)) - 1.5;
        m_nextSearch = now + Seconds(periods * m_period.GetSeconds());
        m_floodDue = now + searchTime;
    }
    const Ipv4Address target = ChooseTarget(*errand);
    Send(errand, target);
    AwaitRoute(errand, target, now + searchTime);
}

void
Reporter::AwaitRoute(Ptr<Errand> errand, std::optional<Ipv4Address> sought, Time until)
{
    if (sought && m_device->HasRoute(*sought))
    {
        Find(*sought).vainSearches = 0;
        Watch(errand, MilliSeconds(CHECK_MS));
    }
    else if (FindRouted(*errand))
    {
        // A flood gives many sensors their routes at once, and is still on the air.
        const double ms = m_device->GetRadio().GetRandom().GetValue(0, 10 * CHECK_MS);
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
            ++Find(*sought).vainSearches;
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
    if (!m_device->HasRoute(errand->sentTo.value()))
    {
        Try(errand);
    }
    else if (waited < MilliSeconds(LAST_CHECK_MS))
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
