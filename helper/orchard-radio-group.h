// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-attributes.h"
#include "ns3/orchard-device-settings.h"

#include "ns3/channel.h"

namespace ns3::orchard
{

/**
 * The radios that share a channel, and the settings that depend on all of them, such as the
 * channel's cut-off and who sends louder than whom. It is aggregated to the channel, so a later
 * installation finds it, and it ends with the simulation.
 */
class RadioGroup : public Object
{
  public:
    /** The size of the network, from its radios that have a position. */
    struct Extent
    {
        size_t nodes = 0;
        Bounds bounds{{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
        double range = 0; //!< The median
    };

    /** Sets what the layers above a device derive from the extent and from the reports' period. */
    using Follower = std::function<void(NetDevice&, const Extent&, Time, DerivedAttributes&)>;

    static TypeId GetTypeId();

    /** The simulation's channel of this kind, which is made if there is none. */
    static Ptr<Channel> GetChannel(const ChannelKind& kind);

    static Ptr<RadioGroup> Of(const Ptr<Channel>& channel);

    /** The first of the 16 random streams of a node, given a helper's first. */
    static int64_t GetStream(const Node& node, int64_t first);

    /** Adds devices. Their settings are derived at once, and all again before the next event. */
    void Join(const std::vector<Ptr<NetDevice>>& devices, const Follower& follower = nullptr);

    /** Notes a period that routes have to outlive. */
    void SetPeriod(Time period);

    Extent Measure() const;
    std::vector<Ptr<Radio>> GetRadios() const;

    /** The radios of the group that one is in. */
    static std::vector<Ptr<Radio>> GetRadiosAround(const Ptr<Radio>& radio);

    /** The follower that a device joined with; null if there is none. */
    const Follower* GetFollower(const Ptr<NetDevice>& device) const;

  private:
    struct Member
    {
        Ptr<NetDevice> device;
        Ptr<Radio> radio;
        Follower follower;
    };

    void DoDispose() override;
    void Derive(size_t from);
    void Settle();

    std::optional<ChannelKind> m_kind; //!< Nothing for a channel that the user made
    std::vector<Member> m_members;
    DerivedAttributes m_derived;
    Time m_period;
    bool m_settling = false;
};

} // namespace ns3::orchard
