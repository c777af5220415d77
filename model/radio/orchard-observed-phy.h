// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-compat.h"
#include "ns3/orchard-faint-signal-sink.h"
#include "ns3/orchard-link-events.h"

#include <functional>
#include <optional>
#include <vector>

namespace ns3::orchard
{

/**
 * The stock LR-WPAN PHY, watched: it knows the power of each frame by itself, and why a frame was
 * lost. The stock PHY takes every decision, and this class reads them off its trace sources.
 *
 * While it and its MAC are idle it sets faint signals aside. The stock PHY gets those that are
 * still on the air, as plain interference, when a stronger one arrives or the MAC wants to send.
 */
class ObservedPhy : public compat::wpan::LrWpanPhy, public FaintSignalSink
{
  public:
    struct Listener
    {
        std::function<void(NodeId sender, Time duration)> audible; //!< At the frame's start
        std::function<void(const Reception&)> reception;           //!< Just after its end
        std::function<void(RadioState)> state;
    };

    static TypeId GetTypeId();

    /** Starts watching. The MAC must be the one on top of this PHY. */
    void Observe(Ptr<compat::wpan::LrWpanMac> mac, Listener listener);

    void SetId(NodeId id);
    /** Sets the power at which 1% of 20-byte PSDUs are lost, and the transmit power. */
    void SetLevels(double sensitivityDbm, double txPowerDbm);

    /**
     * Cuts the PHY off from its channel, or reconnects it. A frame on the air is finished.
     *
     * The stock MAC aborts if its PHY changes state behind its back, so both carry on unheard.
     */
    void SetOn(bool on);

    /** The power of the frame that has just been decoded, once; nothing if the radio was off. */
    std::optional<double> AcceptDecoded();

    void StartRx(Ptr<SpectrumSignalParameters> params) override;
    bool SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain) override;

  private:
    struct Arrival
    {
        const Packet* packet = nullptr; //!< The PHY's own copy; null for a foreign signal
        uint64_t serial = 0;
        NodeId sender = 0;
        int64_t start = 0; //!< In time steps
        int64_t end = 0;
        double watts = 0;
        bool audible = false;
        bool locked = false;
        std::optional<RxOutcome> outcome;
        double peakOverlapWatts = 0;
        double strongestOverlapWatts = 0;
        NodeId rival = 0;
        int64_t rivalStart = 0;
    };

    struct Faint
    {
        Ptr<const SpectrumValue> sentPsd;
        double gain;
        NodeId sender;
        int64_t start; //!< In time steps
        int64_t end;
    };

    static NodeId SenderOf(const SpectrumSignalParameters& signal);
    /** Hands the stock PHY what is left of the signals that were set aside. */
    void CatchUp();
    Arrival& AddArrival(const SpectrumSignalParameters& signal, NodeId sender, int64_t now);
    Arrival* Find(const Packet* packet);
    void NoteOverlaps(int64_t now);
    /** Marks an arrival as lost if the receiver is in no state to take it. */
    void CheckAvailable(Arrival& arrival);
    void AbandonLocked();
    void Conclude(uint64_t serial);
    void Report(const Arrival& arrival) const;
    void ReportState() const;

    void OnRxBegin(Ptr<const Packet> packet);
    void OnRxEnd(Ptr<const Packet> packet, double lqi);
    void OnRxDrop(Ptr<const Packet> packet);
    void OnPhyState(Time now, compat::PhyState from, compat::PhyState to);
    void OnMacState(compat::MacState from, compat::MacState to);

    // SetAside() reads these alone, so they stay together.
    double m_sensitivityWatts = 0;
    int64_t m_engagedUntil = -1; //!< When the last signal ends that the PHY might lock on
    /** The PHY's own state does not show the turnaround to sending. */
    compat::MacState m_macState = compat::wpan::MAC_IDLE;
    bool m_on = true;
    std::vector<Faint> m_aside;

    Listener m_listener;
    NodeId m_id = 0;
    Ptr<SpectrumChannel> m_realChannel; //!< Only while off
    compat::PhyState m_state = compat::wpan::IEEE_802_15_4_PHY_TRX_OFF;
    bool m_onAir = false;
    std::vector<Arrival> m_arrivals;
    uint64_t m_serial = 0;
    const Packet* m_ended = nullptr;
};

} // namespace ns3::orchard
