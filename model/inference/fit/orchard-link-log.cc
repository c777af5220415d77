// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-fit-checks.h"

#include <boost/math/distributions/students_t.hpp>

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

/** A node stands out with this many links in both directions, if it is this far off. */
constexpr size_t LEAST_TWO_WAY_LINKS = 3;
constexpr double LEAST_LOPSIDED_DB = 5;
/** And by this many times as much as is usual among the nodes, and among its own links. */
constexpr double LEAST_LOPSIDED_RATIO = 5;

double
MedianOf(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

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

std::string
ShortTables::Describe() const
{
    return " holds short neighbor tables: " + std::to_string(full) + " of " +
           std::to_string(cutDbm.size()) + " nodes list only their " + std::to_string(size) +
           " strongest neighbors.";
}

std::map<size_t, Lopsided>
FindLopsidedNodes(const LinkLog& log)
{
    // The two directions of a link differ by the difference of its ends' offsets.
    std::map<size_t, std::vector<std::pair<size_t, double>>> differences;
    for (const auto& [ends, link] : log.links)
    {
        if (const auto back = log.links.find({ends.second, ends.first}); back != log.links.end())
        {
            differences[ends.second].emplace_back(ends.first, link.lossDb - back->second.lossDb);
        }
    }
    if (differences.empty())
    {
        return {};
    }
    // Medians keep a faulty node from passing its offset on to its neighbors.
    constexpr int ROUNDS = 8;
    std::map<size_t, double> offsets;
    std::map<size_t, double> errors;
    for (int round = 0; round < ROUNDS; ++round)
    {
        for (const auto& [node, links] : differences)
        {
            std::vector<double> votes;
            for (const auto& [other, differenceDb] : links)
            {
                votes.push_back(differenceDb + offsets[other]);
            }
            offsets[node] = MedianOf(votes);
            double deviation = 0;
            for (double vote : votes)
            {
                deviation += std::fabs(vote - offsets[node]) / votes.size();
            }
            errors[node] = deviation / std::sqrt(votes.size());
        }
    }
    const auto medianOver = [&offsets](auto measure) {
        std::vector<double> values;
        values.reserve(offsets.size());
        for (const auto& [node, offset] : offsets)
        {
            values.push_back(measure(offset));
        }
        return MedianOf(values);
    };
    const double center = medianOver([](double offset) { return offset; });
    const double usual = medianOver([center](double offset) { return std::fabs(offset - center); });
    std::map<size_t, Lopsided> lopsided;
    for (const auto& [node, offset] : offsets)
    {
        if (differences[node].size() >= LEAST_TWO_WAY_LINKS &&
            std::fabs(offset - center) >=
                std::max(LEAST_LOPSIDED_DB, LEAST_LOPSIDED_RATIO * std::max(usual, errors[node])))
        {
            lopsided[node] = {};
        }
    }
    for (auto& [node, result] : lopsided)
    {
        DirectedLink all;
        for (const auto& [other, differenceDb] : differences[node])
        {
            all.Add({1, differenceDb + (lopsided.count(other) > 0 ? offsets[other] - center : 0)});
        }
        const double t = boost::math::quantile(boost::math::students_t(all.count - 1), 0.975);
        result = {all.lossDb, t * std::sqrt(all.variance / (all.count - 1))};
    }
    return lopsided;
}

std::optional<ShortTables>
FindShortTables(const LinkLog& log)
{
    const auto ofReceivers = FindTablesOf(log, false);
    return ofReceivers ? ofReceivers : FindTablesOf(log, true);
}

} // namespace ns3::orchard
