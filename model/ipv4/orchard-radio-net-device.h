// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-routing-aid.h"
#include "orchard-short-address-net-device.h"

#include "ns3/orchard-radio.h"

#include "ns3/arp-cache.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <unordered_map>

namespace ns3::orchard
{

/**
 * Carries IPv4 and ARP over a Radio. Subclasses put the frames on the air.
 *
 * On the way out it appends the extensions that an application supplies, and can compress the
 * headers. On the way in it reports every frame with its RSSI, whoever it was for, and rejects
 * retransmitted copies. A RoutingAid, if there is one for the node's protocol, sees both ways.
 */
class RadioNetDevice : public ShortAddressNetDevice, protected Transceiver
{
  public:
    /** Gives the extensions for a RREQ or RREP that is about to be sent: at most `room` bytes. */
    using ExtensionSource = std::function<Bytes(size_t room)>;

    using RssiTracedCallback = void (*)(NodeId sender, int rssiDbm);
    using OverheardTracedCallback = void (*)(const Frame& frame, int rssiDbm);
    using FrameSentTracedCallback = void (*)(const Frame& frame,
                                             Ptr<const Packet> psdu,
                                             bool retry);
    using TxEventTracedCallback = void (*)(const Frame& packet, TxEvent event);
    using AudibleTracedCallback = void (*)(NodeId sender, Time duration);
    using ReceptionTracedCallback = void (*)(const Reception& reception);
    using RadioStateTracedCallback = void (*)(RadioState state);

    using InterventionTracedCallback = void (*)(Intervention intervention);

    static TypeId GetTypeId();
    RadioNetDevice();

    /** The node's first device of this type, or null. */
    static Ptr<RadioNetDevice> Of(Ptr<Node> node);

    Radio& GetRadio() const;

    /** The attributes of these names. */
    Time GetJitter() const
    {
        return m_jitter;
    }

    bool IsAided() const
    {
        return m_aided;
    }

    bool Compresses() const
    {
        return m_compress;
    }

    void SetExtensionSource(ExtensionSource source);
    /** For the energy model: told of each state like a RadioState sink, but at less cost. */
    void SetEnergyMeter(std::function<void(RadioState)> meter);
    void SetTxPower(double dbm);
    double GetTxPower() const;
    void SetSensitivity(double dbm);
    double GetSensitivity() const;

    /** Tells of a node that sends louder than this one, so that the way back is the weaker. */
    void AddLouderPeer(NodeId peer, double txPowerDbm);

    /** The power at which a peer would hear this node, given the RSSI of the peer here. */
    double GetWayBackDbm(NodeId peer, double rssiDbm) const;
    /** Whether a peer can be expected to hear this node at that power. */
    virtual bool Reaches(NodeId peer, double powerDbm) const;

    /** The node's switch. A radio that is off hears nothing and drops what it should send. */
    void SetEnabled(bool enabled);
    /** Whether the battery has charge; for the energy model. */
    void SetPowered(bool powered);
    /** Whether the radio is both enabled and powered. */
    bool IsOn() const;

    /** Takes and starts no more packets, so that a run can end with nothing on the air. */
    void Quiesce();

    /** How many packets wait for their jitter, in the queue or in the MAC. */
    size_t GetPending() const;

    /** The node's address on this device; 0.0.0.0 if it has none. */
    Ipv4Address GetIpv4Address() const;
    /** Null if the device has no IPv4 interface. */
    Ptr<ArpCache> GetArpCache() const;

    /** Whether the routing has a way to an address now. To AODV, asking is using the route. */
    bool HasRoute(Ipv4Address destination) const;

    virtual int64_t AssignStreams(int64_t stream);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

  protected:
    void NotifyConstructionCompleted() override;
    void DoInitialize() override;
    void DoDispose() override;
    NodeId GetShortId() const override;
    bool IsLouder(NodeId peer) const;

    // These report to the Radio.
    void NotifyFrameSent(Ptr<const Packet> psdu);
    void NotifyStep(TxEvent event);
    void NotifyDone(TxEvent event);
    void NotifyDecoded(Ptr<const Packet> psdu, double powerDbm);
    void NotifyState(RadioState state);
    std::function<void(NodeId sender, Time duration)> m_audibleTrace;
    std::function<void(const Reception&)> m_receptionTrace;

    /** The MAC accepted the frame that was decoded last as meant for this node. */
    void NotifyAccepted();

  private:
    friend class AodvGate;

    /** Sets an attribute of the radio that this class offers under its own name too. */
    void Forward(const std::string& name, const AttributeValue& value, bool isDefault);
    void SetQueueLimit(uint32_t limit);
    uint32_t GetQueueLimit() const;
    /** Adds the extensions to a packet that is about to be sent, and compresses it. */
    void Finish(Packet& msdu, const Frame& frame) const;
    /** Returns whether the packet was an ARP request that the address itself answers. */
    bool ResolveLocally(const Packet& packet);
    bool IsRetransmission(const Frame& frame);
    void OnDecoded(const MacFrame& macFrame, Ptr<const Packet> psdu, int rssiDbm);
    void OnFrameSent(Ptr<const Packet> psdu, bool retry);
    void OnTxEvent(const MacFrame& frame, TxEvent event);

    Time m_jitter;
    double m_weakLinkMarginDb = 0;
    bool m_linkFeedback = true;
    bool m_aided = true;
    bool m_compress = false;

    Ptr<Radio> m_newRadio = CreateObject<Radio>(); //!< Until it is aggregated
    Radio* m_radio = PeekPointer(m_newRadio);
    std::unique_ptr<RoutingAid> m_aid;
    ExtensionSource m_extensionSource;
    std::map<NodeId, double> m_louderPeers;
    std::optional<RoutingAid::Incoming> m_decoded;
    std::unordered_map<NodeId, std::pair<uint8_t, Time>> m_lastUnicast; //!< Sequence number, time

    TracedCallback<const Frame&, int> m_overheardTrace;
    TracedCallback<const Frame&, Ptr<const Packet>, bool> m_frameSentTrace;
    TracedCallback<const Frame&, TxEvent> m_txEventTrace;
    TracedCallback<Intervention> m_interventionTrace;
};

} // namespace ns3::orchard
