// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-delivery-columns.h"
#include "orchard-nodes-file.h"
#include "orchard-table.h"
#include "orchard-text-file.h"
#include "orchard-vocabulary.h"

#include "ns3/orchard-csv-writer.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <algorithm>
#include <charconv>

namespace ns3::orchard
{

namespace
{

enum LinkColumn : size_t
{
    LINK_TX,
    LINK_RX,
    LINK_RSSI,
    LINK_TX_POWER,
    LINK_DELIVERY //!< The first of DeliveryColumns
};

bool
IsSummaryRow(const Table& table, size_t row)
{
    return table.IsSummary(row) || Title(table.Text(row, LINK_TX)).IsSummary() ||
           Title(table.Text(row, LINK_RX)).IsSummary();
}

/** Why a row with an id that no node has is skipped. @throws if it is a measurement */
std::string_view
ExcuseUnknownId(const Table& table, size_t row, size_t column)
{
    const std::string_view id = table.Text(row, column);
    if (IsSummaryRow(table, row))
    {
        return SKIPPED_SUMMARY;
    }
    if (table.Text(row, LINK_TX).empty() && table.Text(row, LINK_RX).empty())
    {
        return "without ids";
    }
    if (MeansNoReading(table.Text(row, LINK_RSSI)))
    {
        return SKIPPED_NO_READING;
    }
    if (table.IsMatrix() && column == LINK_RX &&
        !ParseNumber(table.Text(row, LINK_RSSI), Quantity::DBM))
    {
        return "with a remark";
    }
    const bool ascii = std::all_of(id.begin(), id.end(), [](unsigned char c) { return c < 0x80; });
    throw table.Error(
        row,
        "unknown id " + Quote(id) + ": it is not among the nodes" +
            (ascii ? "" : "; accents and spaces must be encoded alike in both files"));
}

/** Gives each node the power that the log has for it, unless that varies and may do so. */
void
ReadPowers(const Table& table,
           const std::vector<RssiRow>& rows,
           bool anyPowers,
           const std::vector<LinkSample>& samples,
           NodeTable& nodes)
{
    nodes.hasTxPower.resize(nodes.sites.size(), true);
    std::vector<std::optional<double>> given;
    std::vector<std::set<double>> powers(nodes.sites.size());
    for (size_t i = 0; i < rows.size(); ++i)
    {
        given.push_back(table.OptionalNumber(rows[i].row, LINK_TX_POWER));
        if (const auto sentDbm = given.back())
        {
            powers[samples[i].tx].insert(*sentDbm);
        }
    }
    const bool swept =
        std::any_of(powers.begin(), powers.end(), [](const auto& own) { return own.size() > 1; });
    for (size_t i = 0; i < rows.size() && !(swept && anyPowers); ++i)
    {
        const auto sentDbm = given[i];
        if (!sentDbm)
        {
            continue;
        }
        Site& sender = nodes.sites[samples[i].tx];
        const bool settled = nodes.hasTxPower[samples[i].tx] ||
                             (!anyPowers && sender.txPowerDbm != DEFAULT_TX_POWER_DBM);
        if (settled && std::fabs(*sentDbm - sender.txPowerDbm) > 0.01)
        {
            throw table.Error(
                rows[i].row,
                "sent at " + FormatNumber(*sentDbm) + " dBm, but " + Quote(sender.id) + " has " +
                    FormatNumber(sender.txPowerDbm) +
                    " dBm from --nodes, --txPower or an earlier row" +
                    (swept ? "; only a fit takes several powers for a node, so keep the rows of one"
                           : "; a node has one power"));
        }
        sender.txPowerDbm = settled ? sender.txPowerDbm : *sentDbm;
        nodes.hasTxPower[samples[i].tx] = true;
    }
    nodes.assumesTxPower = false;
    for (size_t i = 0; i < rows.size(); ++i)
    {
        nodes.assumesTxPower |= !given[i] && !nodes.hasTxPower[samples[i].tx];
    }
}

std::string
Loose(std::string_view id)
{
    const char* last = id.data() + id.size();
    if (uint64_t number = 0; (id.substr(0, 2) == "0x" || id.substr(0, 2) == "0X") &&
                             id.size() > 2 && id.size() <= 18 &&
                             std::from_chars(id.data() + 2, last, number, 16).ptr == last)
    {
        return std::to_string(number);
    }
    if (id.find_first_of(".,+", 1) != std::string_view::npos)
    {
        const auto number = ParseNumber(id, Quantity::NUMBER);
        if (number && number->value == std::round(number->value))
        {
            return FormatNumber(number->value, 0);
        }
    }
    std::string loose = boost::to_lower_copy(std::string(id), std::locale::classic());
    std::replace(loose.begin(), loose.end(), ':', '-');
    return loose;
}

/** Makes a sensor of each id that has a reading and is not among the nodes, in the ids' order. */
void
AddLoggedSensors(const Table& table, NodeTable& nodes)
{
    const SiteIndex index(nodes.sites);
    std::map<std::string, std::string_view> strangers;
    for (size_t row = 0; row < table.Size(); ++row)
    {
        for (const size_t column : {LINK_TX, LINK_RX})
        {
            const std::string_view id = table.Text(row, column);
            if (!id.empty() && !index.Find(id) && strangers.count(Loose(id)) == 0 &&
                !IsSummaryRow(table, row) && ParseNumber(table.Text(row, LINK_RSSI), Quantity::DBM))
            {
                strangers.emplace(Loose(id), id);
            }
            if (nodes.sites.size() + strangers.size() > MAX_NODES)
            {
                throw table.Error(row,
                                  "more than the limit of " + std::to_string(MAX_NODES) + " nodes");
            }
        }
    }
    for (const auto& [loose, id] : strangers)
    {
        AddSensor(nodes, std::string(id));
    }
}

} // namespace

std::vector<LinkSample>
ReadLog(const std::string& path,
        NodeTable& nodes,
        InputContext& context,
        std::vector<double>* sentDbm,
        DeliveryRatios* delivered)
{
    const auto& sites = nodes.sites;
    SiteIndex index(sites);
    const auto isId = [&index](std::string_view id) { return index.Find(id).has_value(); };
    const auto columns = DeliveryColumns::After(
        {KnownColumn("tx"), KnownColumn("rx"), KnownColumn("rssi"), KnownColumn("tx_power")});
    Table table(path, {"links", columns, {{LINK_TX, LINK_RX, LINK_RSSI}}, isId}, context);

    if (nodes.open)
    {
        AddLoggedSensors(table, nodes);
        index = SiteIndex(sites);
    }

    std::vector<RssiRow> rows;
    std::vector<LinkSample> samples(table.Size());
    for (size_t row = 0; row < table.Size(); ++row)
    {
        const auto tx = index.Find(table.Text(row, LINK_TX));
        const auto rx = index.Find(table.Text(row, LINK_RX));
        if (!tx || !rx)
        {
            const std::string_view why = ExcuseUnknownId(table, row, tx ? LINK_RX : LINK_TX);
            if (why == SKIPPED_SUMMARY || table.IsMatrix())
            {
                table.Skip(row, why);
            }
            else
            {
                table.Drop(row, why);
            }
        }
        else if (*tx == *rx)
        {
            table.Skip(row, "from a node to itself");
        }
        else
        {
            const auto& from = sites[*tx].position;
            const auto& to = sites[*rx].position;
            rows.push_back({row,
                            from && to ? std::optional(Distance(*from, *to)) : std::nullopt,
                            std::min(*tx, *rx) * sites.size() + std::max(*tx, *rx)});
            samples[row] = {*tx, *rx};
        }
    }
    const DeliveryColumns delivery(table, LINK_DELIVERY, rows);
    const std::vector<RssiRow> listed = rows;
    rows.clear();
    for (const RssiRow& row : listed)
    {
        if (delivery.HasArrived(row.row))
        {
            rows.push_back(row);
        }
        else
        {
            table.Skip(row.row, "in which nothing was delivered");
        }
    }
    KeepReadings(table, LINK_RSSI, rows);
    if (delivered)
    {
        *delivered = delivery.Pool(listed, rows, samples);
    }
    for (size_t i = 0; i < rows.size(); ++i)
    {
        samples[i] = {samples[rows[i].row].tx, samples[rows[i].row].rx, rows[i].dbm};
    }
    samples.resize(rows.size());
    if (table.Has(LINK_TX_POWER))
    {
        ReadPowers(table, rows, sentDbm != nullptr, samples, nodes);
    }
    table.Report();
    for (size_t i = 0; i < rows.size(); ++i)
    {
        rows[i].sentDbm = table.OptionalNumber(rows[i].row, LINK_TX_POWER)
                              .value_or(sites[samples[i].tx].txPowerDbm);
        if (sentDbm)
        {
            sentDbm->push_back(rows[i].sentDbm);
        }
    }
    ReviewStrength(table, rows);
    return samples;
}

SiteIndex::SiteIndex(const std::vector<Site>& sites)
{
    for (size_t i = 0; i < sites.size(); ++i)
    {
        m_exact.emplace(sites[i].id, i);
        const auto [entry, first] = m_loose.emplace(Loose(sites[i].id), i);
        if (!first)
        {
            entry->second.reset();
        }
    }
}

std::optional<size_t>
SiteIndex::Find(std::string_view id) const
{
    if (const auto exact = m_exact.find(std::string(id)); exact != m_exact.end())
    {
        return exact->second;
    }
    const auto loose = m_loose.find(Loose(id));
    return loose == m_loose.end() ? std::nullopt : loose->second;
}

} // namespace ns3::orchard
