// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-tree-messages.h"

#include "ns3/orchard-radio.h"

#include <map>
#include <utility>

namespace ns3::orchard
{

/**
 * A node's neighbors as possible parents, and its choice among them, after RPL's objective function
 * MRHOF (RFC 6719) with the figures of Contiki-NG.
 */
class ParentTable
{
  public:
    struct Neighbor
    {
        Announcement place; //!< As it was last heard
        double rssiDbm = 0; //!< The recent mean
        unsigned samples = 0;
        double guess = NO_RANK;    //!< Of the link's ETX, from that
        std::optional<double> etx; //!< Once packets have been sent there

        double GetCost() const
        {
            return etx.value_or(guess);
        }
    };

    /** Notes the RSSI of a frame. The caller sets what else that frame says. */
    Neighbor& NoteHeard(const Radio& radio, NodeId id, int rssiDbm)
    {
        constexpr unsigned RSSI_MEMORY = 8;
        constexpr double SAFE_MARGIN_DB = 10;
        constexpr double WORST_GUESS = 3;
        Neighbor& neighbor = m_neighbors[id];
        neighbor.samples = std::min(neighbor.samples + 1, RSSI_MEMORY);
        neighbor.rssiDbm += (rssiDbm - neighbor.rssiDbm) / neighbor.samples;
        const double wayBackDbm = radio.GetWayBackDbm(id, neighbor.rssiDbm);
        const double shortfall = 1 - (wayBackDbm - radio.GetSensitivity()) / SAFE_MARGIN_DB;
        neighbor.guess = 1 + (WORST_GUESS - 1) * std::clamp(shortfall, 0.0, 1.0);
        if (!radio.GetMac().Reaches(id, wayBackDbm))
        {
            neighbor.guess = WORST_ETX;
        }
        return neighbor;
    }

    /** A neighbor has shown that it is alive, so a link that was given up counts as less bad. */
    static void Forgive(Neighbor& neighbor)
    {
        if (neighbor.etx > WORST_ETX)
        {
            *neighbor.etx += WEIGHT * (neighbor.guess - *neighbor.etx);
        }
    }

    /** Notes how many attempts a packet took, and whether the last was acknowledged. */
    void NoteSent(NodeId id, unsigned attempts, bool acknowledged)
    {
        constexpr double FAILURE_PENALTY = 12;
        if (const auto found = m_neighbors.find(id); found != m_neighbors.end())
        {
            Neighbor& neighbor = found->second;
            const double sample = attempts + (acknowledged ? 0 : FAILURE_PENALTY);
            neighbor.etx = neighbor.GetCost() + WEIGHT * (sample - neighbor.GetCost());
        }
    }

    /** Chooses the parent anew. */
    void Choose(NodeId self)
    {
        constexpr double SWITCH_GAIN = 1.5;
        // Nodes that are cut off take one another for parents, and their ranks rise up to this.
        constexpr double MOST_RANK_RISE = 8;
        const NodeId former = std::exchange(m_parent, NO_ADDRESS);
        double least = HUGE_VAL;
        m_rank = NO_RANK;
        for (const auto& [id, neighbor] : m_neighbors)
        {
            const double rank = neighbor.place.rank + neighbor.GetCost();
            const bool usable = neighbor.GetCost() <= WORST_ETX && neighbor.place.parent != self &&
                                rank < NO_RANK && rank <= m_lowestRank + MOST_RANK_RISE;
            const double merit = id == former ? rank - SWITCH_GAIN : rank;
            if (usable && merit < least)
            {
                least = merit;
                m_parent = id;
                m_rank = rank;
            }
        }
        m_lowestRank = std::min(m_lowestRank, m_rank);
    }

    /** A node that has told its neighbors that it has no parent may join at any rank. */
    void StartAfresh()
    {
        m_lowestRank = NO_RANK;
    }

    /** NO_ADDRESS if there is none. */
    NodeId GetParent() const
    {
        return m_parent;
    }

    double GetRank() const
    {
        return m_rank;
    }

  private:
    static constexpr double WEIGHT = 0.1;
    static constexpr double WORST_ETX = 4;

    std::map<NodeId, Neighbor> m_neighbors;
    NodeId m_parent = NO_ADDRESS;
    double m_rank = NO_RANK;
    double m_lowestRank = NO_RANK;
};

} // namespace ns3::orchard
