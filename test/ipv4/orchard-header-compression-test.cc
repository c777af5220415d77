// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/ipv4/orchard-header-compression.h"
#include "testbed.h"

#include "ns3/boolean.h"

#include <random>

namespace ns3::orchard
{

namespace
{

/** A UDP datagram from node 5 to node 9 that fits the pattern. */
Bytes
Datagram(size_t payload)
{
    Bytes bytes{0x45, 0,
                0,    static_cast<uint8_t>(28 + payload),
                1,    2,
                0,    0,
                64,   17,
                0,    0,
                10,   1,
                0,    5,
                10,   1,
                0,    9,
                0xf0, 0xb0,
                0xf0, 0xb0,
                0,    static_cast<uint8_t>(8 + payload),
                0,    0};
    bytes.resize(28 + payload, 7);
    return bytes;
}

TEST(HeaderCompressionTest, WhateverIsCompressedComesBackByteForByte)
{
    std::mt19937 random(1);
    int compressed = 0;
    for (int i = 0; i < 20000; ++i)
    {
        Bytes packet = Datagram(random() % 80);
        for (unsigned changes = random() % 4; changes > 0; --changes)
        {
            packet[random() % packet.size()] = random();
        }
        if (i % 3 == 0)
        {
            FillChecksums(packet);
        }
        packet.resize(i % 50 == 0 ? random() % packet.size() : packet.size());
        const NodeId source = 4 + random() % 2;
        const NodeId destination = i % 2 == 0 ? BROADCAST : 9;
        if (const auto bytes = CompressHeaders(packet, source, destination))
        {
            ++compressed;
            ASSERT_LE(bytes->size(), packet.size() - 16);
            ASSERT_EQ(ExpandHeaders(*bytes, source, destination), packet);
        }
    }
    EXPECT_GT(compressed, 10000);
    EXPECT_LT(compressed, 19000);
}

TEST(HeaderCompressionTest, MalformedBytesAreRefused)
{
    const Bytes whole = CompressHeaders(Datagram(0), 3, 4).value();
    for (auto end = whole.begin(); end != whole.end(); ++end)
    {
        EXPECT_FALSE(ExpandHeaders({whole.begin(), end}, 3, 4));
    }
    std::mt19937 random(1);
    for (int i = 0; i < 20000; ++i)
    {
        Bytes bytes(random() % 20);
        std::generate(bytes.begin(), bytes.end(), random);
        if (const auto packet = ExpandHeaders(bytes, 3, 4))
        {
            ASSERT_EQ(bytes[0] & 1, 0) << "the reserved bit";
            ASSERT_EQ(ReadBigEndian(packet->data() + 2, 2), packet->size());
        }
    }
}

using CompressedLinkTest = Testbed;

TEST_F(CompressedLinkTest, RequestsTakeFourBytesAndReportsAtMostTenWithoutArp)
{
    m_stack.SetDeviceAttribute("MinBe", UintegerValue(3));
    m_stack.SetDeviceAttribute("Compress", BooleanValue(true));
    Build(4);
    for (NodeId id = 1; id < 4; ++id)
    {
        Link(id, id + 1, -80);
    }
    ReportAt(1, 1, 4);
    RunUntil(3);
    const Statistics statistics = m_statistics->Collect();
    EXPECT_EQ(statistics.ReportsDelivered(), 1U);
    EXPECT_EQ(statistics.TotalTx(FrameKind::ARP).frames, 0U);
    EXPECT_EQ(statistics.TotalTx(FrameKind::RREQ).ipUdpBytes, 3U * 4);
    EXPECT_LE(Tx(2, FrameKind::DATA).ipUdpBytes, 10 * Tx(2, FrameKind::DATA).frames);
}

} // namespace

} // namespace ns3::orchard
