// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-net-device.h"

#include "orchard-frame-classifier.h"
#include "orchard-header-compression.h"

#include "ns3/arp-header.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardRadioNetDevice");
NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

TypeId
RoutingAid::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::RoutingAid").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

TypeId
RadioNetDevice::GetTypeId()
{
    using Device = RadioNetDevice;
    static TypeId tid =
        TypeId("ns3::orchard::RadioNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Orchard")
            .AddConstructor<Device>()
            .AddAttribute("RoutingAid",
                          "Adapt the routing protocol to the link; without it nothing is held, "
                          "withheld or injected",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Device::m_aided),
                          MakeBooleanChecker())
            .AddAttribute("Compress",
                          "Compress the IPv4 and UDP headers, and resolve addresses without ARP",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Device::m_compress),
                          MakeBooleanChecker())
            .AddTraceSource("Intervention",
                            "The routing aid did something to the routing protocol",
                            MakeTraceSourceAccessor(&Device::m_interventionTrace),
                            "ns3::orchard::RadioNetDevice::InterventionTracedCallback")
            .AddTraceSource("Overheard",
                            "A frame was decoded, whoever it was for; no ACKs or repeated copies",
                            MakeTraceSourceAccessor(&Device::m_overheardTrace),
                            "ns3::orchard::RadioNetDevice::OverheardTracedCallback");
    return tid;
}

void
RadioNetDevice::Attach(Ptr<Node> node, Ptr<Channel> channel)
{
    m_channel = channel;
    m_radio = PeekPointer(GetObject<Radio>());
    m_radio->SetUpperLayer({[this](const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm) {
                                Hear(frame, psdu, rssiDbm);
                            },
                            [this] { Accept(); }});
    if (const auto aid = GetObject<RoutingAid>())
    {
        aid->m_device = this;
    }
    node->AddDevice(this);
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
    m_aid = GetRoutingAid();
    if (const Ptr<ArpCache> cache = GetArpCache(); cache && m_aid)
    {
        cache->TraceConnectWithoutContext("Drop", MakeCallback(&RoutingAid::OnArpGivesUp, m_aid));
    }
    NetDevice::DoInitialize();
}

void
RadioNetDevice::DoDispose()
{
    m_extensionSource = nullptr;
    m_node = nullptr;
    m_channel = nullptr;
    m_receive.Nullify();
    m_sniff.Nullify();
    NetDevice::DoDispose();
}

Radio&
RadioNetDevice::GetRadio() const
{
    return *m_radio;
}

RoutingAid*
RadioNetDevice::GetRoutingAid() const
{
    if (IsInitialized())
    {
        return m_aid;
    }
    const auto aid = GetObject<RoutingAid>();
    return m_aided && aid && aid->Suits() ? PeekPointer(aid) : nullptr;
}

bool
RadioNetDevice::Compresses() const
{
    return m_compress;
}

void
RadioNetDevice::NotifyIntervention(Intervention intervention) const
{
    m_interventionTrace(intervention);
}

void
RadioNetDevice::SetExtensionSource(ExtensionSource source)
{
    m_extensionSource = std::move(source);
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

std::optional<Ipv4Address>
RadioNetDevice::FindNextHop(Ipv4Address destination) const
{
    Ipv4Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error{};
    const auto route =
        GetNode()->GetObject<Ipv4>()->GetRoutingProtocol()->RouteOutput(Create<Packet>(),
                                                                        header,
                                                                        nullptr,
                                                                        error);
    if (!route || PeekPointer(route->GetOutputDevice()) != this)
    {
        return std::nullopt;
    }
    return route->GetGateway();
}

bool
RadioNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    NS_ABORT_MSG_IF(protocol != PROTOCOL_IPV4 && protocol != PROTOCOL_ARP,
                    "This device carries only IPv4 and ARP, not protocol "
                        << protocol
                        << ". For 6LoWPAN or any other network layer, make the devices with "
                           "RadioHelper and the default MAC");
    if (packet->GetSize() > GetMtu())
    {
        NS_LOG_WARN("Refusing " << packet->GetSize() << " bytes, which exceed the MTU");
        return false;
    }
    if (protocol == PROTOCOL_ARP && m_compress && ResolveLocally(*packet))
    {
        return true;
    }
    Frame frame = FrameClassifier::Shared().Classify(*packet, protocol);
    frame.source = GetId();
    frame.destination = ToId(destination);
    NS_LOG_INFO(GetId() << " sends " << FRAME_KIND_NAMES[static_cast<size_t>(frame.kind)] << " to "
                        << frame.destination);

    Radio::Request request = MakeRequest(packet->Copy(), protocol, frame, 1);
    request.continues = frame.laterFragment;
    if (m_aid)
    {
        request.delay = m_aid->Depart(frame);
        request.wanted = m_aid->Reconsider(frame);
        request.patience = m_aid->GetPatience(frame);
    }
    return m_radio->Send(std::move(request));
}

