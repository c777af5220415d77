// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-input-context.h"
#include "ns3/orchard-row-scanner.h"
#include "ns3/orchard-title.h"

#include <set>
#include <stdexcept>
#include <vector>

namespace ns3::orchard
{

constexpr size_t MAX_TABLE_LINES = 5'000'000;

/** A reason for Table::Skip(). */
constexpr std::string_view SKIPPED_SUMMARY = "with a summary";

/**
 * A table of delimited text, as spreadsheets and people write them.
 *
 * Finds the header, the delimiter and the decimal mark, and skips titles, comments, empty rows
 * and other columns. It needs no header if the user gives a layout by position. A column is
 * addressed by its index in the constructor's list. Every error is a std::invalid_argument from
 * FileError().
 *
 * If the first layout starts with two columns that both tell which cells they accept, the file may
 * also be a matrix. Each of its cells then is a row: the two labels, and the value.
 */
class Table
{
  public:
    /** Sets of columns, one of which a row must name in full to be the header. */
    using Layouts = std::vector<std::vector<size_t>>;

    /**
     * @param path the file
     * @param text its content, from ReadTextFile()
     * @param columns what to look for
     * @param layouts which of them it must have
     * @param context if not null, gives the user's choices and takes the Report()
     */
    Table(std::string path,
          std::string text,
          std::vector<Column> columns,
          const Layouts& layouts,
          InputContext* context = nullptr);
    Table(const std::string& path,
          std::vector<Column> columns,
          const Layouts& layouts,
          InputContext* context = nullptr);
    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;

    /** The number of rows under the header: at least one. */
    size_t Size() const;
    bool IsMatrix() const;
    bool Has(size_t column) const;
    /** Whether the user named the column. */
    bool IsChosen(size_t column) const;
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

    /** What the user wants added to the column's numbers, which is left to the reader. */
    double GetOffset(size_t column) const;

    /** Whether the row's first cell with any text is a label such as "Average". */
    bool IsSummary(size_t row) const;
    /** Takes such rows off the end. */
    void DropClosingSummary();
    /** Counts a row that the reader leaves out. @p why completes "3 rows ..." and must outlive it.
     */
    void Skip(size_t row, std::string_view why);
    /** Likewise, for a row that was meant as a measurement. More than one draws a warning. */
    void Drop(size_t row, std::string_view why);
    /** Gives up a column that the reader has no use for. */
    void Ignore(size_t column, const std::string& why = "");
    /** Tells the Reading which column was taken for what, and what was left out. */
    void Report() const;
    /** Gives the Reading a warning about this file. */
    void Warn(const std::string& text) const;
    /** For a message: the `--columns` that confirms a column as it was found. */
    std::string Advise(size_t column) const;

    std::invalid_argument Error(size_t row, const std::string& cause) const;
    /** The error for two titles, either of which could be the column. */
    std::invalid_argument Ambiguity(size_t first, size_t second) const;

  private:
    /** A column of the file that is, or could be, one of the wanted. */
    struct Found
    {
        std::optional<size_t> index;
        TitleMatch match = {};
        bool chosen = false;
        bool wholeHundreds = false; //!< It has a number like 800, beside which 1.200 may be 1200
    };

    struct Skipped
    {
        size_t count = 0;
        size_t firstLine = 0;
        size_t lost = 0; //!< Those that Drop() counted
    };

    using Cells = std::vector<std::string_view>;

    // In orchard-table-header.cc
    RowScanner FindHeader(const Layouts& layouts);
    /** The first line of numbers where the user's positions expect them, and its delimiter. */
    std::pair<size_t, char> FindFirstRow(const Layouts& layouts, const Cells& lines) const;
    RowScanner StartWithoutHeader(const Cells& lines, size_t first, char delimiter);
    std::vector<Found> FindCandidates(size_t column, const std::vector<Title>& header) const;
    size_t CountNamed(const std::vector<size_t>& layout, const Cells& cells, bool described) const;
    bool AdoptMatrix(const std::vector<size_t>& layout, const Cells& cells);
    /** Whether the row gives just the units in which the columns would be read anyway. */
    bool RepeatsUnits(const Cells& cells) const;

    // In orchard-table-columns.cc
    void ChooseColumns(const Layouts& layouts);
    void Choose(size_t column, std::vector<Found> candidates, bool needed);
    bool IsPlausible(size_t column, const Found& found) const;
    bool Agree(size_t column, const Found& a, const Found& b) const;

    // In orchard-table-report.cc
    std::string Advise(size_t column, size_t index) const;
    std::invalid_argument Missing(const std::string& what,
                                  const Layouts& layouts,
                                  size_t line,
                                  std::string_view text) const;
    std::invalid_argument Ambiguity(size_t column, size_t a, size_t rivalColumn, size_t b) const;
    void WarnOfUnread(size_t index) const;

    void ReadRows(RowScanner scanner);
    void AddRow(const Cells& cells, size_t line);
    void SkipLine(size_t line, std::string_view why);
    void NoteDecimalMarks();
    double Parse(size_t row, size_t column) const;
    double Disambiguate(size_t row, size_t column, const WrittenNumber& number) const;

    std::string m_path;
    std::string m_text;
    std::vector<Column> m_columns;
    InputContext* m_context;
    char m_delimiter = ',';
    size_t m_headerLine = 0; //!< 0 if there is none
    std::vector<std::string> m_header;
    bool m_matrix = false;
    std::vector<Title> m_titles; //!< The header, or the three columns that a matrix turns into
    std::vector<std::vector<Found>> m_candidates;
    std::vector<Found> m_found;
    std::map<size_t, Cells> m_cells; //!< By index of the title, for the candidates only
    Cells m_labels;
    std::vector<size_t> m_lines;
    std::set<char> m_decimalMarks; //!< Of the numbers that leave no doubt
    std::set<char> m_groupMarks;   //!< Likewise
    std::map<std::string_view, Skipped> m_skipped;
    size_t m_skippedRows = 0;
    std::map<size_t, std::string> m_whyIgnored;
};

} // namespace ns3::orchard
