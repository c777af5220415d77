// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-frame-classifier.h"

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/node.h"

namespace ns3::orchard
{

/**
 * The NetDevice interface of a broadcast link with 16-bit addresses.
 *
 * ns-3's routing protocols insist on 48-bit addresses, so the short address is shown as
 * 02:00:00:00:xx:xx. Multicast goes out as broadcast.
 */
class ShortAddressNetDevice : public NetDevice
{
  public:
    static TypeId GetTypeId();

    static Mac48Address ToAddress(NodeId id);
    /** Takes a Mac16Address or a Mac48Address. */
    static NodeId ToId(const Address& address);

    NodeId GetId() const;

    void SetAddress(Address address) override;
    Address GetAddress() const override;
    void SetIfIndex(const uint32_t index) override;
    uint32_t GetIfIndex() const override;
    void SetNode(Ptr<Node> node) override;
    Ptr<Node> GetNode() const override;
    bool SetMtu(const uint16_t mtu) override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool NeedsArp() const override;
    bool SupportsSendFrom() const override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;

  protected:
    void DoDispose() override;

    /** Hands a packet that is meant for this node to its protocols. */
    void PassUp(Ptr<const Packet> packet, uint16_t protocol, NodeId source);

    /** Whether anything listens promiscuously. */
    bool IsSniffed() const;
    void PassToSniffers(Ptr<const Packet> packet, uint16_t protocol, const Frame& frame);

  private:
    NodeId m_id = 0;
    uint32_t m_index = 0;
    Ptr<Node> m_node;
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_sniff;
};

} // namespace ns3::orchard
