// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-zigbee-shim.h"

#if ORCHARD_HAVE_ZIGBEE

#include "../application/orchard-extensions.h"
#include "../ipv4/orchard-frame-classifier.h"
#include "../orchard-attributes.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(ZigbeeShim);

namespace
{

/** A node takes a weak parent only after so many scans that found no other. */
constexpr unsigned PATIENT_SCANS = 2;

bool
IsRouteRequest(const Packet& msdu)
{
    return FrameClassifier::Shared()
               .Classify({MacFrame::Type::DATA, 0, 0, 0, 0, BytesOf(msdu)}, &IsZigbeeLayer)
               .kind == FrameKind::RREQ;
}

} // namespace

TypeId
ZigbeeShim::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::ZigbeeShim")
            .SetParent<lrwpan::LrWpanMacBase>()
            .SetGroupName("Orchard")
            .AddConstructor<ZigbeeShim>()
            .AddAttribute("KeepAddress",
                          "Keep the node's short address in place of its parent's random choice",
                          BooleanValue(true),
                          MakeBooleanAccessor(&ZigbeeShim::m_keepAddress),
                          MakeBooleanChecker())
            .AddAttribute("Parents",
                          "Each scan shows the network layer so many new routers, the strongest; "
                          "0 lets every beacon through",
                          UintegerValue(2),
                          MakeUintegerAccessor(&ZigbeeShim::m_parents),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("WeakMargin",
                          "A link with less than this over the sensitivity is a last resort, dB; "
                          "0 takes all links alike",
                          DoubleValue(3),
                          MakeDoubleAccessor(&ZigbeeShim::m_weakMarginDb),
                          MakeDoubleChecker<double>(0));
    return tid;
}

Ptr<ZigbeeShim>
ZigbeeShim::Insert(Ptr<Node> node)
{
    const auto stack = node->GetObject<zigbee::ZigbeeStack>();
    if (!stack || !stack->GetNetDevice() || !Radio::Of(stack->GetNetDevice()))
    {
        return nullptr;
    }
    auto shim = node->GetObject<ZigbeeShim>();
    if (!shim)
    {
        shim = CreateObject<ZigbeeShim>();
        DerivedAttributes unaided;
        unaided.Fill(*shim, "ns3::orchard::ZigbeeShim::KeepAddress", "false");
        unaided.Fill(*shim, "ns3::orchard::ZigbeeShim::Parents", "0");
        unaided.Fill(*shim, "ns3::orchard::ZigbeeShim::WeakMargin", "0");
        node->AggregateObject(shim);
    }
    if (!shim->m_nwk)
    {
        stack->Initialize(); // It wires the two layers to each other, which has to come first
        shim->Connect(*stack);
    }
    return shim;
}

void
ZigbeeShim::Connect(const zigbee::ZigbeeStack& stack)
{
    m_nwk = stack.GetNwk();
    m_radio = Radio::Of(stack.GetNetDevice());
    m_mac = DynamicCast<lrwpan::LrWpanNetDevice>(stack.GetNetDevice())->GetMac();
    m_nwk->SetMac(this);
    m_radio->TraceConnectWithoutContext("Decoded", MakeCallback(&ZigbeeShim::OnDecoded, this));
    m_mac->SetMcpsDataIndicationCallback(MakeCallback(&ZigbeeShim::OnData, this));
    m_mac->SetMcpsDataConfirmCallback(MakeCallback(&ZigbeeShim::OnDataSent, this));
    m_mac->SetMlmeBeaconNotifyIndicationCallback(MakeCallback(&ZigbeeShim::OnBeacon, this));
    m_mac->SetMlmeScanConfirmCallback(MakeCallback(&ZigbeeShim::OnScanned, this));
    m_mac->SetMlmeAssociateConfirmCallback(MakeCallback(&ZigbeeShim::OnAssociated, this));
}

void
ZigbeeShim::DoDispose()
{
    m_nwk = nullptr;
    m_mac = nullptr;
    m_radio = nullptr;
    m_extensionSource = nullptr;
    LrWpanMacBase::DoDispose();
}

void
ZigbeeShim::SetExtensionSource(std::function<Bytes(size_t)> source)
{
    m_extensionSource = std::move(source);
}

bool
ZigbeeShim::IsWeak(double dbm) const
{
    return m_weakMarginDb > 0 && dbm < m_radio->GetSensitivity() + m_weakMarginDb;
}

void
ZigbeeShim::OnDecoded(const MacFrame& frame, Ptr<const Packet> /* psdu */, int rssiDbm)
{
    m_linkDbm = m_radio->GetWayBackDbm(frame.source, rssiDbm); // The MAC hands the frame up next
}

