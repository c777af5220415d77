// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-windowed-mac.h"

#include "ns3/channel.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-loss-model.h"

namespace ns3::orchard
{

class IdealMac;

/**
 * The paper's link: every frame reaches every node within a hard range, and no other, whatever
 * else is on the air. The loss model gives only the RSSI.
 */
class IdealChannel : public Channel
{
  public:
    static TypeId GetTypeId();

    /** Without a range, a frame arrives wherever its power reaches the sensitivity. */
    IdealChannel(Ptr<PropagationLossModel> loss, std::optional<HardRange> range)
        : m_loss(loss),
          m_range(range)
    {
    }

    /** Returns whether the destination was in range and on. */
    bool Send(const IdealMac& sender, Ptr<const Packet> psdu, NodeId destination) const;

    std::size_t GetNDevices() const override
    {
        return m_macs.size();
    }

    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  private:
    friend class IdealMac;

    void DoDispose() override;

    Ptr<PropagationLossModel> m_loss;
    std::optional<HardRange> m_range;
    std::vector<Ptr<IdealMac>> m_macs;
};

/**
 * The MAC named ideal, on an IdealChannel. Frames have the bytes and the airtime of IEEE 802.15.4,
 * but there is no carrier sense, no ACK and no limit on their size, and it hears while it sends.
 */
class IdealMac : public WindowedMac
{
  public:
    static TypeId GetTypeId();

    void Attach(Ptr<Node> node, Ptr<Channel> channel) override;
    void Reconfigure() override;
    uint32_t GetLongestMsdu() const override;
    bool Reaches(NodeId peer, double powerDbm) const override;

  private:
    friend class IdealChannel;

    void DoDispose() override;
    void Transmit(Ptr<Packet> msdu, NodeId destination) override;

    void EndTx(bool arrived);
    void StartRx(Ptr<const Packet> psdu, Reception reception, NodeId destination);
    void EndRx(Ptr<const Packet> psdu, Reception reception, NodeId destination);

    Ptr<IdealChannel> m_channel;
    Ptr<MobilityModel> m_mobility;
    uint32_t m_node = 0;
    bool m_longFrames = false;
    uint8_t m_sequence = 0;
    bool m_sending = false;
    unsigned m_arriving = 0;
};

} // namespace ns3::orchard
