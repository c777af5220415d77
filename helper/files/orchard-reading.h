// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-vocabulary.h"

#include <map>

namespace ns3::orchard
{

/** What the readers of one command's files share: the user's choice of columns, and the notes. */
class Reading
{
  public:
    /**
     * @param columns as for `--columns`: `rssi=NAME,...`. NAME is a title, `#3` for the third
     *                column, or `none`. A choice holds for every table that has such a column.
     * @throws std::invalid_argument naming the flag
     */
    explicit Reading(std::string columns = "");

    /** What the user chose for a column, or an empty text. */
    std::string GetChoice(const Column& column) const;
    void MarkObeyed(const Column& column);

    void AddNote(const std::string& line);

    /**
     * What was read, for the user: a line for each file and each warning.
     *
     * @throws std::invalid_argument if no table obeyed one of the choices
     */
    const std::vector<std::string>& Finish() const;

  private:
    struct Choice
    {
        std::string title;
        bool obeyed = false;
    };

    std::map<std::string, Choice> m_choices;
    std::vector<std::string> m_notes;
};

} // namespace ns3::orchard
