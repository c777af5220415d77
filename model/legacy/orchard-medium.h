// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-aodv-settings.h"
#include "ns3/orchard-attributes.h"
#include "ns3/orchard-device-settings.h"
#include "ns3/orchard-path-loss.h"
#include "ns3/orchard-radio.h"

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

#include <optional>

namespace ns3::orchard
{

/**
 * The radios that share a channel.
 *
 * @deprecated Superseded by RadioHelper and StackHelper, which look after their channel.
 */
class Medium : public Object
{
  public:
    using Kind = ChannelKind;
    using Care = StackNeeds;

    static TypeId GetTypeId();

    /** The simulation's channel of this kind, which is made if there is none. */
    static Ptr<Channel> GetChannel(const Kind& kind);

    static Ptr<Medium> Of(const Ptr<Channel>& channel);

    /** The first of the 16 random streams of a node, given a helper's first. */
    static int64_t GetStream(const Node& node, int64_t first);

    /** Adds devices. Theirs are derived at once, and all again before the next event. */
    void Join(const std::vector<Ptr<NetDevice>>& devices, const Care& care);

    /** Makes routes outlive a period. */
    void SetPeriod(Time period);

    /** The scale that holds for a device. */
    NetworkScale GetScale(const Ptr<NetDevice>& device) const;

    std::vector<Ptr<Radio>> GetRadios() const;

    /** The radios of the medium that one is on. */
    static std::vector<Ptr<Radio>> GetRadiosAround(const Ptr<Radio>& radio);
};

} // namespace ns3::orchard
