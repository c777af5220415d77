// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * What a log shows only while the two directions of each link are kept apart.
 */

#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** The readings of one direction of a link. */
struct DirectedLink
{
    double count = 0;
    double lossDb = 0;   //!< Their mean
    double variance = 0; //!< Of the loss about that
    double rssiDbm = 0;  //!< Their mean
    double sentDbm = 0;  //!< The highest power

    void Add(const DirectedLink& other);
};

/** A log of RSSI between nodes, which are given by their indices. */
struct LinkLog
{
    std::map<std::pair<size_t, size_t>, DirectedLink> links; //!< By sender and receiver
    bool wholeDbm = true;                                    //!< No reading has decimals
};

/** The neighbor tables of a stack that reports only each node's strongest few. */
struct ShortTables
{
    size_t size = 0;       //!< Of a full table
    size_t full = 0;       //!< So many are
    bool bySender = false; //!< The log names a table's owner as the sender
    /** For each node with a table, the RSSI that the nodes which it lacks must be under. */
    std::map<size_t, double> cutDbm = {};

    /** The end of a sentence whose subject is the log. */
    std::string Describe() const;
};

/**
 * Tables are short if many have the same length, and lack weaker links that the other end lists.
 * A log that lists each pair once, or all that was heard, has neither sign.
 */
std::optional<ShortTables> FindShortTables(const LinkLog& log);

/** By how much a node's links lose more towards it than away from it, which no path can cause. */
struct Lopsided
{
    double db = 0;
    double margin95Db = 0;
};

/** The nodes for which that is far from zero, and far from what the others show. */
std::map<size_t, Lopsided> FindLopsidedNodes(const LinkLog& log);

} // namespace ns3::orchard
