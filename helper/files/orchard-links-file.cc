// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-links-file.h"

#include "orchard-csv-writer.h"
#include "orchard-rssi-column.h"
#include "orchard-site-index.h"
#include "orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

enum LinkColumn : size_t
{
    LINK_TX,
    LINK_RX,
    LINK_RSSI,
    LINK_TX_POWER
};

/** Why a row with an id that no node has is skipped. @throws if it is a measurement */
std::string_view
ExcuseUnknownId(const Table& table, size_t row, size_t column)
{
    const std::string_view id = table.Text(row, column);
    if (table.IsSummary(row) || Title(table.Text(row, LINK_TX)).IsSummary() ||
        Title(table.Text(row, LINK_RX)).IsSummary())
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

void
ReadPowers(const Table& table,
           const std::vector<RssiRow>& rows,
           const std::vector<LinkSample>& samples,
           NodeList& nodes)
{
    nodes.hasTxPower.resize(nodes.sites.size(), true);
    for (size_t i = 0; i < rows.size(); ++i)
    {
        const auto sentDbm = table.OptionalNumber(rows[i].row, LINK_TX_POWER);
        if (!sentDbm)
        {
            continue;
        }
        Site& sender = nodes.sites[samples[i].tx];
        const bool settled =
            nodes.hasTxPower[samples[i].tx] || sender.txPowerDbm != DEFAULT_TX_POWER_DBM;
        if (settled && std::fabs(*sentDbm - sender.txPowerDbm) > 0.01)
        {
            throw table.Error(rows[i].row,
                              "sent at " + FormatNumber(*sentDbm) + " dBm, but " +
                                  Quote(sender.id) + " has " + FormatNumber(sender.txPowerDbm) +
                                  " dBm from --nodes, --txPower or an earlier row; a node has one "
                                  "power");
        }
        sender.txPowerDbm = settled ? sender.txPowerDbm : *sentDbm;
        nodes.hasTxPower[samples[i].tx] = true;
    }
    nodes.assumesTxPower = std::any_of(samples.begin(), samples.end(), [&](const LinkSample& link) {
        return !nodes.hasTxPower[link.tx];
    });
}

} // namespace

void
RefuseMissingReading(const Table& table, size_t row, double rssiDbm, double distance)
{
    if (rssiDbm == 0 && distance > SATURATING_DISTANCE)
    {
        throw table.Error(row,
                          "an RSSI of 0 on this link can only mean no reading; remove the row");
    }
}

Column
TxPowerColumn()
{
    return KnownColumn("tx_power");
}

Column
RssiColumn()
{
    return KnownColumn("rssi");
}

std::vector<LinkSample>
ReadLinks(const std::string& path, const std::vector<Site>& sites)
{
    NodeList nodes;
    nodes.sites = sites;
    return ReadLog(path, nodes, nullptr);
}

std::vector<LinkSample>
ReadLog(const std::string& path, NodeList& nodes, Reading* reading)
{
    const auto& sites = nodes.sites;
    const SiteIndex index(sites);
    std::vector<Column> columns{KnownColumn("tx"),
                                KnownColumn("rx"),
                                RssiColumn(),
                                TxPowerColumn()};
    columns[LINK_TX].accepts = columns[LINK_RX].accepts = [&index](std::string_view id) {
        return index.Find(id).has_value();
    };
    Table table(path, columns, {{LINK_TX, LINK_RX, LINK_RSSI}}, reading);

    std::vector<RssiRow> rows;
    std::vector<LinkSample> samples(table.Size());
    for (size_t row = 0; row < table.Size(); ++row)
    {
        const auto tx = index.Find(table.Text(row, LINK_TX));
        const auto rx = index.Find(table.Text(row, LINK_RX));
        if (!tx || !rx)
        {
            table.Skip(row, ExcuseUnknownId(table, row, tx ? LINK_RX : LINK_TX));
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
    KeepReadings(table, LINK_RSSI, rows);
    for (size_t i = 0; i < rows.size(); ++i)
    {
        samples[i] = {samples[rows[i].row].tx, samples[rows[i].row].rx, rows[i].dbm};
    }
    samples.resize(rows.size());
    if (table.Has(LINK_TX_POWER))
    {
        ReadPowers(table, rows, samples, nodes);
    }
    table.Report();
    return samples;
}

} // namespace ns3::orchard
