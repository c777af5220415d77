// SPDX-License-Identifier: GPL-2.0-only

#include "../orchard-attributes.h"
#include "orchard-observed-phy.h"
#include "orchard-windowed-mac.h"

#include "ns3/orchard-radio.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::orchard
{

namespace
{

namespace wpan = compat::wpan;

/** The defaults of IEEE 802.15.4. */
constexpr uint8_t STANDARD_BACKOFFS = 4;
constexpr uint8_t STANDARD_RETRIES = 3;

/**
 * The default MAC, named csma: ns-3's unslotted CSMA/CA with acknowledged unicasts, in a stock
 * LrWpanNetDevice. It reports that device's own traffic to the radio too.
 */
class CsmaMac : public WindowedMac
{
  public:
    static TypeId GetTypeId()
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

    CsmaMac()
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

    /** It adds the stock device to the node, where ns-3's trace paths and NetAnim look for it. */
    void Attach(Ptr<Node> node, Ptr<Channel> channel) override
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
        m_phy->Observe(m_mac, radio);
        m_phy->SetPlmeCcaConfirmCallback(MakeCallback(&Self::OnCca, this));
        m_phy->TraceConnectWithoutContext("PhyTxBegin",
                                          MakeCallback(&Radio::NotifyFrameSent, &radio));
        m_mac->TraceConnectWithoutContext("MacTxEnqueue", MakeCallback(&Self::OnEnqueue, this));
        m_mac->TraceConnectWithoutContext("MacTxDrop", MakeCallback(&Self::OnDrop, this));
        m_mac->TraceConnectWithoutContext("MacTxDequeue", MakeCallback(&Self::OnDequeue, this));
        // A MAC in promiscuous mode sends no ACKs, so overhearing goes through a trace source.
        m_mac->TraceConnectWithoutContext("PromiscSniffer", MakeCallback(&Self::OnDecoded, this));
        if (!GetObject<wpan::LrWpanNetDevice>()) // Another device has the radio, and gets its
                                                 // packets
        {
            m_mac->SetMcpsDataIndicationCallback(MakeCallback(&Self::OnIndication, this));
        }
        Simulator::ScheduleNow(&Self::FindMobility, Ptr<Self>(this));
    }

    void Reconfigure() override
    {
        NS_ABORT_MSG_IF(m_minBe > m_maxBe, "CsmaMac::MinBe must not exceed MaxBe");
        if (m_phy)
        {
            m_phy->Reconfigure();
        }
    }

    int64_t AssignStreams(int64_t stream) override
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

    void SetAddress(NodeId address) override
    {
        m_mac->SetShortAddress(ToShortAddress(address));
    }

    NodeId GetAddress() const override
    {
        const NodeId address = m_mac ? ToNodeId(m_mac->GetShortAddress()) : NO_ADDRESS;
        m_lastId = address < NO_ADDRESS ? address : m_lastId;
        return m_lastId;
    }

    Ptr<NetDevice> GetStockDevice() const override
    {
        return m_device;
    }

    bool GivesUpEarly() const override
    {
        return m_maxRetries < STANDARD_RETRIES || m_maxBackoffs < STANDARD_BACKOFFS;
    }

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
    void SetAttempts()
    {
        // Each exponent is checked against the other's last value.
        const auto csma = m_device->GetCsmaCa();
        csma->SetMacMinBE(0);
        csma->SetMacMaxBE(m_maxBe);
        csma->SetMacMinBE(std::min(m_minBe, m_maxBe));
        csma->SetMacMaxCSMABackoffs(m_maxBackoffs);
        m_mac->SetMacMaxFrameRetries(m_maxRetries);
    }

    void Transmit(Ptr<Packet> msdu, NodeId destination) override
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

    bool IsIdle() const override
    {
        return m_phy->IsMacIdle();
    }

    void DoDispose() override
    {
        m_lastId = GetAddress();
        m_phy->Release();
        m_device = nullptr;
        m_mac = nullptr;
        m_phy = nullptr;
        Mac::DoDispose();
    }

    /** A script may install the mobility models after the devices. */
    void FindMobility()
    {
        if (!m_phy->GetMobility())
        {
            const Ptr<Node> node = m_device->GetNode();
            NS_ABORT_MSG_UNLESS(node->GetObject<MobilityModel>(),
                                "Node " << node->GetId() << " needs a mobility model");
            m_phy->SetMobility(node->GetObject<MobilityModel>());
        }
    }

    /** Tells the radio of a frame that the stock MAC has from elsewhere. */
    void Adopt(const Packet& psdu)
    {
        GetRadio().NotifyQueued(MacFrame::Read(psdu, GetAddress()));
        if (IsAsleep())
        {
            UpdateSleep(); // The stock MAC cannot wait for the next window
        }
    }

    void OnCca(compat::PhyState result)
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

    void OnEnqueue(Ptr<const Packet> psdu)
    {
        m_queue.push_back(PeekPointer(psdu));
        if (!std::exchange(m_requesting, false))
        {
            Adopt(*psdu);
        }
    }

    void OnDrop(Ptr<const Packet> psdu)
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

    void OnDequeue(Ptr<const Packet> psdu)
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

    void OnDecoded(Ptr<const Packet> psdu)
    {
        if (const auto powerDbm = m_phy->AcceptDecoded())
        {
            GetRadio().NotifyDecoded(psdu, *powerDbm);
        }
    }

    void OnIndication(wpan::McpsDataIndicationParams /* indication */, Ptr<Packet> /* msdu */)
    {
        GetRadio().NotifyAccepted();
    }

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

NS_OBJECT_ENSURE_REGISTERED(CsmaMac);

} // namespace

} // namespace ns3::orchard
