// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-aodv-settings.h"
#include "ns3/orchard-attributes.h"
#include "ns3/orchard-path-loss.h"
#include "ns3/orchard-radio.h"

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

#include <optional>

namespace ns3::orchard
{

/**
 * The radios that share a channel, and the settings that depend on all of them: the channel's
 * cut-off, who sends louder than whom, and AODV's jitter and timers. It is aggregated to the
 * channel, so a later installation finds it, and it ends with the simulation.
 */
class Medium : public Object
{
  public:
    /** The channel that a helper asks for. */
    struct Kind
    {
        Ptr<PropagationLossModel>
            loss; //!< Null for that of an earlier channel, or else the orchard's
        bool ideal = false;
        std::optional<HardRange> idealRange{};
        bool stock = false;
        std::optional<double> cutoffDbm{};
        int64_t stream = 100; //!< Of a new channel's loss model
    };

    /** What is derived for one device. */
    struct Care
    {
        bool arp = false;
        bool jitter = false;
        std::optional<AodvNeeds> aodv{};     //!< Its scale, jitter and period are filled in
        std::optional<NetworkScale> scale{}; //!< If not the measured one
    };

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

  private:
    struct Member
    {
        Ptr<NetDevice> device;
        Ptr<Radio> radio;
        Care care;
    };

    void DoDispose() override;
    NetworkScale Measure() const;
    void Derive(size_t from);
    void Settle();

    std::optional<Kind> m_kind; //!< Nothing for a channel that the user made
    std::vector<Member> m_members;
    DerivedAttributes m_derived;
    Time m_period;
    bool m_settling = false;
};

} // namespace ns3::orchard
