// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-lr-wpan-transceiver.h"
#include "ns3/orchard-radio-net-device.h"

namespace ns3::orchard
{

/**
 * IPv4 over ns-3's stock LR-WPAN MAC and PHY: unslotted CSMA/CA with acknowledged unicasts.
 *
 * Adding it to a node adds the LrWpanNetDevice under it too, so that ns-3's own trace paths, pcap
 * helper and NetAnim find that one.
 */
class Ipv4LrWpanNetDevice : public RadioNetDevice
{
  public:
    /** The 114 bytes that LrWpanNetDevice carries, less the dispatch byte. */
    static constexpr uint16_t MTU = 113;

    static TypeId GetTypeId();
    Ipv4LrWpanNetDevice();

    /** Adds both devices to a node that has a mobility model, and joins a channel. */
    void Attach(Ptr<Node> node, Ptr<SpectrumChannel> channel);

    Ptr<compat::wpan::LrWpanNetDevice> GetLrWpanDevice() const;

    void SetAddress(Address address) override;
    Ptr<Channel> GetChannel() const override;
    uint16_t GetMtu() const override;
    int64_t AssignStreams(int64_t stream) override;

  private:
    void NotifyConstructionCompleted() override;
    void DoDispose() override;
    void OnIndication(compat::wpan::McpsDataIndicationParams indication, Ptr<Packet> msdu);

    Ptr<LrWpanTransceiver> m_transceiver;
    Ptr<SpectrumChannel> m_channel;
};

} // namespace ns3::orchard
