// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-report-ledger.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

void
ReportLedger::NoteDue(NodeId source, uint32_t serial, NodeId destination, bool background)
{
    m_open[{source, serial}] = {m_reports.size()};
    m_reports.push_back({source, destination, background, Simulator::Now(), std::nullopt});
}

void
ReportLedger::ForgetCopy(Open& open)
{
    if (open.packet)
    {
        m_copies.erase(*open.packet);
    }
}

void
ReportLedger::NoteCopy(NodeId source, uint32_t serial, uint64_t packet)
{
    const auto found = m_open.find({source, serial});
    if (found == m_open.end())
    {
        return;
    }
    Open& open = found->second;
    ForgetCopy(open);
    open.packet = packet;
    m_copies[packet] = {open.report};
}

void
ReportLedger::NoteUnsent(NodeId source, uint32_t serial, ReportFate cause)
{
    if (const auto open = m_open.extract({source, serial}))
    {
        m_reports[open.mapped().report].fate = cause;
    }
}

const Report*
ReportLedger::NoteArrival(NodeId source, uint32_t serial, NodeId destination)
{
    auto open = m_open.extract({source, serial});
    if (!open)
    {
        return nullptr;
    }
    ForgetCopy(open.mapped());
    Report& report = m_reports[open.mapped().report];
    report.delay = Simulator::Now() - report.sent;
    report.destination = destination; // A repeated report may have gone elsewhere
    report.fate = ReportFate::ARRIVED;
    return &report;
}

ReportLedger::Copy*
ReportLedger::Find(uint64_t packet)
{
    const auto found = m_copies.find(packet);
    return found == m_copies.end() ? nullptr : &found->second;
}

void
ReportLedger::NoteQueued(uint64_t packet)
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

void
ReportLedger::NoteLeft(uint64_t packet, std::optional<ReportFate> loss)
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

void
ReportLedger::NoteLoss(uint64_t packet, ReportFate loss)
{
    // Of several fragments, the first that is lost decides.
    if (Copy* copy = Find(packet); copy && !copy->loss)
    {
        copy->loss = loss;
        copy->lostAt = Simulator::Now();
    }
}

const Report*
ReportLedger::NoteHop(uint64_t packet)
{
    Copy* copy = Find(packet);
    // Without ACKs, a sender is done with a frame before its next hop has decoded it.
    if (copy && copy->loss == ReportFate::FALSE_ACK)
    {
        copy->loss.reset();
    }
    return copy ? &m_reports[copy->report] : nullptr;
}

std::vector<Report>
ReportLedger::Collect() const
{
    std::vector<Report> reports = m_reports;
    for (const auto& [packet, copy] : m_copies)
    {
        const ReportFate waiting =
            copy.inRadios > 0 ? ReportFate::UNFINISHED : ReportFate::NO_ROUTE;
        reports[copy.report].fate = copy.loss.value_or(waiting);
    }
    return reports;
}

} // namespace ns3::orchard
