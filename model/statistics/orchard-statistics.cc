// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::orchard
{

namespace
{

std::optional<double>
InSeconds(const std::optional<Time>& time)
{
    return time ? std::optional(time->GetSeconds()) : std::nullopt;
}

void
AddEnergy(CsvRow& row, const EnergyUse& energy)
{
    row.Number("energy_j", energy.total, 6)
        .Number("energy_idle_j", energy.idle, 6)
        .Number("energy_traffic_j", energy.traffic, 6);
}

CsvRow
EnergyRow(const std::string& id, const EnergyUse& energy)
{
    constexpr const char* STATES[] = {"off_s",
                                      "listening_s",
                                      "receiving_s",
                                      "transmitting_s",
                                      "sleeping_s"};
    CsvRow row;
    AddEnergy(row.Text("id", id), energy);
    for (size_t state = 0; state < energy.time.size(); ++state)
    {
        row.Number(STATES[state], energy.time[state].GetSeconds(), 6);
    }
    return row.Number("duty_cycle", energy.GetDutyCycle(), 6)
        .Number("steady_power_w", energy.steadyWatts, 9)
        .Number("steady_duty_cycle", energy.steadyDutyCycle, 6);
}

CsvRow
TxRow(const std::string& id, const std::string& kind, const TxLedger& ledger)
{
    CsvRow row;
    ledger.AddTo(row.Text("id", id).Text("kind", kind));
    return row;
}

} // namespace

TypeId
SearchTracker::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::SearchTracker").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

Time
EnergyUse::GetTimeIn(RadioState state) const
{
    return time[static_cast<size_t>(state)];
}

Time
EnergyUse::GetAwakeTime() const
{
    return GetTimeIn(RadioState::LISTENING) + GetTimeIn(RadioState::RECEIVING) +
           GetTimeIn(RadioState::TRANSMITTING);
}

Time
EnergyUse::GetTimeOn() const
{
    return GetAwakeTime() + GetTimeIn(RadioState::SLEEPING);
}

std::optional<double>
EnergyUse::GetDutyCycle() const
{
    const double awake = GetAwakeTime().GetSeconds();
    const double all =
        awake + (GetTimeIn(RadioState::SLEEPING) + GetTimeIn(RadioState::OFF)).GetSeconds();
    return all > 0 ? std::optional(awake / all) : std::nullopt;
}

std::optional<double>
EnergyUse::GetLifetimeDays(double joules) const
{
    const bool empty = total >= joules;
    if (!empty && !(steadyWatts > 0))
    {
        return std::nullopt;
    }
    const double on = GetTimeOn().GetSeconds();
    return (empty ? on * joules / total : on + (joules - total) / *steadyWatts) / 86400;
}

TxLedger&
NodeStatistics::GetTx(FrameKind kind)
{
    const auto index = static_cast<size_t>(kind);
    tx.resize(std::max(tx.size(), index + 1));
    return tx[index];
}

TxLedger
NodeStatistics::GetTx(FrameKind kind) const
{
    const auto index = static_cast<size_t>(kind);
    return index < tx.size() ? tx[index] : TxLedger();
}

void
Delivery::Add(const Report& report)
{
    ++m_sent;
    if (report.delay)
    {
        m_delays.push_back(report.delay->GetSeconds());
        m_hops += report.hops;
    }
}

std::optional<double>
Delivery::GetMeanHops() const
{
    return m_delays.empty() ? std::nullopt : std::optional(1.0 * m_hops / m_delays.size());
}

std::optional<double>
Delivery::GetDelayPercentile(double share) const
{
    if (m_delays.empty())
    {
        return std::nullopt;
    }
    const auto rank =
        m_delays.begin() + std::max(0L, std::lround(std::ceil(share * m_delays.size() - 1e-9)) - 1);
    std::nth_element(m_delays.begin(), rank, m_delays.end());
    return *rank;
}

void
Delivery::AddTo(CsvRow& row) const
{
    row.Count("reports_sent", m_sent)
        .Count("reports_delivered", m_delays.size())
        .Number("report_delay_p50_s", GetDelayPercentile(0.5), 6)
        .Number("report_delay_p95_s", GetDelayPercentile(0.95), 6)
        .Number("report_delay_p99_s", GetDelayPercentile(0.99), 6);
}

uint64_t
Statistics::CountSuppressed() const
{
    return std::accumulate(nodes.begin(), nodes.end(), uint64_t{0}, [](uint64_t sum, auto& node) {
        return sum + node.second.suppressed;
    });
}

RxLedger
Statistics::TotalRx() const
{
    RxLedger total;
    for (const auto& [id, node] : nodes)
    {
        total += node.rx;
    }
    return total;
}

TxLedger
Statistics::TotalTx(FrameKind kind) const
{
    TxLedger total;
    for (const auto& [id, node] : nodes)
    {
        total += node.GetTx(kind);
    }
    return total;
}

TxLedger
Statistics::TotalTx() const
{
    TxLedger total;
    for (size_t kind = 0; kind < kinds.size(); ++kind)
    {
        total += TotalTx(static_cast<FrameKind>(kind));
    }
    return total;
}

EnergyUse
Statistics::TotalEnergy() const
{
    EnergyUse sum;
    for (const auto& [id, node] : nodes)
    {
        const EnergyUse energy = node.energy.value_or(EnergyUse{});
        sum.idle += energy.idle;
        sum.traffic += energy.traffic;
        sum.total += energy.total;
        std::transform(sum.time.begin(),
                       sum.time.end(),
                       energy.time.begin(),
                       sum.time.begin(),
                       std::plus<>());
    }
    return sum;
}

Delivery
Statistics::GetDelivery(std::optional<ReportKind> kind) const
{
    Delivery delivery;
    for (const Report& report : reports)
    {
        if (report.kind == kind.value_or(report.kind))
        {
            delivery.Add(report);
        }
    }
    return delivery;
}

size_t
Statistics::ReportsSent() const
{
    return GetDelivery(ReportKind::SCHEDULED).GetSent();
}

size_t
Statistics::ReportsDelivered() const
{
    return GetDelivery(ReportKind::SCHEDULED).GetDelivered();
}

void
Statistics::AddTo(CsvRow& row) const
{
    double delay = 0;
    for (const Report& report : reports)
    {
        delay += report.kind == ReportKind::SCHEDULED ? InSeconds(report.delay).value_or(0) : 0;
    }
    double latency = 0;
    size_t answered = 0;
    for (const Discovery& discovery : discoveries)
    {
        latency += InSeconds(discovery.latency).value_or(0);
        answered += discovery.latency.has_value();
    }
    const auto mean = [](double sum, size_t count) { return count > 0 ? sum / count : NAN; };
    const Delivery background = GetDelivery(ReportKind::BACKGROUND);
    GetDelivery(ReportKind::SCHEDULED).AddTo(row);
    row.Number("report_delay_s", mean(delay, ReportsDelivered()), 6)
        .Count("background_sent", background.GetSent())
        .Count("background_delivered", background.GetDelivered())
        .Count("discoveries_started", discoveries.size())
        .Count("discoveries_answered", answered)
        .Number("discovery_latency_s", mean(latency, answered), 6);
    TotalTx().AddTo(row);
    for (size_t kind = 0; kind < kinds.size(); ++kind)
    {
        row.Count(kinds[kind] + "_frames", TotalTx(static_cast<FrameKind>(kind)).frames);
    }
    row.Count("rreq_suppressed", CountSuppressed());
    TotalRx().AddTo(row);
    AddEnergy(row, TotalEnergy());
    for (size_t kind = 0; kind < INTERVENTION_NAMES.size(); ++kind)
    {
        const auto add = [kind](uint64_t sum, const auto& node) {
            return sum + node.second.interventions[kind];
        };
        row.Count(INTERVENTION_NAMES[kind],
                  std::accumulate(nodes.begin(), nodes.end(), uint64_t{0}, add));
    }
}

std::map<std::string, std::string>
Statistics::ToFiles(const Namer& name) const
{
    const auto id = [&](NodeId node) {
        if (nodes.count(node) == 0)
        {
            return std::string();
        }
        return name ? name(node) : std::to_string(node);
    };
    std::string transmissions = TxRow("", "", {}).Header();
    std::string energy = EnergyRow("", {}).Header();
    for (const auto& [node, counts] : nodes)
    {
        for (size_t kind = 0; kind < kinds.size(); ++kind)
        {
            const TxLedger sent = counts.GetTx(static_cast<FrameKind>(kind));
            transmissions += TxRow(id(node), kinds[kind], sent).Line();
        }
        if (counts.energy)
        {
            energy += EnergyRow(id(node), *counts.energy).Line();
        }
    }
    const auto receptionRow = [&](const auto& node) {
        CsvRow row;
        node.second.rx.AddTo(row.Text("id", id(node.first)));
        return row;
    };
    const auto heardRow = [&](const HeardLink& link) {
        return CsvRow()
            .Text("tx", nodes.count(link.tx) > 0 ? id(link.tx) : std::to_string(link.tx))
            .Text("rx", id(link.rx))
            .Number("rssi_dbm", link.rssiDbm, 2)
            .Count("frames", link.frames);
    };
    const auto discoveryRow = [&](const Discovery& d) {
        return CsvRow()
            .Text("originator", id(d.originator))
            .Text("target", id(d.target))
            .Number("start_s", d.start.GetSeconds(), 6)
            .Count("requests", d.requests)
            .Number("latency_s", InSeconds(d.latency), 6);
    };
    const auto floodRow = [&](const FloodRecord& flood) {
        return CsvRow()
            .Text("originator", id(flood.originator))
            .Number("start_s", flood.start.GetSeconds(), 6)
            .Count("frames", flood.frames)
            .Count("suppressed", flood.suppressed)
            .Count("reached", flood.reached)
            .Number("last_s", flood.last.GetSeconds(), 6)
            .Number("duration_s", (flood.last - flood.start).GetSeconds(), 6)
            .Count("air_bytes", flood.airBytes);
    };
    const auto reportRow = [&](const Report& r) {
        return CsvRow()
            .Text("source", id(r.source))
            .Text("destination", id(r.destination))
            .Count("background", r.kind == ReportKind::BACKGROUND)
            .Number("sent_s", r.sent.GetSeconds(), 6)
            .Number("delay_s", InSeconds(r.delay), 6)
            .Text("fate", REPORT_FATE_NAMES[static_cast<size_t>(r.fate)])
            .Text("kind", REPORT_KIND_NAMES[static_cast<size_t>(r.kind)])
            .Number("hops", r.delay ? r.hops : NAN, 0);
    };
    std::map<NodeId, Delivery> deliveries;
    for (const Report& report : reports)
    {
        if (report.kind == ReportKind::SCHEDULED)
        {
            deliveries[report.source].Add(report);
        }
    }
    const auto deliveryRow = [&](const auto& source) {
        CsvRow row;
        source.second.AddTo(row.Text("id", id(source.first)));
        return row;
    };
    return {{"transmissions.csv", transmissions},
            {"delivery.csv", ToCsv(deliveries, deliveryRow)},
            {"energy.csv", energy},
            {"receptions.csv", ToCsv(nodes, receptionRow)},
            {"heard.csv", ToCsv(heard, heardRow)},
            {"discoveries.csv", ToCsv(discoveries, discoveryRow)},
            {"floods.csv", ToCsv(floods, floodRow)},
            {"reports.csv", ToCsv(reports, reportRow)}};
}

} // namespace ns3::orchard
