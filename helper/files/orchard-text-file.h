// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace ns3::orchard
{

constexpr size_t MAX_FILE_BYTES = 256'000'000;

/** @throws std::invalid_argument with the message, unless the condition holds */
void Require(bool condition, const std::string& message);

/** The error for a bad input file, or for one of its lines unless that is 0. */
std::invalid_argument FileError(const std::string& place, const std::string& cause);
std::invalid_argument FileError(const std::string& path, size_t line, const std::string& cause);

/**
 * A file's text, with Unix line ends.
 *
 * @throws std::invalid_argument if the file is unreadable, empty, too large or not UTF-8
 */
std::string ReadTextFile(const std::string& path);

/** Without the spaces at either end, no-break and zero-width ones included. */
std::string_view Trim(std::string_view text);

/** Only the letters, in lower case, and the digits: "RSSI (dBm)" gives "rssidbm". */
std::string Fold(std::string_view text);

/** In quotes, and cut short if long, for a message. */
std::string Quote(std::string_view text, size_t longest = 60);

/** "1 row", "2 rows". */
std::string Counted(size_t count, const std::string& noun);

} // namespace ns3::orchard
