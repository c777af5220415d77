// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace ns3::orchard
{

constexpr size_t MAX_FILE_BYTES = 256'000'000;

/** Stands for a byte of an unknown code page, which matters only in a cell that is used. */
constexpr std::string_view UNDECODABLE = "\uFFFD";

/** The error for a bad input file. Line 0 stands for the file as a whole. */
std::invalid_argument FileError(const std::string& path, size_t line, const std::string& cause);

/**
 * A file's text as UTF-8 with Unix line ends.
 *
 * UTF-8, UTF-16, UTF-32 and Windows-1252 are recognized.
 *
 * @param path the file
 * @param table whether only a table will do, so that GeoJSON too needs converting
 * @throws std::invalid_argument if the file is unreadable, empty, too large or not text
 */
std::string ReadTextFile(const std::string& path, bool table = false);

/** Without the spaces at either end, no-break and zero-width ones included. */
std::string_view Trim(std::string_view text);

/** Only the letters, in lower case, and the digits: "RSSI (dBm)" gives "rssidbm". */
std::string Fold(std::string_view text);

/** In quotes, and cut short if long, for a message. */
std::string Quote(std::string_view text);

/** Quoted if a shell needs that, for a command in a message. */
std::string ShellWord(std::string_view text);

/** "1 row", "2 rows". */
std::string Counted(size_t count, const std::string& noun);

} // namespace ns3::orchard
