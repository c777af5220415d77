// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-culled-spectrum-channel.h"

#include "ns3/angles.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardCulledSpectrumChannel");
NS_OBJECT_ENSURE_REGISTERED(CulledSpectrumChannel);

namespace
{

using End = OrchardPropagationLossModel::End;

/** Other models can start to move without a course change, as an accelerating one does. */
bool
IsAtRest(const Ptr<MobilityModel>& mobility)
{
    return static_cast<bool>(DynamicCast<ConstantPositionMobilityModel>(mobility));
}

double
ToGain(double lossDb)
{
    return std::pow(10.0, -lossDb / 10.0);
}

} // namespace

TypeId
CulledSpectrumChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::CulledSpectrumChannel")
            .SetParent<SpectrumChannel>()
            .SetGroupName("Orchard")
            .AddConstructor<CulledSpectrumChannel>()
            .AddAttribute("Cutoff",
                          "A frame weaker than this at a receiver is not even interference (dBm)",
                          DoubleValue(DEFAULT_CUTOFF_DBM),
                          MakeDoubleAccessor(&CulledSpectrumChannel::m_cutoffDbm),
                          MakeDoubleChecker<double>());
    return tid;
}

void
CulledSpectrumChannel::DoDispose()
{
    m_pool = {};
    m_receivers.clear();
    IndexReceivers(); // With no receivers, this only lets go of the mobility models
    SpectrumChannel::DoDispose();
}

void
CulledSpectrumChannel::AddRx(Ptr<SpectrumPhy> phy)
{
    const auto isThis = [&phy](const Receiver& receiver) { return receiver.phy == phy; };
    if (std::none_of(m_receivers.begin(), m_receivers.end(), isThis))
    {
        m_receivers.push_back({phy, nullptr});
    }
    Forget();
}

void
CulledSpectrumChannel::RemoveRx(Ptr<SpectrumPhy> phy)
{
    const auto isThis = [&phy](const Receiver& receiver) { return receiver.phy == phy; };
    m_receivers.erase(std::remove_if(m_receivers.begin(), m_receivers.end(), isThis),
                      m_receivers.end());
    Forget();
}

void
CulledSpectrumChannel::Forget(Ptr<const MobilityModel> /* moved */)
{
    m_indexed = false;
}

CulledSpectrumChannel::Receiver
CulledSpectrumChannel::Describe(const Ptr<SpectrumPhy>& phy)
{
    const Ptr<NetDevice> device = phy->GetDevice();
    return {phy,
            phy->GetMobility(),
            device && device->GetNode() ? device->GetNode()->GetId() : Simulator::NO_CONTEXT,
            dynamic_cast<FaintSignalSink*>(PeekPointer(phy))};
}

void
CulledSpectrumChannel::IndexReceivers()
{
    NS_LOG_FUNCTION(this << m_receivers.size());
    const auto onMove = MakeCallback(&CulledSpectrumChannel::Forget, this);
    for (const auto& mobility : m_watched)
    {
        mobility->TraceDisconnectWithoutContext("CourseChange", onMove);
    }
    m_watched.clear();
    m_unindexed.clear();
    m_everyone.clear();
    m_audiences.clear();
    m_resting.clear();
    m_indexed = true;
    m_ends.resize(m_receivers.size());

    for (uint32_t i = 0; i < m_receivers.size(); ++i)
    {
        const Receiver& receiver = m_receivers[i] = Describe(m_receivers[i].phy);
        m_receivers[i].model = receiver.phy->GetRxSpectrumModel();
        m_everyone.push_back({i});
        if (!IsAtRest(receiver.mobility) || compat::GetAntenna(*receiver.phy))
        {
            m_unindexed.push_back({i});
            continue;
        }
        m_ends[i] = End::Of(receiver.mobility);
        const Vector& position = m_ends[i].position;
        m_resting[position.z].emplace(position.x, i);
        m_audiences[PeekPointer(receiver.phy)] = {};
        receiver.mobility->TraceConnectWithoutContext("CourseChange", onMove);
        m_watched.push_back(receiver.mobility);
    }
}

const std::vector<CulledSpectrumChannel::Link>&
CulledSpectrumChannel::GetLinks(const SpectrumSignalParameters& frame, double budgetDb)
{
    const auto model = DynamicCast<OrchardPropagationLossModel>(m_propagationLoss);
    const uint64_t fingerprint = model ? model->GetFingerprint() : 0;
    if (!m_indexed || fingerprint != m_fingerprint)
    {
        m_fingerprint = fingerprint;
        IndexReceivers();
    }
    const auto found = m_audiences.find(PeekPointer(frame.txPhy));
    if (!model || model->GetNext() || frame.txAntenna || found == m_audiences.end())
    {
        return m_everyone;
    }

    Audience& audience = found->second;
    if (budgetDb > audience.budgetDb)
    {
        audience = {budgetDb, m_unindexed};
        const End sender = End::Of(frame.txPhy->GetMobility());
        const Vector& from = sender.position;
        std::vector<uint32_t> near;
        std::vector<End> ends;
        for (const auto& [height, byX] : m_resting)
        {
            const double reach = model->GetReach(from.z, height, budgetDb);
            const auto last = byX.upper_bound(from.x + reach);
            for (auto entry = byX.lower_bound(from.x - reach); entry != last; ++entry)
            {
                if (const End& end = m_ends[entry->second];
                    std::fabs(end.position.y - from.y) <= reach)
                {
                    near.push_back(entry->second);
                    ends.push_back(end);
                }
            }
        }
        const std::vector<double> lossesDb = model->GetLeastLossesDb(sender, ends);
        for (size_t i = 0; i < near.size(); ++i)
        {
            if (const double lossDb = lossesDb[i]; lossDb <= budgetDb)
            {
                audience.links.push_back({near[i], model->IsStatic(), lossDb, ToGain(lossDb)});
            }
        }
        // The stock channel's order: simultaneous events and random draws then match its own.
        std::sort(audience.links.begin(), audience.links.end(), [](const Link& a, const Link& b) {
            return a.receiver < b.receiver;
        });
        audience.links.shrink_to_fit();
    }
    return audience.links;
}