Radio::Request
RadioNetDevice::MakeRequest(const Ptr<const Packet>& packet,
                            uint16_t protocol,
                            const Frame& frame,
                            unsigned tries)
{
    Radio::Request request{packet->Copy(), frame.destination};
    request.msdu->AddHeader(
        DispatchHeader(protocol == PROTOCOL_ARP ? DISPATCH_ARP : DISPATCH_IPV4));
    if (protocol == PROTOCOL_IPV4)
    {
        request.finish = [this, frame](Packet& msdu) { Finish(msdu, frame); };
    }
    // Replies that collide in a crowd say nothing about a link. Breaking links for them would make
    // the routing search for its own neighbors, and draw more replies.
    if (m_aid && frame.destination != BROADCAST && frame.kind == FrameKind::DATA)
    {
        request.done = [this, packet, frame, tries](TxEvent fate) {
            OnDone(packet, frame, tries, fate);
        };
    }
    return request;
}

void
RadioNetDevice::OnDone(const Ptr<const Packet>& packet,
                       const Frame& frame,
                       unsigned tries,
                       TxEvent fate)
{
    if (fate == TxEvent::COMPLETED)
    {
        m_aid->OnAcknowledged(frame);
    }
    if (fate == TxEvent::NO_ACK)
    {
        m_aid->OnMacGivesUp(frame.destination);
    }
    if (fate != TxEvent::NO_ACK && fate != TxEvent::CCA_FAILURE)
    {
        return;
    }
    if (const auto pause = m_aid->GetSecondChance(frame, fate, tries))
    {
        Radio::Request request = MakeRequest(packet, PROTOCOL_IPV4, frame, tries + 1);
        request.delay = *pause;
        m_radio->Send(std::move(request));
    }
}

void
RadioNetDevice::Finish(Packet& msdu, const Frame& frame) const
{
    DispatchHeader dispatch;
    msdu.RemoveHeader(dispatch);
    if (m_extensionSource && frame.IsExtensible())
    {
        const size_t room = GetMtu() - msdu.GetSize();
        const Bytes extensions = m_extensionSource(room);
        NS_ABORT_MSG_IF(extensions.size() > room,
                        extensions.size() << " bytes of extensions do not fit in " << room);
        if (!extensions.empty())
        {
            AppendToDatagram(msdu, extensions);
        }
    }
    const bool compressed = m_compress && CompressHeaders(msdu, frame.source, frame.destination);
    msdu.AddHeader(compressed ? DispatchHeader(DISPATCH_COMPRESSED) : dispatch);
}

bool
RadioNetDevice::ResolveLocally(const Packet& packet)
{
    ArpHeader arp;
    if (GetIpv4Address().Get() != (NETWORK_PREFIX | GetId()) || packet.GetSize() < 28 ||
        packet.PeekHeader(arp) == 0 || !arp.IsRequest() ||
        (arp.GetDestinationIpv4Address().Get() & 0xffff0000) != NETWORK_PREFIX)
    {
        return false;
    }
    // What a reply would do, but for good.
    const Ipv4Address peer = arp.GetDestinationIpv4Address();
    const Ptr<ArpCache> cache = GetArpCache();
    if (ArpCache::Entry* entry = cache->Lookup(peer); entry && entry->IsWaitReply())
    {
        entry->MarkAlive(ToAddress(peer.Get() & 0xffff));
        entry->MarkPermanent();
        for (auto pending = entry->DequeuePending(); pending.first;
             pending = entry->DequeuePending())
        {
            cache->GetInterface()->Send(pending.first, pending.second, peer);
        }
    }
    return true;
}

void
RadioNetDevice::Hear(const MacFrame& macFrame, Ptr<const Packet> psdu, int rssiDbm)
{
    m_heard.reset();
    Frame frame = FrameClassifier::Shared().Classify(macFrame);
    if (frame.protocol == 0)
    {
        NS_LOG_LOGIC(GetId() << " leaves a frame from " << frame.source
                             << ": it is malformed or not IPv4");
        return;
    }
    m_overheardTrace(frame, rssiDbm);
    const bool own = frame.destination == BROADCAST || frame.destination == GetId();
    if (!m_sniff.IsNull())
    {
        const PacketType ownType = frame.destination == BROADCAST ? PACKET_BROADCAST : PACKET_HOST;
        m_sniff(this,
                ExtractPacket(*psdu, frame),
                frame.protocol,
                ToAddress(frame.source),
                ToAddress(frame.destination),
                own ? ownType : PACKET_OTHERHOST);
    }
    if (own)
    {
        const Ptr<Packet> packet = ExtractPacket(*psdu, frame);
        const uint16_t protocol = frame.protocol;
        m_heard = RoutingAid::Incoming{packet, protocol, std::move(frame), rssiDbm};
    }
}

void
RadioNetDevice::Accept()
{
    if (const auto incoming = std::exchange(m_heard, std::nullopt); incoming && m_aid)
    {
        m_aid->Admit(*incoming);
    }
    else if (incoming)
    {
        PassUp(incoming->packet, incoming->protocol, incoming->frame.source);
    }
}

} // namespace ns3::orchard
