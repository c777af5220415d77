// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-group.h"

#include "../model/channel/orchard-culled-spectrum-channel.h"
#include "../model/mac/orchard-ideal-mac.h"
#include "../model/mac/orchard-observed-phy.h"

#include "ns3/orchard-radio-net-device.h"

#include "ns3/channel-list.h"
#include "ns3/log.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <set>
#include <utility>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardMedium");
NS_OBJECT_ENSURE_REGISTERED(RadioGroup);

namespace
{

Ptr<Channel>
MakeChannel(const ChannelKind& kind)
{
    if (kind.ideal)
    {
        return CreateObject<IdealChannel>(kind.loss, kind.idealRange);
    }
    const char* type =
        kind.stock ? "ns3::SingleModelSpectrumChannel" : "ns3::orchard::CulledSpectrumChannel";
    const auto channel = ObjectFactory(type).Create<Channel>();
    // AddPropagationLossModel() would cut the rest of a chain off.
    channel->SetAttribute("PropagationLossModel", PointerValue(kind.loss));
    return channel;
}

Ptr<Node>
NodeOf(const Radio& radio)
{
    return radio.GetObject<NetDevice>()->GetNode();
}

/** A PHY learns from its channel at which power a script has made it send. */
void
TellSender(Ptr<SpectrumSignalParameters> signal)
{
    if (auto* phy = dynamic_cast<ObservedPhy*>(PeekPointer(signal->txPhy)))
    {
        phy->NoteSent(Integral(*signal->psd));
    }
}

} // namespace

TypeId
RadioGroup::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::RadioGroup").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

Ptr<Channel>
RadioGroup::GetChannel(const ChannelKind& kind)
{
    for (auto channel = ChannelList::Begin(); channel != ChannelList::End(); ++channel)
    {
        const auto group = (*channel)->GetObject<RadioGroup>();
        if (!group || !group->m_kind || group->m_kind->ideal != kind.ideal ||
            (kind.loss && kind.loss != group->m_kind->loss))
        {
            continue;
        }
        const ChannelKind& made = *group->m_kind;
        const auto range = [](const ChannelKind& k) {
            return k.ideal && k.idealRange ? std::pair(k.idealRange->below, k.idealRange->above)
                                           : std::pair(0.0, 0.0);
        };
        NS_ABORT_MSG_IF((kind.stock && !made.stock) ||

                            range(kind) != range(made),
                        "These radios would join a channel with other settings. Give all helpers "
                        "the same, or call SetChannel()");
        return *channel;
    }
    ChannelKind made = kind;
    made.loss = kind.loss ? kind.loss
                          : Ptr<PropagationLossModel>(CreateObject<OrchardPropagationLossModel>());
    made.loss->AssignStreams(kind.stream);
    const Ptr<Channel> channel = MakeChannel(made);
    Of(channel)->m_kind = made;
    NS_LOG_INFO("Made channel " << channel->GetId() << ", whose radios hear no others");
    return channel;
}

Ptr<RadioGroup>
RadioGroup::Of(const Ptr<Channel>& channel)
{
    if (!channel->GetObject<RadioGroup>())
    {
        channel->AggregateObject(CreateObject<RadioGroup>());
        if (!DynamicCast<CulledSpectrumChannel>(channel))
        {
            channel->TraceConnectWithoutContext("TxSigParams", MakeCallback(&TellSender));
        }
    }
    return channel->GetObject<RadioGroup>();
}

int64_t
RadioGroup::GetStream(const Node& node, int64_t first)
{
    return first + 16 * (int64_t{node.GetId()} + 1); // The first 16 are the loss model's
}

void
RadioGroup::DoDispose()
{
    m_radios.clear();
    m_kind.reset();
    Object::DoDispose();
}

void
RadioGroup::Join(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        m_radios.push_back(Radio::Of(*device));
    }
    Derive(m_radios.size() - devices.GetN());
    if (!std::exchange(m_settling, true))
    {
        Simulator::ScheduleNow(&RadioGroup::Settle, Ptr<RadioGroup>(this));
    }
}

