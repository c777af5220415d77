// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of TreeTransport that carries packets up the tree and back down. */

#include "orchard-tree-transport.h"

namespace ns3::orchard
{

namespace
{

/** So many packets wait for a route, and so many are remembered to know their duplicates. */
constexpr size_t MOST_WAITING = 16;
constexpr size_t MOST_SEEN = 32;

[[maybe_unused]] const bool TREE_DATA_CLASSIFIED = FrameClassifier::Shared().AddDispatch(
    DISPATCH_TREE_DATA,
    [](const uint8_t* data, uint32_t size, Frame& frame) {
        frame.kind = size > TreeHeader::BYTES ? FrameKind::DATA : FrameKind::CONTROL;
        frame.ipUdpBytes = std::min<uint32_t>(size, TreeHeader::BYTES);
        frame.timeToLive = size > 0 ? data[0] : 0;
    },
    std::string(LAYER_IPV4));

} // namespace

void
TreeTransport::Listen(uint16_t /* port */, Receiver receiver)
{
    m_receiver = std::move(receiver);
}

bool
TreeTransport::HasRoute(NodeId destination) const
{
    return m_sink ? m_waysBack.count(destination) > 0 : m_table.GetParent() != NO_ADDRESS;
}

void
TreeTransport::Send(uint16_t /* port */, Ptr<Packet> packet, NodeId destination)
{
    const uint32_t room = m_radio->GetMac().GetLongestMsdu() - 1 - TreeHeader::BYTES;
    NS_ABORT_MSG_IF(packet->GetSize() > room,
                    "The tree does not fragment, so a report must not have over " << room
                                                                                  << " bytes");
    Originate(packet, m_sink ? destination : BROADCAST);
}

void
TreeTransport::Originate(Ptr<const Packet> payload, NodeId target)
{
    m_registered = true;
    Forward({{TreeHeader::MOST_HOPS, m_radio->GetId(), target, m_serial++}, payload}, Time());
}

void
TreeTransport::OnDecoded(const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm)
{
    if (frame.type != MacFrame::Type::DATA || frame.repeated)
    {
        return;
    }
    if (const auto announcement = Announcement::Decode(frame.payload))
    {
        HearAnnouncement(frame, *announcement, rssiDbm);
        return;
    }
    const auto header = TreeHeader::Decode(frame.payload);
    if (!header)
    {
        return;
    }
    // Data show their sender's place sooner than its next announcement would.
    Announcement& place = m_table.NoteHeard(*m_radio, frame.source, rssiDbm).place;
    place.rank = header->rank;
    place.parent = header->GoesUp() ? frame.destination : place.parent;
    const bool own = frame.destination == m_radio->GetId();
    if (own || frame.source == m_table.GetParent())
    {
        ChooseParent();
    }
    if (own)
    {
        const Ptr<Packet> payload = psdu->Copy();
        payload->RemoveAtStart(frame.macBytes - FCS_BYTES + 1 + TreeHeader::BYTES);
        payload->RemoveAtEnd(FCS_BYTES);
        Take({*header, payload}, frame.source);
    }
}

void
TreeTransport::Take(Parcel parcel, NodeId from)
{
    TreeHeader& header = parcel.header;
    // A sender that missed the ACK tries again. A packet in a loop comes back with fewer hops left.
    const uint32_t key = uint32_t{header.origin} << 16 | header.serial << 8 | header.hopsLeft;
    if (std::count(m_seen.begin(), m_seen.end(), key) > 0)
    {
        return;
    }
    m_seen.push_front(key);
    m_seen.resize(std::min(m_seen.size(), MOST_SEEN));

    if (header.GoesUp() && header.rank <= GetRank())
    {
        m_timer.InconsistentEvent(); // The sender takes this node for nearer to a sink than it is
    }
    if (header.GoesUp() && m_keepsWaysBack && header.origin != m_radio->GetId())
    {
        m_waysBack[header.origin] = from;
        ForwardWaiting();
    }
    const bool arrived = header.GoesUp() ? m_sink : header.target == m_radio->GetId();
    if (arrived && parcel.payload->GetSize() == 0)
    {
        m_wayBackTrace(header.origin);
    }
    else if (arrived)
    {
        // Not at once, since the statistics have yet to hear of this frame.
        Simulator::ScheduleNow(&TreeTransport::Deliver, this, parcel);
    }
    else if (--header.hopsLeft > 0)
    {
        Forward(parcel, Time());
    }
}

void
TreeTransport::Deliver(const Parcel& parcel) const
{
    if (m_receiver)
    {
        m_receiver(parcel.header.origin, BytesOf(*parcel.payload));
    }
}

NodeId
TreeTransport::FindNextHop(const TreeHeader& header) const
{
    if (header.GoesUp())
    {
        return m_table.GetParent();
    }
    const auto way = m_waysBack.find(header.target);
    return way == m_waysBack.end() ? NO_ADDRESS : way->second;
}

void
TreeTransport::Forward(const Parcel& parcel, Time delay)
{
    const NodeId next = FindNextHop(parcel.header);
    if (next == NO_ADDRESS)
    {
        m_waiting.push_back(parcel);
        if (m_waiting.size() > MOST_WAITING)
        {
            m_waiting.pop_front();
        }
        return;
    }
    Radio::Request request{parcel.payload->Copy(), next, delay};
    request.finish = [this, parcel](Packet& msdu) {
        TreeHeader header = parcel.header;
        header.rank = GetRank();
        Overwrite(msdu, header.Encode(), BytesOf(*parcel.payload));
    };
    request.finish(*request.msdu); // The ledgers read it as it is offered
    request.done = [this, parcel](TxEvent fate) {
        if (fate == TxEvent::NO_ACK || fate == TxEvent::CCA_FAILURE)
        {
            Retry(parcel);
        }
    };
    m_radio->Send(std::move(request));
}

void
TreeTransport::Retry(Parcel parcel)
{
    constexpr unsigned LAST_EXPONENT = 6;
    // A command has only one way. While that is broken, it would keep the radio from all else.
    constexpr unsigned RESENDS_DOWN = 2;
    if (++parcel.failures > RESENDS_DOWN && !parcel.header.GoesUp())
    {
        m_waysBack.erase(parcel.header.target);
    }
    if (parcel.failures <= m_resends)
    {
        const double hops = 2 * std::exp2(std::min(parcel.failures, LAST_EXPONENT));
        const double longest = hops * m_radio->GetMac().GetTiming().hop.GetSeconds();
        Forward(parcel, Seconds(m_radio->GetRandom().GetValue(0, longest)));
    }
}

void
TreeTransport::ForwardWaiting()
{
    for (const Parcel& parcel : std::exchange(m_waiting, {}))
    {
        Forward(parcel, Time());
    }
}

} // namespace ns3::orchard
