// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-row-scanner.h"

#include "orchard-text-file.h"

namespace ns3::orchard
{

RowScanner::RowScanner(std::string& text, char delimiter, size_t offset, size_t line)
    : m_text(text),
      m_delimiter(delimiter),
      m_at(offset),
      m_line(line)
{
}

bool
RowScanner::AtEnd() const
{
    return m_at >= m_text.size();
}

size_t
RowScanner::Line() const
{
    return m_line;
}

bool
RowScanner::Next(std::vector<std::string_view>& cells)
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

bool
RowScanner::EndsCell(char c) const
{
    return c == m_delimiter || c == '\n' || (m_delimiter == ' ' && c == '\t');
}

void
RowScanner::SkipSpaces()
{
    while (!AtEnd() && (m_text[m_at] == ' ' || (m_text[m_at] == '\t' && m_delimiter != '\t')))
    {
        ++m_at;
    }
}

bool
RowScanner::ReadQuoted(std::string_view& cell)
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

} // namespace ns3::orchard
