// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-statistics.h"

#include <unordered_map>

namespace ns3::orchard
{

/**
 * Follows each report to its fate. A transport says which packets carry which report, and the
 * radios what happens to those. A packet that no radio has and none has lost is with the routing.
 */
class ReportLedger
{
  public:
    /** A report is due. The serial counts the reports of its source. */
    void NoteDue(NodeId source, uint32_t serial, NodeId destination, bool background);
    /** A copy of it goes to the routing, as a packet with this uid. */
    void NoteCopy(NodeId source, uint32_t serial, uint64_t packet);
    /** Its source gives it up, and has sent no copy. */
    void NoteUnsent(NodeId source, uint32_t serial, ReportFate cause);
    /** Returns the report, unless it is unknown or has arrived before. */
    const Report* NoteArrival(NodeId source, uint32_t serial, NodeId destination);

    /** These three take any packet, and ignore those that carry no report. */
    void NoteQueued(uint64_t packet);
    /** A radio is done with a packet, which its next hop has unless a loss is given. */
    void NoteLeft(uint64_t packet, std::optional<ReportFate> loss);
    void NoteLoss(uint64_t packet, ReportFate loss);
    /** The next hop has decoded a packet. Returns the report that it carries, if any. */
    const Report* NoteHop(uint64_t packet);

    /** All reports so far, in the order in which they were due. */
    std::vector<Report> Collect() const;

  private:
    /** The last copy of a report that has not arrived. */
    struct Copy
    {
        size_t report = 0;
        unsigned inRadios = 0;
        std::optional<ReportFate> loss{};
        Time lostAt{};
    };

    struct Open
    {
        size_t report = 0;
        std::optional<uint64_t> packet{};
    };

    Copy* Find(uint64_t packet);
    void ForgetCopy(Open& open);

    std::vector<Report> m_reports;
    std::map<std::pair<NodeId, uint32_t>, Open> m_open; //!< By source and serial
    std::unordered_map<uint64_t, Copy> m_copies;        //!< By packet
};

} // namespace ns3::orchard