void
RadioGroup::Update(Time period)
{
    m_period = std::max(m_period, period);
    Derive(0);
}

Ptr<RadioGroup>
RadioGroup::Of(const Ptr<Radio>& radio)
{
    // A device cannot be asked for its channel, as it has left that while it is off.
    for (auto channel = ChannelList::Begin(); channel != ChannelList::End(); ++channel)
    {
        const auto group = (*channel)->GetObject<RadioGroup>();
        if (group && std::count(group->m_radios.begin(), group->m_radios.end(), radio) > 0)
        {
            return group;
        }
    }
    NS_FATAL_ERROR("Make radios with RadioHelper or StackHelper");
}

NetworkScale
RadioGroup::Measure() const
{
    std::vector<Point> positions;
    std::vector<double> budgetsDb;
    for (const auto& radio : m_radios)
    {
        if (const auto mobility = NodeOf(*radio)->GetObject<MobilityModel>())
        {
            const Vector position = mobility->GetPosition();
            positions.push_back({position.x, position.y});
            budgetsDb.push_back(radio->GetTxPower() - radio->GetSensitivity());
        }
    }
    if (positions.empty())
    {
        return {};
    }
    const auto median = budgetsDb.begin() + static_cast<int>((budgetsDb.size() - 1) / 2);
    std::nth_element(budgetsDb.begin(), median, budgetsDb.end());
    const auto channel = GetObject<SpectrumChannel>();
    const auto loss =
        channel ? channel->GetPropagationLossModel() : m_kind.value_or(ChannelKind()).loss;
    const auto orchard = DynamicCast<OrchardPropagationLossModel>(loss);
    const PathLoss pathLoss = orchard ? orchard->GetPathLoss() : PathLoss{};
    return NetworkScale::Of(positions.size(),
                            BoundsOf(positions),
                            pathLoss.below.DistanceAt(*median));
}

void
RadioGroup::Derive(size_t from)
{
    const NetworkScale scale = Measure();
    for (size_t i = from; i < m_radios.size(); ++i)
    {
        if (const auto transport = NodeOf(*m_radios[i])->GetObject<Transport>())
        {
            transport->Adapt(scale, m_period);
        }
    }
    if (const auto culled = GetObject<CulledSpectrumChannel>();
        culled && m_kind && !m_radios.empty())
    {
        double leastDbm = HUGE_VAL;
        for (const auto& radio : m_radios)
        {
            leastDbm = std::min(
                {leastDbm, radio->GetSensitivity(), radio->GetRules().ccaDbm.value_or(HUGE_VAL)});
        }
        m_derived.Fill(*culled,
                       "ns3::orchard::CulledSpectrumChannel::Cutoff",
                       std::to_string(leastDbm - CulledSpectrumChannel::CUTOFF_MARGIN_DB));
    }
}

void
RadioGroup::Settle()
{
    m_settling = false;
    Derive(0);
    auto radios = m_radios;
    std::stable_sort(radios.begin(), radios.end(), [](const auto& a, const auto& b) {
        return a->GetTxPower() > b->GetTxPower();
    });
    std::set<std::pair<uint8_t, NodeId>> addresses;
    for (const auto& radio : radios)
    {
        NS_ABORT_MSG_UNLESS(
            !radio->GetObject<RadioNetDevice>() ||
                addresses.emplace(radio->GetChannelNumber(), radio->GetId()).second,
            "Two radios have the short address "
                << radio->GetId()
                << ". Give a second deployment its own ChannelNumber, or its own channel");
        for (auto peer = radios.begin(); (*peer)->GetTxPower() > radio->GetTxPower(); ++peer)
        {
            if ((*peer)->GetChannelNumber() == radio->GetChannelNumber())
            {
                radio->AddLouderPeer((*peer)->GetId(), (*peer)->GetTxPower());
            }
        }
    }
}

} // namespace ns3::orchard
