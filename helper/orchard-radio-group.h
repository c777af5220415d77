// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../model/orchard-attributes.h"

#include "ns3/orchard-radio.h"
#include "ns3/orchard-report-application.h"

#include "ns3/channel.h"
#include "ns3/net-device-container.h"
#include "ns3/propagation-loss-model.h"

namespace ns3::orchard
{

/** The channel that a helper asks for. */
struct ChannelKind
{
    /** Null for that of an earlier channel, or else the orchard's. */
    Ptr<PropagationLossModel> loss;
    bool ideal = false;
    std::optional<HardRange> idealRange{};
    bool stock = false;
    int64_t stream = 100; //!< Of a new channel's loss model
};

/**
 * The radios that share a channel, and the settings that depend on all of them, such as the
 * channel's cut-off and who sends louder than whom. It is aggregated to the channel, so a later
 * installation finds it, and it ends with the simulation.
 */
class RadioGroup : public Object
{
  public:
    static TypeId GetTypeId();

    /** The simulation's channel of this kind, which is made if there is none. */
    static Ptr<Channel> GetChannel(const ChannelKind& kind);

    static Ptr<RadioGroup> Of(const Ptr<Channel>& channel);
    static Ptr<RadioGroup> Of(const Ptr<Radio>& radio);

    /** The first of the 16 random streams of a node, given a helper's first. */
    static int64_t GetStream(const Node& node, int64_t first);

    /** Adds devices. Their settings are derived at once, and all again before the next event. */
    void Join(const NetDeviceContainer& devices);

    /** Derives all settings now, with routes that outlive a period too. */
    void Update(Time period);

    const std::vector<Ptr<Radio>>& GetRadios() const
    {
        return m_radios;
    }

  private:
    void DoDispose() override;
    /** From the radios that have a position. */
    NetworkScale Measure() const;
    void Derive(size_t from);
    void Settle();

    std::optional<ChannelKind> m_kind; //!< Nothing for a channel that the user made
    std::vector<Ptr<Radio>> m_radios;
    DerivedAttributes m_derived;
    Time m_period;
    bool m_settling = false;
};

} // namespace ns3::orchard
