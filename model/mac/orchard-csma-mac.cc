// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-csma-mac.h"

#include "../orchard-attributes.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::orchard
{

namespace wpan = compat::wpan;

NS_OBJECT_ENSURE_REGISTERED(CsmaMac);

namespace
{

/** The defaults of IEEE 802.15.4. */
constexpr uint8_t STANDARD_BACKOFFS = 4;
constexpr uint8_t STANDARD_RETRIES = 3;

} // namespace

TypeId
CsmaMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::CsmaMac")
            .SetParent<Mac>()
            .SetGroupName("Orchard")
            .AddConstructor<CsmaMac>()
            .AddAttribute("MinBe",
                          "The first backoff exponent (macMinBE)",
                          UintegerValue(3),
                          MakeUintegerAccessor(&CsmaMac::Set<&CsmaMac::m_minBe>,
                                               &CsmaMac::Get<&CsmaMac::m_minBe>),
                          MakeUintegerChecker<uint8_t>(0, 8))
            .AddAttribute("MaxBe",
                          "The last backoff exponent (macMaxBE)",
                          UintegerValue(5),
                          MakeUintegerAccessor(&CsmaMac::Set<&CsmaMac::m_maxBe>,
                                               &CsmaMac::Get<&CsmaMac::m_maxBe>),
                          MakeUintegerChecker<uint8_t>(3, 8))
            .AddAttribute("MaxBackoffs",
                          "Further backoffs on a busy channel (macMaxCSMABackoffs)",
                          UintegerValue(STANDARD_BACKOFFS),
                          MakeUintegerAccessor(&CsmaMac::Set<&CsmaMac::m_maxBackoffs>,
                                               &CsmaMac::Get<&CsmaMac::m_maxBackoffs>),
                          MakeUintegerChecker<uint8_t>(0, 5))
            .AddAttribute("MaxRetries",
                          "Retries of an unacknowledged frame (macMaxFrameRetries)",
                          UintegerValue(STANDARD_RETRIES),
                          MakeUintegerAccessor(&CsmaMac::Set<&CsmaMac::m_maxRetries>,
                                               &CsmaMac::Get<&CsmaMac::m_maxRetries>),
                          MakeUintegerChecker<uint8_t>(0, 7));
    return tid;
}

CsmaMac::CsmaMac()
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

Ptr<NetDevice>
CsmaMac::GetStockDevice() const
{
    return m_device;
}

void
CsmaMac::Attach(Ptr<Node> node, Ptr<Channel> channel)
{
    using Self = CsmaMac;
    NS_ABORT_MSG_UNLESS(DynamicCast<SpectrumChannel>(channel),
                        "The csma MAC needs a SpectrumChannel");
    Radio& radio = GetRadio();
    if (const auto mobility = node->GetObject<MobilityModel>())
    {
        m_phy->SetMobility(mobility);
    }
    m_device->SetChannel(DynamicCast<SpectrumChannel>(channel));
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
    m_phy->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(&Radio::NotifyFrameSent, &radio));
    m_mac->TraceConnectWithoutContext("MacTxEnqueue", MakeCallback(&Self::OnEnqueue, this));
    m_mac->TraceConnectWithoutContext("MacTxDrop", MakeCallback(&Self::OnDrop, this));
    m_mac->TraceConnectWithoutContext("MacTxDequeue", MakeCallback(&Self::OnDequeue, this));
    // A MAC in promiscuous mode sends no ACKs, so overhearing goes through a trace source.
    m_mac->TraceConnectWithoutContext("PromiscSniffer", MakeCallback(&Self::OnDecoded, this));
    if (!GetObject<wpan::LrWpanNetDevice>()) // The radio is part of another device, which gets the
                                             // packets
    {
        m_mac->SetMcpsDataIndicationCallback(MakeCallback(&Self::OnIndication, this));
    }
    Simulator::ScheduleNow(&Self::FindMobility, Ptr<Self>(this));
}

void
CsmaMac::FindMobility()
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
CsmaMac::DoDispose()
{
    m_lastId = GetAddress();
    m_phy->Release();
    m_device = nullptr;
    m_mac = nullptr;
    m_phy = nullptr;
    Mac::DoDispose();
}

int64_t
CsmaMac::AssignStreams(int64_t stream)
{
    // The stock device gives one stream to its PHY and CSMA/CA both, which correlates them.
    m_device->AssignStreams(stream);
    m_device->GetCsmaCa()->AssignStreams(stream + 1);
    m_phy->AssignAllStreams(stream + 2);
    // Early versions draw the first sequence number from a stream that cannot be assigned.
    const auto first = CreateObject<UniformRandomVariable>();
    first->SetStream(stream + 4);
    m_mac->m_macDsn = SequenceNumber8(first->GetInteger(0, 255));
    return 5;
}

