// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-mac-frame.h"

#include "../orchard-compat.h"

#include "ns3/node.h"

namespace ns3::orchard
{

MacFrame
MacFrame::Read(const Packet& psdu, NodeId sender)
{
    compat::wpan::LrWpanMacHeader header;
    const uint32_t headerBytes = psdu.PeekHeader(header);
    MacFrame frame;
    if (!header.IsData())
    {
        frame.type = header.IsAcknowledgment() ? Type::ACK : Type::MANAGEMENT;
    }
    frame.beacon = header.IsBeacon();
    frame.packet = psdu.GetUid();
    frame.sequence = header.GetSeqNum();
    frame.wantsAck = header.IsAckReq();
    // The only frames with information elements, TSCH's beacons and ACKs, hold nothing else.
    constexpr uint16_t HAS_ELEMENTS = 1 << 9;
    const bool hasElements = (header.GetFrameControl() & HAS_ELEMENTS) != 0;
    frame.macBytes = hasElements ? psdu.GetSize() : headerBytes + FCS_BYTES;
    frame.hasSource = header.GetSrcAddrMode() != compat::wpan::NO_PANID_ADDR;
    frame.hasDestination = header.GetDstAddrMode() == compat::wpan::SHORT_ADDR;
    if (header.GetSrcAddrMode() == compat::wpan::SHORT_ADDR)
    {
        const NodeId address = ToNodeId(header.GetShortSrcAddr());
        frame.source = address < NO_ADDRESS ? address : sender;
    }
    else if (frame.hasSource)
    {
        uint8_t bytes[8];
        header.GetExtSrcAddr().CopyTo(bytes);
        frame.source = sender != NO_ADDRESS ? sender : 0x8000 | bytes[6] << 8 | bytes[7];
    }
    if (frame.hasDestination)
    {
        frame.destination = ToNodeId(header.GetShortDstAddr());
    }
    if (psdu.GetSize() > frame.macBytes)
    {
        frame.payload = BytesOf(psdu);
        frame.payload.resize(psdu.GetSize() - FCS_BYTES);
        frame.payload.erase(frame.payload.begin(), frame.payload.begin() + headerBytes);
    }
    return frame;
}

void
AddDataHeader(Packet& msdu,
              NodeId source,
              NodeId destination,
              uint8_t sequence,
              bool wantsAck,
              uint8_t version)
{
    using compat::wpan::LrWpanMacHeader;
    LrWpanMacHeader header(LrWpanMacHeader::LRWPAN_MAC_DATA, sequence);
    header.SetSrcAddrMode(compat::wpan::SHORT_ADDR);
    header.SetDstAddrMode(compat::wpan::SHORT_ADDR);
    header.SetSrcAddrFields(PAN_ID, ToShortAddress(source));
    header.SetDstAddrFields(PAN_ID, ToShortAddress(destination));
    header.SetPanIdComp();
    header.SetSecDisable();
    header.SetNoAckReq();
    if (wantsAck)
    {
        header.SetAckReq();
    }
    header.SetFrameVer(version);
    msdu.AddHeader(header);
    AddChecksum(msdu);
}

void
AddChecksum(Packet& frame)
{
    compat::wpan::LrWpanMacTrailer trailer;
    trailer.EnableFcs(Node::ChecksumEnabled());
    trailer.SetFcs(&frame);
    frame.AddTrailer(trailer);
}

Bytes
BytesOf(const Packet& packet)
{
    Bytes bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

Mac16Address
ToShortAddress(NodeId id)
{
    const uint8_t bytes[] = {static_cast<uint8_t>(id >> 8), static_cast<uint8_t>(id)};
    Mac16Address address;
    address.CopyFrom(bytes);
    return address;
}

NodeId
ToNodeId(const Mac16Address& address)
{
    uint8_t bytes[2];
    address.CopyTo(bytes);
    return bytes[0] << 8 | bytes[1];
}

} // namespace ns3::orchard
