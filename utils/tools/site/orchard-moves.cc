// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-moves.h"

#include "../../../helper/files/orchard-text-file.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t LEAST_COMMON_LINKS = 10;
/** What a move adds to the change of a link: new shadowing for the old, and another distance. */
constexpr double MOVE_DB = 7;
/** The change of a link that has stayed is never taken to be surer than this. */
constexpr double LEAST_DRIFT_DB = 1.5;
/** The share of such links that change as if they had not, or that a log misses. */
constexpr double ACCIDENTS = 0.03;
/** A radio's own gain may change by up to so much, as its battery or its antenna does. */
constexpr double MOST_OWN_CHANGE_DB = 3;
/** The logarithm of the odds that make a move certain enough to walk for. */
constexpr double CONVICTION = 4.5;

using Ends = std::pair<size_t, size_t>;

/** Later less earlier. For a link that came it is the least, and for one that went the most. */
struct Change
{
    Ends ends;
    double db = 0;
    int side = 0; //!< 1 if it came, -1 if it went
};

double
Quantile(std::vector<double> values, double share)
{
    const auto found = values.begin() + static_cast<int>(share * values.size());
    std::nth_element(values.begin(), found, values.end());
    return *found;
}

/** A log by pairs, with what it shows of its own limits. */
struct PairLog
{
    explicit PairLog(const LinkLog& log)
    {
        for (const auto& [ends, link] : log.links)
        {
            // Both directions count alike, as they may be sent at different powers.
            const auto back = log.links.find({ends.second, ends.first});
            const double backDbm = back == log.links.end() ? link.rssiDbm : back->second.rssiDbm;
            dbm[std::minmax(ends.first, ends.second)] = (link.rssiDbm + backDbm) / 2;
        }
        for (const auto& [ends, level] : dbm)
        {
            for (const size_t node : {ends.first, ends.second})
            {
                double& weakest = weakestDbm.try_emplace(node, level).first->second;
                weakest = std::min(weakest, level);
            }
        }
    }

    /** The level under which a pair would be missing. Nothing if one of its nodes is. */
    std::optional<double> GetEdge(Ends ends) const
    {
        if (weakestDbm.count(ends.first) == 0 || weakestDbm.count(ends.second) == 0)
        {
            return std::nullopt;
        }
        return std::max(weakestDbm.at(ends.first), weakestDbm.at(ends.second));
    }

    std::map<Ends, double> dbm;
    std::map<size_t, double> weakestDbm;
};

std::vector<Change>
ListChanges(const PairLog& earlier, const PairLog& later)
{
    std::vector<Change> changes;
    for (const auto& [ends, dbm] : earlier.dbm)
    {
        if (later.dbm.count(ends) > 0)
        {
            changes.push_back({ends, later.dbm.at(ends) - dbm, 0});
        }
        else if (const auto edge = later.GetEdge(ends))
        {
            changes.push_back({ends, *edge - dbm, -1});
        }
    }
    for (const auto& [ends, dbm] : later.dbm)
    {
        if (const auto edge = earlier.GetEdge(ends); edge && earlier.dbm.count(ends) == 0)
        {
            changes.push_back({ends, dbm - *edge, 1});
        }
    }
    return changes;
}

/** Takes out the season and each radio's own change. Returns the deviation of what is left. */
double
RemoveDrift(std::vector<Change>& changes)
{
    const auto measured = [&changes](std::optional<size_t> node = {}) {
        std::vector<double> db;
        for (const Change& change : changes)
        {
            if (change.side == 0 &&
                (!node || node == change.ends.first || node == change.ends.second))
            {
                db.push_back(change.db);
            }
        }
        return db;
    };
    Require(measured().size() >= LEAST_COMMON_LINKS,
            "--earlier: the two logs have " + Counted(measured().size(), "link") +
                " in common, which is too few to tell what has moved; are their ids the same?");
    const double seasonDb = Quantile(measured(), 0.5);
    std::map<size_t, double> ownDb;
    for (Change& change : changes)
    {
        change.db -= seasonDb;
        ownDb[change.ends.first] = ownDb[change.ends.second] = 0;
    }
    for (auto& [node, db] : ownDb)
    {
        std::vector<double> own = measured(node);
        own.insert(own.end(), 3, 0.0); // A few links say little
        db = std::clamp(Quantile(own, 0.5), -MOST_OWN_CHANGE_DB, MOST_OWN_CHANGE_DB);
    }
    for (Change& change : changes)
    {
        change.db -= ownDb[change.ends.first] + ownDb[change.ends.second];
    }
    constexpr double DEVIATIONS_BETWEEN_QUARTILES = 1.349;
    const double quartilesDb = Quantile(measured(), 0.75) - Quantile(measured(), 0.25);
    return std::max(LEAST_DRIFT_DB, quartilesDb / DEVIATIONS_BETWEEN_QUARTILES);
}

/** The logarithm of how much likelier a change is if one of the link's ends has moved. */
double
Weigh(const Change& change, double driftDb)
{
    const auto likelihood = [&change](double deviation) {
        const double z = change.db / deviation;
        if (change.side == 0)
        {
            return std::exp(-z * z / 2) / deviation;
        }
        return ACCIDENTS + std::erfc(change.side * z / M_SQRT2) / 2;
    };
    const double moved = likelihood(std::hypot(driftDb, MOVE_DB)) + 1e-300;
    return -std::log(ACCIDENTS + (1 - ACCIDENTS) * likelihood(driftDb) / moved);
}

} // namespace

std::set<size_t>
FindMoved(const LinkLog& earlier, const LinkLog& later)
{
    std::vector<Change> changes = ListChanges(PairLog(earlier), PairLog(later));
    const double driftDb = RemoveDrift(changes);
    std::set<size_t> moved;
    // A node that has moved explains its links, so they no longer count against their other ends.
    while (true)
    {
        std::map<size_t, double> odds;
        for (const Change& change : changes)
        {
            if (moved.count(change.ends.first) + moved.count(change.ends.second) == 0)
            {
                odds[change.ends.first] += Weigh(change, driftDb);
                odds[change.ends.second] += Weigh(change, driftDb);
            }
        }
        const auto likeliest = std::max_element(odds.begin(), odds.end(), [](auto a, auto b) {
            return a.second < b.second;
        });
        if (likeliest == odds.end() || likeliest->second < CONVICTION)
        {
            return moved;
        }
        moved.insert(likeliest->first);
    }
}

} // namespace ns3::orchard
