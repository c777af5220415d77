// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-input-context.h"
#include "orchard-row-scanner.h"
#include "orchard-title.h"

#include <functional>
#include <set>
#include <stdexcept>
#include <vector>

namespace ns3::orchard
{

constexpr size_t MAX_TABLE_LINES = 5'000'000;

/** For a message about readings that are not dBm. */
constexpr const char* RSSI_ADVICE =
    "If these are a register's values, --rssiOffset takes the dB to add, from the radio's data "
    "sheet; it is -256 for a signed byte that was printed unsigned. If they only lack their minus "
    "sign, put it in. LQI is a link quality on a scale of its own, and no substitute";

/** A reason for Table::Skip(). */
constexpr std::string_view SKIPPED_SUMMARY = "with a summary";

/** What a reader looks for in a table. It addresses a column by its index in the list. */
struct TableFormat
{
    std::string flag; //!< That gives the file
    std::vector<Column> columns;
    /** Sets of columns, one of which the table must have in full. */
    std::vector<std::vector<size_t>> layouts;
    /**
     * If set, the file may be a matrix with such labels down the side and along the top. Each of
     * its cells then is a row of the first three columns: the two labels, and the value.
     */
    std::function<bool(std::string_view)> isLabel = nullptr;
};

/**
 * A table of delimited text, as spreadsheets and people write them.
 *
 * It finds the header, the delimiter and the decimal mark, and skips titles, comments, empty rows
 * and other columns. It needs no header if the user gives a layout by position. Every error is a
 * std::invalid_argument from FileError().
 */
class Table
{
  public:
    /**
     * @param text its content, from ReadTextFile()
     * @param format what to look for
     * @param context gives the user's choices, and takes the Report()
     */
    Table(std::string path, std::string text, TableFormat format, InputContext& context);
    Table(const std::string& path, TableFormat format, InputContext& context);
    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;

    /** The number of rows under the header: at least one. */
    size_t Size() const
    {
        return m_lines.size();
    }

    bool IsMatrix() const
    {
        return m_matrix;
    }

    bool Has(size_t column) const;
    /** Whether the user named the column. */
    bool IsChosen(size_t column) const;
    /** Whether any title of the header holds one of some words. */
    bool Mentions(std::string_view words) const;
    /** Takes the first column for this one, if it is unread and could name the rows. */
    bool TakeFirstColumn(size_t column);
    /** As the header has it. */
    const std::string& GetTitle(size_t column) const;
    size_t Line(size_t row) const;

    /** Without CsvRow's guard against formulas; empty if the column is absent. */
    std::string_view Text(size_t row, size_t column) const;
    /** In the quantity's own unit; nothing if the cell is empty or the column absent. */
    std::optional<double> OptionalNumber(size_t row, size_t column) const;
    double Number(size_t row, size_t column) const;
    /** Like OptionalNumber(), but of any size, and nothing for "n/a" and its like too. */
    std::optional<double> Measurement(size_t row, size_t column) const;

    /** From the unit in the column's title to the quantity's own. */
    double GetFactor(size_t column) const;
    /** What the user wants added to the column's numbers, which is left to the reader. */
    double GetOffset(size_t column) const;

    /** Whether the row's first cell with any text is a label such as "Average". */
    bool IsSummary(size_t row) const;
    /** Takes such rows off the end. */
    void DropClosingSummary();
    /** Counts a row that is left out. @p why completes "3 rows ..." and must outlive the table. */
    void Skip(size_t row, std::string_view why);
    /** Likewise, for a row that was meant as a measurement. More than one draws a warning. */
    void Drop(size_t row, std::string_view why);
    /** Gives up a column that the reader has no use for. */
    void Ignore(size_t column, const std::string& why = "");
    /** Tells the InputContext which column was taken for what, and what was left out. */
    void Report() const;
    /** Gives the InputContext a warning about this file. */
    void Warn(const std::string& text) const;
    /** For a message: the `--columns` that confirms a column as it was found. */
    std::string Advise(size_t column) const;

    std::invalid_argument Error(size_t row, const std::string& cause) const;
    /** The error for two titles, either of which could be the column. */
    std::invalid_argument Ambiguity(size_t first, size_t second) const;

