// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-group.h"

#include "ns3/orchard-culled-spectrum-channel.h"
#include "ns3/orchard-ideal-link.h"

#include "ns3/channel-list.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"

#include <set>
#include <utility>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardMedium");
NS_OBJECT_ENSURE_REGISTERED(RadioGroup);

namespace
{

constexpr const char* CUTOFF_ATTRIBUTE = "ns3::orchard::CulledSpectrumChannel::Cutoff";

Ptr<Channel>
MakeChannel(const ChannelKind& kind)
{
    if (kind.ideal)
    {
        const auto channel = CreateObject<IdealChannel>();
        channel->SetLossModel(kind.loss);
        channel->SetRange(kind.idealRange);
        return channel;
    }
    const Ptr<Channel> channel = kind.stock
                                     ? Ptr<Channel>(CreateObject<SingleModelSpectrumChannel>())
                                     : Ptr<Channel>(CreateObject<CulledSpectrumChannel>());
    if (kind.cutoffDbm && !kind.stock)
    {
        DecideOrAbort({{"cutoffDbm", ToAttributeText(DoubleValue(*kind.cutoffDbm))},
                       SettingChoice::OfDefault(CUTOFF_ATTRIBUTE)});
        channel->SetAttribute("Cutoff", DoubleValue(*kind.cutoffDbm));
    }
    // AddPropagationLossModel() would cut the rest of a chain off.
    channel->SetAttribute("PropagationLossModel", PointerValue(kind.loss));
    return channel;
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
                            (kind.cutoffDbm && kind.cutoffDbm != made.cutoffDbm) ||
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
    m_members.clear();
    m_kind.reset();
    Object::DoDispose();
}

void
RadioGroup::Join(const std::vector<Ptr<NetDevice>>& devices, const Follower& follower)
{
    for (const auto& device : devices)
    {
        m_members.push_back({device, Radio::Of(device), follower});
    }
    Derive(m_members.size() - devices.size());
    if (!std::exchange(m_settling, true))
    {
        Simulator::ScheduleNow(&RadioGroup::Settle, Ptr<RadioGroup>(this));
    }
}

void
RadioGroup::SetPeriod(Time period)
{
    m_period = std::max(m_period, period);
    Derive(0);
}

std::vector<Ptr<Radio>>
RadioGroup::GetRadiosAround(const Ptr<Radio>& radio)
{
    // A device cannot be asked for its channel, as it has left that while it is off.
    for (auto channel = ChannelList::Begin(); channel != ChannelList::End(); ++channel)
    {
        const auto group = (*channel)->GetObject<RadioGroup>();
        auto radios = group ? group->GetRadios() : std::vector<Ptr<Radio>>();
        if (std::count(radios.begin(), radios.end(), radio) > 0)
        {
            return radios;
        }
    }
    return {radio};
}

std::vector<Ptr<Radio>>
RadioGroup::GetRadios() const
{
    std::vector<Ptr<Radio>> radios(m_members.size());
    std::transform(m_members.begin(), m_members.end(), radios.begin(), [](const Member& member) {
        return member.radio;
    });
    return radios;
}

const RadioGroup::Follower*
RadioGroup::GetFollower(const Ptr<NetDevice>& device) const
{
    const auto member = std::find_if(m_members.begin(),
                                     m_members.end(),
                                     [&device](const Member& m) { return m.device == device; });
    return member == m_members.end() ? nullptr : &member->follower;
}

RadioGroup::Extent
RadioGroup::Measure() const
{
    Bounds bounds = Extent().bounds;
    std::vector<double> budgetsDb;
    for (const Member& member : m_members)
    {
        if (const auto mobility = member.device->GetNode()->GetObject<MobilityModel>())
        {
            const Vector p = mobility->GetPosition();
            bounds = {{std::min(bounds.min.x, p.x), std::min(bounds.min.y, p.y)},
                      {std::max(bounds.max.x, p.x), std::max(bounds.max.y, p.y)}};
            budgetsDb.push_back(member.radio->GetTxPower() - member.radio->GetSensitivity());
        }
    }
    if (budgetsDb.empty())
    {
        return {};
    }
    const auto median = budgetsDb.begin() + static_cast<int>((budgetsDb.size() - 1) / 2);
    std::nth_element(budgetsDb.begin(), median, budgetsDb.end());
    const auto channel = GetObject<SpectrumChannel>();
    const auto orchard =
        DynamicCast<OrchardPropagationLossModel>(channel  ? channel->GetPropagationLossModel()
                                                 : m_kind ? m_kind->loss
                                                          : nullptr);
    const PathLoss pathLoss = orchard ? orchard->GetPathLoss() : PathLoss{};
    return {budgetsDb.size(), bounds, pathLoss.below.DistanceAt(*median)};
}

void
RadioGroup::Derive(size_t from)
{
    const Extent extent = Measure();
    for (size_t i = from; i < m_members.size(); ++i)
    {
        if (const Member& member = m_members[i]; member.follower)
        {
            member.follower(*member.device, extent, m_period, m_derived);
        }
    }
    if (const auto culled = GetObject<CulledSpectrumChannel>();
        culled && m_kind && !m_kind->cutoffDbm && !m_members.empty())
    {
        double leastDbm = HUGE_VAL;
        for (const Member& member : m_members)
        {
            leastDbm = std::min({leastDbm,
                                 member.radio->GetSensitivity(),
                                 member.radio->GetRules().ccaDbm.value_or(HUGE_VAL)});
        }
        m_derived.Fill(*culled,
                       CUTOFF_ATTRIBUTE,
                       std::to_string(leastDbm - CulledSpectrumChannel::CUTOFF_MARGIN_DB));
    }
}

void
RadioGroup::Settle()
{
    m_settling = false;
    Derive(0);
    auto radios = GetRadios();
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
