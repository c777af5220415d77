// SPDX-License-Identifier: GPL-2.0-only

/** @file The attributes and trace sources of Radio. */

#include "../orchard-compat.h"

#include "ns3/orchard-radio.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(Radio);

TypeId
Radio::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::Radio")
            .SetParent<Object>()
            .SetGroupName("Orchard")
            .AddConstructor<Radio>()
            .AddAttribute("TxPower",
                          "Transmit power (dBm)",
                          DoubleValue(DEFAULT_TX_POWER_DBM),
                          MakeDoubleAccessor(&Radio::Set<&Radio::m_txPowerDbm, double>,
                                             &Radio::Get<&Radio::m_txPowerDbm>),
                          MakeDoubleChecker<double>())
            .AddAttribute(
                "Sensitivity",
                "The power at which 1% of 20-byte PSDUs are lost (dBm)",
                DoubleValue(DEFAULT_SENSITIVITY_DBM),
                MakeDoubleAccessor(&Radio::Set<&Radio::m_sensitivityDbm, double>,
                                   &Radio::Get<&Radio::m_sensitivityDbm>),
                MakeDoubleChecker<double>(compat::STOCK_SENSITIVITY_DBM, MAX_SENSITIVITY_DBM))
            .AddAttribute("ChannelNumber",
                          "The IEEE 802.15.4 channel",
                          UintegerValue(FIRST_CHANNEL),
                          MakeUintegerAccessor(&Radio::Set<&Radio::m_channel, uint8_t>,
                                               &Radio::Get<&Radio::m_channel>),
                          MakeUintegerChecker<uint8_t>(11, 26))
            .AddAttribute(
                "Phy",
                "exact weighs each stretch of a frame at its own SINR; stock is ns-3's weighing",
                StringValue("exact"),
                MakeStringAccessor(&Radio::Set<&Radio::m_phy, std::string>,
                                   &Radio::Get<&Radio::m_phy>),
                MakeStringChecker())
            .AddAttribute(
                "Capture",
                "A later frame this much stronger takes the receiver over (dB); 1000 for never",
                DoubleValue(NO_CAPTURE),
                MakeDoubleAccessor(&Radio::Set<&Radio::m_captureDb, double>,
                                   &Radio::Get<&Radio::m_captureDb>),
                MakeDoubleChecker<double>(0))
            .AddAttribute(
                "Cca",
                "The channel is busy over this energy (dBm); 1000 for 10 dB over the sensitivity",
                DoubleValue(STOCK_CCA),
                MakeDoubleAccessor(&Radio::Set<&Radio::m_ccaDbm, double>,
                                   &Radio::Get<&Radio::m_ccaDbm>),
                MakeDoubleChecker<double>())
            .AddAttribute("CcaEnergyOnly",
                          "Assess the channel by its energy alone, also during a reception, which "
                          "the standard counts as busy",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Radio::Set<&Radio::m_ccaEnergyOnly, bool>,
                                              &Radio::Get<&Radio::m_ccaEnergyOnly>),
                          MakeBooleanChecker())
            .AddAttribute("RssiFloor",
                          "The lowest reading of the RSSI register (dBm); -1000 for none",
                          DoubleValue(NO_FLOOR),
                          MakeDoubleAccessor(&Radio::m_rssiFloorDbm),
                          MakeDoubleChecker<double>(NO_FLOOR, 0))
            .AddAttribute("RssiStep",
                          "The step of the RSSI register (dB)",
                          UintegerValue(1),
                          MakeUintegerAccessor(&Radio::m_rssiStepDb),
                          MakeUintegerChecker<uint32_t>(1, 20))
            .AddAttribute("QueueLimit",
                          "Packets that can wait for the MAC; the fragments of one count once",
                          UintegerValue(DEFAULT_QUEUE_LIMIT),
                          MakeUintegerAccessor(&Radio::m_queueLimit),
                          MakeUintegerChecker<uint32_t>(1))
            .AddTraceSource(
                "Rssi",
                "A frame with a source address was decoded; the reading of its own power",
                MakeTraceSourceAccessor(&Radio::m_rssiTrace),
                "ns3::orchard::Radio::RssiTracedCallback")
            .AddTraceSource("Decoded",
                            "Any frame was decoded, whoever it was for; with its RSSI",
                            MakeTraceSourceAccessor(&Radio::m_decodedTrace),
                            "ns3::orchard::Radio::DecodedTracedCallback")
            .AddTraceSource("FrameSent",
                            "A frame went on the air",
                            MakeTraceSourceAccessor(&Radio::m_frameSentTrace),
                            "ns3::orchard::Radio::FrameSentTracedCallback")
            .AddTraceSource("TxEvent",
                            "A packet took a step on its way out",
                            MakeTraceSourceAccessor(&Radio::m_txEventTrace),
                            "ns3::orchard::Radio::TxEventTracedCallback")
            .AddTraceSource("Withdrawn",
                            "A packet was dropped by its sender's choice, before it was offered",
                            MakeTraceSourceAccessor(&Radio::m_withdrawnTrace),
                            "ns3::orchard::Radio::WithdrawnTracedCallback")
            .AddTraceSource("Audible",
                            "A frame began to arrive at or above the sensitivity",
                            MakeTraceSourceAccessor(&Radio::m_audibleTrace),
                            "ns3::orchard::Radio::AudibleTracedCallback")
            .AddTraceSource("Reception",
                            "An audible frame ended, or a weaker one was decoded",
                            MakeTraceSourceAccessor(&Radio::m_receptionTrace),
                            "ns3::orchard::Radio::ReceptionTracedCallback")
            .AddTraceSource("RadioState",
                            "The radio entered a state",
                            MakeTraceSourceAccessor(&Radio::m_stateTrace),
                            "ns3::orchard::Radio::RadioStateTracedCallback");
    return tid;
}

} // namespace ns3::orchard
