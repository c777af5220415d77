// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-gateway.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(Gateway);

TypeId
Gateway::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Gateway")
                            .SetParent<Object>()
                            .SetGroupName("Orchard")
                            .AddConstructor<Gateway>()
                            .AddTraceSource("Report",
                                            "A report arrived, also a late or a repeated one",
                                            MakeTraceSourceAccessor(&Gateway::m_reportTrace),
                                            "ns3::orchard::Gateway::ReportTracedCallback");
    return tid;
}

void
Gateway::Receive(const Bytes& bytes)
{
    const auto report = SensorReport::Decode(bytes);
    if (!report)
    {
        ++m_unreadable;
        return;
    }
    const auto known = m_records.find(report->sensor);
    if (known == m_records.end() || known->second.report.serial < report->serial)
    {
        m_records[report->sensor] = {*report, Simulator::Now()};
    }
    m_reportTrace(*report);
}

const std::map<NodeId, Gateway::Record>&
Gateway::GetRecords() const
{
    return m_records;
}

uint64_t
Gateway::GetUnreadableCount() const
{
    return m_unreadable;
}

std::map<NodeId, SpotMatch>
Gateway::Match(const std::vector<Point>& spots, double area) const
{
    std::vector<Estimate> estimates;
    estimates.reserve(m_records.size());
    for (const auto& [sensor, record] : m_records)
    {
        estimates.push_back(record.report.estimate.value_or(Estimate{}));
    }
    const std::vector<SpotMatch> found = MatchToSpots(estimates, spots, area);
    std::map<NodeId, SpotMatch> matches;
    auto match = found.begin();
    for (const auto& [sensor, record] : m_records)
    {
        matches[sensor] = *match++;
    }
    return matches;
}

} // namespace ns3::orchard
