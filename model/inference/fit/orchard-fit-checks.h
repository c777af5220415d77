// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Statistical tests for what a log holds beyond the log-distance model. An error that many links
 * share does not average out, so each of these effects bends a map more than its size suggests.
 */

#pragma once

#include "ns3/orchard-configuration.h"

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** One link of a log, however often and in whichever direction it was measured. */
struct CheckedLink
{
    size_t a = 0; //!< Index of one end among the nodes
    size_t b = 0;
    double distance = 0;
    double rssiDbm = 0;
    double residualDb = 0; //!< Its loss less the model's
    bool aboveCanopy = false;
};

/** The outcome of one test. */
struct FitCheck
{
    bool tested = false; //!< False if the log is too small or of the wrong shape
    bool found = false;  //!< The effect is beyond chance, and large enough to matter
    double size = 0;
    std::vector<Point> curve; //!< The evidence, for a plot
};

/** What the links show that the model does not describe. */
struct FitChecks
{
    /** Size: the gains' standard deviation in dB. Curve: each node's index and gain. */
    FitCheck gains;
    /** Size: dB by which the best bearing beats the worst. Curve: residual by bearing. */
    FitCheck direction;
    double bearingDeg = 0; //!< Of the least loss: clockwise from north, 0 to 180
    /** Size: the correlation of links that run side by side. Curve: the same by separation. */
    FitCheck correlation;
};

/**
 * Tests for direction, then node gains, then spatial correlation. Each effect that is found is
 * taken out before the next test. The residuals' trend with distance is taken out first, so that
 * weak links that went unheard raise no alarm.
 *
 * @param links each pair of nodes at most once
 */
FitChecks CheckResiduals(const std::vector<Point>& nodes, std::vector<CheckedLink> links);

/**
 * Tests whether readings pile up at the weakest value, as they do where an RSSI register stops
 * before the radio does. Size: that value in dBm. Curve: the count of links by RSSI.
 *
 * It needs only the distance, which may be 0 if unknown, and the RSSI.
 */
FitCheck CheckFloor(const std::vector<CheckedLink>& links);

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
