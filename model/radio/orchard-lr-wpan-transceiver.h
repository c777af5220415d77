// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

namespace ns3::orchard
{

/** Joins a Radio to a stock LrWpanNetDevice, whose own traffic it reports too. */
class LrWpanTransceiver : public Object, public Transceiver
{
  public:
    /** How many random streams AssignStreams() takes. */
    static constexpr int64_t STREAMS = 5;

    static TypeId GetTypeId();
    /** Makes the device, with an ObservedPhy. */
    LrWpanTransceiver();

    Ptr<compat::wpan::LrWpanNetDevice> GetDevice() const;

    /** Adds the device to a node, joins a channel, and starts reporting to a radio. */
    void Attach(Ptr<Node> node, Ptr<SpectrumChannel> channel, Radio& radio);
    int64_t AssignStreams(int64_t stream);

    void Transmit(Ptr<Packet> msdu, NodeId destination) override;
    void Reconfigure() override;
    NodeId GetShortId() const override;
    bool IsIdle() const override;

  private:
    void DoDispose() override;
    /** A script may install the mobility models after the devices. */
    void FindMobility();
    void OnCca(compat::PhyState result);
    void OnEnqueue(Ptr<const Packet> psdu);
    void OnDrop(Ptr<const Packet> psdu);
    void OnDequeue(Ptr<const Packet> psdu);
    void OnDecoded(Ptr<const Packet> psdu);

    Ptr<compat::wpan::LrWpanNetDevice> m_device;
    Ptr<compat::wpan::LrWpanMac> m_mac;
    Ptr<ObservedPhy> m_phy;
    Radio* m_radio = nullptr;
    mutable NodeId m_lastId = NO_ADDRESS; //!< The last short address that the MAC had
    bool m_requesting = false;        //!< Whether what the MAC is given now comes from the radio
    std::list<const Packet*> m_queue; //!< The MAC's
    bool m_channelBusy = false;       //!< At the last assessment
    TxEvent m_fate = TxEvent::COMPLETED;
};

} // namespace ns3::orchard
