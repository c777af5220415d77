// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-sensor-report.h"
#include "ns3/orchard-spot-matching.h"

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <map>

namespace ns3::orchard
{

/**
 * What the landmarks, joined by a backhaul, know of the sensors: the reports that reached any of
 * them, and nothing else. Whatever transport brings a report hands its bytes to Receive().
 */
class Gateway : public Object
{
  public:
    using ReportTracedCallback = void (*)(const SensorReport& report);

    /** A sensor's newest report. */
    struct Record
    {
        SensorReport report;
        Time arrived;
    };

    static TypeId GetTypeId();

    /** Keeps a report, unless one with the same or a later serial has come from that sensor. */
    void Receive(const Bytes& bytes);

    const std::map<NodeId, Record>& GetRecords() const;

    /** How many of the messages received were too short, or no reports. */
    uint64_t GetUnreadableCount() const;

    /** MatchToSpots() for each sensor on record, afresh from its newest report. */
    std::map<NodeId, SpotMatch> Match(const std::vector<Point>& spots, double area) const;

  private:
    std::map<NodeId, Record> m_records;
    uint64_t m_unreadable = 0;
    TracedCallback<const SensorReport&> m_reportTrace;
};

} // namespace ns3::orchard