double
CulledSpectrumChannel::CalculateLossDb(const SpectrumSignalParameters& frame,
                                       const Receiver& sender,
                                       const Receiver& receiver)
{
    const auto gainDb =
        [](const Ptr<AntennaModel>& antenna, const Receiver& at, const Receiver& toward) {
            return antenna ? antenna->GetGainDb(
                                 Angles(toward.mobility->GetPosition(), at.mobility->GetPosition()))
                           : 0;
        };
    const double txGainDb = gainDb(frame.txAntenna, sender, receiver);
    const double rxGainDb = gainDb(compat::GetAntenna(*receiver.phy), receiver, sender);
    const double pathGainDb =
        m_propagationLoss ? m_propagationLoss->CalcRxPower(0, sender.mobility, receiver.mobility)
                          : 0;
    const double lossDb = -txGainDb - rxGainDb - pathGainDb;
    m_gainTrace(sender.mobility, receiver.mobility, txGainDb, rxGainDb, pathGainDb, lossDb);
    return lossDb;
}

Ptr<SpectrumSignalParameters>
CulledSpectrumChannel::Convert(const Ptr<SpectrumSignalParameters>& signal,
                               const Ptr<const SpectrumModel>& model)
{
    const auto from = signal->psd->GetSpectrumModel();
    const auto converter =
        m_converters.try_emplace({from->GetUid(), model->GetUid()}, from, model).first;
    const auto converted = signal->Copy();
    converted->psd = converter->second.Convert(signal->psd);
    return Sum(*converted->psd) > 0 ? converted : nullptr;
}

void
CulledSpectrumChannel::StartTx(Ptr<SpectrumSignalParameters> params)
{
    if (!m_txSigParamsTrace.IsEmpty())
    {
        m_txSigParamsTrace(params->Copy());
    }
    const Receiver sender = Describe(params->txPhy);
    const double watts = Integral(*params->psd);
    const double budgetDb = std::min(m_maxLossDb, 10 * std::log10(watts) + 30 - m_cutoffDbm);
    const bool offer =
        m_cutoffDbm > NO_CUTOFF_DBM && !m_propagationDelay && !m_spectrumPropagationLoss;

    if (sender.sink)
    {
        sender.sink->NoteSent(watts);
    }
    m_pool.Load(params);
    const SpectrumModelUid_t model = params->psd->GetSpectrumModelUid();
    std::map<SpectrumModelUid_t, Ptr<SpectrumSignalParameters>> conversions;
    for (Link link : GetLinks(*params, budgetDb))
    {
        const Receiver& receiver = m_receivers[link.receiver];
        const bool sameNode = receiver.node == sender.node && sender.node != Simulator::NO_CONTEXT;
        if (sameNode || receiver.phy == sender.phy ||
            compat::IsFiltered(*this, params, receiver.phy))
        {
            continue;
        }

        const bool placed = sender.mobility && receiver.mobility;
        if (!link.cached)
        {
            link.lossDb = placed ? CalculateLossDb(*params, sender, receiver) : 0;
            link.gain = ToGain(link.lossDb);
        }
        else if (!m_gainTrace.IsEmpty())
        {
            m_gainTrace(sender.mobility, receiver.mobility, 0, 0, -link.lossDb, link.lossDb);
        }
        if (!m_pathLossTrace.IsEmpty())
        {
            m_pathLossTrace(sender.phy, receiver.phy, link.lossDb);
        }
        const SpectrumSignalParameters* signal =
            link.lossDb > budgetDb ? nullptr : PeekPointer(params);
        const bool foreign = receiver.model && receiver.model->GetUid() != model;
        if (signal && foreign)
        {
            const auto [entry, first] = conversions.try_emplace(receiver.model->GetUid());
            entry->second = first ? Convert(params, receiver.model) : entry->second;
            signal = PeekPointer(entry->second);
        }
        if (!signal ||
            (offer && receiver.sink && receiver.sink->SetAside(*signal, watts, link.gain)))
        {
            continue;
        }
        const auto copy = foreign ? conversions[receiver.model->GetUid()]->Copy() : m_pool.Copy();
        *copy->psd *= link.gain;
        compat::SetSenderMobility(*copy, sender.mobility);
        const Time delay = placed && m_propagationDelay
                               ? m_propagationDelay->GetDelay(sender.mobility, receiver.mobility)
                               : Time();
        Simulator::ScheduleWithContext(receiver.node,
                                       delay,
                                       &CulledSpectrumChannel::StartRx,
                                       this,
                                       copy,
                                       receiver.phy);
    }
}

void
CulledSpectrumChannel::StartRx(Ptr<SpectrumSignalParameters> params, Ptr<SpectrumPhy> receiver)
{
    if (m_spectrumPropagationLoss)
    {
        params->psd =
            compat::ApplySpectrumLoss(*m_spectrumPropagationLoss, params, receiver->GetMobility());
    }
    receiver->StartRx(params);
}

} // namespace ns3::orchard
