// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-vocabulary.h"

namespace ns3::orchard
{

/** The parts of a text between separators. An empty text has none. */
std::vector<std::string_view> Split(std::string_view text, char separator);

/** Whether a list that is separated by commas has the word. */
bool IsListed(std::string_view word, std::string_view list);

/** How a title fits a column. */
struct TitleMatch
{
    static constexpr size_t DESCRIBED = 1000;

    size_t rank = DESCRIBED; //!< Of the name in the column's list
    double factor = 1;       //!< To the quantity's own unit; 0 if the unit is unusable
};

/** The heading of a column or the label of a row, as words. */
class Title
{
  public:
    explicit Title(std::string_view text);

    const std::string& GetText() const;
    /** In lower case: "meanRSSI_2 (dBm)" has mean, rssi, 2 and dbm. */
    const std::vector<std::string>& GetWords() const;
    bool HasAny(std::string_view phrases) const;

    /** Nothing unless it names or describes the column. */
    std::optional<TitleMatch> Match(const Column& column) const;
    /** 1 if it gives no unit, 0 for one that cannot be converted, nothing for an unknown one. */
    std::optional<double> GetFactor(Quantity quantity) const;

    /** Whether it is a label such as "Average" or "Grand total". */
    bool IsSummary() const;

  private:
    bool Has(std::string_view phrase) const;
    bool Describes(const Column& column) const;

    std::string m_text;
    std::string m_folded;
    std::vector<std::string> m_words;
};

} // namespace ns3::orchard
