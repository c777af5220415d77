// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-report-application.h"

#include <algorithm>

namespace ns3::orchard
{

TypeId
Transport::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::Transport")
            .SetParent<Object>()
            .SetGroupName("Orchard")
            .AddTraceSource("SinkFlood",
                            "A flood from a watched sink, or in search of one, was overheard",
                            MakeTraceSourceAccessor(&Transport::m_sinkFloodTrace),
                            "ns3::orchard::Transport::SinkFloodTracedCallback");
    return tid;
}

NetworkScale
NetworkScale::Of(size_t nodes, const Bounds& bounds, double range)
{
    const double share =
        std::min(1.0, 2 * range / bounds.Width()) * std::min(1.0, 2 * range / bounds.Height());
    const double diagonal = Distance(bounds.min, bounds.max);
    // A disc covers pi/4 of its square, and a hop on a good link about 2/3 of the median range.
    const double others = nodes > 0 ? nodes - 1 : 0;
    return {others * share * (diagonal < range ? 1 : M_PI / 4),
            std::clamp(1.5 * diagonal / range, 1.0, 127.0)};
}

Time
NetworkScale::GetJitter() const
{
    return MilliSeconds(std::lround(20 * neighbors));
}

uint32_t
NetworkScale::GetDiameter() const
{
    return std::max(35L, std::lround(2 * hops));
}

Time
NetworkScale::GetHopTime(Time jitter)
{
    return MilliSeconds(40 + jitter.GetMilliSeconds() / 2);
}

Time
NetworkScale::GetRoundTrip(Time jitter) const
{
    // However few the hops, a weak link's hold and a forwarding delay can follow one another.
    return Seconds(std::max(2.8, 2 * std::max(hops, 4.0) * GetHopTime(jitter).GetSeconds()));
}

Time
NetworkScale::GetReportInterval() const
{
    // A flood revives an expired route to a neighbor for the stock DeletePeriod, whatever is set.
    constexpr double REVIVED_ROUTE_S = 15;
    const double roundTrip = GetRoundTrip(GetJitter()).GetSeconds();
    return Seconds(std::ceil(1.5 * roundTrip + std::max(1.5 * roundTrip, REVIVED_ROUTE_S)));
}

} // namespace ns3::orchard
