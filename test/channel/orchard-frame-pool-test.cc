// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/channel/orchard-frame-pool.h"

#include "ns3/packet-burst.h"
#include "ns3/packet.h"

#include <gtest/gtest.h>

namespace ns3::orchard
{

namespace
{

using Signal = compat::wpan::LrWpanSpectrumSignalParameters;

Ptr<Signal>
MakeFrame(uint32_t bytes, double dbm)
{
    const auto frame = Create<Signal>();
    frame->duration = MicroSeconds(32 * uint64_t{bytes});
    frame->psd = compat::wpan::LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(dbm, 11);
    frame->packetBurst = CreateObject<PacketBurst>();
    frame->packetBurst->AddPacket(Create<Packet>(bytes));
    return frame;
}

Ptr<Packet>
PacketOf(const Ptr<SpectrumSignalParameters>& signal)
{
    return DynamicCast<Signal>(signal)->packetBurst->GetPackets().front();
}

TEST(FramePoolTest, AReusedCopyKeepsNothingOfTheLastFrame)
{
    FramePool pool;
    pool.Load(MakeFrame(20, 0));
    const SpectrumSignalParameters* first = PeekPointer(pool.Copy());

    const auto sent = MakeFrame(50, 10);
    pool.Load(sent);
    const auto copy = pool.Copy();
    EXPECT_EQ(PeekPointer(copy), first);
    EXPECT_EQ(copy->duration, sent->duration);
    EXPECT_EQ(Integral(*copy->psd), Integral(*sent->psd));
    EXPECT_EQ(PacketOf(copy)->GetUid(), PacketOf(sent)->GetUid());

    PacketOf(copy)->RemoveAtStart(10);
    *copy->psd *= 0.5;
    const auto second = pool.Copy();
    EXPECT_EQ(PacketOf(second)->GetSize(), 50U);
    EXPECT_EQ(Integral(*second->psd), 2 * Integral(*copy->psd));
}

TEST(FramePoolTest, WhatAReceiverKeepsIsLeftAlone)
{
    FramePool pool;
    const auto sent = MakeFrame(20, 0);
    pool.Load(sent);
    const auto whole = pool.Copy();
    const auto packet = PacketOf(pool.Copy());
    const auto psd = pool.Copy()->psd;
    const auto burst = DynamicCast<Signal>(pool.Copy())->packetBurst;

    pool.Load(MakeFrame(50, 10));
    for (int i = 0; i < 4; ++i)
    {
        EXPECT_EQ(PacketOf(pool.Copy())->GetSize(), 50U);
    }
    EXPECT_EQ(whole->duration, sent->duration);
    EXPECT_EQ(packet->GetSize(), 20U);
    EXPECT_EQ(Integral(*psd), Integral(*sent->psd));
    EXPECT_EQ(burst->GetSize(), 20U);
}

TEST(FramePoolTest, AnotherKindOfSignalStaysWhatItIs)
{
    FramePool pool;
    pool.Load(MakeFrame(20, 0));
    pool.Copy();
    const auto noise = Create<SpectrumSignalParameters>(*MakeFrame(50, 0));
    pool.Load(noise);
    const auto copy = pool.Copy();
    EXPECT_FALSE(DynamicCast<Signal>(copy));
    EXPECT_EQ(copy->duration, noise->duration);
}

} // namespace

} // namespace ns3::orchard
