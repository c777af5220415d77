// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-medium.h"

#include "../../helper/orchard-stack-follower-private.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(Medium);

TypeId
Medium::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Medium").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

Ptr<Channel>
Medium::GetChannel(const Kind& kind)
{
    return RadioGroup::GetChannel(kind);
}

Ptr<Medium>
Medium::Of(const Ptr<Channel>& channel)
{
    if (!channel->GetObject<Medium>())
    {
        RadioGroup::Of(channel)->AggregateObject(CreateObject<Medium>());
    }
    return channel->GetObject<Medium>();
}

int64_t
Medium::GetStream(const Node& node, int64_t first)
{
    return RadioGroup::GetStream(node, first);
}

void
Medium::Join(const std::vector<Ptr<NetDevice>>& devices, const Care& care)
{
    GetObject<RadioGroup>()->Join(devices, StackFollower{care});
}

void
Medium::SetPeriod(Time period)
{
    GetObject<RadioGroup>()->SetPeriod(period);
}

NetworkScale
Medium::GetScale(const Ptr<NetDevice>& device) const
{
    return StackFollower::ScaleOf(*GetObject<RadioGroup>(), device);
}

std::vector<Ptr<Radio>>
Medium::GetRadios() const
{
    return GetObject<RadioGroup>()->GetRadios();
}

std::vector<Ptr<Radio>>
Medium::GetRadiosAround(const Ptr<Radio>& radio)
{
    return RadioGroup::GetRadiosAround(radio);
}

} // namespace ns3::orchard
