// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-aodv-messages.h"
#include "ns3/orchard-configuration.h"
#include "ns3/orchard-culled-spectrum-channel.h"
#include "ns3/orchard-deployment.h"
#include "ns3/orchard-device-settings.h"
#include "ns3/orchard-forwarding-policy.h"
#include "ns3/orchard-network-timing.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/trace-helper.h"

#include <memory>

namespace ns3::orchard
{

/**
 * Installs the radio, IPv4 and ns-3's AODV, with addresses in 10.1.0.0/16. Set the members, then
 * call Install() as often as needed, also during a run: all radios join one network.
 *
 * A member at its default yields to an attribute that the user chose. Timers and the jitter are
 * derived from the size of the network, wherever the user left them alone.
 */
struct StackHelper : PcapHelperForDevice, AsciiTraceHelperForDevice
{
    /** The propagation; an OrchardPropagationLossModel with its defaults if null. */
    Ptr<PropagationLossModel> loss;
    double txPowerDbm =
        DEFAULT_TX_POWER_DBM; //!< For Install(NodeContainer); a deployment has its own
    double sensitivityDbm = DEFAULT_SENSITIVITY_DBM;

    bool ideal = false;                                //!< No collisions, in place of LR-WPAN
    std::optional<HardRange> idealRange = HardRange{}; //!< Without it, the sensitivity decides
    bool idealLongFrames = false;                      //!< Lifts the MTU, for lossless beliefs
    bool stockChannel = false;                         //!< SingleModelSpectrumChannel
    std::optional<double> cutoffDbm; //!< Of the culled channel, if not its default

    uint8_t minBackoffExponent = 3; //!< macMinBE
    uint8_t maxBackoffExponent = 5; //!< macMaxBE
    uint8_t maxBackoffs = 4;        //!< macMaxCSMABackoffs
    uint8_t maxRetries = 3;         //!< macMaxFrameRetries

    std::optional<NetworkScale> scale; //!< By default from the nodes' count and bounding box
    std::optional<Time> jitter;        //!< By default what suits the scale
    /** Zero for no hellos. By default only stock AODV has them. */
    std::optional<Time> helloInterval;
    /** With replies by intermediate nodes; else a full flood. By default only stock AODV has it. */
    std::optional<bool> expandingRing;

    /** AODV and ARP with ns-3's own defaults, and no RoutingAid. */
    bool stockAodv = false;

    /** The first random stream. The loss model and each node's stack use it and those after. */
    int64_t stream = 100;

    /** Another routing protocol, or an AODV of the user's own, whose attributes are left alone. */
    void SetRoutingHelper(const Ipv4RoutingHelper& routing);

    /**
     * Gives each node a ForwardingPolicy for its RREQs.
     *
     * @param type the name of its TypeId, or a short one such as gossip
     * @param attributes names and values
     */
    template <typename... Attributes>
    void SetForwardingPolicy(std::string type, Attributes&&... attributes)
    {
        m_policy =
            ObjectFactory(FindPolicy(std::move(type)), std::forward<Attributes>(attributes)...);
    }

    /** A SpectrumChannel or an IdealChannel, in place of the one that the members describe. */
    void SetChannel(Ptr<Channel> channel);

    /** The channel that Install() uses. */
    Ptr<Channel> GetChannel() const;

    /** Sets an attribute of each RadioNetDevice, or of its Radio or its AodvGate. */
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);

    /** Returns the RadioNetDevice of each node. Add a gateway's wired interface afterwards. */
    NetDeviceContainer Install(const NodeContainer& nodes) const;
    NetDeviceContainer Install(Ptr<Node> node) const;

    /** As above, with each site's transmit power. */
    NetDeviceContainer Install(const NodeContainer& nodes, const Deployment& deployment) const;

    /** Replaces the streams of the radios, ARP and AODV. Returns how many it took. */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    static std::string FindPolicy(std::string type);
    NetDeviceContainer Install(const NodeContainer& nodes,
                               const std::vector<DeviceSettings::Place>& places) const;
    Ptr<NetDevice> MakeDevice(const Ptr<Node>& node,
                              const Ptr<Channel>& channel,
                              DeviceSettings::Place place) const;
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
    DeviceSettings m_settings;
    std::optional<ObjectFactory> m_policy;
};

} // namespace ns3::orchard
