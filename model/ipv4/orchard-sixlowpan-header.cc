// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-frame-classifier.h"

namespace ns3::orchard
{

std::optional<SixLowPanHeader>
SixLowPanHeader::Read(const Bytes& payload)
{
    SixLowPanHeader header;
    uint32_t& at = header.size;
    const auto peek = [&](uint32_t offset = 0) -> unsigned {
        return at + offset < payload.size() ? payload[at + offset] : 0;
    };
    const auto word = [&](uint32_t offset) { return peek(offset) << 8 | peek(offset + 1); };

    if (const unsigned mesh = peek(); mesh >> 6 == 0b10)
    {
        at +=
            (mesh & 0xf) == 0xf ? 2 : 1; // The dispatch, and the hops left if they do not fit in it
        at += mesh & 0x20 ? 2 : 8;       // The originator
        at += mesh & 0x10 ? 2 : 8;       // The final destination
    }
    at += peek() == 0x50 ? 2 : 0; // A broadcast's sequence number
    if (peek() >> 3 == 0b11000 || peek() >> 3 == 0b11100)
    {
        header.laterFragment = peek() >> 3 == 0b11100;
        header.tag = word(2);
        at += header.laterFragment ? 5 : 4;
    }

    if (!header.laterFragment && peek() == 0x41) // A whole IPv6 header
    {
        header.nextHeader = peek(7);
        at += 41;
    }
    else if (!header.laterFragment && peek() >> 5 == 0b011)
    {
        constexpr uint32_t FLOW[] = {4, 3, 1, 0};
        constexpr uint32_t ADDRESS[] = {16, 8, 2, 0, 0, 8, 2, 0, 16, 6, 4, 1, 6, 0, 0, 0};
        const unsigned first = peek();
        const unsigned second = peek(1);
        const bool nextInline = (first & 4) == 0;
        at += 2 + (second >> 7) + FLOW[first >> 3 & 3];
        header.nextHeader = nextInline ? peek() : 0;
        at += nextInline ? 1 : 0;
        at += (first & 3) == 0 ? 1 : 0; // The hop limit
        at += ADDRESS[second >> 4 & 7] + ADDRESS[second & 0xf];
        if (const unsigned udp = peek(); !nextInline && udp >> 3 == 0b11110)
        {
            constexpr uint32_t PORTS[] = {4, 3, 3, 1};
            const unsigned ports[] = {word(3), 0xf000 | peek(3), word(2), 0xf0b0 | (peek(1) & 0xf)};
            header.port = ports[udp & 3];
            at += 1 + PORTS[udp & 3] + (udp & 4 ? 0 : 2);
        }
    }
    if (header.nextHeader == PROTOCOL_UDP)
    {
        header.port = word(2);
        at += UDP_BYTES;
    }
    return at > 0 && at <= payload.size() ? std::optional(header) : std::nullopt;
}

} // namespace ns3::orchard
