// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-vocabulary.h"

#include <map>

namespace ns3::orchard
{

/** What the readers of one command's files share: the user's choices, and the notes. */
class InputContext
{
  public:
    /**
     * @param columns as for `--columns`: `rssi=NAME,...`. NAME is a title, `#3` for the third
     *                column, or `none`. A choice holds for every table that has such a column,
     *                unless it names one by its flag, as `links.rssi=NAME` does.
     * @param rssiOffsetDb as for `--rssiOffset`: what turns a log's readings into dBm
     * @throws std::invalid_argument naming the flag
     */
    explicit InputContext(std::string columns = "", double rssiOffsetDb = 0);

    /** Tells a context, if there is one, which flag's file is read next. Returns that reading. */
    static InputContext* For(const std::string& flag, InputContext* context);

    /** What the user chose for a column, or an empty text. */
    std::string GetChoice(const Column& column) const;
    void MarkObeyed(const Column& column);
    /** For a message: the user's `--columns`, with these meanings and titles chosen as well. */
    std::string Advise(const std::vector<std::pair<std::string, std::string>>& choices) const;

    double GetRssiOffsetDb() const;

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
        std::string obeyedBy = {}; //!< The flag of the last file that did
        bool obeyed = false;
    };

    std::string KeyOf(const std::string& meaning) const;

    std::map<std::string, Choice> m_choices;
    double m_rssiOffsetDb;
    std::string m_flag;
    std::vector<std::string> m_notes;
};

} // namespace ns3::orchard
