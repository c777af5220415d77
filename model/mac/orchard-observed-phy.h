// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../channel/orchard-culled-spectrum-channel.h"
#include "../orchard-compat.h"
#include "../radio/orchard-air.h"

#include "ns3/orchard-mac-frame.h"
#include "ns3/orchard-radio.h"

#include "ns3/random-variable-stream.h"

#include <optional>
#include <vector>

namespace ns3::orchard
{

/**
 * The stock LR-WPAN PHY, watched: it knows the power of each frame by itself, and why a frame was
 * lost.
 *
 * Unless the ReceiverRules are exact, the stock PHY gets every signal and takes every decision.
 * Otherwise this class keeps the interference. It gives the stock PHY only the frame to lock on,
 * and at the frame's end sets the noise so that the stock PHY decodes it or drops it. The states,
 * the timing, the sending and the bit error rate remain ns-3's.
 */
class ObservedPhy : public compat::wpan::LrWpanPhy, public FaintSignalSink
{
  public:
    /** Starts watching. The MAC must be the one on top of this PHY, and both on their node. */
    void Observe(Ptr<compat::wpan::LrWpanMac> mac, Radio& radio);

    /** Takes the radio's settings, and whether it is awake. */
    void Reconfigure();

    void SetId(NodeId id)
    {
        m_id = id;
    }

    NodeId GetId() const override
    {
        return m_id;
    }

    /** Uses two streams. */
    int64_t AssignAllStreams(int64_t stream);

    /** Lets go of the channel that it holds while off, at the end of a simulation. */
    void Release()
    {
        m_otherChannel = nullptr;
    }

    /** Whether the MAC is doing nothing, not even acknowledging. */
    bool IsMacIdle() const;

    /** The power of the frame that has just been decoded, once; nothing if the radio was off. */
    std::optional<double> AcceptDecoded();

    /** The result of a clear channel assessment over the last 8 symbols, given the stock PHY's. */
    compat::PhyState Assess(compat::PhyState stock) const;

    void StartRx(Ptr<SpectrumSignalParameters> params) override;
    bool SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain) override;
    void NoteSent(double watts) override;

  private:
    /** A frame whose fate is open. */
    struct Arrival
    {
        Air::Signal signal;
        Ptr<Packet> packet; //!< The PHY's own copy
        Reception reception;
        bool lost = false;    //!< Whether the reception's outcome is settled already
        bool weighed = false; //!< Locked on by this class, which must thus give the verdict
        bool inStock = false; //!< Locked on by the stock PHY, which will end it
    };

    void SetLevels(double sensitivityDbm, double txPowerDbm);
    void SetChannelNumber(uint8_t channel);
    /**
     * Cuts the PHY off from its channel, or reconnects it. A frame on the air is finished.
     *
     * The stock MAC aborts if its PHY changes state behind its back, so both carry on unheard.
     */
    void SetOn(bool on);
    /** Whether the stock PHY keeps the interference. */
    bool IsStock() const;
    bool IsListening() const;
    Arrival* Find(const Packet* packet);
    /** Notes a signal that starts now. */
    Air::Signal AddSignal(const SpectrumSignalParameters& signal, double watts);
    void ApplyLevels();
    void AdoptNoise();
    /** Tells the radio what a script has changed through the stock PHY's own functions. */
    void NotifyRetuned() const;
    /** Marks an arrival as lost if the receiver is in no state to take it. */
    void CheckAvailable(Arrival& arrival) const;
    bool TryLock(Arrival& arrival);
    void AbandonLock(RxOutcome outcome);
    /** Asks the stock PHY's PostReceptionErrorModel, if it has one. */
    bool IsSpoiled(const Packet& packet) const;
    void EndFrame(Ptr<Packet> packet);
    /** Reports an arrival's fate and forgets it. */
    void Conclude(Arrival& arrival, bool decoded);
    void CheckNotStuck() const;
    RadioState GetRadioState() const;
    void ReportState();

    void OnRxBegin(Ptr<const Packet> packet);
    void OnRxEnd(Ptr<const Packet> packet, double lqi);
    void OnRxDrop(Ptr<const Packet> packet);
    void OnPhyState(compat::PhyState from, compat::PhyState to);
    void OnMacState(compat::MacState from, compat::MacState to);
    void OnAttributeSet(compat::PhyState status, compat::PhyAttribute attribute);
    void OnEnergyDetected(compat::PhyState status, uint8_t level);

    // SetAside() reads these alone, so they stay together.
    double m_sensitivityWatts = 0;
    int64_t m_lastOffer = -1; //!< When a frame last began that the PHY might lock on
    uint8_t m_channelNumber = FIRST_CHANNEL;
    NodeId m_id = 0;
    Air m_air;
    Radio::SignalMeter m_meter;
    ReceiverRules m_rules;

    Radio* m_radio = nullptr;
    compat::wpan::LrWpanMac* m_mac = nullptr;
    double m_txPowerDbm = 0;
    bool m_stockPower = false; //!< Whether a script has set phyTransmitPower, which then holds
    Ptr<const SpectrumValue> m_noisePsd;
    double m_noiseWatts = 0;
    bool m_noiseForced = false; //!< Whether a verdict has replaced the noise for an instant
    Ptr<UniformRandomVariable> m_luck = CreateObject<UniformRandomVariable>();
    Ptr<SpectrumChannel> m_otherChannel; //!< The real one while off, and an empty one while on
    bool m_on = true;
    bool m_onAir = false;
    compat::PhyState m_state = compat::wpan::IEEE_802_15_4_PHY_TRX_OFF;
    int64_t m_stateSince = 0;
    /** The PHY's own state does not show the turnaround to sending. */
    compat::MacState m_macState = compat::wpan::MAC_IDLE;
    RadioState m_reported = RadioState::LISTENING;

    std::vector<Arrival> m_arrivals;
    const Packet* m_lock = nullptr;
    int64_t m_lockEnd = INT64_MIN; //!< When the last lock was over
    const Packet* m_ended = nullptr;
    /**
     * A frame that the stock PHY breaks off to send must end before it gets another, or it stays
     * in BUSY_RX for good. This is when the last frame ends that it may be holding.
     */
    int64_t m_heldUntil = -1;
    bool m_brokenOff = false;
};

} // namespace ns3::orchard
