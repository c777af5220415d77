// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-text-file.h"

#include <string>
#include <string_view>
#include <vector>

namespace ns3::orchard
{

/**
 * Splits text into rows of trimmed cells, with the quoting of RFC 4180.
 *
 * Boost.Tokenizer knows neither doubled quotes nor line ends within a cell.
 */
class RowScanner
{
  public:
    /**
     * @param text must outlive the cells; quoted cells are unquoted in place
     * @param delimiter a space stands for any run of spaces and tabs
     * @param offset where in the text to start
     * @param line the number of the line that starts there
     */
    RowScanner(std::string& text, char delimiter, size_t offset = 0, size_t line = 1)
        : m_text(text),
          m_delimiter(delimiter),
          m_at(offset),
          m_line(line)
    {
    }

    bool AtEnd() const
    {
        return m_at >= m_text.size();
    }

    /** The line on which the next row starts. */
    size_t Line() const
    {
        return m_line;
    }

    /** Reads the next row. Returns false if a quote in it is not closed at the end of a cell. */
    bool Next(std::vector<std::string_view>& cells)
    {
        cells.clear();
        do
        {
            SkipSpaces();
            std::string_view cell;
            if (!AtEnd() && m_text[m_at] == '"')
            {
                if (!ReadQuoted(cell))
                {
                    return false;
                }
            }
            else
            {
                const size_t start = m_at;
                while (!AtEnd() && !EndsCell(m_text[m_at]))
                {
                    ++m_at;
                }
                cell = std::string_view(m_text).substr(start, m_at - start);
            }
            cells.push_back(Trim(cell));
        } while (!AtEnd() && m_text[m_at++] != '\n');
        ++m_line;
        return true;
    }

  private:
    bool EndsCell(char c) const
    {
        return c == m_delimiter || c == '\n' || (m_delimiter == ' ' && c == '\t');
    }

    void SkipSpaces()
    {
        while (!AtEnd() && (m_text[m_at] == ' ' || (m_text[m_at] == '\t' && m_delimiter != '\t')))
        {
            ++m_at;
        }
    }

    bool ReadQuoted(std::string_view& cell)
    {
        const size_t start = ++m_at;
        size_t end = start;
        while (!AtEnd())
        {
            const char c = m_text[m_at++];
            if (c == '"')
            {
                if (AtEnd() || m_text[m_at] != '"')
                {
                    cell = std::string_view(m_text).substr(start, end - start);
                    if (m_delimiter != ' ')
                    {
                        SkipSpaces();
                    }
                    return AtEnd() || EndsCell(m_text[m_at]);
                }
                ++m_at;
            }
            m_line += c == '\n';
            m_text[end++] = c;
        }
        return false;
    }

    std::string& m_text;
    char m_delimiter;
    size_t m_at;
    size_t m_line;
};

} // namespace ns3::orchard
