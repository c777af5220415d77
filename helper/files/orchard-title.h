// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-vocabulary.h"

namespace ns3::orchard
{

/** The items of a list that is separated by commas. */
std::vector<std::string_view> Split(std::string_view list);
bool IsListed(std::string_view word, std::string_view list);

/** How a title fits a column. */
struct TitleMatch
{
    bool named = false; //!< Otherwise it only holds one of the column's words
    size_t rank = 0;    //!< Of a ranked column's titles, the lowest is the best
    double factor = 1;  //!< To the quantity's own unit; 0 if the unit is unusable
};

/** The heading of a column or the label of a row, as words. */
class Title
{
  public:
    explicit Title(std::string_view text);

    const std::string& GetText() const
    {
        return m_text;
    }

    /** Whether it has a word of a list. One of four letters or more may be part of a longer one. */
    bool Holds(std::string_view list) const;

    /**
     * A title names a column if it is one of its synonyms, with at most a unit and neutral words
     * round it. Failing that, it fits if it holds the quantity's word and no word of a statistic.
     */
    std::optional<TitleMatch> Match(const Column& column) const;

    /** 1 if it gives no unit, 0 for one that cannot be converted, nothing for an unknown one. */
    std::optional<double> GetFactor(Quantity quantity) const;

    /** Likewise, but nothing unless one of its words is a unit. */
    std::optional<double> FindUnit(Quantity quantity) const;
    /** Likewise, but nothing unless it is a unit and no more. */
    std::optional<double> AsUnit(Quantity quantity) const;

    /** Whether it is a label such as "Average" or "Grand total". */
    bool IsSummary() const;

  private:
    bool HasWord(std::string_view list) const;
    /** The factor of its unit, if it is this name. */
    std::optional<double> ReadAs(std::string_view name, Quantity quantity) const;

    std::string m_text;
    std::string m_folded;
    std::vector<std::string> m_words; //!< "meanRSSI_2 (dBm)" has mean, rssi, 2 and dbm
};

} // namespace ns3::orchard
