// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"
#include "ns3/orchard-routing-aid.h"
#include "ns3/orchard-short-address-net-device.h"

#include "ns3/arp-cache.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <unordered_map>

namespace ns3::orchard
{

/**
 * Carries IPv4 and ARP over the Radio that is aggregated to it.
 *
 * On the way out it appends the extensions that an application supplies, and can compress the
 * headers. On the way in it reports every frame with its RSSI, whoever it was for, and rejects
 * retransmitted copies. A RoutingAid, if there is one for the node's protocol, sees both ways.
 *
 * A subclass gives the radio a Transceiver, or is that transceiver itself.
 */
class RadioNetDevice : public ShortAddressNetDevice, protected Transceiver
{
  public:
    /** Gives the extensions for an extensible frame that is about to go: at most `room` bytes. */
    using ExtensionSource = std::function<Bytes(size_t room)>;
    using OverheardTracedCallback = void (*)(const Frame& frame, int rssiDbm);
    using InterventionTracedCallback = void (*)(Intervention intervention);

    static TypeId GetTypeId();

    /** The node's first device of this type, or null. */
    static Ptr<RadioNetDevice> Of(Ptr<Node> node);

    Radio& GetRadio() const;

    bool IsAided() const
    {
        return m_aided;
    }

    bool Compresses() const
    {
        return m_compress;
    }

    void SetExtensionSource(ExtensionSource source);

    /** Before the run: the aid to use if it suits the node, and no registered factory gives one. */
    void SetRoutingAid(RoutingAid& aid);
    /** During the run: the aid in use, or null. */
    RoutingAid* GetRoutingAid() const;
    /** These two are for the aid. */
    void NotifyIntervention(Intervention intervention) const;
    using ShortAddressNetDevice::PassUp;

    /** Whether a peer can be expected to hear this node at that power. */
    virtual bool Reaches(NodeId peer, double powerDbm) const;

    /** The node's address on this device; 0.0.0.0 if it has none. */
    Ipv4Address GetIpv4Address() const;
    /** Null if the device has no IPv4 interface. */
    Ptr<ArpCache> GetArpCache() const;

    /** Whether the routing has a way to an address now. Asking counts as using the route. */
    bool HasRoute(Ipv4Address destination) const;
    /** Likewise, but tells by which neighbor. */
    std::optional<Ipv4Address> FindNextHop(Ipv4Address destination) const;

    virtual int64_t AssignStreams(int64_t stream);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

  protected:
    void NotifyConstructionCompleted() override;
    void DoInitialize() override;
    void DoDispose() override;
    void Transmit(Ptr<Packet> msdu, NodeId destination) override;
    void Reconfigure() override;
    NodeId GetShortId() const override;

    /** The MAC accepted the frame that was decoded last as meant for this node. */
    void NotifyAccepted();

  private:
    /** A request that tells the aid what becomes of the packet. */
    Radio::Request MakeRequest(const Ptr<const Packet>& packet,
                               uint16_t protocol,
                               const Frame& frame,
                               unsigned tries);
    void OnDone(const Ptr<const Packet>& packet, const Frame& frame, unsigned tries, TxEvent fate);
    /** Adds the extensions to a packet that is about to be sent, and compresses it. */
    void Finish(Packet& msdu, const Frame& frame) const;
    /** Returns whether the packet was an ARP request that the address itself answers. */
    bool ResolveLocally(const Packet& packet);
    bool IsRetransmission(const Frame& frame);
    void OnDecoded(const MacFrame& macFrame, Ptr<const Packet> psdu, int rssiDbm);

    bool m_aided = true;
    bool m_compress = false;

    Ptr<Radio> m_newRadio = CreateObject<Radio>(); //!< Until it is aggregated
    Radio* m_radio = PeekPointer(m_newRadio);
    std::unique_ptr<RoutingAid> m_registeredAid;
    RoutingAid* m_aid = nullptr;
    ExtensionSource m_extensionSource;
    std::optional<RoutingAid::Incoming> m_decoded;
    std::unordered_map<NodeId, std::pair<uint8_t, Time>> m_lastUnicast; //!< Sequence number, time

    TracedCallback<const Frame&, int> m_overheardTrace;
    TracedCallback<Intervention> m_interventionTrace;
};

} // namespace ns3::orchard
