// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-radio-net-device.h"

#include "ns3/orchard-compat.h"
#include "ns3/orchard-dispatch-header.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardRadioNetDevice");
NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

namespace
{

/** A sender's 8-bit sequence number cannot come round in less, and most retries take far less. */
constexpr int64_t RETRY_WINDOW_MS = 600;

} // namespace

TypeId
RadioNetDevice::GetTypeId()
{
    using Device = RadioNetDevice;
    static TypeId tid =
        TypeId("ns3::orchard::RadioNetDevice")
            .SetParent<ShortAddressNetDevice>()
            .SetGroupName("Orchard")
            .AddAttribute("TxPower",
                          "Transmit power (dBm)",
                          DoubleValue(15),
                          MakeDoubleAccessor(&Device::SetTxPower, &Device::GetTxPower),
                          MakeDoubleChecker<double>())
            .AddAttribute("Sensitivity",
                          "The power at which 1% of 20-byte PSDUs are lost (dBm)",
                          DoubleValue(-103),
                          MakeDoubleAccessor(&Device::SetSensitivity, &Device::GetSensitivity),
                          MakeDoubleChecker<double>(compat::STOCK_SENSITIVITY_DBM, -85))
            .AddAttribute("Jitter",
                          "A forwarded RREQ waits a uniform random time up to this, beyond AODV's "
                          "own 0 to 10 ms",
                          TimeValue(Time()),
                          MakeTimeAccessor(&Device::m_jitter),
                          MakeTimeChecker(Time()))
            .AddAttribute(
                "WeakLinkMargin",
                "A new RREQ less than this over the sensitivity reaches AODV late, by three times "
                "Jitter at the sensitivity, so that routes form on strong links (dB)",
                DoubleValue(15),
                MakeDoubleAccessor(&Device::m_weakLinkMarginDb),
                MakeDoubleChecker<double>(0))
            .AddAttribute("QueueLimit",
                          "Packets that can wait for the MAC",
                          UintegerValue(16),
                          MakeUintegerAccessor(&Device::m_queueLimit),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("LinkFeedback",
                          "Make AODV drop its routes by a neighbor that the MAC or ARP gives up on",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Device::m_linkFeedback),
                          MakeBooleanChecker())
            .AddTraceSource("Rssi",
                            "A frame with a source address was decoded; its own power in whole dBm",
                            MakeTraceSourceAccessor(&Device::m_rssiTrace),
                            "ns3::orchard::RadioNetDevice::RssiTracedCallback")
            .AddTraceSource("Overheard",
                            "A frame was decoded, whoever it was for; no ACKs or repeated copies",
                            MakeTraceSourceAccessor(&Device::m_overheardTrace),
                            "ns3::orchard::RadioNetDevice::OverheardTracedCallback")
            .AddTraceSource("FrameSent",
                            "A frame went on the air",
                            MakeTraceSourceAccessor(&Device::m_frameSentTrace),
                            "ns3::orchard::RadioNetDevice::FrameSentTracedCallback")
            .AddTraceSource("TxEvent",
                            "A packet took a step on its way out",
                            MakeTraceSourceAccessor(&Device::m_txEventTrace),
                            "ns3::orchard::RadioNetDevice::TxEventTracedCallback")
            .AddTraceSource("Audible",
                            "A frame began to arrive at or above the sensitivity",
                            MakeTraceSourceAccessor(&Device::m_audibleTrace),
                            "ns3::orchard::RadioNetDevice::AudibleTracedCallback")
            .AddTraceSource("Reception",
                            "An audible frame ended, or a weaker one was decoded",
                            MakeTraceSourceAccessor(&Device::m_receptionTrace),
                            "ns3::orchard::RadioNetDevice::ReceptionTracedCallback")
            .AddTraceSource("RadioState",
                            "The radio entered a state",
                            MakeTraceSourceAccessor(&Device::m_stateTrace),
                            "ns3::orchard::RadioNetDevice::RadioStateTracedCallback");
    return tid;
}

RadioNetDevice::RadioNetDevice()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

Ptr<RadioNetDevice>
RadioNetDevice::Of(Ptr<Node> node)
{
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        if (const auto device = DynamicCast<RadioNetDevice>(node->GetDevice(i)))
        {
            return device;
        }
    }
    return nullptr;
}

void
RadioNetDevice::DoInitialize()
{
    if (const Ptr<ArpCache> cache = GetArpCache())
    {
        cache->TraceConnectWithoutContext("Drop", MakeCallback(&AodvGate::OnArpGivesUp, &m_gate));
    }
    ShortAddressNetDevice::DoInitialize();
}

