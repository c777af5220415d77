// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-lr-wpan-transceiver.h"

#include "ns3/orchard-attributes.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::orchard
{

namespace wpan = compat::wpan;

NS_OBJECT_ENSURE_REGISTERED(LrWpanTransceiver);

TypeId
LrWpanTransceiver::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::LrWpanTransceiver").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

LrWpanTransceiver::LrWpanTransceiver()
    : m_device(CreateObject<wpan::LrWpanNetDevice>()),
      m_mac(m_device->GetMac()),
      m_phy(CreateObject<ObservedPhy>())
{
    compat::ReplacePhy(*m_device, m_phy);
    if (!ChosenDefault(compat::wpan::LrWpanMac::GetTypeId().GetName() + "::PanId"))
    {
        m_mac->SetPanId(PAN_ID);
    }
}

Ptr<wpan::LrWpanNetDevice>
LrWpanTransceiver::GetDevice() const
{
    return m_device;
}

void
LrWpanTransceiver::Attach(Ptr<Node> node, Ptr<SpectrumChannel> channel, Radio& radio)
{
    using Self = LrWpanTransceiver;
    NS_ABORT_MSG_UNLESS(channel, "A radio needs a channel");
    NS_ABORT_MSG_IF(m_radio, "This radio is on a node already");
    m_radio = &radio;
    if (const auto mobility = node->GetObject<MobilityModel>())
    {
        m_phy->SetMobility(mobility);
    }
    m_device->SetChannel(channel);
    node->AddDevice(m_device);

    // Joining the node has wired the stock device's own callbacks, of which these wrap a few.
    m_phy->Observe(
        m_mac,
        {[&radio](NodeId sender, Time duration) { radio.NotifyAudible(sender, duration); },
         [&radio](const Reception& reception) { radio.NotifyReception(reception); },
         [&radio](RadioState state) { radio.NotifyState(state); },
         [&radio](double sensitivityDbm, double txPowerDbm, uint8_t number) {
             radio.NotifyRetuned(sensitivityDbm, txPowerDbm, number);
         }});
    m_phy->SetPlmeCcaConfirmCallback(MakeCallback(&Self::OnCca, this));
    m_phy->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(&Radio::NotifyFrameSent, m_radio));
    m_mac->TraceConnectWithoutContext("MacTxEnqueue", MakeCallback(&Self::OnEnqueue, this));
    m_mac->TraceConnectWithoutContext("MacTxDrop", MakeCallback(&Self::OnDrop, this));
    m_mac->TraceConnectWithoutContext("MacTxDequeue", MakeCallback(&Self::OnDequeue, this));
    // A MAC in promiscuous mode sends no ACKs, so overhearing goes through a trace source.
    m_mac->TraceConnectWithoutContext("PromiscSniffer", MakeCallback(&Self::OnDecoded, this));
    Reconfigure();
    Simulator::ScheduleNow(&Self::FindMobility, Ptr<Self>(this));
}

void
LrWpanTransceiver::FindMobility()
{
    if (!m_phy->GetMobility())
    {
        const Ptr<Node> node = m_device->GetNode();
        NS_ABORT_MSG_UNLESS(node->GetObject<MobilityModel>(),
                            "Node " << node->GetId() << " needs a mobility model");
        m_phy->SetMobility(node->GetObject<MobilityModel>());
    }
}

void
LrWpanTransceiver::DoDispose()
{
    m_lastId = GetShortId();
    m_phy->Release();
    m_radio = nullptr;
    m_device = nullptr;
    m_mac = nullptr;
    m_phy = nullptr;
    Object::DoDispose();
}

int64_t
LrWpanTransceiver::AssignStreams(int64_t stream)
{
    // The stock device gives one stream to its PHY and CSMA/CA both, which correlates them.
    m_device->AssignStreams(stream);
    m_device->GetCsmaCa()->AssignStreams(stream + 1);
    m_phy->AssignAllStreams(stream + 2);
    // Early versions draw the first sequence number from a stream that cannot be assigned.
    const auto first = CreateObject<UniformRandomVariable>();
    first->SetStream(stream + 4);
    m_mac->m_macDsn = SequenceNumber8(first->GetInteger(0, 255));
    return STREAMS;
}

