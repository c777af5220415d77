// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-config.h"
#include "ns3/orchard-mac-frame.h"

#include "ns3/channel.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <list>
#include <map>
#include <unordered_map>

namespace ns3::orchard
{

/** The lowest channel at 2.4 GHz, which is the default. */
constexpr uint8_t FIRST_CHANNEL = 11;

/** The worst sensitivity that IEEE 802.15.4 allows at 2.4 GHz. */
constexpr double MAX_SENSITIVITY_DBM = -85;

inline double
ToDbm(double watts)
{
    return 10 * std::log10(watts) + 30;
}

inline double
ToWatts(double dbm)
{
    return std::pow(10, (dbm - 30) / 10);
}

/** The ways in which receivers differ. */
struct ReceiverRules
{
    bool exact = true;               //!< Weigh each stretch of a frame at its own SINR
    std::optional<double> captureDb; //!< A frame this much stronger takes the receiver over
    std::optional<double> ccaDbm;    //!< The channel is busy over this energy
    bool ccaEnergyOnly = false;      //!< A reception in progress does not by itself make it busy
};

/**
 * When the radios of a sleeping mesh are awake: all together, for a window at the start of each
 * period. Their clocks count as synchronized to within the guard time, which each spends listening
 * before and after the window.
 */
struct SleepSchedule
{
    /** Two clocks at opposite ends of the 40 ppm that IEEE 802.15.4 allows drift so far apart. */
    static constexpr double DRIFT = 80e-6;

    Time start; //!< Of the first window; until its end the radios stay awake
    Time period;
    Time window;
    std::optional<Time> guard{}; //!< By default the drift over one period
    /** Whether a radio stays awake after the window while its routing asks for that. */
    bool overtime = true;

    /** A radio with mains power keeps listening, but sends only when the others are awake. */
    bool sleeps = true;

    Time GetGuard() const
    {
        return guard.value_or(MicroSeconds(std::llround(DRIFT * period.GetMicroSeconds())));
    }
};

class Radio;

/**
 * Medium access: it takes the requests of one Radio and decides when their frames go on the air.
 *
 * It tells the radio of all that happens through the Notify functions, from which the ledgers, the
 * energy model and the frame log follow. SetMac() on the helpers chooses one by its TypeId.
 */
class Mac : public Object
{
  public:
    static TypeId GetTypeId();
    /** Every MAC that is registered, by name: csma, ideal, and any other by that of its type. */
    static std::map<std::string, TypeId> GetTypes();

    /** Joins a channel. It is called once, when the MAC has its radio and its address. */
    virtual void Attach(Ptr<Node> node, Ptr<Channel> channel) = 0;
    /** A request has come, or one is done. Radio::TakeRequest() gives the next, now or later. */
    virtual void OnQueueChanged() = 0;

    /** One of the radio's attributes has changed, or whether it is on. */
    virtual void Reconfigure()
    {
    }

    /** Returns how many random streams it took, at most 8. */
    virtual int64_t AssignStreams(int64_t /* stream */)
    {
        return 0;
    }

    virtual void SetAddress(NodeId address)
    {
        m_address = address;
    }

    /** While the MAC has no short address, this is the last that it had. */
    virtual NodeId GetAddress() const
    {
        return m_address;
    }

    /** ns-3's own device, if the MAC is built on one. 6LoWPAN and ZigBee need that. */
    virtual Ptr<NetDevice> GetStockDevice() const
    {
        return nullptr;
    }

    /** In bytes. */
    virtual uint32_t GetLongestMsdu() const
    {
        return 114; // What LrWpanNetDevice carries
    }

    /** Whether a peer can be expected to hear this node at that power. */
    virtual bool Reaches(NodeId peer, double powerDbm) const;

    /** Whether it is set to make fewer tries than the standard does, as in a study of loss. */
    virtual bool GivesUpEarly() const
    {
        return false;
    }

    virtual MacTiming GetTiming() const
    {
        return {};
    }

    /** The channel that it is tuned to now; by default the radio's ChannelNumber. */
    virtual uint8_t GetChannelNumber() const;

    /** The routing's next hop towards a sink, by whose clock a synchronized MAC sets its own. */
    virtual void SetTimeSource(NodeId /* neighbor */)
    {
    }

    /** For how long it has listened so far in idle wake-ups, which it reported as sleep. */
    virtual Time GetCountedListening() const
    {
        return {};
    }

    /** Keeps to a schedule for the rest of the simulation. By default a MAC refuses that. */
    virtual void Follow(const SleepSchedule& schedule);

    virtual bool HasSchedule() const
    {
        return false;
    }

    virtual bool IsAsleep() const
    {
        return false;
    }

    /** Whether a request would be started now, and not wait for a window. */
    virtual bool IsReady() const
    {
        return true;
    }

    /** Asks a MAC that is awake to stay ready for so long from now. */
    virtual void KeepAwake(Time /* time */)
    {
    }

  protected:
    Radio& GetRadio() const
    {
        return *m_radio;
    }

  private:
    friend class Radio;

    Radio* m_radio = nullptr;
    NodeId m_address = NO_ADDRESS;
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
        unsigned attempts = 0; //!< So far; a strobe is one
        unsigned backoffs = 0; //!< Since the frame before
        unsigned copy = 0;     //!< The repeats so far in this attempt's strobe
        unsigned frames = 0;   //!< Of all attempts
    };

