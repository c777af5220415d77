// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file The differences between the supported ns-3 versions. */

#include "ns3/orchard-config.h"

#include "ns3/antenna-model.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-lqi-tag.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-mac.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/lr-wpan-spectrum-signal-parameters.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-value.h"

#include <cmath>

#if ORCHARD_NS3_MINOR >= 36
#define ORCHARD_OVERRIDE_REMOVE_RX override
#else
#define ORCHARD_OVERRIDE_REMOVE_RX
#endif

#if ORCHARD_NS3_MINOR >= 36
#define ORCHARD_GET_ANTENNA Ptr<Object> GetAntenna
#else
#define ORCHARD_GET_ANTENNA Ptr<AntennaModel> GetRxAntenna
#endif

namespace ns3::orchard::compat
{

#if ORCHARD_NS3_MINOR >= 42
namespace wpan = ns3::lrwpan;
using PhyState = wpan::PhyEnumeration;
using MacState = wpan::MacState;
using PhyAttribute = wpan::PhyPibAttributeIdentifier;
using PhyAttributes = wpan::PhyPibAttributes;
#else
namespace wpan = ns3;
using PhyState = LrWpanPhyEnumeration;
using MacState = LrWpanMacState;
using PhyAttribute = LrWpanPibAttributeIdentifier;
using PhyAttributes = LrWpanPhyPibAttributes;
#endif

/** Whether the PHY takes a frame that it cannot lock on for its current one all the same. */
constexpr bool KEEPS_WEAK_FRAMES = ORCHARD_NS3_MINOR >= 47;

/** Whether ZigBee joins the last router that it has learned of, and not the first of the best. */
constexpr bool JOINS_LAST_ROUTER = ORCHARD_NS3_MINOR == 44;

/** Whether ZigBee's route reply has its byte of options at the end and empty, and not first. */
constexpr bool OMITS_REPLY_OPTIONS = ORCHARD_NS3_MINOR == 44;

/** Whether the MAC drops every frame when ChecksumEnabled is set. */
constexpr bool FAILS_WITH_CHECKSUMS = ORCHARD_NS3_MINOR == 46 || ORCHARD_NS3_MINOR == 47;

/** The sensitivity of ns-3's PHY with no noise figure: 1% of 20-byte PSDUs are lost there. */
constexpr double STOCK_SENSITIVITY_DBM = -106.58;

/**
 * Sets the sensitivity, and resets the transmit power.
 *
 * Before 3.38 only the noise can be set, and the CCA threshold stays 10 dB above the stock
 * sensitivity.
 */
inline void
SetSensitivity(wpan::LrWpanPhy& phy, double dbm, [[maybe_unused]] uint32_t channel)
{
#if ORCHARD_NS3_MINOR >= 38
    phy.SetRxSensitivity(dbm);
#else
    Ptr<SpectrumValue> noise = LrWpanSpectrumValueHelper().CreateNoisePowerSpectralDensity(channel);
    *noise *= std::pow(10, (dbm - STOCK_SENSITIVITY_DBM) / 10);
    phy.SetNoisePowerSpectralDensity(noise);
#endif
}

inline void
SetChannelNumber(wpan::LrWpanPhy& phy, uint8_t channel)
{
#if ORCHARD_NS3_MINOR >= 39
    const auto attributes = Create<PhyAttributes>();
#else
    PhyAttributes storage{};
    const auto attributes = &storage;
#endif
    attributes->phyCurrentChannel = channel;
    phy.PlmeSetAttributeRequest(wpan::phyCurrentChannel, attributes);
}

/** Makes the PHY decide at a frame's start whether to lock on it. */
inline void
SkipPreamble([[maybe_unused]] wpan::LrWpanSpectrumSignalParameters& frame)
{
#if ORCHARD_NS3_MINOR >= 47
    frame.preambleDuration = Time();
#endif
}

/** Hands the MAC a decoded frame. */
inline void
Indicate(wpan::LrWpanMac& mac, const Ptr<Packet>& psdu, uint8_t lqi, [[maybe_unused]] int8_t rssi)
{
#if ORCHARD_NS3_MINOR >= 47
    mac.PdDataIndication(psdu->GetSize(), psdu, lqi, rssi);
#else
    mac.PdDataIndication(psdu->GetSize(), psdu, lqi);
#endif
}

inline void
ReplacePhy(wpan::LrWpanNetDevice& device, Ptr<wpan::LrWpanPhy> phy)
{
    device.GetPhy()->Dispose();
    device.SetPhy(phy);
    device.GetMac()->SetPhy(phy); // Late versions link the two only in the constructor
}

/** Copies all of a frame but its power spectral density and its packets. */
inline void
CopyPlainFields(const wpan::LrWpanSpectrumSignalParameters& from,
                wpan::LrWpanSpectrumSignalParameters& to)
{
    to.duration = from.duration;
    to.txPhy = from.txPhy;
    to.txAntenna = from.txAntenna;
#if ORCHARD_NS3_MINOR >= 47
    to.preambleDuration = from.preambleDuration;
#endif
}

/** Tells a receiver's copy where it came from, as the stock channel does. */
inline void
SetSenderMobility([[maybe_unused]] SpectrumSignalParameters& signal,
                  [[maybe_unused]] const Ptr<MobilityModel>& mobility)
{
#if ORCHARD_NS3_MINOR >= 46
    signal.txMobility = mobility;
#endif
}

inline Ptr<AntennaModel>
GetAntenna(const SpectrumPhy& phy)
{
#if ORCHARD_NS3_MINOR >= 36
    return DynamicCast<AntennaModel>(phy.GetAntenna());
#else
    return phy.GetRxAntenna();
#endif
}

inline Ptr<SpectrumValue>
ApplySpectrumLoss(const SpectrumPropagationLossModel& model,
                  Ptr<const SpectrumSignalParameters> signal,
                  Ptr<const MobilityModel> receiver)
{
#if ORCHARD_NS3_MINOR >= 37
    return model.CalcRxPowerSpectralDensity(signal, signal->txPhy->GetMobility(), receiver);
#else
    return model.CalcRxPowerSpectralDensity(signal->psd, signal->txPhy->GetMobility(), receiver);
#endif
}

/** Whether the channel's transmit filter keeps a signal from a receiver. */
inline bool
IsFiltered([[maybe_unused]] const SpectrumChannel& channel,
           [[maybe_unused]] const Ptr<SpectrumSignalParameters>& signal,
           [[maybe_unused]] const Ptr<SpectrumPhy>& receiver)
{
#if ORCHARD_NS3_MINOR >= 39
    const auto filter = ConstCast<SpectrumTransmitFilter>(channel.GetSpectrumTransmitFilter());
    return filter && filter->Filter(signal, receiver);
#else
    return false;
#endif
}

/** What CommandLine passes to a flag's callback. */
#if ORCHARD_NS3_MINOR >= 38
using FlagText = const std::string&;
#else
using FlagText = std::string;
#endif

} // namespace ns3::orchard::compat
