// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-forwarding-policy.h"
#include "ns3/orchard-propagation-loss-model.h"
#include "ns3/orchard-radio-helper.h"
#include "ns3/orchard-radio-net-device.h"
#include "ns3/orchard-report-application.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/trace-helper.h"

#include <memory>

namespace ns3::orchard
{

/**
 * Installs the radio, IPv4 and ns-3's AODV, with addresses in 10.1.0.0/16. Set the members, then
 * call Install() as often as needed, also during a run: all radios join one network.
 *
 * All else is set through attributes. Timers and the jitter are derived from the size of the
 * network, wherever the user left them alone.
 */
struct StackHelper : RadioMaker, PcapHelperForDevice, AsciiTraceHelperForDevice
{
    /** aodv; or tree for a collection tree, which needs no IPv4 and whose carrier is tree. */
    std::string routing = "aodv";
    /** The propagation; an OrchardPropagationLossModel with its defaults if null. */
    Ptr<PropagationLossModel> loss;
    /** Of the ideal MAC. Without it, the sensitivity decides. */
    std::optional<HardRange> idealRange = HardRange{};
    bool stockChannel = false;         //!< SingleModelSpectrumChannel
    std::optional<NetworkScale> scale; //!< By default from the nodes' count and bounding box
    /** With replies by intermediate nodes; else a full flood. By default only stock AODV has it. */
    std::optional<bool> expandingRing;
    /** AODV and ARP with ns-3's own defaults, and no RoutingAid. */
    bool stockAodv = false;
    /** The first random stream. The loss model and each node's stack use it and those after. */
    int64_t stream = 100;

    /** Another routing protocol, or an AODV of the user's own, whose attributes are left alone. */
    void SetRoutingHelper(const Ipv4RoutingHelper& helper);

    /** Replaces the RoutingAid, by default ns3::orchard::AodvGate, with a type and attributes. */
    template <typename... Attributes>
    void SetRoutingAid(const std::string& type, Attributes&&... attributes)
    {
        m_aid = ObjectFactory(type, std::forward<Attributes>(attributes)...);
    }

    /**
     * Gives each node a ForwardingPolicy for its RREQs.
     *
     * @param type the name of its TypeId, or a short one such as gossip
     * @param attributes names and values
     */
    template <typename... Attributes>
    void SetForwardingPolicy(const std::string& type, Attributes&&... attributes)
    {
        m_policy = ObjectFactory(FindPolicy(type), std::forward<Attributes>(attributes)...);
    }

    /** In place of the channel that the members describe. */
    void SetChannel(Ptr<Channel> channel);
    /** The channel that Install() uses. */
    Ptr<Channel> GetChannel() const;

    /** Returns the RadioNetDevice of each node. Add a gateway's wired interface afterwards. */
    NetDeviceContainer Install(const NodeContainer& nodes) const;
    NetDeviceContainer Install(Ptr<Node> node) const;
    /** As above, with each site's transmit power. */
    NetDeviceContainer Install(const NodeContainer& nodes, const Deployment& deployment) const;

    /** Replaces the streams of the radios, ARP and AODV. Returns how many it took. */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    static std::string FindPolicy(const std::string& type);
    NetDeviceContainer Install(const NodeContainer& nodes, const std::vector<Place>& places) const;
    NetDeviceContainer InstallTree(const NodeContainer& nodes,
                                   const std::vector<Place>& places) const;
    void SetUpAid(RadioNetDevice& device) const;
    void AddTransport(RadioNetDevice& device) const;
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool promiscuous,
                            bool explicitFilename) override;
    void EnableAsciiInternal(Ptr<OutputStreamWrapper> output,
                             std::string prefix,
                             Ptr<NetDevice> device,
                             bool explicitFilename) override;

    std::shared_ptr<const Ipv4RoutingHelper> m_routing;
    Ptr<Channel> m_channel;
    ObjectFactory m_aid{"ns3::orchard::AodvGate"};
    std::optional<ObjectFactory> m_policy;
};

} // namespace ns3::orchard
