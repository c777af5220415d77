// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-vocabulary.h"

#include "ns3/orchard-configuration.h"

#include <functional>
#include <map>

namespace ns3::orchard
{

/**
 * What the readers of one command's files share: the user's choice of columns, and their notes.
 * Each reader throws a std::invalid_argument with the file, the line and the cause.
 */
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

    /** What the user chose for a column of a flag's file, or an empty text. */
    std::string GetChoice(const std::string& flag, const std::string& column) const;
    void MarkObeyed(const std::string& flag, const std::string& column);

    double GetRssiOffsetDb() const
    {
        return m_rssiOffsetDb;
    }

    void AddNote(const std::string& line);

    /**
     * What was read, for the user: a line for each file and each warning.
     *
     * @throws std::invalid_argument if no table obeyed one of the choices
     */
    const std::vector<std::string>& Finish() const;

    /** Turns the x and y of the outline's own system into meters, where they are no meters. */
    std::function<Point(Point)> projection;

  private:
    struct Choice
    {
        std::string title;
        std::string obeyedBy = {}; //!< The flag of the last file that obeyed it
    };

    std::string KeyOf(const std::string& flag, const std::string& column) const;

    std::map<std::string, Choice> m_choices;
    double m_rssiOffsetDb;
    std::vector<std::string> m_notes;
};

} // namespace ns3::orchard
