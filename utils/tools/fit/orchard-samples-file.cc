// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-outline-file.h"
#include "../../../helper/files/orchard-table.h"
#include "../../../helper/files/orchard-text-file.h"
#include "orchard-site-fit.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::orchard
{

namespace
{

enum SampleColumn : size_t
{
    SAMPLE_DISTANCE,
    SAMPLE_LOSS,
    SAMPLE_RSSI,
    SAMPLE_TX_POWER
};

/** The first of each end's coordinates, which are in the order of CoordinateColumn. */
constexpr size_t SAMPLE_TX_AT = SAMPLE_TX_POWER + 1;
constexpr size_t SAMPLE_RX_AT = SAMPLE_TX_AT + COORDINATE_COLUMNS;

/** Over fewer rows, the last could be their mean by chance. */
constexpr size_t LEAST_AVERAGED_ROWS = 5;

/** Whether the last row, whatever its label, is a spreadsheet's average of those above it. */
bool
EndsWithAverage(const Table& table, const std::vector<RssiRow>& rows)
{
    if (rows.size() <= LEAST_AVERAGED_ROWS || !table.Has(SAMPLE_DISTANCE))
    {
        return false;
    }
    // Whole numbers can be the mean by chance, but not where they break the order of a walk.
    const auto closer = [](const RssiRow& a, const RssiRow& b) { return a.distance < b.distance; };
    bool unlikely = std::is_sorted_until(rows.begin(), rows.end(), closer) == rows.end() - 1;
    for (size_t column : {SAMPLE_DISTANCE, table.Has(SAMPLE_RSSI) ? SAMPLE_RSSI : SAMPLE_LOSS})
    {
        const double last = table.Measurement(rows.back().row, column).value_or(NAN);
        double sum = 0;
        double count = 0;
        for (size_t i = 0; i + 1 < rows.size(); ++i)
        {
            const auto value = table.Measurement(rows[i].row, column);
            sum += value.value_or(0);
            count += value.has_value();
        }
        const bool whole = last == std::round(last);
        if (!(std::fabs(last - sum / count) < (whole ? 0.51 : 0.051)))
        {
            return false;
        }
        unlikely |= !whole;
    }
    return unlikely;
}

/** The columns of both ends: east and north of the sender, then of the receiver. */
std::vector<size_t>
EndColumns(bool degrees)
{
    const size_t east = degrees ? COLUMN_LONGITUDE : COLUMN_X;
    const size_t north = degrees ? COLUMN_LATITUDE : COLUMN_Y;
    return {SAMPLE_TX_AT + east, SAMPLE_TX_AT + north, SAMPLE_RX_AT + east, SAMPLE_RX_AT + north};
}

/** The ways to give a distance: itself, both ends, or the one end that moves. */
std::vector<std::vector<size_t>>
ListWays()
{
    std::vector<std::vector<size_t>> ways{{SAMPLE_DISTANCE}, EndColumns(false), EndColumns(true)};
    for (const bool degrees : {false, true})
    {
        const std::vector<size_t> ends = EndColumns(degrees);
        ways.push_back({ends[0], ends[1]});
        ways.push_back({ends[2], ends[3]});
    }
    return ways;
}

/** Keeps the columns that give the distance, and returns them. The user's choice goes first. */
std::vector<size_t>
ChooseLength(Table& table)
{
    const std::vector<std::vector<size_t>> ways = ListWays();
    const auto merit = [&table](const std::vector<size_t>& way) {
        return std::pair(
            std::all_of(way.begin(), way.end(), [&](size_t c) { return table.Has(c); }),
            std::any_of(way.begin(), way.end(), [&](size_t c) { return table.IsChosen(c); }));
    };
    const auto best = std::max_element(ways.begin(), ways.end(), [&](const auto& a, const auto& b) {
        return merit(a) < merit(b);
    });
    for (const std::vector<size_t>& way : ways)
    {
        for (const size_t column : way)
        {
            if (std::count(best->begin(), best->end(), column) == 0)
            {
                table.Ignore(column);
            }
        }
    }
    return *best;
}

/** Where the readings of a table were taken. */
class PlaceReader
{
  public:
    PlaceReader(Table& table, std::optional<Point> receiver)
        : m_table(table),
          m_columns(ChooseLength(table)),
          m_degrees(table.Has(SAMPLE_TX_AT + COLUMN_LATITUDE) ||
                    table.Has(SAMPLE_RX_AT + COLUMN_LATITUDE))
    {
        Require(!receiver || m_columns.size() == 2,
                "--receiver is for samples with the position of one end, and no distance");
        if (m_columns.size() == 2 && !receiver)
        {
            throw table.Error(
                0,
                "the position of only one end; give the fixed one as --receiver=LAT,LON "
                "or --receiver=X,Y");
        }
        if (receiver)
        {
            const Point fixed = m_degrees ? Point{receiver->y, receiver->x} : *receiver;
            m_fixed = {fixed.x * table.GetFactor(m_columns[0]),
                       fixed.y * table.GetFactor(m_columns[1])};
        }
    }

    /** Nothing if a cell has no reading, or a GPS wrote 0,0 for want of a fix. */
    std::optional<RangeSample> Read(size_t row)
    {
        std::array<double, 4> values{0, 0, m_fixed.x, m_fixed.y};
        for (size_t i = 0; i < m_columns.size(); ++i)
        {
            if (MeansNoReading(m_table.Text(row, m_columns[i])))
            {
                return std::nullopt;
            }
            values.at(i) = m_table.Number(row, m_columns[i]);
        }
        const Point a{values[0], values[1]};
        const Point b{values[2], values[3]};
        const double length =
            m_degrees ? Distance(LocalFrame{{a.y, a.x}}.ToMeters({b.y, b.x}), {}) : Distance(a, b);
        if (length <= MAX_EXTENT)
        {
            return RangeSample{length, 0, 0, {ToMeters(a), ToMeters(b)}};
        }
        if (Distance(a, {}) == 0 || Distance(b, {}) == 0)
        {
            return std::nullopt;
        }
        throw m_table.Error(
            row,
            "the two positions are over 50 km apart; look for a mistyped coordinate");
    }

  private:
    Point ToMeters(Point point)
    {
        m_frame = m_frame.value_or(LocalFrame{{point.y, point.x}});
        return m_degrees ? m_frame->ToMeters({point.y, point.x}) : point;
    }

    const Table& m_table;
    std::vector<size_t> m_columns;
    bool m_degrees;
    Point m_fixed;
    std::optional<LocalFrame> m_frame; //!< Round the first position
};

/** The rows that are no summary and have a distance. */
std::vector<RssiRow>
MeasuredRows(Table& table, PlaceReader& places)
{
    std::map<double, size_t> lengths;
    // If every row is labeled a mean, the means are the measurements.
    bool onlySummaries = true;
    for (size_t row = 0; row < table.Size() && onlySummaries; ++row)
    {
        onlySummaries = table.IsSummary(row);
    }
    std::vector<RssiRow> rows;
    rows.reserve(table.Size());
    for (size_t row = 0; row < table.Size(); ++row)
    {
        if (!onlySummaries && table.IsSummary(row))
        {
            table.Skip(row, SKIPPED_SUMMARY);
        }
        else if (const auto place = places.Read(row))
        {
            const size_t link = lengths.try_emplace(place->distance, lengths.size()).first->second;
            rows.push_back({row, place->distance, link});
        }
        else
        {
            table.Drop(row, "with no distance");
        }
    }
    if (EndsWithAverage(table, rows))
    {
        table.Skip(rows.back().row, SKIPPED_SUMMARY);
        rows.pop_back();
    }
    return rows;
}

void
KeepLosses(Table& table, std::vector<RssiRow>& rows)
{
    constexpr double LEAST_LOSS_DB = 20;
    constexpr double MOST_LOSS_DB = 250;
    std::vector<RssiRow> kept;
    std::vector<size_t> tooSmall;
    for (const RssiRow& row : rows)
    {
        const auto loss = table.Measurement(row.row, SAMPLE_LOSS);
        if (loss && *loss < LEAST_LOSS_DB && *loss != 0 && row.distance >= 1)
        {
            tooSmall.push_back(row.row);
        }
        if (loss && *loss > 0 && *loss < MOST_LOSS_DB)
        {
            kept.push_back(row);
        }
        else
        {
            table.Drop(row.row, loss ? SKIPPED_IMPOSSIBLE : SKIPPED_NO_READING);
        }
    }
    if (4 * tooSmall.size() > rows.size() && !table.IsChosen(SAMPLE_LOSS))
    {
        const std::string& title = table.GetTitle(SAMPLE_LOSS);
        table.Number(tooSmall.front(), SAMPLE_LOSS); // Throws if it is negative
        throw table.Error(tooSmall.front(),
                          Quote(title) +
                              " is too small for a path loss in dB, here and in many "
                              "other rows; if it is one, give " +
                              table.Advise(SAMPLE_LOSS));
    }
    rows = kept;
}

} // namespace

RangeSamples
ReadRangeSamples(const std::string& path,
                 double txPowerDbm,
                 InputContext& context,
                 std::optional<Point> receiver)
{
    std::vector<Column> columns;
    for (std::string_view name :
         Split("distance,loss,rssi,tx_power,tx_x,tx_y,tx_lat,tx_lon,rx_x,rx_y,rx_lat,rx_lon"))
    {
        columns.push_back(KnownColumn(name));
    }
    std::vector<std::vector<size_t>> layouts;
    for (const auto& length : ListWays())
    {
        for (size_t measure : {SAMPLE_RSSI, SAMPLE_LOSS})
        {
            layouts.emplace_back(length).push_back(measure);
        }
    }
    Table table(path, {"samples", columns, layouts}, context);
    const double offset = table.GetOffset(SAMPLE_RSSI);
    Require(offset == 0 || (table.Has(SAMPLE_RSSI) && !table.IsChosen(SAMPLE_LOSS)),
            "--rssiOffset has no effect on the losses that " + path + " gives");
    if (offset != 0)
    {
        table.Ignore(SAMPLE_LOSS, "--rssiOffset applies to the RSSI");
    }
    if (table.IsChosen(SAMPLE_LOSS) != table.IsChosen(SAMPLE_RSSI))
    {
        table.Ignore(table.IsChosen(SAMPLE_LOSS) ? SAMPLE_RSSI : SAMPLE_LOSS);
    }
    if (table.Has(SAMPLE_LOSS) && table.Has(SAMPLE_RSSI))
    {
        throw table.Ambiguity(SAMPLE_RSSI, SAMPLE_LOSS);
    }
    PlaceReader places(table, receiver);
    std::vector<RssiRow> rows = MeasuredRows(table, places);
    if (table.Has(SAMPLE_LOSS))
    {
        KeepLosses(table, rows);
    }
    else
    {
        KeepReadings(table, SAMPLE_RSSI, rows);
    }

    RangeSamples result;
    result.samples.reserve(rows.size());
    for (RssiRow& row : rows)
    {
        const auto given = table.OptionalNumber(row.row, SAMPLE_TX_POWER);
        const double power = row.sentDbm = given.value_or(txPowerDbm);
        const double loss =
            table.Has(SAMPLE_LOSS) ? table.Number(row.row, SAMPLE_LOSS) : power - row.dbm;
        result.assumesTxPower |= !given && !table.Has(SAMPLE_LOSS);
        const RangeSample place = places.Read(row.row).value();
        result.samples.push_back({place.distance, loss, power, place.ends});
    }
    table.Report();
    if (!table.Has(SAMPLE_LOSS))
    {
        ReviewStrength(table, rows);
    }
    return result;
}

} // namespace ns3::orchard
