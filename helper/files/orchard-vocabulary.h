// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * What the words and the special values in people's tables mean. The readers hold no such rules
 * of their own, so a new spelling is added here.
 *
 * A list of *phrases* is separated by commas. A text has a phrase if it has all of its words, in
 * any order. A word that starts with a star may also be a part of a longer word. A phrase that
 * starts with `=` must be the whole text, after Fold().
 */

#pragma once

#include "ns3/orchard-quantity.h"

#include <functional>
#include <vector>

namespace ns3::orchard
{

/** A column that a reader looks for. */
struct Column
{
    /** Titles, compared after Fold(), that a unit may follow. Messages use the first. */
    std::vector<std::string> names;
    Quantity quantity = Quantity::TEXT;
    double min = -1e9; //!< The range of a number
    double max = 1e9;
    std::string advice = {}; //!< Added to the message about a number out of range

    std::string_view phrases = {}; //!< Of titles that describe it, for want of one of its names
    std::string_view vetoes = {};  //!< Phrases that rule such a title out
    std::string_view fillers = {}; //!< If there are any, the only other words that it may have
    /** Whether the earlier name wins where a header has two. If not, the values must decide. */
    bool ranked = true;
    double usualMin = -1e9; //!< Where most numbers lie in a column that is truly this one
    double usualMax = 1e9;
    /** For text: whether a cell speaks for the column being this one. */
    std::function<bool(std::string_view)> accepts = {};
};

/** The columns of nodes, links, samples and outlines. */
const std::vector<Column>& KnownColumns();

/** One of KnownColumns(), by its first name. */
const Column& KnownColumn(std::string_view name);

/** A quantity that changes every result, so that a column which may hold it is pointed out. */
struct VitalQuantity
{
    std::string_view column;       //!< The name of its KnownColumn(), if it can be read
    std::string_view description;  //!< For a message
    std::string_view phrases;      //!< Of titles that look like it
    std::string_view meaning = {}; //!< What the column must hold, or else what leaving it out costs
};

const std::vector<VitalQuantity>& VitalQuantities();

/** A unit, and the factor to the quantity's own: 0 if there is none. */
struct Unit
{
    Quantity quantity;
    double factor;
    std::string_view words;
};

const std::vector<Unit>& KnownUnits();

/** An RSSI that some radios can measure, but that loggers also write when they heard nothing. */
struct Placeholder
{
    double dbm;
    size_t leastCount; //!< It is taken for no reading if it occurs this often,
    double gapDb;      //!< and no other reading comes this close to it
};

const std::vector<Placeholder>& RssiPlaceholders();

/** Lists of single words, separated by commas. */
namespace words
{
extern const std::string_view STATISTIC;    //!< A title with one holds no plain measurement
extern const std::string_view NEUTRAL;      //!< In a title's brackets, these are not a unit
extern const std::string_view UNCALIBRATED; //!< Without a unit, such a title holds no dBm
extern const std::string_view REGISTER;     //!< Such a title's values may be dBm but for an offset
extern const std::string_view QUALITY;      //!< Titles of a link quality, which is no power
extern const std::string_view NO_READING;   //!< Whole cells, after Fold()
extern const std::string_view TITLE_OR_GAP; //!< Those of them that could also head a column
extern const std::string_view SUMMARY;      //!< These label a row of totals
extern const std::string_view WEAK_SUMMARY; //!< These too, but a node could be named so
extern const std::string_view SUMMARY_FILLER; //!< The other words that such a label may have
extern const std::string_view LANDMARK;       //!< Roles
extern const std::string_view SENSOR;
extern const std::string_view YES;
extern const std::string_view NO;
} // namespace words

} // namespace ns3::orchard
