// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio-net-device.h"

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

namespace ns3::orchard
{

class IdealNetDevice;

/**
 * The paper's link: every frame reaches every node within a hard range, and no other, whatever
 * else is on the air. The loss model gives only the RSSI.
 */
class IdealChannel : public Channel
{
  public:
    static TypeId GetTypeId();

    void SetLossModel(Ptr<PropagationLossModel> model);

    /** Without a range, a frame arrives wherever its power reaches the sensitivity. */
    void SetRange(std::optional<HardRange> range);

    const std::optional<HardRange>& GetRange() const;

    void Add(Ptr<IdealNetDevice> device);

    /** Returns whether the destination was in range and on. */
    bool Send(const IdealNetDevice& sender, Ptr<const Packet> psdu, NodeId destination) const;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  private:
    void DoDispose() override;

    Ptr<PropagationLossModel> m_loss;
    std::optional<HardRange> m_range = HardRange{};
    std::vector<Ptr<IdealNetDevice>> m_devices;
};

/**
 * A device on an IdealChannel. Frames have the bytes and the airtime of IEEE 802.15.4, but there
 * is no carrier sense, no ACK and no limit on their size, and it hears while it sends.
 */
class IdealNetDevice : public RadioNetDevice
{
  public:
    static TypeId GetTypeId();

    /** Adds the device to a node that has a mobility model, and joins a channel. */
    void Attach(Ptr<Node> node, Ptr<IdealChannel> channel);

    /** IPv4 packets keep to LR-WPAN's MTU unless this lifts it, as lossless beliefs need. */
    bool SetMtu(const uint16_t mtu) override;
    uint16_t GetMtu() const override;
    Ptr<Channel> GetChannel() const override;
    bool Reaches(NodeId peer, double powerDbm) const override;

  private:
    friend class IdealChannel;

    void DoDispose() override;
    void Transmit(Ptr<Packet> msdu, NodeId destination) override;
    void Reconfigure() override;

    void EndTx(bool arrived);
    void StartRx(Ptr<const Packet> psdu, Reception reception, NodeId destination);
    void EndRx(Ptr<const Packet> psdu, Reception reception, NodeId destination);

    Ptr<IdealChannel> m_channel;
    Ptr<MobilityModel> m_mobility;
    uint16_t m_mtu = 113;
    uint8_t m_sequence = 0;
    bool m_sending = false;
    unsigned m_arriving = 0;
};

} // namespace ns3::orchard
