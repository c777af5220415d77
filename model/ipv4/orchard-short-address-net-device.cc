// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-short-address-net-device.h"

#include "ns3/mac16-address.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(ShortAddressNetDevice);

TypeId
ShortAddressNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::ShortAddressNetDevice")
                            .SetParent<NetDevice>()
                            .SetGroupName("Orchard");
    return tid;
}

Mac48Address
ShortAddressNetDevice::ToAddress(NodeId id)
{
    if (id == BROADCAST)
    {
        return Mac48Address::GetBroadcast();
    }
    const uint8_t bytes[] = {2, 0, 0, 0, static_cast<uint8_t>(id >> 8), static_cast<uint8_t>(id)};
    Mac48Address address;
    address.CopyFrom(bytes);
    return address;
}

NodeId
ShortAddressNetDevice::ToId(const Address& address)
{
    NS_ABORT_MSG_UNLESS(Mac48Address::IsMatchingType(address) ||
                            Mac16Address::IsMatchingType(address),
                        "Not a 16-bit or 48-bit address: " << address);
    uint8_t bytes[Address::MAX_SIZE];
    const uint32_t size = address.CopyTo(bytes);
    return bytes[size - 2] << 8 | bytes[size - 1];
}

void
ShortAddressNetDevice::DoDispose()
{
    m_node = nullptr;
    m_receive.Nullify();
    m_sniff.Nullify();
    NetDevice::DoDispose();
}

void
ShortAddressNetDevice::PassUp(Ptr<const Packet> packet, uint16_t protocol, NodeId source)
{
    m_receive(this, packet, protocol, ToAddress(source));
}

bool
ShortAddressNetDevice::IsSniffed() const
{
    return !m_sniff.IsNull();
}

void
ShortAddressNetDevice::PassToSniffers(Ptr<const Packet> packet,
                                      uint16_t protocol,
                                      const Frame& frame)
{
    const PacketType type = frame.destination == BROADCAST ? PACKET_BROADCAST
                            : frame.destination == m_id    ? PACKET_HOST
                                                           : PACKET_OTHERHOST;
    m_sniff(this, packet, protocol, ToAddress(frame.source), ToAddress(frame.destination), type);
}

void
ShortAddressNetDevice::SetAddress(Address address)
{
    m_id = ToId(address);
    NS_ABORT_MSG_IF(m_id == 0 || m_id >= 0x8000, "A short address must be from 1 to 0x7fff");
}

NodeId
ShortAddressNetDevice::GetId() const
{
    return m_id;
}

Address
ShortAddressNetDevice::GetAddress() const
{
    return ToAddress(m_id);
}

void
ShortAddressNetDevice::SetIfIndex(const uint32_t index)
{
    m_index = index;
}

uint32_t
ShortAddressNetDevice::GetIfIndex() const
{
    return m_index;
}

void
ShortAddressNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

Ptr<Node>
ShortAddressNetDevice::GetNode() const
{
    return m_node;
}

bool
ShortAddressNetDevice::SetMtu(const uint16_t mtu)
{
    return mtu == GetMtu();
}

bool
ShortAddressNetDevice::IsLinkUp() const
{
    return true;
}

void
ShortAddressNetDevice::AddLinkChangeCallback(Callback<void> /* callback */)
{
}

bool
ShortAddressNetDevice::IsBroadcast() const
{
    return true;
}

Address
ShortAddressNetDevice::GetBroadcast() const
{
    return ToAddress(BROADCAST);
}

bool
ShortAddressNetDevice::IsMulticast() const
{
    return true;
}

Address
ShortAddressNetDevice::GetMulticast(Ipv4Address /* group */) const
{
    return GetBroadcast();
}

Address
ShortAddressNetDevice::GetMulticast(Ipv6Address /* group */) const
{
    return GetBroadcast();
}

bool
ShortAddressNetDevice::IsBridge() const
{
    return false;
}

bool
ShortAddressNetDevice::IsPointToPoint() const
{
    return false;
}

bool
ShortAddressNetDevice::NeedsArp() const
{
    return true;
}

bool
ShortAddressNetDevice::SupportsSendFrom() const
{
    return false;
}

bool
ShortAddressNetDevice::SendFrom(Ptr<Packet> /* packet */,
                                const Address& /* source */,
                                const Address& /* destination */,
                                uint16_t /* protocol */)
{
    return false;
}

void
ShortAddressNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
ShortAddressNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_sniff = callback;
}

} // namespace ns3::orchard
