// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../channel/orchard-culled-spectrum-channel.h"
#include "../orchard-compat.h"
#include "../radio/orchard-air.h"

#include "ns3/orchard-plain-mac.h"

#include "ns3/spectrum-phy.h"

namespace ns3::orchard
{

/**
 * The transceiver under a PlainMac, which does what it is told at once.
 *
 * ns-3's own PHY cannot serve a MAC that sleeps or hops: it keeps to the first of several frames
 * that start together, and forgets the signals on the air when it changes its channel. This one
 * follows the signals on all its channels, awake or not. It weighs a frame as ObservedPhy does.
 */
class PlainPhy final : public SpectrumPhy, public FaintSignalSink
{
  public:
    PlainPhy(PlainMac& mac, Radio& radio);

    /** Takes the radio's settings, and whether it is on. One that is off is deaf and mute. */
    void Reconfigure();
    void AssignStream(int64_t stream);

    /** Switches the receiver on. It takes the frames that start at `ready` or later. */
    void Listen(uint8_t channel, Time ready);
    /** Stays awake, but takes no frame. */
    void Turn(uint8_t channel);
    void Sleep();
    /** Puts a frame on the air. It counts as sending until it is told something else. */
    void Send(Ptr<const Packet> psdu);

    uint8_t GetChannelNumber() const
    {
        return m_channel;
    }

    bool IsListening() const
    {
        return m_mode == Mode::LISTENING;
    }

    /** From when a receiver that listens takes frames. */
    Time GetReady() const
    {
        return TimeStep(m_ready);
    }

    bool IsReceiving() const
    {
        return m_lock.has_value();
    }

    /** Whether the power on its channel has reached the threshold at any moment since a time. */
    bool WasBusy(Time since) const;

    /** When the last signal ends that could be locked on, or could make a channel busy. */
    Time GetLoudUntil() const
    {
        return TimeStep(m_loudUntil);
    }

    bool SetAside(const SpectrumSignalParameters& sent, double sentWatts, double gain) override;
    NodeId GetId() const override;

    void StartRx(Ptr<SpectrumSignalParameters> params) override;
    void SetDevice(Ptr<NetDevice> device) override;
    Ptr<NetDevice> GetDevice() const override;
    void SetMobility(Ptr<MobilityModel> mobility) override;
    Ptr<MobilityModel> GetMobility() const override;
    void SetChannel(Ptr<SpectrumChannel> channel) override;
    Ptr<const SpectrumModel> GetRxSpectrumModel() const override;

    ORCHARD_GET_ANTENNA() const override
    {
        return nullptr;
    }

  private:
    static constexpr size_t CHANNELS = 16;

    enum class Mode
    {
        ASLEEP,
        TURNING,
        LISTENING,
        SENDING
    };

    /** A frame that began while the radio listened, and whose fate has not been reported. */
    struct Arrival
    {
        uint64_t number = 0;
        uint8_t channel = 0;
        Air::Signal signal;
        Ptr<const Packet> psdu;
        Reception reception{};
        bool lost = false; //!< Whether the reception's outcome is settled already
    };

    void DoDispose() override;
    /** Takes a signal of any kind, on each of its channels. */
    void ArriveFromAny(const SpectrumSignalParameters& signal, double gain);
    /** @param psdu null for a signal that is no frame */
    void Arrive(uint8_t channel, Air::Signal signal, const Ptr<const Packet>& psdu);
    /** Decides which of the frames that start now, if any, the receiver locks on. */
    void ChooseLock(int64_t now);
    void EndFrame(uint64_t number);
    std::vector<Arrival>::iterator Find(uint64_t number);
    void Conclude(const Arrival& arrival, bool decoded) const;
    /** Gives up the frame that it is receiving. */
    void BreakOff();
    void SetMode(Mode mode, uint8_t channel);
    void ReportState();

    // Every signal reads these, so they stay together.
    PlainMac& m_mac;
    Radio& m_radio;
    double m_sensitivityWatts = 0;
    double m_loudWatts = 0;
    int64_t m_loudUntil = 0;
    int64_t m_ready = 0;
    uint32_t m_channels = 0; //!< A bit for each that the MAC uses
    Mode m_mode = Mode::ASLEEP;
    uint8_t m_channel = FIRST_CHANNEL;
    bool m_on = true;
    bool m_metered = false;
    std::array<Air, CHANNELS> m_air;

    double m_busyWatts = 0;
    double m_noiseWatts = 0;
    ReceiverRules m_rules;
    std::vector<Arrival> m_arrivals;
    uint64_t m_count = 0;
    std::optional<uint64_t> m_lock;
    RadioState m_reported = RadioState::LISTENING;

    Air::Signal m_sent; //!< Its last frame, at no power
    Ptr<const Packet> m_sentPsdu;
    double m_txPowerDbm = 0;
    std::array<Ptr<SpectrumValue>, CHANNELS> m_spectra; //!< At that power, as they are needed

    Ptr<compat::wpan::LrWpanErrorModel> m_errors = CreateObject<compat::wpan::LrWpanErrorModel>();
    Ptr<UniformRandomVariable> m_luck = CreateObject<UniformRandomVariable>();
    Ptr<SpectrumChannel> m_medium;
    mutable Ptr<MobilityModel> m_mobility;
    Ptr<NetDevice> m_device;
};

} // namespace ns3::orchard