void
ZigbeeShim::McpsDataRequest(lrwpan::McpsDataRequestParams params, Ptr<Packet> msdu)
{
    if (m_extensionSource && IsRouteRequest(*msdu))
    {
        const Bytes extensions = m_extensionSource(EXTENSION_ROOM);
        msdu->AddAtEnd(Create<Packet>(extensions.data(), extensions.size()));
    }
    m_handles.insert(params.m_msduHandle);
    m_mac->McpsDataRequest(params, msdu);
}

void
ZigbeeShim::OnDataSent(lrwpan::McpsDataConfirmParams params)
{
    if (m_handles.extract(params.m_msduHandle))
    {
        m_nwk->McpsDataConfirm(params);
    }
}

void
ZigbeeShim::OnData(lrwpan::McpsDataIndicationParams params, Ptr<Packet> msdu)
{
    if (uint8_t first = 0; msdu->CopyData(&first, 1) == 1 && first == DISPATCH_BEACON)
    {
        ++m_counts.ownFrames;
        return;
    }
    if (IsWeak(m_linkDbm) && IsRouteRequest(*msdu))
    {
        ++m_counts.weakRequests;
        params.m_mpduLinkQuality = 0;
    }
    m_nwk->McpsDataIndication(params, msdu);
}

void
ZigbeeShim::MlmeScanRequest(lrwpan::MlmeScanRequestParams params)
{
    m_scanning = true;
    m_scannedChannels = params.m_scanChannels;
    m_mac->MlmeScanRequest(params);
}

void
ZigbeeShim::OnBeacon(lrwpan::MlmeBeaconNotifyIndicationParams params)
{
    if (m_parents == 0)
    {
        m_nwk->MlmeBeaconNotifyIndication(params);
    }
    else if (m_scanning)
    {
        m_beacons.emplace(m_linkDbm, params);
    }
    else
    {
        ++m_counts.withheldBeacons;
    }
}

void
ZigbeeShim::SteerFormation(lrwpan::MlmeScanConfirmParams& params)
{
    if (params.m_scanType != lrwpan::MLMESCAN_ED)
    {
        params.m_panDescList.clear();
        m_formingOn.reset();
        return;
    }
    params.m_energyDetList.clear();
    for (uint8_t channel = 11; channel <= 26; ++channel)
    {
        if (m_scannedChannels >> channel & 1)
        {
            params.m_energyDetList.push_back(channel == m_formingOn ? 0 : UINT8_MAX);
        }
    }
}

void
ZigbeeShim::OnScanned(lrwpan::MlmeScanConfirmParams params)
{
    m_scanning = false;
    if (m_formingOn)
    {
        SteerFormation(params);
    }
    const bool allWeak = !m_beacons.empty() && IsWeak(m_beacons.begin()->first);
    const bool anyWillDo = allWeak && m_weakScans++ >= PATIENT_SCANS;
    const size_t most = m_shown.size() + m_parents;
    std::vector<lrwpan::MlmeBeaconNotifyIndicationParams> chosen;
    for (const auto& [dbm, beacon] : std::exchange(m_beacons, {}))
    {
        const Mac16Address router = beacon.m_panDescriptor.m_coorShortAddr;
        if (m_shown.count(router) > 0 || (m_shown.size() < most && (anyWillDo || !IsWeak(dbm))))
        {
            m_shown.insert(router);
            chosen.push_back(beacon);
        }
        else
        {
            ++m_counts.withheldBeacons;
        }
    }
    if (compat::JOINS_LAST_ROUTER)
    {
        std::reverse(chosen.begin(), chosen.end());
    }
    for (const auto& beacon : chosen)
    {
        m_nwk->MlmeBeaconNotifyIndication(beacon);
    }
    m_nwk->MlmeScanConfirm(params);
}

void
ZigbeeShim::MlmeAssociateRequest(lrwpan::MlmeAssociateRequestParams params)
{
    m_address = m_radio->GetId();
    m_mac->MlmeAssociateRequest(params);
}

void
ZigbeeShim::OnAssociated(lrwpan::MlmeAssociateConfirmParams params)
{
    if (m_keepAddress && params.m_status == lrwpan::MacStatus::SUCCESS)
    {
        ++m_counts.keptAddresses;
        params.m_assocShortAddr = ToShortAddress(m_address);
        m_mac->SetShortAddress(params.m_assocShortAddr);
    }
    m_nwk->MlmeAssociateConfirm(params);
}

} // namespace ns3::orchard

#endif