void
LrWpanTransceiver::Reconfigure()
{
    if (m_radio)
    {
        m_phy->SetId(GetShortId());
        m_phy->SetMeter(m_radio->GetSignalMeter());
        m_phy->SetRules(m_radio->GetRules());
        m_phy->SetLevels(m_radio->GetSensitivity(), m_radio->GetTxPower());
        m_phy->SetChannelNumber(m_radio->GetChannelNumber());
        m_phy->SetOn(m_radio->IsAwake());
    }
}

NodeId
LrWpanTransceiver::GetShortId() const
{
    const NodeId address = m_mac ? ToNodeId(m_mac->GetShortAddress()) : NO_ADDRESS;
    m_lastId = address < NO_ADDRESS ? address : m_lastId;
    return m_lastId;
}

bool
LrWpanTransceiver::IsIdle() const
{
    return m_phy->IsMacIdle();
}

void
LrWpanTransceiver::Transmit(Ptr<Packet> msdu, NodeId destination)
{
    wpan::McpsDataRequestParams request;
    request.m_srcAddrMode =
        ToNodeId(m_mac->GetShortAddress()) < NO_ADDRESS ? wpan::SHORT_ADDR : wpan::EXT_ADDR;
    request.m_dstAddrMode = wpan::SHORT_ADDR;
    request.m_dstPanId = m_mac->GetPanId();
    request.m_dstAddr = ToShortAddress(destination);
    BooleanValue acks(false);
    if (destination != BROADCAST)
    {
        m_device->GetAttribute("UseAcks", acks);
    }
    request.m_txOptions = !acks.Get() ? wpan::TX_OPTION_NONE : wpan::TX_OPTION_ACK;
    m_requesting = true;
    m_mac->McpsDataRequest(request, msdu);
    if (std::exchange(m_requesting, false))
    {
        m_radio->NotifyRefused();
    }
}

void
LrWpanTransceiver::OnEnqueue(Ptr<const Packet> psdu)
{
    m_queue.push_back(PeekPointer(psdu));
    if (!std::exchange(m_requesting, false))
    {
        m_radio->NotifyQueued(MacFrame::Read(*psdu, GetShortId()));
    }
}

void
LrWpanTransceiver::OnCca(compat::PhyState result)
{
    result = m_phy->Assess(result);
    m_channelBusy = result != wpan::IEEE_802_15_4_PHY_IDLE;
    m_phy->SetId(GetShortId());
    m_radio->NotifyStep(TxEvent::BACKOFF);
    if (m_channelBusy)
    {
        m_radio->NotifyStep(TxEvent::CCA_BUSY);
    }
    m_device->GetCsmaCa()->PlmeCcaConfirm(result);
}

void
LrWpanTransceiver::OnDrop(Ptr<const Packet> psdu)
{
    if ((!m_queue.empty() && m_queue.front() == PeekPointer(psdu)) ||
        (!IsIdle() && MacFrame::Read(*psdu).type == MacFrame::Type::MANAGEMENT))
    {
        // The MAC keeps a beacon that it says it has dropped, and tries again.
        m_fate = MacFrame::Read(*psdu).beacon ? m_fate
                 : m_channelBusy              ? TxEvent::CCA_FAILURE
                                              : TxEvent::NO_ACK;
    }
    else if (!m_requesting)
    {
        m_radio->NotifyQueued(MacFrame::Read(*psdu, GetShortId()));
        m_radio->NotifyRefused();
    }
}

void
LrWpanTransceiver::OnDequeue(Ptr<const Packet> psdu)
{
    const TxEvent fate = std::exchange(m_fate, TxEvent::COMPLETED);
    if (!m_queue.empty() && m_queue.front() == PeekPointer(psdu))
    {
        m_queue.pop_front();
        m_radio->NotifyDone(fate);
    }
    else // The MAC queues an association response without a trace
    {
        m_radio->NotifyQueued(MacFrame::Read(*psdu, GetShortId()));
        m_radio->NotifyRefused(fate);
    }
}

void
LrWpanTransceiver::OnDecoded(Ptr<const Packet> psdu)
{
    if (const auto powerDbm = m_phy->AcceptDecoded())
    {
        m_radio->NotifyDecoded(psdu, *powerDbm);
    }
}

} // namespace ns3::orchard
