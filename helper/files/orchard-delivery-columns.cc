// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-delivery-columns.h"

#include "orchard-text-file.h"

namespace ns3::orchard
{

namespace
{

enum DeliveryColumn : size_t
{
    DELIVERY_PDR,
    DELIVERY_PER,
    DELIVERY_SENT,
    DELIVERY_RECEIVED,
    DELIVERY_LOST,
    DELIVERY_COLUMNS
};

/** Duplicates can take a delivery ratio over 1, but not this far. */
constexpr double MOST_DELIVERED = 2;

} // namespace

std::vector<Column>
DeliveryColumns::After(std::vector<Column> columns)
{
    for (const std::string_view name : Split("pdr,per,sent,received,lost"))
    {
        columns.push_back(KnownColumn(name));
    }
    return columns;
}

DeliveryColumns::DeliveryColumns(Table& table, size_t first, const std::vector<RssiRow>& rows)
    : m_table(table),
      m_tallies(table.Size())
{
    const size_t ratio = table.Has(first + DELIVERY_PDR) ? DELIVERY_PDR : DELIVERY_PER;
    if (table.Has(first + ratio))
    {
        ReadRatios(first + ratio, ratio == DELIVERY_PER, rows);
    }
    else if (ReadCounts(first, rows))
    {
        return;
    }
    for (size_t column = 0; column < DELIVERY_COLUMNS; ++column)
    {
        if (column != ratio)
        {
            table.Ignore(first + column);
        }
    }
}

void
DeliveryColumns::ReadRatios(size_t column, bool losses, const std::vector<RssiRow>& rows)
{
    std::map<size_t, double> given;
    double most = 0;
    for (const RssiRow& row : rows)
    {
        if (!MeansNoReading(m_table.Text(row.row, column)))
        {
            given[row.row] = m_table.Number(row.row, column);
            most = std::max(most, given[row.row]);
        }
    }
    if (!losses && most > 0 && most < MOST_DELIVERED / 100)
    {
        throw m_table.Error(given.begin()->first,
                            "no link delivers even 2% by " + Quote(m_table.GetTitle(column)) +
                                "; if these are fractions and not percent, name the column pdr");
    }
    const double whole = most > (losses ? 1 : MOST_DELIVERED) ? 100 : 1;
    for (const auto& [row, value] : given)
    {
        m_tallies[row].received = losses ? 1 - value / whole : std::min(1.0, value / whole);
    }
}

bool
DeliveryColumns::ReadCounts(size_t first, const std::vector<RssiRow>& rows)
{
    std::map<size_t, Tally> given;
    size_t excessive = 0;
    std::set<double> distinct;

    for (const RssiRow& row : rows)
    {
        const auto count = [&](size_t column) {
            const auto number =
                ParseNumber(m_table.Text(row.row, first + column), Quantity::NUMBER);
            return number && number->value >= 0 ? number->value : NAN;
        };
        Tally tally{count(DELIVERY_SENT), count(DELIVERY_RECEIVED)};
        if (!m_table.Has(first + DELIVERY_SENT))
        {
            tally.sent = tally.received + count(DELIVERY_LOST);
        }
        else if (!m_table.Has(first + DELIVERY_RECEIVED))
        {
            tally.received = tally.sent - count(DELIVERY_LOST);
        }
        else if (std::isnan(tally.received))
        {
            tally.received = 0;
        }
        if (tally.sent > 0 && !std::isnan(tally.received))
        {
            excessive += tally.received > tally.sent;
            distinct.insert(tally.sent);

            given[row.row] = {tally.sent, std::clamp(tally.received, 0.0, tally.sent)};
        }
    }
    // Duplicates can make a count too high. Times have such titles too, but do not repeat.
    if (given.empty() || (4 * excessive > given.size() && 2 * distinct.size() > given.size()))
    {
        return false;
    }
    for (const auto& [row, tally] : given)
    {
        m_tallies[row] = tally;
    }
    return true;
}

DeliveryRatios
DeliveryColumns::Pool(const std::vector<RssiRow>& listed,
                      const std::vector<RssiRow>& read,
                      const std::vector<LinkSample>& ends) const
{
    std::map<std::pair<size_t, size_t>, double> sent;
    for (const RssiRow& row : listed)
    {
        sent[{ends[row.row].tx, ends[row.row].rx}] += m_tallies[row.row].sent;
    }
    std::map<std::pair<size_t, size_t>, double> received;
    bool twoWay = false;
    for (const RssiRow& row : read)
    {
        received[{ends[row.row].tx, ends[row.row].rx}] += m_tallies[row.row].received;
        twoWay |= received.count({ends[row.row].rx, ends[row.row].tx}) > 0;
    }
    DeliveryRatios ratios;
    for (const auto& [direction, count] : sent)
    {
        // A matrix that is filled on one side of its diagonal does not list the other.
        const double arrived = received[direction];
        if (arrived < count && (arrived > 0 || twoWay || !m_table.IsMatrix()))
        {
            ratios[direction] = arrived / count;
        }
    }
    return ratios;
}

} // namespace ns3::orchard
