// SPDX-License-Identifier: GPL-2.0-only

#include "../inference/orchard-bytes.h"
#include "orchard-table-codec.h"

#include "ns3/orchard-report-application.h"

#include "ns3/simulator.h"

#include <algorithm>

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
    ReceiveTable(*report);
    m_reportTrace(*report);
}

void
Gateway::ReceiveTable(const SensorReport& report)
{
    const auto part = TablePart::Decode(report.table);
    if (!part)
    {
        return;
    }
    Links& links = m_links[report.sensor];
    links.lines.erase(links.lines.lower_bound(part->first), links.lines.upper_bound(part->last));
    for (const NeighborTable::Line& line : part->table.lines)
    {
        links.lines[line.sender] = line;
    }
    links.ranges[part->first] = std::max(links.ranges[part->first], part->last);
    links.fadingDb = part->table.fadingDb;
    links.restarted = part->table.restarted;
}

std::map<NodeId, NeighborTable>
Gateway::GetTables() const
{
    std::map<NodeId, NeighborTable> tables;
    for (const auto& [sensor, links] : m_links)
    {
        NeighborTable& table = tables[sensor];
        for (const auto& [sender, line] : links.lines)
        {
            table.lines.push_back(line);
        }
        unsigned untold = 0; // The first id that no part has covered
        for (const auto& [first, last] : links.ranges)
        {
            if (first <= untold)
            {
                untold = std::max(untold, last + 1U);
            }
        }
        table.fadingDb = links.fadingDb;
        table.restarted = links.restarted;
        table.whole = untold > TablePart::LAST_ID;
    }
    return tables;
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
    std::map<NodeId, Estimate> estimates;
    for (const auto& [sensor, record] : m_records)
    {
        estimates[sensor] = record.report.estimate.value_or(Estimate{});
    }
    return MatchByIds(estimates, spots, area);
}

namespace
{

/** Zero is none of these, so that a datagram of zeros is no report. */
enum FixCode : uint8_t
{
    NO_ESTIMATE = 1,
    PRIOR_ONLY,
    LOCATED
};

constexpr unsigned COORDINATE_BITS = 28;
constexpr unsigned RADIUS_BITS = 21;
constexpr double STEPS_PER_METER = 10;

/** The code of a coordinate of zero. It leaves 13,400 km each way, which any map grid fits in. */
constexpr double COORDINATE_ZERO = 1 << (COORDINATE_BITS - 1);

} // namespace

Bytes
SensorReport::Encode() const
{
    const Estimate told = estimate.value_or(Estimate{});
    const double x = std::round(told.position.x * STEPS_PER_METER);
    const double y = std::round(told.position.y * STEPS_PER_METER);
    const double radius = std::ceil(told.radius95 * STEPS_PER_METER);
    const bool fits = std::fabs(x) < COORDINATE_ZERO && std::fabs(y) < COORDINATE_ZERO &&
                      !std::isnan(radius) && estimate;

    BitWriter writer;
    writer.Write(serial, 32);
    writer.Write(sensor, 16);
    const FixCode fix = told.located ? LOCATED : PRIOR_ONLY;
    writer.Write(fits ? fix : NO_ESTIMATE, 2);
    writer.Write(!table.empty(), 1);
    if (fits)
    {
        writer.Write(std::clamp<double>(radius, 0, (1 << RADIUS_BITS) - 1), RADIUS_BITS);
        writer.Write(x + COORDINATE_ZERO, COORDINATE_BITS);
        writer.Write(y + COORDINATE_ZERO, COORDINATE_BITS);
    }
    Bytes bytes = writer.GetBytes();
    bytes.resize(HEADER_BYTES);
    if (!table.empty())
    {
        bytes.push_back(table.size());
        bytes.insert(bytes.end(), table.begin(), table.end());
    }
    bytes.insert(bytes.end(), payload.begin(), payload.end());
    return bytes;
}

std::optional<SensorReport>
SensorReport::Decode(const Bytes& bytes)
{
    BitReader reader(bytes);
    SensorReport report;
    report.serial = reader.Read(32);
    report.sensor = reader.Read(16);
    const uint64_t fix = reader.Read(2);
    const bool hasTable = reader.Read(1) != 0;
    if (bytes.size() < HEADER_BYTES || fix == 0)
    {
        return std::nullopt;
    }
    if (fix != NO_ESTIMATE)
    {
        const double radius = reader.Read(RADIUS_BITS) / STEPS_PER_METER;
        const double x = (reader.Read(COORDINATE_BITS) - COORDINATE_ZERO) / STEPS_PER_METER;
        const double y = (reader.Read(COORDINATE_BITS) - COORDINATE_ZERO) / STEPS_PER_METER;
        report.estimate = Estimate{{x, y}, radius, fix == LOCATED};
    }
    auto rest = bytes.begin() + HEADER_BYTES;
    if (hasTable)
    {
        if (rest == bytes.end() || *rest >= bytes.end() - rest)
        {
            return std::nullopt;
        }
        report.table.assign(rest + 1, rest + 1 + *rest);
        rest += 1 + *rest;
    }
    report.payload.assign(rest, bytes.end());
    return report;
}

} // namespace ns3::orchard
