// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-ipv4-lr-wpan-net-device.h"

#include "ns3/mobility-model.h"
#include "ns3/spectrum-channel.h"

namespace ns3::orchard
{

namespace wpan = compat::wpan;

NS_OBJECT_ENSURE_REGISTERED(Ipv4LrWpanNetDevice);

TypeId
Ipv4LrWpanNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Ipv4LrWpanNetDevice")
                            .SetParent<RadioNetDevice>()
                            .SetGroupName("Orchard")
                            .AddConstructor<Ipv4LrWpanNetDevice>();
    return tid;
}

Ipv4LrWpanNetDevice::Ipv4LrWpanNetDevice()
    : m_device(CreateObject<wpan::LrWpanNetDevice>()),
      m_phy(CreateObject<ObservedPhy>())
{
    compat::ReplacePhy(*m_device, m_phy);
    m_device->GetMac()->SetPanId(PAN_ID);
    m_phy->Observe(m_device->GetMac(),
                   {[this](NodeId sender, Time duration) { m_audibleTrace(sender, duration); },
                    [this](const Reception& reception) { m_receptionTrace(reception); },
                    [this](RadioState state) { NotifyState(state); }});
}

void
Ipv4LrWpanNetDevice::Attach(Ptr<Node> node, Ptr<SpectrumChannel> channel)
{
    using Self = Ipv4LrWpanNetDevice;
    const auto mobility = node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(mobility, "Node " << node->GetId() << " needs a mobility model first");
    m_channel = channel;
    m_phy->SetMobility(mobility);
    m_device->SetChannel(channel);
    node->AddDevice(m_device);
    node->AddDevice(this);

    // Joining the node wired the stock device's own callbacks; these replace two of them.
    const auto mac = m_device->GetMac();
    mac->SetMcpsDataIndicationCallback(MakeCallback(&Self::OnIndication, this));
    m_phy->SetPlmeCcaConfirmCallback(MakeCallback(&Self::OnCca, this));
    mac->SetMcpsDataConfirmCallback(MakeCallback(&Self::OnConfirm, this));
    // A MAC in promiscuous mode sends no ACKs, so overhearing goes through a trace source.
    mac->TraceConnectWithoutContext("PromiscSniffer", MakeCallback(&Self::OnDecoded, this));
    m_phy->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(&Self::NotifyFrameSent, this));
}

void
Ipv4LrWpanNetDevice::DoDispose()
{
    m_phy->SetOn(true); // Lets go of the channel that it holds while off
    m_device = nullptr;
    m_phy = nullptr;
    m_channel = nullptr;
    RadioNetDevice::DoDispose();
}

Ptr<wpan::LrWpanNetDevice>
Ipv4LrWpanNetDevice::GetLrWpanDevice() const
{
    return m_device;
}

void
Ipv4LrWpanNetDevice::SetAddress(Address address)
{
    RadioNetDevice::SetAddress(address);
    m_device->GetMac()->SetShortAddress(ToShortAddress(GetId()));
    m_phy->SetId(GetId());
}

Ptr<Channel>
Ipv4LrWpanNetDevice::GetChannel() const
{
    return m_channel;
}

uint16_t
Ipv4LrWpanNetDevice::GetMtu() const
{
    return MTU;
}

int64_t
Ipv4LrWpanNetDevice::AssignStreams(int64_t stream)
{
    RadioNetDevice::AssignStreams(stream);
    // The stock device gives one stream to its PHY and CSMA/CA both, which correlates them.
    m_device->AssignStreams(stream + 1);
    m_device->GetCsmaCa()->AssignStreams(stream + 2);
    m_phy->AssignStreams(stream + 3);
    // Early versions draw the first sequence number from a stream that cannot be assigned.
    const auto first = CreateObject<UniformRandomVariable>();
    first->SetStream(stream + 4);
    m_device->GetMac()->m_macDsn = SequenceNumber8(first->GetInteger(0, 255));
    return 5;
}

void
Ipv4LrWpanNetDevice::Reconfigure()
{
    m_phy->SetLevels(GetSensitivity(), GetTxPower());
    m_phy->SetOn(IsOn());
}

void
Ipv4LrWpanNetDevice::Transmit(Ptr<Packet> msdu, NodeId destination)
{
    wpan::McpsDataRequestParams request;
    request.m_srcAddrMode = wpan::SHORT_ADDR;
    request.m_dstAddrMode = wpan::SHORT_ADDR;
    request.m_dstPanId = PAN_ID;
    request.m_dstAddr = ToShortAddress(destination);
    request.m_txOptions = destination == BROADCAST ? wpan::TX_OPTION_NONE : wpan::TX_OPTION_ACK;
    m_device->GetMac()->McpsDataRequest(request, msdu);
}

void
Ipv4LrWpanNetDevice::OnCca(compat::PhyState result)
{
    NotifyStep(TxEvent::BACKOFF);
    if (result != wpan::IEEE_802_15_4_PHY_IDLE)
    {
        NotifyStep(TxEvent::CCA_BUSY);
    }
    m_device->GetCsmaCa()->PlmeCcaConfirm(result);
}

void
Ipv4LrWpanNetDevice::OnConfirm(wpan::McpsDataConfirmParams confirm)
{
    NotifyDone(confirm.m_status == compat::MAC_NO_ACK                   ? TxEvent::NO_ACK
               : confirm.m_status == compat::MAC_CHANNEL_ACCESS_FAILURE ? TxEvent::CCA_FAILURE
                                                                        : TxEvent::COMPLETED);
}

void
Ipv4LrWpanNetDevice::OnDecoded(Ptr<const Packet> psdu)
{
    if (const auto powerDbm = m_phy->AcceptDecoded())
    {
        NotifyDecoded(psdu, *powerDbm);
    }
}

void
Ipv4LrWpanNetDevice::OnIndication(wpan::McpsDataIndicationParams /* indication */,
                                  Ptr<Packet> /* msdu */)
{
    NotifyAccepted();
}

} // namespace ns3::orchard
