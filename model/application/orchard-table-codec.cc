// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-table-codec.h"

#include "../inference/orchard-bytes.h"

namespace ns3::orchard
{

namespace
{

constexpr unsigned ID_BITS = 16;
constexpr unsigned COUNT_BITS = 8;
constexpr unsigned FADING_BITS = 6;
constexpr double FADING_STEP_DB = 0.25;
constexpr unsigned RSSI_BITS = 7; //!< Whole dB under 0 dBm
/** A link's frames are told in eighths of the most that any has. */
constexpr unsigned SHARE_BITS = 3;
constexpr double SHARES = 1 << SHARE_BITS;
constexpr unsigned TABLE_HEADER_BITS = 2 * ID_BITS + 2 * COUNT_BITS + FADING_BITS + 1;

/** Elias's gamma code is a number from 1 on, after as many zeros as it has bits after its first. */
unsigned
GammaBits(unsigned number)
{
    return 2 * std::ilogb(number) + 1;
}

unsigned
ReadGamma(BitReader& reader)
{
    unsigned zeros = 0;
    while (zeros <= ID_BITS && reader.Read(1) == 0)
    {
        ++zeros;
    }
    return 1U << zeros | reader.Read(zeros);
}

void
WriteClamped(BitWriter& writer, double value, unsigned bits)
{
    writer.Write(std::clamp(std::lround(value), 0L, (1L << bits) - 1), bits);
}

} // namespace

Bytes
TablePart::Encode()
{
    std::map<NodeId, NeighborTable::Line> bySender;
    unsigned most = 1;
    for (const NeighborTable::Line& line : table.lines)
    {
        bySender[line.sender] = line;
        most = std::clamp<unsigned>(line.frames, most, UINT8_MAX);
    }
    std::vector<std::pair<unsigned, NeighborTable::Line>> told; // With the step from the last id
    size_t bits = TABLE_HEADER_BITS;
    unsigned next = first;
    last = LAST_ID;
    for (auto line = bySender.lower_bound(first); line != bySender.end(); ++line)
    {
        const unsigned step = line->first - next + 1;
        bits += GammaBits(step) + RSSI_BITS + SHARE_BITS;
        if (bits > 8 * ROOM)
        {
            last = line->first - 1;
            break;
        }
        told.emplace_back(step, line->second);
        next += step;
    }

    BitWriter writer;
    writer.Write(first, ID_BITS);
    writer.Write(last, ID_BITS);
    writer.Write(told.size(), COUNT_BITS);
    writer.Write(most, COUNT_BITS);
    WriteClamped(writer, table.fadingDb / FADING_STEP_DB, FADING_BITS);
    writer.Write(table.restarted, 1);
    for (const auto& [step, line] : told)
    {
        writer.Write(step, GammaBits(step));
        WriteClamped(writer, -line.rssiDbm, RSSI_BITS);
        WriteClamped(writer, SHARES * line.frames / most - 1, SHARE_BITS);
    }
    return writer.GetBytes();
}

std::optional<TablePart>
TablePart::Decode(const Bytes& bytes)
{
    BitReader reader(bytes);
    TablePart part;
    part.first = reader.Read(ID_BITS);
    part.last = reader.Read(ID_BITS);
    part.table.lines.resize(reader.Read(COUNT_BITS));
    const double most = reader.Read(COUNT_BITS);
    part.table.fadingDb = reader.Read(FADING_BITS) * FADING_STEP_DB;
    part.table.restarted = reader.Read(1) != 0;
    size_t bits = TABLE_HEADER_BITS;
    unsigned next = part.first;
    for (NeighborTable::Line& line : part.table.lines)
    {
        const unsigned step = ReadGamma(reader);
        next += step;
        bits += GammaBits(step) + RSSI_BITS + SHARE_BITS;
        line.sender = next - 1;
        line.rssiDbm = -1.0 * reader.Read(RSSI_BITS);
        line.frames = std::max(1L, std::lround((reader.Read(SHARE_BITS) + 1) * most / SHARES));
    }
    if (bits > 8 * bytes.size() || next > part.last + 1U || part.first > part.last)
    {
        return std::nullopt;
    }
    return part;
}

} // namespace ns3::orchard
