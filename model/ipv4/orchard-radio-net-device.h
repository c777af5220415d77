// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-aodv-gate.h"
#include "ns3/orchard-link-events.h"
#include "ns3/orchard-short-address-net-device.h"

#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <deque>
#include <functional>
#include <unordered_map>

namespace ns3::orchard
{

/**
 * Carries IPv4 and ARP in IEEE 802.15.4 frames, and adapts stock AODV to them. Subclasses put the
 * frames on the air.
 *
 * On the way out it delays forwarded RREQs, queues packets, and appends the extensions that an
 * application supplies. On the way in it reports every frame with its RSSI, whoever it was for,
 * rejects retransmitted copies, and leaves the rest to an AodvGate.
 */
class RadioNetDevice : public ShortAddressNetDevice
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

    static TypeId GetTypeId();
    RadioNetDevice();

    /** The node's first device of this type, or null. */
    static Ptr<RadioNetDevice> Of(Ptr<Node> node);

    void SetExtensionSource(ExtensionSource source);
    /** For the energy model: told of each state like a RadioState sink, but at less cost. */
    void SetEnergyMeter(std::function<void(RadioState)> meter);
    void SetTxPower(double dbm);
    double GetTxPower() const;
    void SetSensitivity(double dbm);
    double GetSensitivity() const;

    /** Tells of a node that sends louder than this one, so that the way back is the weaker. */
    void AddLouderPeer(NodeId peer, double txPowerDbm);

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

    virtual int64_t AssignStreams(int64_t stream);

    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;

  protected:
    void DoInitialize() override;
    void DoDispose() override;

    /** Sends an MSDU, and later calls NotifyDone(). Only one is under way at a time. */
    virtual void Transmit(Ptr<Packet> msdu, NodeId destination) = 0;
    /** Called when the power, the sensitivity or IsOn() has changed. */
    virtual void Reconfigure() = 0;
    /** Whether this radio reaches a louder peer, at which its power would be as given. */
    virtual bool Reaches(NodeId peer, double powerDbm) const;

    void NotifyFrameSent(Ptr<const Packet> psdu);
    /** A step of the MSDU under way. */
    void NotifyStep(TxEvent event);
    /** The fate of the MSDU under way. */
    void NotifyDone(TxEvent event);
    /** Any frame that was decoded. */
    void NotifyDecoded(Ptr<const Packet> psdu, double powerDbm);
    /** The MAC accepted the frame that was decoded last as meant for this node. */
    void NotifyAccepted();
    void NotifyState(RadioState state);

    TracedCallback<NodeId, Time> m_audibleTrace;
    TracedCallback<const Reception&> m_receptionTrace;

  private:
    friend class AodvGate;

    struct Outgoing
    {
        Ptr<Packet> packet;
        uint16_t protocol;
        Frame frame;
        unsigned attempts = 0;
    };

    void EndJitter(const Outgoing& outgoing);
    bool Enqueue(const Outgoing& outgoing);
    void TransmitNext();
    bool IsRetransmission(const Frame& frame);

    double m_txPowerDbm = 0;
    double m_sensitivityDbm = -103;
    Time m_jitter;
    double m_weakLinkMarginDb = 0;
    uint32_t m_queueLimit = 0;
    bool m_linkFeedback = true;
    bool m_enabled = true;
    bool m_powered = true;
    bool m_quiescent = false;

    ExtensionSource m_extensionSource;
    std::function<void(RadioState)> m_energyMeter;
    Ptr<UniformRandomVariable> m_random;
    AodvGate m_gate{*this};
    size_t m_jittering = 0;
    std::deque<Outgoing> m_queue;
    std::optional<Outgoing> m_underWay;
    std::optional<AodvGate::Incoming> m_decoded;
    std::unordered_map<NodeId, std::pair<uint8_t, Time>> m_lastUnicast; //!< Sequence number, time

    TracedCallback<RadioState> m_stateTrace;
    TracedCallback<NodeId, int> m_rssiTrace;
    TracedCallback<const Frame&, int> m_overheardTrace;
    TracedCallback<const Frame&, Ptr<const Packet>, bool> m_frameSentTrace;
    TracedCallback<const Frame&, TxEvent> m_txEventTrace;
};

} // namespace ns3::orchard
