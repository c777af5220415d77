// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-link-log-private.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

namespace
{

/** A length is a table's limit if so many tables have it, and at least this share of them. */
constexpr size_t LEAST_FULL_TABLES = 5;
constexpr double LEAST_FULL_SHARE = 0.2;
/** By so much, healthy radios differ on the two directions of a link. */
constexpr double USUAL_ASYMMETRY_DB = 2;

std::optional<ShortTables>
FindTablesOf(const LinkLog& log, bool bySender)
{
    struct Neighbors
    {
        size_t size = 0;
        double lastDbm = INFINITY;
    };

    std::map<size_t, Neighbors> tables;
    double weakestDbm = INFINITY;
    for (const auto& [ends, link] : log.links)
    {
        Neighbors& table = tables[bySender ? ends.first : ends.second];
        table = {table.size + 1, std::min(table.lastDbm, link.rssiDbm)};
        weakestDbm = std::min(weakestDbm, link.rssiDbm);
    }
    std::vector<size_t> counts(log.links.size() + 2);
    for (const auto& [node, table] : tables)
    {
        ++counts[table.size];
    }
    ShortTables found{0, 0, bySender};
    for (size_t size = 2; size + 1 < tables.size() && found.size == 0; ++size)
    {
        const bool limit =
            counts[size] >= LEAST_FULL_TABLES && counts[size] >= LEAST_FULL_SHARE * tables.size() &&
            counts[size] > 2 * counts[size - 1] && counts[size] > 8 * counts[size + 1];
        found.size = limit ? size : 0;
    }
    for (const auto& [node, table] : tables)
    {
        found.full += table.size >= found.size;
        found.cutDbm[node] = table.size >= found.size ? table.lastDbm : weakestDbm;
    }
    size_t oneWay = 0;
    size_t crowdedOut = 0;
    for (const auto& [ends, link] : log.links)
    {
        const auto other = tables.find(bySender ? ends.second : ends.first);
        if (other != tables.end() && other->second.size >= found.size &&
            log.links.count({ends.second, ends.first}) == 0)
        {
            ++oneWay;
            crowdedOut += link.rssiDbm <= other->second.lastDbm + USUAL_ASYMMETRY_DB;
        }
    }
    const bool shown =
        found.size > 0 && 2 * crowdedOut >= found.full && 3 * crowdedOut >= 2 * oneWay;
    return shown ? std::optional(found) : std::nullopt;
}

} // namespace

void
DirectedLink::Add(const DirectedLink& other)
{
    sentDbm = count > 0 ? std::max(sentDbm, other.sentDbm) : other.sentDbm;
    count += other.count;
    const double share = other.count / count;
    const double step = other.lossDb - lossDb;
    variance += share * (other.variance - variance + (1 - share) * step * step);
    lossDb += share * step;
    rssiDbm += share * (other.rssiDbm - rssiDbm);
}

std::optional<ShortTables>
FindShortTables(const LinkLog& log)
{
    const auto ofReceivers = FindTablesOf(log, false);
    return ofReceivers ? ofReceivers : FindTablesOf(log, true);
}

} // namespace ns3::orchard
