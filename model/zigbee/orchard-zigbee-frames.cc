// SPDX-License-Identifier: GPL-2.0-only

/** @file Reads the frames of ZigBee's network layer from their bytes, and so on any ns-3. */

#include "../ipv4/orchard-frame-classifier.h"
#include "../orchard-compat.h"

namespace ns3::orchard
{

namespace
{

/** The frame control field, two addresses, the radius and the sequence number. */
constexpr size_t NWK_FIXED_BYTES = 8;
constexpr size_t NWK_IEEE_ADDRESS_BYTES = 8;

constexpr uint16_t NWK_COMMAND_FRAME = 0x0001;
constexpr uint16_t NWK_MULTICAST = 0x0100;
constexpr uint16_t NWK_SECURED = 0x0200;
constexpr uint16_t NWK_SOURCE_ROUTE = 0x0400;
constexpr uint16_t NWK_IEEE_DESTINATION = 0x0800;
constexpr uint16_t NWK_IEEE_SOURCE = 0x1000;

constexpr uint8_t NWK_ROUTE_REQUEST = 1;
constexpr uint8_t NWK_ROUTE_REPLY = 2;
constexpr uint8_t NWK_NETWORK_STATUS = 3;
constexpr uint8_t NWK_LINK_STATUS = 8;

uint16_t
ReadNwkWord(const uint8_t* data)
{
    return data[0] | data[1] << 8;
}

/** Zero if the bytes do not start with such a header. */
size_t
MeasureNwkHeader(const Bytes& bytes)
{
    // A data or command frame of version 2, or of the 3 that ns-3 writes, with no reserved bit set.
    const uint16_t control = bytes.size() < NWK_FIXED_BYTES ? 0 : ReadNwkWord(bytes.data());
    if ((control & 0xc0ba) != 0x0008)
    {
        return 0;
    }
    size_t size = NWK_FIXED_BYTES;
    size += control & NWK_IEEE_DESTINATION ? NWK_IEEE_ADDRESS_BYTES : 0;
    size += control & NWK_IEEE_SOURCE ? NWK_IEEE_ADDRESS_BYTES : 0;
    size += control & NWK_MULTICAST ? 1 : 0;
    if (control & NWK_SOURCE_ROUTE)
    {
        size += 2 + (size < bytes.size() ? 2 * bytes[size] : 0); // A count, an index and the relays
    }
    return size <= bytes.size() ? size : 0;
}

void
ReadNwkCommand(const uint8_t* data, size_t size, Frame& frame)
{
    const auto address = [data](size_t at) { return AsNetworkAddress(ReadNwkWord(data + at)); };
    const bool shifted = compat::OMITS_REPLY_OPTIONS && data[0] == NWK_ROUTE_REPLY;
    const uint8_t options = size > 1 && !shifted ? data[1] : 0;
    const size_t originatorBytes = options & 0x10 ? NWK_IEEE_ADDRESS_BYTES : 0;
    const size_t targetBytes = options & 0x20 ? NWK_IEEE_ADDRESS_BYTES : 0;
    const size_t request = 6 + targetBytes;
    const size_t reply = 8 + originatorBytes + targetBytes;
    frame.aodvBytes = size;
    if (data[0] == NWK_ROUTE_REQUEST && size >= request)
    {
        frame.kind = FrameKind::RREQ;
        frame.aodvBytes = request;
        frame.requestId = data[2];
        frame.originator = frame.ipSource;
        frame.target = address(3);
    }
    else if (data[0] == NWK_ROUTE_REPLY && size >= reply)
    {
        frame.kind = FrameKind::RREP;
        frame.aodvBytes = reply;
        frame.originator = address(shifted ? 2 : 3);
        frame.target = address(shifted ? 4 : 5);
    }
    else if (data[0] == NWK_NETWORK_STATUS || data[0] == NWK_LINK_STATUS)
    {
        frame.kind = data[0] == NWK_LINK_STATUS ? FrameKind::HELLO : FrameKind::RERR;
    }
    frame.extensions.assign(data + frame.aodvBytes, data + size);
}

bool
ReadNwkFrame(const Bytes& bytes, Frame& frame)
{
    const size_t header = MeasureNwkHeader(bytes);
    if (header == 0)
    {
        return false;
    }
    const uint16_t control = ReadNwkWord(bytes.data());
    frame.ipUdpBytes = header;
    frame.ipDestination = AsNetworkAddress(ReadNwkWord(&bytes[2]));
    frame.ipSource = AsNetworkAddress(ReadNwkWord(&bytes[4]));
    frame.timeToLive = bytes[6];
    if (control & NWK_COMMAND_FRAME)
    {
        frame.kind = FrameKind::CONTROL;
        if (!(control & NWK_SECURED) && header < bytes.size())
        {
            ReadNwkCommand(&bytes[header], bytes.size() - header, frame);
        }
    }
    if (frame.kind == FrameKind::RREQ)
    {
        // As in AODV, the source of a request is whoever sends this copy.
        frame.ipSource = AsNetworkAddress(frame.source);
    }
    return true;
}

[[maybe_unused]] const bool ZIGBEE_CLASSIFIED =
    FrameClassifier::Shared().AddLayer(&ReadNwkFrame, std::string(LAYER_ZIGBEE));

} // namespace

} // namespace ns3::orchard
