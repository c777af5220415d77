// SPDX-License-Identifier: GPL-2.0-only

/** @file test/python/test_zigbee.py has tshark confirm each row of this table. */

#include "../../model/ipv4/orchard-frame-classifier.h"
#include "../../model/orchard-compat.h"

#include <gtest/gtest.h>

#include <sstream>

namespace ns3::orchard
{

namespace
{

struct NwkSample
{
    const char* hex; //!< The MAC's payload
    FrameKind kind;
    uint32_t headerBytes;
    NodeId originator;
    NodeId target;
    size_t extensionBytes;
};

// clang-format off
const NwkSample NWK_SAMPLES[] = {
    // A many-to-one request from 0x0000, and the same with a belief.
    {"09 00 fc ff 00 00 05 11 01 10 2a fc ff 00", FrameKind::RREQ, 8, 0x0000, 0xfffc, 0},
    {"49 00 fc ff 00 00 05 11 01 10 2a fc ff 00 70 02 ab cd", FrameKind::RREQ, 8, 0x0000, 0xfffc, 4},
    // A request with its source's and its target's IEEE addresses.
    {"09 10 fc ff 34 12 0a 07 01 02 03 04 05 06 07 08 01 20 2a 78 56 03 11 12 13 14 15 16 17 18", FrameKind::RREQ, 16, 0x1234, 0x5678, 0},
    // Replies, without and with both IEEE addresses.
    {"49 00 02 00 03 00 0a 09 02 00 2a 34 12 78 56 01", FrameKind::RREP, 8, 0x1234, 0x5678, 0},
    {"09 00 02 00 03 00 0a 09 02 30 2a 34 12 78 56 01 01 02 03 04 05 06 07 08 11 12 13 14 15 16 17 18", FrameKind::RREP, 8, 0x1234, 0x5678, 0},
    // Network status, link status, a route record and a secured command.
    {"09 00 02 00 03 00 0a 09 03 02 78 56", FrameKind::RERR, 8, 0, 0, 0},
    {"09 00 fc ff 03 00 01 09 08 61 02 00 11", FrameKind::HELLO, 8, 0, 0, 0},
    {"09 00 00 00 03 00 0a 09 05 01 02 00", FrameKind::CONTROL, 8, 0, 0, 0},
    {"09 02 fc ff 03 00 0a 09 28 01 00 00 00 01 02 03 04 05 06 07 08 00 aa bb cc dd ee ff 01 02 03 04", FrameKind::CONTROL, 8, 0, 0, 0},
    // Data: plain, to a group, and along a source route of two relays.
    {"48 00 00 00 03 00 0a 09 00 01 34 12 56 c0 01 05", FrameKind::DATA, 8, 0, 0, 0},
    {"08 01 01 00 03 00 0a 09 6c 00 01 34 12 56 c0 01 05", FrameKind::DATA, 9, 0, 0, 0},
    {"08 04 03 00 00 00 0a 09 02 01 04 00 05 00 00 01 34 12 56 c0 01 05", FrameKind::DATA, 14, 0, 0, 0},
};

// clang-format on

Bytes
ReadHex(const char* hex)
{
    Bytes bytes;
    std::istringstream in(hex);
    for (unsigned byte = 0; in >> std::hex >> byte;)
    {
        bytes.push_back(byte);
    }
    return bytes;
}

Frame
ClassifyFrom(NodeId sender, const Bytes& payload)
{
    return FrameClassifier::Shared().Classify(
        {MacFrame::Type::DATA, sender, BROADCAST, 0, 11, payload},
        [](std::string_view type) { return type == LAYER_ZIGBEE; });
}

TEST(ZigbeeFramesTest, EachFrameHasItsKindAndItsParts)
{
    for (const NwkSample& sample : NWK_SAMPLES)
    {
        if (compat::OMITS_REPLY_OPTIONS && sample.kind == FrameKind::RREP)
        {
            continue; // No such reply exists there; ZigbeeTest reads that release's own
        }
        SCOPED_TRACE(sample.hex);
        const Frame frame = ClassifyFrom(3, ReadHex(sample.hex));
        EXPECT_EQ(frame.kind, sample.kind);
        EXPECT_EQ(frame.macBytes, 11U);
        EXPECT_EQ(frame.ipUdpBytes, sample.headerBytes);
        EXPECT_EQ(frame.extensions.size(), sample.extensionBytes);
        if (sample.kind == FrameKind::RREQ || sample.kind == FrameKind::RREP)
        {
            EXPECT_EQ(frame.originator, AsNetworkAddress(sample.originator));
            EXPECT_EQ(frame.target, AsNetworkAddress(sample.target));
            EXPECT_EQ(frame.payloadBytes, 0U);
        }
    }
}

TEST(ZigbeeFramesTest, AFloodIsOnlyItsOriginatorsOwn)
{
    for (const NodeId sender : {0, 3})
    {
        const Frame frame = ClassifyFrom(sender, ReadHex(NWK_SAMPLES[0].hex));
        EXPECT_TRUE(frame.IsFlood());
        EXPECT_EQ(frame.requestId, 0x2aU);
        EXPECT_EQ(frame.originator == frame.ipSource, sender == 0);
    }
}

TEST(ZigbeeFramesTest, TheBytesOfAFrameThatIsCutShortAddUp)
{
    for (const NwkSample& sample : NWK_SAMPLES)
    {
        const Bytes whole = ReadHex(sample.hex);
        for (auto end = whole.begin(); end != whole.end(); ++end)
        {
            const Bytes part(whole.begin(), end);
            const Frame frame = ClassifyFrom(3, part);
            EXPECT_LE(frame.ipUdpBytes + frame.aodvBytes + frame.extensions.size(), part.size());
            EXPECT_EQ(frame.AirBytes(), 17 + part.size());
            EXPECT_TRUE(!frame.IsFlood() || part.size() >= whole.size() - sample.extensionBytes);
        }
    }
}

TEST(ZigbeeFramesTest, AScriptsTextIsNoZigbeeFrame)
{
    for (const std::string text : {"Hello, orchard", "It is 21 degrees", "Light: 300 lux"})
    {
        const Frame frame = ClassifyFrom(3, {text.begin(), text.end()});
        EXPECT_EQ(frame.kind, FrameKind::DATA);
        EXPECT_EQ(frame.payloadBytes, text.size());
    }
}

} // namespace

} // namespace ns3::orchard
