// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-text-file.h"

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace ns3::orchard
{

namespace
{

using namespace std::string_view_literals;

bool
StartsWith(std::string_view text, std::string_view start)
{
    return text.substr(0, start.size()) == start;
}

std::string
ReadBytes(const std::string& path)
{
    if (std::error_code error; std::filesystem::is_directory(path, error))
    {
        throw FileError(path, "a folder, not a file");
    }
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    std::array<char, 1 << 16> block;
    while (file.read(block.data(), block.size()).gcount() > 0)
    {
        bytes.append(block.data(), file.gcount());
        if (bytes.size() > MAX_FILE_BYTES)
        {
            throw FileError(path,
                            "larger than the limit of " + std::to_string(MAX_FILE_BYTES / 1000000) +
                                " MB");
        }
    }
    if (!file.eof())
    {
        throw FileError(path, std::string("cannot read it: ") + std::strerror(errno));
    }
    return bytes;
}

/** The position of the first byte that is no part of a UTF-8 text; npos if there is none. */
size_t
FindForeignByte(const std::string& bytes)
{
    const std::string valid = boost::locale::conv::utf_to_utf<char>(bytes); // Skips what is not
    if (valid.size() == bytes.size())
    {
        return bytes.find('\0');
    }
    return std::mismatch(valid.begin(), valid.end(), bytes.begin()).first - valid.begin();
}

void
UnifyLineEnds(std::string& text)
{
    size_t size = 0;
    for (size_t i = 0; i < text.size(); ++i)
    {
        // Python's csv module on Windows can end lines with two returns and a line feed.
        const bool redundant = text[i] == '\r' && (text.compare(i + 1, 1, "\n") == 0 ||
                                                   text.compare(i + 1, 2, "\r\n") == 0);
        if (!redundant)
        {
            text[size++] = text[i] == '\r' ? '\n' : text[i];
        }
    }
    text.resize(size);
}

} // namespace

std::invalid_argument
FileError(const std::string& place, const std::string& cause)
{
    return std::invalid_argument(place + ": " + cause);
}

std::invalid_argument
FileError(const std::string& path, size_t line, const std::string& cause)
{
    return FileError(line > 0 ? path + ", line " + std::to_string(line) : path, cause);
}

std::string
ReadTextFile(const std::string& path)
{
    std::string text = ReadBytes(path);
    UnifyLineEnds(text);
    if (const size_t at = FindForeignByte(text); at != std::string::npos)
    {
        throw FileError(path,
                        1 + std::count(text.begin(), text.begin() + at, '\n'),
                        "not UTF-8 text. Save a table or a workbook as CSV in UTF-8, and unpack an "
                        "archive. The orchard command converts a GIS file");
    }
    while (StartsWith(text, "\uFEFF")) // A byte-order mark
    {
        text.erase(0, "\uFEFF"sv.size());
    }
    if (!text.empty() && text.back() == '\x1A') // The end-of-file mark of DOS
    {
        text.pop_back();
    }
    if (Trim(text).empty())
    {
        throw FileError(path, "the file is empty");
    }
    return text;
}

std::string_view
Trim(std::string_view text)
{
    const auto printable = [](char c) { return c > ' ' && c <= '~'; };
    size_t before = 0;
    while (text.size() != before && !text.empty() &&
           !(printable(text.front()) && printable(text.back())))
    {
        before = text.size();
        for (auto space : {" "sv, "\t"sv, "\n"sv, "\u00A0"sv, "\u202F"sv, "\u200B"sv, "\uFEFF"sv})
        {
            if (StartsWith(text, space))
            {
                text.remove_prefix(space.size());
            }
            if (text.size() >= space.size() && text.substr(text.size() - space.size()) == space)
            {
                text.remove_suffix(space.size());
            }
        }
    }
    return text;
}

std::string
Fold(std::string_view text)
{
    std::string folded;
    for (char c : text)
    {
        if (c >= 'A' && c <= 'Z')
        {
            folded += static_cast<char>(c - 'A' + 'a');
        }
        else if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'))
        {
            folded += c;
        }
    }
    return folded;
}

std::string
Quote(std::string_view text, size_t longest)
{
    size_t size = std::min<size_t>(text.size(), longest);
    while (size < text.size() && (text[size] & 0xC0) == 0x80) // Within a UTF-8 character
    {
        ++size;
    }
    std::string shown(text.substr(0, size));
    const auto isControl = [](unsigned char c) { return c < ' '; };
    std::replace_if(shown.begin(), shown.end(), isControl, ' ');
    return "'" + shown + (size < text.size() ? "...'" : "'");
}

std::string
Counted(size_t count, const std::string& noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

void
Require(bool condition, const std::string& message)
{
    if (!condition)
    {
        throw std::invalid_argument(message);
    }
}

} // namespace ns3::orchard