  private:
    /** A column of the file that has been taken for one of the format's. */
    struct Found
    {
        size_t index = 0;
        TitleMatch match = {};
        bool chosen = false;
        std::optional<size_t> rival = {}; //!< The index of a title that fits as well
        bool wholeHundreds = false; //!< It has a number like 800, beside which 1.200 may be 1200
    };

    /** By column of the format. */
    using Assignment = std::vector<std::optional<Found>>;

    struct Skipped
    {
        size_t count = 0;
        size_t firstLine = 0;
        size_t lost = 0; //!< Those that Drop() counted
    };

    using Cells = std::vector<std::string_view>;

    // In orchard-table-header.cc
    RowScanner FindHeader();
    Assignment Assign(const std::vector<std::string>& titles) const;
    std::optional<Found> Fit(size_t column, const Title& title, size_t index) const;
    bool IsNeeded(size_t column) const;
    bool HasLayout(const Assignment& found) const;
    bool HasNumber(const Assignment& found, const std::vector<std::string>& cells) const;
    /** Takes a row for the first of a table without a header, if the user's positions fit it. */
    bool AdoptPositions(const std::string& line);
    bool IsRowOfGaps(const std::string& line) const;
    /** Whether cells are the very names of a layout's columns, and do not just hold their words. */
    bool NamesLayout(const std::vector<std::string>& cells) const;
    bool AdoptMatrix(const std::vector<std::string>& cells);
    void CheckColumns(size_t line);

    // In orchard-table-report.cc
    std::string Advise(size_t column, size_t index) const;
    std::invalid_argument Missing(size_t line, std::string_view text) const;
    std::invalid_argument Ambiguity(size_t column, size_t a, size_t rivalColumn, size_t b) const;
    std::string DescribeIgnored() const;
    /** Whether the format has some columns, and the table none of them. */
    bool Lacks(std::string_view names) const;
    void WarnOfUnread(size_t index) const;
    bool IsRead(size_t index) const;

    void ReadRows(RowScanner scanner);
    /** If the row gives just units, has the columns read in those. */
    bool AdoptUnits(const Cells& cells, size_t line);
    /** Takes back the rows that stand above a repeated header, as titles do above the first. */
    void DropTitles(size_t headerLine);
    void AddRow(const Cells& cells, size_t line);
    void SkipLine(size_t line, std::string_view why);
    void NoteDecimalMarks();
    double Parse(size_t row, size_t column) const;
    double Disambiguate(size_t row, size_t column, const WrittenNumber& number) const;

    std::string m_path;
    std::string m_text;
    TableFormat m_format;
    InputContext& m_context;
    char m_delimiter = ',';
    size_t m_headerLine = 0; //!< 0 if there is none
    std::vector<std::string> m_header;
    bool m_matrix = false;
    std::vector<std::string>
        m_titles; //!< The header, or the three columns that a matrix turns into
    Assignment m_found;
    std::vector<Cells> m_cells; //!< By column of the format
    Cells m_labels;
    bool m_firstHasGaps = false;
    std::vector<size_t> m_lines;
    std::set<char> m_decimalMarks; //!< Of the numbers that leave no doubt
    std::set<char> m_groupMarks;   //!< Likewise
    std::map<std::string_view, Skipped> m_skipped;
    size_t m_skippedRows = 0;
    std::map<size_t, std::string> m_whyIgnored;
};

/** Reasons for Table::Skip(). */
constexpr std::string_view SKIPPED_NO_READING = "with no reading";
constexpr std::string_view SKIPPED_IMPOSSIBLE = "with an impossible value";

/** A row of a log that should have an RSSI. */
struct RssiRow
{
    size_t row = 0;
    std::optional<double> distance = {};
    size_t link = 0;    //!< The same for all rows of one pair of nodes, or of one distance
    double dbm = 0;     //!< Set by KeepReadings()
    double sentDbm = 0; //!< For ReviewStrength()
};

/**
 * Reads the RSSI of the rows with the user's offset, and skips those where a logger wrote something
 * else: nothing, a word, or a number that the radio did not measure.
 *
 * @throws std::invalid_argument if the column is not in dBm, or has no reading at all
 */
void KeepReadings(Table& table, size_t column, std::vector<RssiRow>& rows);

/**
 * Warns if most readings are stronger than free space would let them be.
 *
 * @throws std::invalid_argument if no band and no antenna could explain that
 */
void ReviewStrength(const Table& table, const std::vector<RssiRow>& rows);

} // namespace ns3::orchard