void
RadioNetDevice::DoDispose()
{
    m_extensionSource = nullptr;
    m_energyMeter = nullptr;
    ShortAddressNetDevice::DoDispose();
}

void
RadioNetDevice::SetExtensionSource(ExtensionSource source)
{
    m_extensionSource = std::move(source);
}

void
RadioNetDevice::SetEnergyMeter(std::function<void(RadioState)> meter)
{
    m_energyMeter = std::move(meter);
}

void
RadioNetDevice::SetTxPower(double dbm)
{
    m_txPowerDbm = dbm;
    Reconfigure();
}

double
RadioNetDevice::GetTxPower() const
{
    return m_txPowerDbm;
}

void
RadioNetDevice::SetSensitivity(double dbm)
{
    m_sensitivityDbm = dbm;
    Reconfigure();
}

double
RadioNetDevice::GetSensitivity() const
{
    return m_sensitivityDbm;
}

void
RadioNetDevice::AddLouderPeer(NodeId peer, double txPowerDbm)
{
    m_gate.AddLouderPeer(peer, txPowerDbm);
}

void
RadioNetDevice::SetEnabled(bool enabled)
{
    m_enabled = enabled;
    Reconfigure();
}

void
RadioNetDevice::SetPowered(bool powered)
{
    m_powered = powered;
    Reconfigure();
}

bool
RadioNetDevice::IsOn() const
{
    return m_enabled && m_powered;
}

void
RadioNetDevice::Quiesce()
{
    m_quiescent = true;
}

size_t
RadioNetDevice::GetPending() const
{
    return m_jittering + m_queue.size() + (m_underWay ? 1 : 0);
}

Ipv4Address
RadioNetDevice::GetIpv4Address() const
{
    const Ptr<Ipv4> ipv4 = GetNode()->GetObject<Ipv4>();
    const int32_t index = ipv4 ? ipv4->GetInterfaceForDevice(this) : -1;
    return index < 0 || ipv4->GetNAddresses(index) == 0 ? Ipv4Address::GetAny()
                                                        : ipv4->GetAddress(index, 0).GetLocal();
}

Ptr<ArpCache>
RadioNetDevice::GetArpCache() const
{
    const auto ipv4 = GetNode()->GetObject<Ipv4L3Protocol>();
    const int32_t index = ipv4 ? ipv4->GetInterfaceForDevice(this) : -1;
    return index < 0 ? Ptr<ArpCache>() : ipv4->GetInterface(index)->GetArpCache();
}

int64_t
RadioNetDevice::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

bool
RadioNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    if ((protocol != PROTOCOL_IPV4 && protocol != PROTOCOL_ARP) || packet->GetSize() > GetMtu())
    {
        NS_LOG_WARN("Refusing " << packet->GetSize() << " bytes of protocol " << protocol);
        return false;
    }
    if (m_quiescent)
    {
        return false;
    }
    Outgoing outgoing{packet->Copy(), protocol, DissectPacket(*packet, protocol)};
    Frame& frame = outgoing.frame;
    frame.source = GetId();
    frame.destination = ToId(destination);
    m_txEventTrace(frame, TxEvent::OFFERED);

    m_gate.NoteOutgoing(frame);
    if (frame.kind == FrameKind::RREQ && frame.originator != frame.ipSource &&
        m_jitter.IsStrictlyPositive())
    {
        ++m_jittering;
        Simulator::Schedule(Seconds(m_random->GetValue(0, m_jitter.GetSeconds())),
                            &RadioNetDevice::EndJitter,
                            this,
                            outgoing);
        return true;
    }
    return Enqueue(outgoing);
}

void
RadioNetDevice::EndJitter(const Outgoing& outgoing)
{
    --m_jittering;
    Enqueue(outgoing);
}

bool
RadioNetDevice::Enqueue(const Outgoing& outgoing)
{
    if (!IsOn() || m_queue.size() >= m_queueLimit)
    {
        m_txEventTrace(outgoing.frame, IsOn() ? TxEvent::QUEUE_DROP : TxEvent::OFF_DROP);
        return false;
    }
    m_queue.push_back(outgoing);
    // Not at once: the MAC may be in the middle of handing up the frame that this answers.
    Simulator::ScheduleNow(&RadioNetDevice::TransmitNext, this);
    return true;
}

