// SPDX-License-Identifier: GPL-2.0-only

/** @file The plain parts of the NetDevice interface of RadioNetDevice. */

#include "ns3/orchard-radio-net-device.h"

#include "ns3/mac16-address.h"

namespace ns3::orchard
{

Mac48Address
RadioNetDevice::ToAddress(NodeId id)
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
RadioNetDevice::ToId(const Address& address)
{
    NS_ABORT_MSG_UNLESS(Mac48Address::IsMatchingType(address) ||
                            Mac16Address::IsMatchingType(address),
                        "Not a 16-bit or 48-bit address: " << address);
    uint8_t bytes[Address::MAX_SIZE];
    const uint32_t size = address.CopyTo(bytes);
    return bytes[size - 2] << 8 | bytes[size - 1];
}

void
RadioNetDevice::PassUp(Ptr<const Packet> packet, uint16_t protocol, NodeId source)
{
    m_receive(this, packet, protocol, ToAddress(source));
}

void
RadioNetDevice::SetAddress(Address address)
{
    const NodeId id = ToId(address);
    NS_ABORT_MSG_IF(id == 0 || id >= 0x8000, "A short address must be from 1 to 0x7fff");
    m_radio->GetMac().SetAddress(id);
}

NodeId
RadioNetDevice::GetId() const
{
    return m_radio->GetId();
}

Address
RadioNetDevice::GetAddress() const
{
    return ToAddress(GetId());
}

void
RadioNetDevice::SetIfIndex(const uint32_t index)
{
    m_index = index;
}

uint32_t
RadioNetDevice::GetIfIndex() const
{
    return m_index;
}

void
RadioNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

Ptr<Node>
RadioNetDevice::GetNode() const
{
    return m_node;
}

Ptr<Channel>
RadioNetDevice::GetChannel() const
{
    return m_channel;
}

uint16_t
RadioNetDevice::GetMtu() const
{
    return m_radio->GetMac().GetLongestMsdu() - 1; // The dispatch byte
}

bool
RadioNetDevice::SetMtu(const uint16_t mtu)
{
    return mtu == GetMtu();
}

bool
RadioNetDevice::IsLinkUp() const
{
    return true;
}

void
RadioNetDevice::AddLinkChangeCallback(Callback<void> /* callback */)
{
}

bool
RadioNetDevice::IsBroadcast() const
{
    return true;
}

Address
RadioNetDevice::GetBroadcast() const
{
    return ToAddress(BROADCAST);
}

bool
RadioNetDevice::IsMulticast() const
{
    return true;
}

Address
RadioNetDevice::GetMulticast(Ipv4Address /* group */) const
{
    return GetBroadcast();
}

Address
RadioNetDevice::GetMulticast(Ipv6Address /* group */) const
{
    return GetBroadcast();
}

bool
RadioNetDevice::IsBridge() const
{
    return false;
}

bool
RadioNetDevice::IsPointToPoint() const
{
    return false;
}

bool
RadioNetDevice::NeedsArp() const
{
    return true;
}

bool
RadioNetDevice::SupportsSendFrom() const
{
    return false;
}

bool
RadioNetDevice::SendFrom(Ptr<Packet> /* packet */,
                         const Address& /* source */,
                         const Address& /* destination */,
                         uint16_t /* protocol */)
{
    return false;
}

void
RadioNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
RadioNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_sniff = callback;
}

} // namespace ns3::orchard
