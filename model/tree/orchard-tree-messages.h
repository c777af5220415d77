// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../ipv4/orchard-frame-classifier.h"

#include "ns3/orchard-mac-frame.h"

namespace ns3::orchard
{

/** A rank counts the expected transmissions to a sink, plus one, in these units on the air. */
constexpr double RANK_UNITS = 128;
/** The rank of a node that has no parent. */
constexpr double NO_RANK = UINT16_MAX / RANK_UNITS;

/** What a node broadcasts of its place in the tree. Beliefs may follow it. */
struct Announcement
{
    static constexpr size_t BYTES = 5;

    double rank = NO_RANK;
    NodeId parent = NO_ADDRESS;
    uint8_t path = 0; //!< Changes whenever its way to a sink does

    /** With the dispatch byte. */
    Bytes Encode() const
    {
        BitWriter writer;
        writer.Write(DISPATCH_ANNOUNCEMENT, 8);
        writer.Write(std::lround(rank * RANK_UNITS), 16);
        writer.Write(parent, 16);
        writer.Write(path, 8);
        return writer.GetBytes();
    }

    static std::optional<Announcement> Decode(const Bytes& payload)
    {
        BitReader reader(payload);
        if (payload.size() <= BYTES || reader.Read(8) != DISPATCH_ANNOUNCEMENT)
        {
            return std::nullopt;
        }
        Announcement announcement;
        announcement.rank = reader.Read(16) / RANK_UNITS;
        announcement.parent = reader.Read(16);
        announcement.path = reader.Read(8);
        return announcement;
    }
};

/** What stands before a report or a command. With nothing behind it, it registers its origin. */
struct TreeHeader
{
    static constexpr size_t BYTES = 8;
    static constexpr uint8_t MOST_HOPS = 64;

    uint8_t hopsLeft = MOST_HOPS;
    NodeId origin = 0;
    NodeId target = BROADCAST; //!< That stands for any sink
    uint8_t serial = 0;        //!< Counts the origin's packets
    double rank = NO_RANK;     //!< Of the node that sends this frame

    bool GoesUp() const
    {
        return target == BROADCAST;
    }

    /** With the dispatch byte. */
    Bytes Encode() const
    {
        BitWriter writer;
        writer.Write(DISPATCH_TREE_DATA, 8);
        writer.Write(hopsLeft, 8);
        writer.Write(origin, 16);
        writer.Write(target, 16);
        writer.Write(serial, 8);
        writer.Write(std::lround(rank * RANK_UNITS), 16);
        return writer.GetBytes();
    }

    static std::optional<TreeHeader> Decode(const Bytes& payload)
    {
        BitReader reader(payload);
        if (payload.size() <= BYTES || reader.Read(8) != DISPATCH_TREE_DATA)
        {
            return std::nullopt;
        }
        TreeHeader header;
        header.hopsLeft = reader.Read(8);
        header.origin = reader.Read(16);
        header.target = reader.Read(16);
        header.serial = reader.Read(8);
        header.rank = reader.Read(16) / RANK_UNITS;
        return header;
    }
};

/** Gives a packet other bytes. It keeps its uid, by which the statistics follow it. */
inline void
Overwrite(Packet& packet, Bytes head, const Bytes& tail)
{
    head.insert(head.end(), tail.begin(), tail.end());
    packet.RemoveAtEnd(packet.GetSize());
    packet.AddAtEnd(Create<Packet>(head.data(), head.size()));
}

} // namespace ns3::orchard
