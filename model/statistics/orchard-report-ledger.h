// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-statistics.h"

#include "ns3/simulator.h"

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
    void NoteDue(NodeId source, uint32_t serial, NodeId destination, ReportKind kind)
    {
        m_open[{source, serial}] = {m_reports.size()};
        m_reports.push_back({source, destination, kind, Simulator::Now(), std::nullopt});
    }

    /** A copy of it goes to the routing, as a packet with this uid. */
    void NoteCopy(NodeId source, uint32_t serial, uint64_t packet)
    {
        const auto found = m_open.find({source, serial});
        if (found == m_open.end())
        {
            return;
        }
        found->second.packets.push_back(packet);
        m_copies[packet] = {found->second.report, {{source, 0}}};
    }

    /** Its source gives it up, and has sent no copy. */
    void NoteUnsent(NodeId source, uint32_t serial, ReportFate cause)
    {
        if (const auto open = m_open.extract({source, serial}))
        {
            m_reports[open.mapped().report].fate = cause;
        }
    }

    /** Returns the report, unless it is unknown or has arrived before. */
    const Report* NoteArrival(NodeId source, uint32_t serial, NodeId destination)
    {
        auto open = m_open.extract({source, serial});
        if (!open)
        {
            return nullptr;
        }
        Report& report = m_reports[open.mapped().report];
        for (const uint64_t packet : open.mapped().packets)
        {
            const auto copy = m_copies.extract(packet);
            if (const auto hops = copy.mapped().FindHops(destination))
            {
                report.hops = *hops;
            }
        }
        report.delay = Simulator::Now() - report.sent;
        report.destination = destination; // A repeated report may have gone elsewhere
        report.fate = ReportFate::ARRIVED;
        return &report;
    }

    /** These three take any packet, and ignore those that carry no report. */
    void NoteQueued(uint64_t packet)
    {
        if (Copy* copy = Find(packet))
        {
            ++copy->inRadios;
            if (copy->lostAt == Simulator::Now() && copy->loss != ReportFate::QUEUE)
            {
                copy->loss.reset(); // It gets a second chance
            }
        }
    }

    /** A radio is done with a packet, which its next hop has unless a loss is given. */
    void NoteLeft(uint64_t packet, std::optional<ReportFate> loss)
    {
        if (Copy* copy = Find(packet); copy && copy->inRadios > 0)
        {
            --copy->inRadios;
        }
        if (loss)
        {
            NoteLoss(packet, *loss);
        }
    }

    void NoteLoss(uint64_t packet, ReportFate loss)
    {
        // Of several fragments, the first that is lost decides.
        if (Copy* copy = Find(packet); copy && !copy->loss)
        {
            copy->loss = loss;
            copy->lostAt = Simulator::Now();
        }
    }

    /** The next hop has decoded a packet. Returns the report that it carries, if any. */
    const Report* NoteHop(uint64_t packet, NodeId sender, NodeId receiver)
    {
        Copy* copy = Find(packet);
        if (copy && !copy->FindHops(receiver))
        {
            copy->reached.emplace_back(receiver, copy->FindHops(sender).value_or(0) + 1);
        }
        // Without ACKs, a sender is done with a frame before its next hop has decoded it.
        if (copy && copy->loss == ReportFate::FALSE_ACK)
        {
            copy->loss.reset();
        }
        return copy ? &m_reports[copy->report] : nullptr;
    }

    /** All reports so far, in the order in which they were due. */
    std::vector<Report> Collect() const
    {
        std::vector<Report> reports = m_reports;
        for (const auto& [key, open] : m_open)
        {
            if (open.packets.empty())
            {
                continue;
            }
            const Copy& copy = m_copies.at(open.packets.back());
            const ReportFate waiting =
                copy.inRadios > 0 ? ReportFate::UNFINISHED : ReportFate::NO_ROUTE;
            reports[copy.report].fate = copy.loss.value_or(waiting);
        }
        return reports;
    }

  private:
    /** A copy of a report that has not arrived. */
    struct Copy
    {
        size_t report = 0;
        std::vector<std::pair<NodeId, unsigned>>
            reached; //!< The nodes that have had it, by how many hops
        unsigned inRadios = 0;
        std::optional<ReportFate> loss{};
        Time lostAt{};

        std::optional<unsigned> FindHops(NodeId node) const
        {
            const auto isNode = [node](const auto& entry) { return entry.first == node; };
            const auto found = std::find_if(reached.begin(), reached.end(), isNode);
            return found == reached.end() ? std::nullopt : std::optional(found->second);
        }
    };

    struct Open
    {
        size_t report = 0;
        std::vector<uint64_t> packets{}; //!< Its copies, of which the last gives the fate
    };

    Copy* Find(uint64_t packet)
    {
        const auto found = m_copies.find(packet);
        return found == m_copies.end() ? nullptr : &found->second;
    }

    std::vector<Report> m_reports;
    std::map<std::pair<NodeId, uint32_t>, Open> m_open; //!< By source and serial
    std::unordered_map<uint64_t, Copy> m_copies;        //!< By packet
};

} // namespace ns3::orchard
