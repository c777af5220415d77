// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../inference/orchard-localizer.h"

#include <algorithm>

namespace ns3::orchard
{

constexpr size_t MAX_DATA = 255;

inline void
Append(Bytes& bytes, uint8_t type, const Bytes& data)
{
    for (size_t done = 0; done < data.size(); done += MAX_DATA)
    {
        const size_t length = std::min(MAX_DATA, data.size() - done);
        bytes.push_back(type);
        bytes.push_back(length);
        std::copy_n(&data[done], length, std::back_inserter(bytes));
    }
}

/** Extension types under 128, which a node that does not know them skips (RFC 3561, section 9). */
constexpr uint8_t EXTENSION_BELIEF = 112;
constexpr uint8_t EXTENSION_TUNING = 113;

/** What a RREQ has to spare. Every carrier offers as much, so that they differ in nothing else. */
constexpr size_t EXTENSION_ROOM = 61;

/** The extensions of one frame. */
struct Extensions
{
    Message message;
    size_t beliefBytes = 0; //!< With the type and length bytes
    size_t tuningBytes = 0;
    size_t ignored = 0; //!< Extensions that are foreign, empty or cut short
};

/** Type, length and data for each part. More than 255 bytes continue in further extensions. */
inline Bytes
WriteExtensions(const Message& message)
{
    Bytes bytes;
    Append(bytes, EXTENSION_BELIEF, message.belief);
    Append(bytes, EXTENSION_TUNING, message.tuning);
    return bytes;
}

/** Takes any bytes. */
inline Extensions
ReadExtensions(const Bytes& bytes)
{
    Extensions result;
    for (auto next = bytes.begin(); next != bytes.end(); next += 2 + next[1])
    {
        if (bytes.end() - next < 2 || bytes.end() - next < 2 + next[1])
        {
            ++result.ignored;
            break;
        }
        const bool belief = next[0] == EXTENSION_BELIEF;
        if (next[1] == 0 || (!belief && next[0] != EXTENSION_TUNING))
        {
            ++result.ignored;
            continue;
        }
        Bytes& part = belief ? result.message.belief : result.message.tuning;
        part.insert(part.end(), next + 2, next + 2 + next[1]);
        size_t& count = belief ? result.beliefBytes : result.tuningBytes;
        count += 2 + next[1];
    }
    return result;
}

/** The room to offer a Localizer, which does not allow for continued extensions. */
inline size_t
RoomForMessage(size_t room)
{
    return room - 2 * (room / MAX_DATA);
}

} // namespace ns3::orchard
