// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-periodic-reporter.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardPeriodicReporter");
NS_OBJECT_ENSURE_REGISTERED(PeriodicReporter);

namespace
{

/** By then the MAC has given up on a dead next hop, or the next hop has said that it has no route.
 */
constexpr int64_t CHECK_AFTER_MS = 100;
constexpr unsigned MAX_ATTEMPTS = 4;

} // namespace

TypeId
PeriodicReporter::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::PeriodicReporter")
                            .SetParent<Application>()
                            .SetGroupName("Orchard")
                            .AddConstructor<PeriodicReporter>();
    return tid;
}

void
PeriodicReporter::Configure(Ptr<ReportApplication> reports,
                            const std::vector<Ipv4Address>& landmarks,
                            Time first,
                            Time period)
{
    NS_ABORT_MSG_UNLESS(period.IsStrictlyPositive() && !landmarks.empty(),
                        "Periodic reports need a period and a landmark");
    m_reports = reports;
    m_first = first;
    m_period = period;
    m_candidates.clear();
    for (const Ipv4Address address : landmarks)
    {
        m_candidates.push_back({address});
    }
}

void
PeriodicReporter::StartApplication()
{
    m_device = RadioNetDevice::Of(GetNode());
    NS_ABORT_MSG_UNLESS(m_reports && m_device, "Install a PeriodicReporter with ReportHelper");
    m_device->TraceConnectWithoutContext("Overheard",
                                         MakeCallback(&PeriodicReporter::Overhear, this));
    m_next = Simulator::Schedule(std::max(m_first - Simulator::Now(), Time()),
                                 &PeriodicReporter::StartPeriod,
                                 this);
}

void
PeriodicReporter::StopApplication()
{
    m_next.Cancel();
}

void
PeriodicReporter::DoDispose()
{
    m_reports = nullptr;
    m_device = nullptr;
    Application::DoDispose();
}

void
PeriodicReporter::Overhear(const Frame& frame, int rssiDbm)
{
    const double wayBackDbm = m_device->GetRadio().GetWayBackDbm(frame.source, rssiDbm);
    if (!m_device->Reaches(frame.source, wayBackDbm))
    {
        return;
    }
    // A landmark's own frame beats its flood, and that beats a neighbor's report to it.
    const bool data = frame.kind == FrameKind::DATA;
    for (Candidate& candidate : m_candidates)
    {
        const int hopsToLive = !data && frame.ipSource == candidate.address ? 256
                               : frame.IsFlood() && frame.originator == candidate.address
                                   ? 1 + frame.timeToLive
                               : data && frame.ipDestination == candidate.address ? 1
                                                                                  : 0;
        if (hopsToLive > 0)
        {
            candidate.merit = std::max(candidate.merit, {hopsToLive, wayBackDbm});
        }
    }
}

void
PeriodicReporter::StartPeriod()
{
    m_next = Simulator::Schedule(m_period, &PeriodicReporter::StartPeriod, this);
    if (m_device->GetRadio().IsOn())
    {
        Try(0);
    }
}

void
PeriodicReporter::Try(unsigned attempt)
{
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
    m_searches = routed ? 0 : m_searches + 1;
    const Ipv4Address landmark =
        routed ? *routed : m_candidates[(m_searches - 1) % m_candidates.size()].address;
    NS_LOG_INFO(m_device->GetId() << " reports to " << landmark << (routed ? "" : ", with no route")
                                  << ", attempt " << attempt + 1);
    attempt == 0 ? m_reports->Report(landmark) : m_reports->Repeat(landmark);
    if (routed && attempt + 1 < MAX_ATTEMPTS)
    {
        Simulator::Schedule(MilliSeconds(CHECK_AFTER_MS),
                            &PeriodicReporter::Check,
                            this,
                            landmark,
                            attempt);
    }
}

void
PeriodicReporter::Check(Ipv4Address landmark, unsigned attempt)
{
    if (!m_device->HasRoute(landmark))
    {
        Try(attempt + 1);
    }
}

} // namespace ns3::orchard
