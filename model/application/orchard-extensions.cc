// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-extensions.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t MAX_DATA = 255;

void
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

} // namespace

Bytes
WriteExtensions(const Message& message)
{
    Bytes bytes;
    Append(bytes, EXTENSION_BELIEF, message.belief);
    Append(bytes, EXTENSION_TUNING, message.tuning);
    return bytes;
}

Extensions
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
        (belief ? result.beliefBytes : result.tuningBytes) += 2 + next[1];
    }
    return result;
}

size_t
RoomForMessage(size_t room)
{
    return room - 2 * (room / MAX_DATA);
}

} // namespace ns3::orchard
