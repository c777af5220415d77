// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-aodv-settings.h"
#include "ns3/orchard-radio-group.h"

namespace ns3::orchard
{

/** The RadioGroup::Follower of a device with IPv4. */
struct StackFollower
{
    StackNeeds needs;

    static NetworkScale ScaleOf(const RadioGroup::Extent& extent)
    {
        return extent.nodes == 0 ? NetworkScale{}
                                 : NetworkScale::Of(extent.nodes, extent.bounds, extent.range);
    }

    /** The scale that holds for a device: its helper's, or else the measured one. */
    static NetworkScale ScaleOf(const RadioGroup& group, const Ptr<NetDevice>& device)
    {
        const auto* follower = group.GetFollower(device);
        const auto* stack = follower ? follower->target<StackFollower>() : nullptr;
        return stack && stack->needs.scale ? *stack->needs.scale : ScaleOf(group.Measure());
    }

    void operator()(NetDevice& device,
                    const RadioGroup::Extent& extent,
                    Time period,
                    DerivedAttributes& derived) const
    {
        if (auto* ipv4 = dynamic_cast<RadioNetDevice*>(&device))
        {
            needs.Fill(*ipv4, ScaleOf(extent), period, derived);
        }
    }
};

} // namespace ns3::orchard
