// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-ipv4-lr-wpan-net-device.h"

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
    : m_transceiver(CreateObject<LrWpanTransceiver>())
{
}

void
Ipv4LrWpanNetDevice::NotifyConstructionCompleted()
{
    RadioNetDevice::NotifyConstructionCompleted();
    GetRadio().SetTransceiver(PeekPointer(m_transceiver));
}

void
Ipv4LrWpanNetDevice::Attach(Ptr<Node> node, Ptr<SpectrumChannel> channel)
{
    m_channel = channel;
    m_transceiver->Attach(node, channel, GetRadio());
    node->AddDevice(this);
    GetLrWpanDevice()->GetMac()->SetMcpsDataIndicationCallback(
        MakeCallback(&Ipv4LrWpanNetDevice::OnIndication, this));
}

void
Ipv4LrWpanNetDevice::DoDispose()
{
    m_transceiver->Dispose();
    m_channel = nullptr;
    RadioNetDevice::DoDispose();
}

Ptr<wpan::LrWpanNetDevice>
Ipv4LrWpanNetDevice::GetLrWpanDevice() const
{
    return m_transceiver->GetDevice();
}

void
Ipv4LrWpanNetDevice::SetAddress(Address address)
{
    RadioNetDevice::SetAddress(address);
    GetLrWpanDevice()->GetMac()->SetShortAddress(ToShortAddress(GetId()));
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
    const int64_t used = RadioNetDevice::AssignStreams(stream);
    return used + m_transceiver->AssignStreams(stream + used);
}

void
Ipv4LrWpanNetDevice::OnIndication(wpan::McpsDataIndicationParams /* indication */,
                                  Ptr<Packet> /* msdu */)
{
    NotifyAccepted();
}

} // namespace ns3::orchard
