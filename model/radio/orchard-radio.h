// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame.h"
#include "ns3/orchard-observed-phy.h"

#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <list>
#include <map>

namespace ns3::orchard
{

/** What puts a Radio's frames on the air. It reports back through the radio's Notify functions. */
class Transceiver
{
  public:
    virtual ~Transceiver() = default;

    /** Sends an MSDU, and later calls NotifyDone(). Only one is under way at a time. */
    virtual void Transmit(Ptr<Packet> msdu, NodeId destination) = 0;
    /** Called when one of the radio's attributes, or whether it listens, has changed. */
    virtual void Reconfigure() = 0;
    virtual NodeId GetShortId() const = 0;

    /** Whether it could fall asleep now. */
    virtual bool IsIdle() const
    {
        return true;
    }
};

/**
 * One IEEE 802.15.4 radio: its settings, its queue, and the trace sources that the statistics, the
 * energy model and the applications listen to. It knows nothing above the MAC.
 *
 * RadioHelper and StackHelper aggregate one to each device that they make.
 */
class Radio : public Object
{
  public:
    /** The values of Capture, Cca and RssiFloor that switch them off. */
    static constexpr double NO_CAPTURE = 1000;
    static constexpr double STOCK_CCA = 1000;
    static constexpr double NO_FLOOR = -1000;
    static constexpr uint32_t DEFAULT_QUEUE_LIMIT = 16;
    /** How many random streams AssignStreams() takes. */
    static constexpr int64_t STREAMS = 2;

    /** An MSDU to send. */
    struct Request
    {
        Ptr<Packet> msdu;
        NodeId destination = BROADCAST;
        Time delay{}; //!< Before it joins the queue
        /** Whether it continues the request before it, whose place in the queue it then shares. */
        bool continues = false;
        /** Completes the MSDU when its turn has come, so that it carries the latest news. */
        std::function<void(Packet&)> finish{};
        /** Gets its fate. */
        std::function<void(TxEvent)> done{};
        /** Asked after the delay. If it refuses, the request is withdrawn and never offered. */
        std::function<bool()> wanted{};
        /** How long it may wait in the queue, after which it is dropped. */
        Time patience = Time::Max();
    };

    /** How far a packet has come on its way out. */
    struct Progress
    {
        Time offered{};
        Time started{};        //!< When the MAC got it
        unsigned attempts = 0; //!< Frames so far
        unsigned backoffs = 0; //!< Since the frame before
    };

    /** Gets each signal that reaches the radio, however weak. */
    using SignalMeter = std::function<void(NodeId sender, double watts)>;

    enum class Duty
    {
        ACTIVE,
        LISTENING, //!< Requests wait in the queue
        ASLEEP     //!< Likewise, and the radio falls asleep once its MAC is idle
    };

    using RssiTracedCallback = void (*)(NodeId sender, int rssiDbm);
    using DecodedTracedCallback = void (*)(const MacFrame& frame,
                                           Ptr<const Packet> psdu,
                                           int rssiDbm);
    using FrameSentTracedCallback = void (*)(Ptr<const Packet> psdu, bool retry);
    using TxEventTracedCallback = void (*)(const MacFrame& frame, TxEvent event);
    using WithdrawnTracedCallback = void (*)(const MacFrame& frame);
    using AudibleTracedCallback = void (*)(NodeId sender, Time duration);
    using ReceptionTracedCallback = void (*)(const Reception& reception);
    using RadioStateTracedCallback = void (*)(RadioState state);

    static TypeId GetTypeId();

    /** The radio of a device or the first of a node; null if there is none. */
    static Ptr<Radio> Of(const Ptr<NetDevice>& device);
    static Ptr<Radio> Of(const Ptr<Node>& node);

    /** The transceiver must outlive the radio's use. */
    void SetTransceiver(Transceiver* transceiver);
    /** For the energy model: told of each state like a RadioState sink, but at less cost. */
    void SetEnergyMeter(std::function<void(RadioState)> meter);

    /** Adds a meter to those that the transceiver calls through GetSignalMeter(). */
    void AddSignalMeter(const SignalMeter& meter);
    const SignalMeter& GetSignalMeter() const;

    /** The short address. While the MAC has none, this is the last that it had. */
    NodeId GetId() const;
    void SetTxPower(double dbm);
    double GetTxPower() const;
    void SetSensitivity(double dbm);
    double GetSensitivity() const;
    uint8_t GetChannelNumber() const;
    ReceiverRules GetRules() const;

    /** Tells of a node that sends louder than this one, so that the way back is the weaker. */
    void AddLouderPeer(NodeId peer, double txPowerDbm);
    bool IsLouder(NodeId peer) const;
    /** The power at which a peer would hear this node, given the RSSI of the peer here. */
    double GetWayBackDbm(NodeId peer, double rssiDbm) const;

    /** The node's switch. A radio that is off hears nothing and drops what it should send. */
    void SetEnabled(bool enabled);
    /** Whether the battery has charge; for the energy model. */
    void SetPowered(bool powered);
    /** Whether the radio is both enabled and powered, awake or not. */
    bool IsOn() const;
    bool IsAwake() const;
    /** Whether a request would be started now, and not wait for a window. */
    bool IsActive() const;

