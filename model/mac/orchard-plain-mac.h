// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

namespace ns3::orchard
{

class PlainPhy;

/**
 * The base of a MAC that works the transceiver itself. A subclass decides when to listen, sleep and
 * send. This class makes the frames, acknowledges them, and reports all else to the Radio, so the
 * ledgers, the energy, the frame log and localization need nothing more.
 *
 * A subclass implements OnQueueChanged() and OnSent(), and gives each packet its fate through
 * Radio::NotifyDone(). It need not mind a radio that is off, which is merely deaf and mute.
 */
class PlainMac : public Mac
{
  public:
    /** Microseconds from sleep to listening or sending, and between those. It is awake then. */
    static constexpr int64_t TURNAROUND_US = 192;

    static TypeId GetTypeId();
    PlainMac();
    ~PlainMac() override;

    void Attach(Ptr<Node> node, Ptr<Channel> channel) final;
    void Reconfigure() override;
    int64_t AssignStreams(int64_t stream) override;
    uint8_t GetChannelNumber() const final;
    Time GetCountedListening() const final;

  protected:
    /** A time for which a sleeping radio is switched on, to see whether anybody is sending. */
    struct Wakeup
    {
        Time start;
        Time end;
        uint8_t channel = FIRST_CHANNEL;
    };

    /** How frames are acknowledged. By default, as in IEEE 802.15.4-2006. */
    struct AckRules
    {
        Time delay = MicroSeconds(TURNAROUND_US); //!< From a frame's end to its ACK's start
        Time guard = MicroSeconds(16); //!< The sender listens so long before and after that
        uint8_t frameVersion = 1;      //!< Of the data frames
    };

    /** Is called once, as the simulation starts. By default the radio listens from then on. */
    virtual void Start();
    /** A frame has gone out, and its ACK, if it asked for one, has come or is overdue. */
    virtual void OnSent(bool acknowledged) = 0;

    /** A frame that the radio had locked on is over, and so is the ACK for it. */
    virtual void OnReceived(bool /* decoded */)
    {
    }

    /** Every channel that it ever uses. By default that is the radio's ChannelNumber. */
    virtual std::vector<uint8_t> GetChannels() const;
    /** The ACK that a node with this address takes for that of its frame. */
    virtual Ptr<Packet> MakeAck(NodeId address, uint8_t sequence) const;

    /**
     * @name For a MAC that sleeps
     * Its wake-ups are simulated only if a signal reaches them, and are otherwise just counted.
     * These functions may change their answers only while the MAC is awake. Wake-ups on different
     * channels must lie further apart than a frame lasts.
     */
    /// @{
    /** The first that ends after a time. By default there is none. */
    virtual std::optional<Wakeup> GetWakeup(Time /* after */) const
    {
        return std::nullopt;
    }

    /** How long the wake-ups from time zero up to this one take together. */
    virtual Time GetWakeupTime(Time /* until */) const
    {
        return {};
    }

    /** Unless a frame is being received, it must call Sleep() if the channel has been quiet. */
    virtual void OnWakeupEnd();
    /// @}

    /**
     * Takes a request as Radio::TakeRequest() does, and returns its frame; or null.
     *
     * @param wantAck whether a unicast asks for one
     * @param suits which requests may be taken; by default all
     */
    Ptr<const Packet> TakeFrame(bool wantAck, const std::function<bool(NodeId)>& suits = nullptr);
    /** Of the frame that was taken last. */
    NodeId GetDestination() const;

    /**
     * Turns the radio around, and then sends a frame. Afterwards it listens, and calls OnSent().
     *
     * @param psdu from TakeFrame(), or a beacon
     * @param channel by default the radio's ChannelNumber
     * @param pause for which it sleeps first
     */
    void Transmit(Ptr<const Packet> psdu,
                  std::optional<uint8_t> channel = std::nullopt,
                  Time pause = Time());
    /** Sends the last frame again likewise, as a further copy of one attempt. */
    void Repeat();
    /** Returns from when it can hear. */
    Time Listen(std::optional<uint8_t> channel = std::nullopt);
    /** Switches the radio off until its next wake-up. */
    void Sleep();
    /** Does something later, unless the MAC has sent, slept, listened or received by then. */
    void Await(Time wait, std::function<void()> action);

    /** Whether it is in the middle of a frame or of its ACK, on either side. */
    bool IsOccupied() const;
    /** Whether the channel was busy at any moment since a time, at most 4 ms ago. */
    bool WasBusy(Time since) const;
    /** When the last signal that could matter leaves the air, or left it. */
    Time GetQuietFrom() const;
    UniformRandomVariable& GetRandom() const;

    void DoDispose() override;

    AckRules m_ackRules;

  private:
    friend class PlainPhy;

    enum class Exchange
    {
        NONE,
        SENDING,
        AWAITING_ACK,
        ACKNOWLEDGING
    };

    /** A signal starts while the radio sleeps. Returns whether that is within a wake-up. */
    bool NoteSignal(uint8_t channel, int64_t start, int64_t end);
    /** @param psdu null if the frame was corrupted */
    void EndReception(const Ptr<const Packet>& psdu, double powerDbm);

    /** Sleeps for a pause, turns around, and goes on with an action. */
    void Prepare(uint8_t channel, Time pause, std::function<void()> action);
    void SendFrame(bool copy);
    void AwaitAck();
    void EndExchange(bool acknowledged);
    void TakeStep(uint64_t step);

    /** Makes a wake-up that is under way a simulated one. */
    void CatchUp();
    void ScheduleWakeup();
    void Wake();
    void StopCounting();

    // Every signal reads these, so they stay together.
    std::optional<Wakeup> m_wakeup; //!< While it sleeps: the next one, or a past one
    bool m_wakeupScheduled = false;

    bool m_simulatesIdle = false;
    std::optional<Time> m_countingFrom;
    Time m_counted;

    Ptr<PlainPhy> m_phy;
    uint32_t m_node = 0;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
    uint64_t m_step = 0;
    std::function<void()> m_action; //!< Of that step
    Exchange m_exchange = Exchange::NONE;
    Ptr<const Packet> m_psdu;
    std::optional<uint8_t> m_sequence;
    NodeId m_destination = BROADCAST;
};

} // namespace ns3::orchard