void
RadioNetDevice::TransmitNext()
{
    if (m_underWay || m_queue.empty() || m_quiescent)
    {
        return;
    }
    m_underWay = std::move(m_queue.front());
    m_queue.pop_front();
    if (!IsOn())
    {
        NotifyDone(TxEvent::OFF_DROP);
        return;
    }

    Packet& packet = *m_underWay->packet;
    if (m_extensionSource && m_underWay->frame.IsExtensible())
    {
        const size_t room = GetMtu() - packet.GetSize();
        const Bytes extensions = m_extensionSource(room);
        NS_ABORT_MSG_IF(extensions.size() > room,
                        extensions.size() << " bytes of extensions do not fit in " << room);
        if (!extensions.empty())
        {
            AppendToDatagram(packet, extensions);
        }
    }
    const uint8_t dispatch = m_underWay->protocol == PROTOCOL_ARP ? DISPATCH_ARP : DISPATCH_IPV4;
    packet.AddHeader(DispatchHeader(dispatch));
    Transmit(m_underWay->packet, m_underWay->frame.destination);
}

void
RadioNetDevice::NotifyFrameSent(Ptr<const Packet> psdu)
{
    if (!IsOn())
    {
        return;
    }
    const Frame frame = DissectFrame(*psdu);
    const bool retry = frame.kind != FrameKind::ACK && m_underWay && m_underWay->attempts++ > 0;
    NS_LOG_INFO(GetId() << " sends " << FRAME_KIND_NAMES[static_cast<size_t>(frame.kind)] << " to "
                        << frame.destination << ", " << frame.AirBytes() << " bytes");
    m_frameSentTrace(frame, psdu, retry);
}

void
RadioNetDevice::NotifyState(RadioState state)
{
    if (m_energyMeter)
    {
        m_energyMeter(state);
    }
    m_stateTrace(state);
}

void
RadioNetDevice::NotifyStep(TxEvent event)
{
    if (m_underWay && IsOn())
    {
        m_txEventTrace(m_underWay->frame, event);
    }
}

void
RadioNetDevice::NotifyDone(TxEvent event)
{
    if (!m_underWay)
    {
        return;
    }
    const Frame& frame = m_underWay->frame;
    const bool broadcastInTime = frame.destination == BROADCAST && m_underWay->attempts > 0;
    if (!IsOn() && !broadcastInTime)
    {
        event = TxEvent::OFF_DROP;
    }
    m_txEventTrace(frame, event);
    if (event == TxEvent::NO_ACK)
    {
        m_gate.OnMacGivesUp(frame.destination);
    }
    m_underWay.reset();
    Simulator::ScheduleNow(&RadioNetDevice::TransmitNext, this);
}

bool
RadioNetDevice::IsRetransmission(const Frame& frame)
{
    if (frame.destination == BROADCAST)
    {
        return false;
    }
    const Time now = Simulator::Now();
    const auto [last, first] = m_lastUnicast.try_emplace(frame.source);
    const auto [sequence, time] = std::exchange(last->second, {frame.sequence, now});
    return !first && sequence == frame.sequence && (now - time).GetMilliSeconds() < RETRY_WINDOW_MS;
}

void
RadioNetDevice::NotifyDecoded(Ptr<const Packet> psdu, double powerDbm)
{
    m_decoded.reset();
    Frame frame = DissectFrame(*psdu);
    if (frame.source == 0)
    {
        return;
    }
    // The reading saturates, as it does between two nodes at one spot.
    const int rssiDbm = static_cast<int>(std::lround(std::min(powerDbm, 0.0)));
    m_rssiTrace(frame.source, rssiDbm);
    if (IsRetransmission(frame) || (frame.kind != FrameKind::ARP && frame.ipUdpBytes == 0))
    {
        return;
    }
    m_overheardTrace(frame, rssiDbm);

    const uint16_t protocol = frame.kind == FrameKind::ARP ? PROTOCOL_ARP : PROTOCOL_IPV4;
    if (IsSniffed())
    {
        PassToSniffers(ExtractPacket(*psdu, frame), protocol, frame);
    }
    if (frame.destination == BROADCAST || frame.destination == GetId())
    {
        const Ptr<Packet> packet = ExtractPacket(*psdu, frame);
        m_decoded = AodvGate::Incoming{packet, protocol, std::move(frame), rssiDbm};
    }
}

void
RadioNetDevice::NotifyAccepted()
{
    if (const auto incoming = std::exchange(m_decoded, std::nullopt))
    {
        m_gate.Admit(*incoming);
    }
}

bool
RadioNetDevice::Reaches(NodeId /* peer */, double powerDbm) const
{
    return powerDbm >= m_sensitivityDbm;
}

} // namespace ns3::orchard