    /** Gets each signal that reaches the radio, however weak. */
    using SignalMeter = std::function<void(NodeId sender, double watts)>;

    /** The layer above the MAC, which gets each packet once. */
    struct UpperLayer
    {
        /** Gets a frame with a source address, whoever it was for. */
        std::function<void(const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm)> hear;
        /** Is told if the MAC then accepts that frame as meant for this node. */
        std::function<void()> accept;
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

    /** For the helpers: gives the radio its MAC, and has that join a channel. */
    void Attach(Ptr<Mac> mac, Ptr<Node> node, Ptr<Channel> channel);
    Mac& GetMac() const;
    void SetUpperLayer(UpperLayer layer);
    /** For the energy model: told of each state like a RadioState sink, but at less cost. */
    void SetEnergyMeter(std::function<void(RadioState)> meter);

    /** Adds a meter to those that the MAC calls through GetSignalMeter(). */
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
    /** Whether it is on, and not asleep between two windows. */
    bool IsAwake() const;
    RadioState GetState() const;
    /** Whether a request would be started now, and not wait for a window. */
    bool IsActive() const;

    /** Returns false if the request is refused at once. */
    bool Send(Request request);
    /** Sends the requests that wait in the queue for one neighbor to another instead. */
    void Redirect(NodeId from, NodeId to);
    /** Takes and starts no more requests, so that a run can end with nothing on the air. */
    void Quiesce();
    bool IsQuiescent() const;
    /** How many packets wait for their delay, in the queue or in the MAC. */
    size_t GetPending() const;
    /**
     * For a sink of FrameSent: that frame's packet, or all zero if it skipped the MAC's queue. For
     * a sink of TxEvent: the packet whose fate that is.
     */
    Progress GetProgress() const;

    /** For the radio and its MAC. Returns how many it took. */
    int64_t AssignStreams(int64_t stream);
    /** For the delays of those who send through this radio. */
    UniformRandomVariable& GetRandom() const;
    /** A stream that AssignStreams() has left for an application's timer; -1 if there is none. */
    int64_t GetSpareStream() const;

    /** @name For the MAC */
    /// @{
    /**
     * The oldest request in the queue, or the oldest that suits, completed for sending. It is null
     * if there is none, and from then until NotifyDone().
     */
    const Request* TakeRequest(const std::function<bool(const Request&)>& suits = nullptr);
    /** Drops what has waited too long, and calls Mac::OnQueueChanged(). */
    void ServeQueue();
    bool HasRequests() const;
    /** Of the requests in the queue, oldest first. */
    std::vector<NodeId> GetDestinations() const;
    /** Whether the MAC has a packet whose fate is open. */
    bool IsSending() const;
    /** Calls Mac::Reconfigure(), as is needed when the MAC falls asleep or wakes. */
    void Reconfigure();
    /** The MAC has queued a frame that did not come through Send(). */
    void NotifyQueued(MacFrame frame);
    /** The fate of what the MAC was given last, out of turn: by default that it had no room. */
    void NotifyRefused(TxEvent fate = TxEvent::QUEUE_DROP);
    void NotifyFrameSent(Ptr<const Packet> psdu);
    /** The last frame goes on the air once more, within the same attempt. */
    void NotifyCopySent(Ptr<const Packet> psdu);
    /** A step of the MAC's first frame. */
    void NotifyStep(TxEvent event);
    /** The fate of the MAC's first frame. */
    void NotifyDone(TxEvent event);
    void NotifyAudible(NodeId sender, Time duration);
    void NotifyReception(Reception reception);
    /** Stands for both of those, for an audible frame that starts while the radio cannot listen. */
    void NotifyMissed(const Reception& reception, Time duration);
    /** Returns the frame as it was read. */
    MacFrame NotifyDecoded(Ptr<const Packet> psdu, double powerDbm);
    /** The frame that was decoded last is meant for this node. */
    void NotifyAccepted();
    void NotifyState(RadioState state);
    /** The PHY's settings were changed behind the radio's back. */
    void NotifyRetuned(double sensitivityDbm, double txPowerDbm, uint8_t channel);
    /// @}

  private:
    struct Outgoing
    {
        Request request; //!< Without an MSDU if it did not come through Send()
        MacFrame frame;
        Progress progress{};
        Time queued{};
    };

    /** An attribute of which the MAC has to be told. */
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
    void Offer(Outgoing& outgoing);
    void EndDelay(Outgoing outgoing);
    bool Enqueue(const Outgoing& outgoing);
    void DropStale();
    void End(const Outgoing& outgoing, TxEvent fate);
    /** Whether a frame is a retry or a copy of the last one between the same two addresses. */
    bool IsRepeated(const MacFrame& frame);

    double m_txPowerDbm = DEFAULT_TX_POWER_DBM;
    double m_sensitivityDbm = DEFAULT_SENSITIVITY_DBM;
    uint8_t m_channel = FIRST_CHANNEL;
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
    RadioState m_state = RadioState::LISTENING; //!< As the MAC gave it

    Mac* m_mac = nullptr; //!< The device holds both
    UpperLayer m_upper;
    bool m_heard = false; //!< Whether the upper layer has heard the frame that was decoded last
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
    /** The sequence number and the time of the last data frame, by its two addresses. */
    std::unordered_map<uint32_t, std::pair<uint8_t, Time>> m_lastData;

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
