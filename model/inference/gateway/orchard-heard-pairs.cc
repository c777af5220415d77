// SPDX-License-Identifier: GPL-2.0-only

#include "../per-link/orchard-per-link-table.h"
#include "../per-link/orchard-per-link-term.h"
#include "orchard-survey.h"

namespace ns3::orchard
{

/** However many frames were sent, some links are broken. */
constexpr double LEAST_MISS_CHANCE = 0.02;

/** A node's table, and what it shows of how far that node hears. */
struct HeardPairs::Listener
{
    Listener(const Configuration& configuration, NodeId id, const NeighborTable& given)
        : table(id),
          hearing{-INFINITY, given.fadingDb}
    {
        if (!configuration.hardRange)
        {
            const double weakestDbm =
                configuration.sensitivityDbm - configuration.perLink.reliableDb;
            hearing.thresholdDbm = hearing.edge.dbm = std::ceil(weakestDbm) - 0.5;
        }
        for (const NeighborTable::Line& line : given.lines)
        {
            if (line.rssiDbm <= hearing.thresholdDbm)
            {
                continue;
            }
            if (LinkRecord* record =
                    table.Admit(line.sender, configuration.IsLandmark(line.sender)))
            {
                record->rssiDbm = line.rssiDbm;
                record->frames = std::min<unsigned>(line.frames, UINT8_MAX);
            }
        }
        const LogDistance& model =
            configuration.pathLoss.Mode(configuration.RadioOf(id).aboveCanopy);
        hearing.Measure(table, DB_PER_SPAN * model.exponent, configuration.perLink);
        // A full table has turned nodes away, and a hard range says nothing of the loss.
        whole = given.whole && given.lines.size() < LinkTable::CAPACITY && !configuration.hardRange;
    }

    LinkTable table;
    HearingModel hearing;
    bool whole = false; //!< Whether a node that it lacks is likely to be too weak
};

HeardPairs::HeardPairs(const Survey& survey)
{
    const Configuration& configuration = survey.configuration;
    const auto known = [&](NodeId id) {
        return configuration.IsLandmark(id) || survey.sensors.count(id) > 0;
    };
    // A line on a node that has since been moved counts only if that node has heard the other too.
    const auto stale = [&survey](NodeId sender, NodeId owner) {
        const auto table = survey.tables.find(sender);
        if (table == survey.tables.end() || !table->second.restarted)
        {
            return false;
        }
        const auto& lines = table->second.lines;
        return std::none_of(lines.begin(), lines.end(), [owner](const auto& line) {
            return line.sender == owner;
        });
    };
    std::map<NodeId, std::shared_ptr<const Listener>> listeners;
    std::map<std::pair<NodeId, NodeId>, std::vector<HearingModel::Level>> losses;
    std::map<NodeId, size_t> places;
    for (const auto& [id, table] : survey.tables)
    {
        const auto& listener = listeners[id] = std::make_shared<Listener>(configuration, id, table);
        for (const LinkRecord& record : listener->table.GetRecords())
        {
            if (known(id) && known(record.id) && record.id != id && !stale(record.id, id))
            {
                const auto [dbm, variance] = listener->hearing.MeanOf(record);
                const double lossDb = configuration.RadioOf(record.id).txPowerDbm - dbm;
                losses[std::minmax(id, record.id)].push_back({lossDb, variance + 1.0 / 12});
                places[id] = places[record.id] = 0;
            }
        }
    }
    for (auto& [id, place] : places)
    {
        place = m_nodes.size();
        m_nodes.push_back(id);
        m_listeners.push_back(listeners[id]);
        m_radios.push_back(configuration.RadioOf(id));
    }
    for (const auto& [ends, directions] : losses)
    {
        double weight = 0;
        double sum = 0;
        for (const auto& [lossDb, variance] : directions)
        {
            weight += 1 / variance;
            sum += lossDb / variance;
        }
        const size_t a = places[ends.first];
        const size_t b = places[ends.second];
        m_heard[{a, b}] = {a, b, true, sum / weight, 1 / weight};
    }
}

std::optional<PairReading>
HeardPairs::Find(size_t a, size_t b) const
{
    if (const auto heard = m_heard.find(std::minmax(a, b)); heard != m_heard.end())
    {
        return heard->second;
    }
    // The direction that bears more loss sets the edge.
    std::optional<PairReading> silent;
    double missChance = 1;
    for (const auto& [tx, rx] : {std::pair(a, b), std::pair(b, a)})
    {
        if (const auto& listener = m_listeners[rx]; listener && listener->whole)
        {
            const HearingModel& hearing = listener->hearing;
            const double lossDb = m_radios[tx].txPowerDbm - hearing.edge.dbm;
            missChance *= hearing.missChance;
            if (!silent || lossDb > silent->lossDb)
            {
                silent = {a, b, false, lossDb, hearing.edge.variance};
            }
        }
    }
    if (silent)
    {
        silent->missChance = std::max(missChance, LEAST_MISS_CHANCE);
    }
    return silent;
}

} // namespace ns3::orchard
