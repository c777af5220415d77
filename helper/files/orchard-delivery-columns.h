// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-nodes-file.h"
#include "orchard-table.h"

namespace ns3::orchard
{

/** What a log of links says of lost frames: by a ratio, by counts, or by rows without a reading. */
class DeliveryColumns
{
  public:
    /** A format's own columns, and then these. */
    static std::vector<Column> After(std::vector<Column> columns);

    /** Reads the best of them, and gives up the others. @p first is where they start. */
    DeliveryColumns(Table& table, size_t first, const std::vector<RssiRow>& rows);

    /** Whether any frame of a row was delivered. */
    bool HasArrived(size_t row) const
    {
        return m_tallies[row].received > 0;
    }

    /**
     * @param listed all rows between two nodes
     * @param read those of them with a reading; the others stand for frames that were all lost
     * @param ends by the table's row
     */
    DeliveryRatios Pool(const std::vector<RssiRow>& listed,
                        const std::vector<RssiRow>& read,
                        const std::vector<LinkSample>& ends) const;

  private:
    struct Tally
    {
        double sent = 1;
        double received = 1;
    };

    void ReadRatios(size_t column, bool losses, const std::vector<RssiRow>& rows);
    /** Returns whether two of the columns hold counts. */
    bool ReadCounts(size_t first, const std::vector<RssiRow>& rows);

    Table& m_table;
    std::vector<Tally> m_tallies; //!< By the table's row
};

} // namespace ns3::orchard
