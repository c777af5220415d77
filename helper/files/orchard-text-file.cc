// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-text-file.h"

#include "ns3/orchard-foreign-formats.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iconv.h>
#include <optional>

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
    const auto tooLarge = [&] {
        return FileError(path,
                         0,
                         "larger than the limit of " + std::to_string(MAX_FILE_BYTES / 1000000) +
                             " MB");
    };
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
    {
        throw FileError(path, 0, "a folder, not a file");
    }
    if (std::filesystem::file_size(path, error) > MAX_FILE_BYTES && !error)
    {
        throw tooLarge();
    }
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    std::array<char, 1 << 16> block;
    while (file.read(block.data(), block.size()).gcount() > 0)
    {
        bytes.append(block.data(), file.gcount());
        if (bytes.size() > MAX_FILE_BYTES) // A pipe has no size to check beforehand
        {
            throw tooLarge();
        }
    }
    if (!file.eof())
    {
        throw FileError(path, 0, std::string("cannot read it: ") + std::strerror(errno));
    }
    return bytes;
}

/** The encoding that a byte-order mark, or the zero bytes of UTF-16, give away; else null. */
const char*
MarkedEncoding(std::string_view bytes)
{
    for (const auto& [mark, encoding] : {std::pair{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                         {"\xFF\xFE"sv, "UTF-16LE"},
                                         {"\xFE\xFF"sv, "UTF-16BE"},
                                         {"\xEF\xBB\xBF"sv, "UTF-8"}})
    {
        if (StartsWith(bytes, mark))
        {
            return encoding;
        }
    }
    const size_t size = std::min<size_t>(bytes.size(), 1000);
    std::array<size_t, 2> zeros{};
    for (size_t i = 0; i < size; ++i)
    {
        zeros[i % 2] += bytes[i] == '\0';
    }
    return zeros[1] > size / 4 ? "UTF-16LE" : zeros[0] > size / 4 ? "UTF-16BE" : nullptr;
}

std::optional<std::string>
ToUtf8(std::string& bytes, const char* encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<intptr_t>(converter) == -1)
    {
        return std::nullopt;
    }
    std::string text;
    std::array<char, 1 << 16> block;
    char* in = bytes.data();
    size_t left = bytes.size();
    bool valid = true;
    while (left > 0 && valid)
    {
        char* out = block.data();
        size_t room = block.size();
        valid = iconv(converter, &in, &left, &out, &room) == 0 || errno == E2BIG;
        text.append(block.data(), out);
    }
    iconv_close(converter);
    return valid ? std::optional(std::move(text)) : std::nullopt;
}

/**
 * Text that is not UTF-8. In Windows-1252, letters beyond ASCII come singly or in pairs. Longer
 * runs mean some other code page, and pieces of UTF-8 a damaged file; neither can be decoded.
 */
std::string
FromCodePage(std::string& bytes)
{
    bool western = true;
    size_t run = 0;
    unsigned char previous = 0;
    for (unsigned char c : bytes)
    {
        run = c >= 0x80 && c != 0xA0 ? run + 1 : 0;
        western &= run < 3 && !((previous == 0xC2 || previous == 0xC3) && (c & 0xC0) == 0x80);
        previous = c;
    }
    if (const auto text = western ? ToUtf8(bytes, "WINDOWS-1252") : std::nullopt)
    {
        return *text;
    }
    std::string text;
    for (const char& c : bytes)
    {
        text += (c & 0x80) != 0 ? UNDECODABLE : std::string_view(&c, 1);
    }
    return text;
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
FileError(const std::string& path, size_t line, const std::string& cause)
{
    return std::invalid_argument(path + (line > 0 ? ", line " + std::to_string(line) : "") + ": " +
                                 cause);
}

std::string
ReadTextFile(const std::string& path, bool table)
{
    std::string bytes = ReadBytes(path);
    RefuseForeignFormat(path, bytes, !table);
    const char* marked = MarkedEncoding(bytes);
    auto text = ToUtf8(bytes, marked ? marked : "UTF-8");
    if (!text && !marked)
    {
        text = FromCodePage(bytes);
    }
    if (!text || text->find('\0') != std::string::npos)
    {
        throw FileError(path, 0, "not text in a known encoding; save it as UTF-8");
    }
    while (StartsWith(*text, "\uFEFF"))
    {
        text->erase(0, "\uFEFF"sv.size());
    }
    if (!text->empty() && text->back() == '\x1A') // The end-of-file mark of DOS
    {
        text->pop_back();
    }
    UnifyLineEnds(*text);
    if (Trim(*text).empty())
    {
        throw FileError(path, 0, "the file is empty");
    }
    return std::move(*text);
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
Quote(std::string_view text)
{
    size_t size = std::min<size_t>(text.size(), 60);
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
ShellWord(std::string_view text)
{
    const auto safe = [](char c) {
        return !Fold({&c, 1}).empty() || "-_=./:+#"sv.find(c) != std::string_view::npos;
    };
    if (std::all_of(text.begin(), text.end(), safe))
    {
        return std::string(text);
    }
    std::string quoted = "'";
    for (const char& c : text)
    {
        quoted += c == '\'' ? "'\\''"sv : std::string_view(&c, 1);
    }
    return quoted + "'";
}

std::string
Counted(size_t count, const std::string& noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace ns3::orchard
