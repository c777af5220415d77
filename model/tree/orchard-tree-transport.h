// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../application/orchard-pacer.h"
#include "orchard-parent-table.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-report-application.h"

#include <deque>

namespace ns3::orchard
{

/**
 * A collection tree, straight on a radio. It follows the rules of RPL (RFC 6550), but its messages
 * are shorter ones of its own.
 *
 * Each node announces its rank on a Trickle timer, and sends all reports to its parent. So they
 * reach the nearest sink, whichever they were meant for. Commands go back the way that packets
 * came.
 */
class TreeTransport : public Transport
{
  public:
    static TypeId GetTypeId();

    /** Trickle's shortest interval for a network: the attribute's, or else a derived one. */
    static Time GetInterval(const NetworkScale& scale);

    /** @param scale in place of the measured one */
    void Attach(Radio& radio, std::optional<NetworkScale> scale);
    int64_t AssignStreams(int64_t stream);

    /** Lets a carrier's beliefs ride on the announcements, or with nothing stops that. */
    void SetClient(std::optional<Carrier::Client> client);
    /** Broadcasts the node's rank, unless an earlier announcement is still waiting. */
    void Announce();

    void Listen(uint16_t port, Receiver receiver) override;
    void Send(uint16_t port, Ptr<Packet> packet, NodeId destination) override;
    bool HasRoute(NodeId destination) const override;
    void BecomeSink() override;
    void KeepWaysBack() override;
    void SortSinks(std::vector<NodeId>& sinks) const override;
    void Adapt(const NetworkScale& scale, Time period) override;
    Traits GetTraits() const override;

  private:
    /** A packet that this node has to pass on. */
    struct Parcel
    {
        TreeHeader header;
        Ptr<const Packet> payload;
        unsigned failures = 0; //!< At this node
    };

    void DoDispose() override;
    double GetRank() const;

    // These keep the tree.
    void OnTimer();
    void HearAnnouncement(const MacFrame& frame, const Announcement& announcement, int rssiDbm);
    void OnTxEvent(const MacFrame& frame, TxEvent event);
    void ChooseParent();
    /** The way to a sink has changed, so the sinks need a new way back. */
    void RenewPath();
    void Register();

    // These carry packets.
    void OnDecoded(const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm);
    void Take(Parcel parcel, NodeId from);
    void Deliver(const Parcel& parcel) const;
    void Originate(Ptr<const Packet> payload, NodeId target);
    /** NO_ADDRESS if there is none. */
    NodeId FindNextHop(const TreeHeader& header) const;
    void Forward(const Parcel& parcel, Time delay);
    void Retry(Parcel parcel);
    void ForwardWaiting();

    Time m_interval;
    uint8_t m_doublings = 0;
    uint8_t m_resends = 0;

    Radio* m_radio = nullptr;
    std::optional<NetworkScale> m_givenScale;
    Receiver m_receiver;
    std::optional<Carrier::Client> m_client;
    bool m_sink = false;

    Pacer m_timer;
    ParentTable m_table;
    double m_announcedRank = NO_RANK;
    bool m_announcing = false;
    uint8_t m_path = 0;

    bool m_keepsWaysBack = false;
    std::map<NodeId, NodeId> m_waysBack; //!< The next hop, by the node that it leads to
    bool m_registering = false;
    bool m_registered = false; //!< Whether a packet of its own has taken the present way
    Time m_lastRegistration;
    Time m_registrationWait;
    uint8_t m_serial = 0;
    std::deque<Parcel> m_waiting; //!< For a route
    std::deque<uint32_t> m_seen;  //!< The last packets that it took, by origin, serial and hop
};

} // namespace ns3::orchard
