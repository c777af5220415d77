// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-observed-phy.h"
#include "orchard-windowed-mac.h"

#include "ns3/orchard-radio.h"

namespace ns3::orchard
{

/**
 * The default MAC, named csma: ns-3's unslotted CSMA/CA with acknowledged unicasts, in a stock
 * LrWpanNetDevice. It reports that device's own traffic to the radio too.
 */
class CsmaMac : public WindowedMac
{
  public:
    static TypeId GetTypeId();
    CsmaMac();

    /** It adds the stock device to the node, where ns-3's trace paths and NetAnim look for it. */
    void Attach(Ptr<Node> node, Ptr<Channel> channel) override;
    void Reconfigure() override;
    int64_t AssignStreams(int64_t stream) override;
    void SetAddress(NodeId address) override;
    NodeId GetAddress() const override;
    Ptr<NetDevice> GetStockDevice() const override;
    bool GivesUpEarly() const override;

  private:
    template <auto member>
    void Set(uint8_t value)
    {
        this->*member = value;
        SetAttempts();
    }

    template <auto member>
    uint8_t Get() const
    {
        return this->*member;
    }

    /** Hands the attributes to the stock MAC. */
    void SetAttempts();
    void Transmit(Ptr<Packet> msdu, NodeId destination) override;
    bool IsIdle() const override;
    void DoDispose() override;
    /** A script may install the mobility models after the devices. */
    void FindMobility();
    /** Tells the radio of a frame that the stock MAC has from elsewhere. */
    void Adopt(const Packet& psdu);
    void OnCca(compat::PhyState result);
    void OnEnqueue(Ptr<const Packet> psdu);
    void OnDrop(Ptr<const Packet> psdu);
    void OnDequeue(Ptr<const Packet> psdu);
    void OnDecoded(Ptr<const Packet> psdu);
    void OnIndication(compat::wpan::McpsDataIndicationParams indication, Ptr<Packet> msdu);

    uint8_t m_minBe = 0;
    uint8_t m_maxBe = 8;
    uint8_t m_maxBackoffs = 0;
    uint8_t m_maxRetries = 0;

    Ptr<compat::wpan::LrWpanNetDevice> m_device;
    Ptr<compat::wpan::LrWpanMac> m_mac;
    Ptr<ObservedPhy> m_phy;
    mutable NodeId m_lastId = NO_ADDRESS; //!< The last short address that the MAC had
    bool m_requesting = false;        //!< Whether what the MAC is given now comes from the radio
    std::list<const Packet*> m_queue; //!< The MAC's
    bool m_channelBusy = false;       //!< At the last assessment
    TxEvent m_fate = TxEvent::COMPLETED;
};

} // namespace ns3::orchard