void
CsmaMac::Reconfigure()
{
    NS_ABORT_MSG_IF(m_minBe > m_maxBe, "CsmaMac::MinBe must not exceed MaxBe");
    if (m_phy)
    {
        m_phy->SetId(GetAddress());
        m_phy->SetMeter(GetRadio().GetSignalMeter());
        m_phy->SetRules(GetRadio().GetRules());
        m_phy->SetLevels(GetRadio().GetSensitivity(), GetRadio().GetTxPower());
        m_phy->SetChannelNumber(GetRadio().GetChannelNumber());
        m_phy->SetOn(GetRadio().IsAwake());
    }
}

void
CsmaMac::SetAttempts()
{
    // Each exponent is checked against the other's last value.
    const auto csma = m_device->GetCsmaCa();
    csma->SetMacMinBE(0);
    csma->SetMacMaxBE(m_maxBe);
    csma->SetMacMinBE(std::min(m_minBe, m_maxBe));
    csma->SetMacMaxCSMABackoffs(m_maxBackoffs);
    m_mac->SetMacMaxFrameRetries(m_maxRetries);
}

void
CsmaMac::SetAddress(NodeId address)
{
    m_mac->SetShortAddress(ToShortAddress(address));
}

bool
CsmaMac::GivesUpEarly() const
{
    return m_maxRetries < STANDARD_RETRIES || m_maxBackoffs < STANDARD_BACKOFFS;
}

NodeId
CsmaMac::GetAddress() const
{
    const NodeId address = m_mac ? ToNodeId(m_mac->GetShortAddress()) : NO_ADDRESS;
    m_lastId = address < NO_ADDRESS ? address : m_lastId;
    return m_lastId;
}

bool
CsmaMac::IsIdle() const
{
    return m_phy->IsMacIdle();
}

void
CsmaMac::Transmit(Ptr<Packet> msdu, NodeId destination)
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
        GetRadio().NotifyRefused();
    }
}

void
CsmaMac::Adopt(const Packet& psdu)
{
    GetRadio().NotifyQueued(MacFrame::Read(psdu, GetAddress()));
    if (IsAsleep())
    {
        UpdateSleep(); // The stock MAC cannot wait for the next window
    }
}

void
CsmaMac::OnEnqueue(Ptr<const Packet> psdu)
{
    m_queue.push_back(PeekPointer(psdu));
    if (!std::exchange(m_requesting, false))
    {
        Adopt(*psdu);
    }
}

void
CsmaMac::OnCca(compat::PhyState result)
{
    result = m_phy->Assess(result);
    m_channelBusy = result != wpan::IEEE_802_15_4_PHY_IDLE;
    m_phy->SetId(GetAddress());
    GetRadio().NotifyStep(TxEvent::BACKOFF);
    if (m_channelBusy)
    {
        GetRadio().NotifyStep(TxEvent::CCA_BUSY);
    }
    m_device->GetCsmaCa()->PlmeCcaConfirm(result);
}

void
CsmaMac::OnDrop(Ptr<const Packet> psdu)
{
    if ((!m_queue.empty() && m_queue.front() == PeekPointer(psdu)) ||
        (!IsIdle() && MacFrame::Read(*psdu).type == MacFrame::Type::MANAGEMENT))
    {
        // The MAC keeps a beacon that it says it has dropped, and tries again.
        if (!MacFrame::Read(*psdu).beacon)
        {
            m_fate = m_channelBusy ? TxEvent::CCA_FAILURE : TxEvent::NO_ACK;
        }
    }
    else if (!m_requesting)
    {
        Adopt(*psdu);
        GetRadio().NotifyRefused();
    }
}

void
CsmaMac::OnDequeue(Ptr<const Packet> psdu)
{
    const TxEvent fate = std::exchange(m_fate, TxEvent::COMPLETED);
    if (!m_queue.empty() && m_queue.front() == PeekPointer(psdu))
    {
        m_queue.pop_front();
        GetRadio().NotifyDone(fate);
    }
    else // The MAC queues an association response without a trace
    {
        Adopt(*psdu);
        GetRadio().NotifyRefused(fate);
    }
}

void
CsmaMac::OnDecoded(Ptr<const Packet> psdu)
{
    if (const auto powerDbm = m_phy->AcceptDecoded())
    {
        GetRadio().NotifyDecoded(psdu, *powerDbm);
    }
}

void
CsmaMac::OnIndication(wpan::McpsDataIndicationParams /* indication */, Ptr<Packet> /* msdu */)
{
    GetRadio().NotifyAccepted();
}

} // namespace ns3::orchard