    /**
     * For a SleepSchedule.
     *
     * @param duty what the radio does from now on
     * @param spread on becoming active, waiting requests start at a random time up to this
     */
    void SetDuty(Duty duty, Time spread = Time());
    /** For a SleepSchedule. @param overtime whether KeepAwake() counts */
    void SetScheduled(bool overtime);
    /** Whether the radio is on a SleepSchedule. */
    bool IsScheduled() const;
    /** Keeps a radio that is awake active for so long from now, if its schedule allows overtime. */
    void KeepAwake(Time time);

    /** Returns false if the request is refused at once. */
    bool Send(Request request);
    /** Takes and starts no more requests, so that a run can end with nothing on the air. */
    void Quiesce();
    bool IsQuiescent() const;
    /** How many packets wait for their delay, in the queue or in the MAC. */
    size_t GetPending() const;
    /** For a sink of FrameSent: that frame's packet, or all zero if it skipped the MAC's queue. */
    Progress GetProgress() const;

    int64_t AssignStreams(int64_t stream);
    /** For the delays of those who send through this radio. */
    UniformRandomVariable& GetRandom() const;
    /** A stream that AssignStreams() has left for an application's timer; -1 if there is none. */
    int64_t GetSpareStream() const;

    /** The MAC has queued a frame that did not come through Send(). */
    void NotifyQueued(MacFrame frame);
    /** The fate of what the MAC was given last, out of turn: by default that it had no room. */
    void NotifyRefused(TxEvent fate = TxEvent::QUEUE_DROP);
    void NotifyFrameSent(Ptr<const Packet> psdu);
    /** A step of the MAC's first frame. */
    void NotifyStep(TxEvent event);
    /** The fate of the MAC's first frame. */
    void NotifyDone(TxEvent event);
    void NotifyAudible(NodeId sender, Time duration);
    void NotifyReception(Reception reception);
    void NotifyDecoded(Ptr<const Packet> psdu, double powerDbm);
    void NotifyState(RadioState state);
    /** The transceiver's settings were changed behind the radio's back. */
    void NotifyRetuned(double sensitivityDbm, double txPowerDbm, uint8_t channel);

  private:
    struct Outgoing
    {
        Request request; //!< Without an MSDU if it did not come through Send()
        MacFrame frame;
        Progress progress{};
        Time queued{};
    };

    /** An attribute of which the transceiver has to be told. */
    template <auto member, typename Value>
    void Set(Value value)
    {
        this->*member = value;
        Reconfigure();
    }

    template <auto member>
    auto Get() const
    {
        return this->*member;
    }

    void DoDispose() override;
    void Reconfigure();
    void Offer(Outgoing& outgoing);
    void EndDelay(Outgoing outgoing);
    bool Enqueue(const Outgoing& outgoing);
    void DropStale();
    Duty GetDuty() const;
    void TransmitNext();
    void End(const Outgoing& outgoing, TxEvent fate);
    void UpdateSleep();

    double m_txPowerDbm = DEFAULT_TX_POWER_DBM;
    double m_sensitivityDbm = DEFAULT_SENSITIVITY_DBM;
    uint8_t m_channel = compat::CHANNEL;
    std::string m_phy;
    double m_captureDb = NO_CAPTURE;
    double m_ccaDbm = STOCK_CCA;
    bool m_ccaEnergyOnly = false;
    double m_rssiFloorDbm = NO_FLOOR;
    uint32_t m_rssiStepDb = 1;
    uint32_t m_queueLimit = 0;
    std::map<NodeId, double> m_louderPeers;

    bool m_enabled = true;
    bool m_powered = true;
    bool m_quiescent = false;
    bool m_asleep = false;
    Duty m_duty = Duty::ACTIVE;
    Time m_sendFrom;
    bool m_scheduled = false;
    bool m_overtime = false;
    Time m_neededUntil;
    EventId m_sleepCheck;
    RadioState m_state = RadioState::LISTENING; //!< As the transceiver gave it

    Transceiver* m_transceiver = nullptr;
    std::function<void(RadioState)> m_energyMeter;
    SignalMeter m_signalMeter;
    Progress m_sent;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
    size_t m_delayed = 0;
    std::list<Outgoing> m_queue;
    size_t m_places = 0; //!< In the queue, which continued requests share
    bool m_lastAdmitted = false;
    std::list<Outgoing> m_inMac;
    bool m_requestInMac = false;
    NodeId m_lastSender = NO_ADDRESS; //!< Of the frame that was decoded last

    TracedCallback<NodeId, int> m_rssiTrace;
    TracedCallback<const MacFrame&, Ptr<const Packet>, int> m_decodedTrace;
    TracedCallback<Ptr<const Packet>, bool> m_frameSentTrace;
    TracedCallback<const MacFrame&, TxEvent> m_txEventTrace;
    TracedCallback<const MacFrame&> m_withdrawnTrace;
    TracedCallback<NodeId, Time> m_audibleTrace;
    TracedCallback<const Reception&> m_receptionTrace;
    TracedCallback<RadioState> m_stateTrace;
};

} // namespace ns3::orchard
