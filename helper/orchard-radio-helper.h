// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-radio.h"

#include "ns3/lr-wpan-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/spectrum-channel.h"

namespace ns3::orchard
{

/** What RadioHelper and StackHelper have in common: how each radio is made. */
class RadioMaker
{
  public:
    /**
     * Chooses the Mac, by default csma.
     *
     * @param type the name of its TypeId, or a short one such as ideal
     * @param attributes names and values
     */
    template <typename... Attributes>
    void SetMac(const std::string& type, Attributes&&... attributes)
    {
        m_mac = ObjectFactory(FindMac(type), std::forward<Attributes>(attributes)...);
    }

    /** Sets an attribute of each device or of a part of it, such as its Radio or its Mac. */
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);

  protected:
    /** A node's short address, and the transmit power that its site gives it. */
    struct Place
    {
        NodeId address = 0;
        double txPowerDbm = DEFAULT_TX_POWER_DBM;
    };

    /**
     * A site's node gets the site's index plus one. Any other gets its id plus one, or 32,767 minus
     * its id if a site has that address. The deployment may be null.
     */
    static std::vector<Place> GetPlaces(const NodeContainer& nodes, const Deployment* deployment);

    /** @param device gets the radio. If it is null, the MAC's own does, or else a RadioNetDevice */
    Ptr<NetDevice> MakeRadio(Ptr<Node> node,
                             Ptr<Channel> channel,
                             Place place,
                             Ptr<NetDevice> device) const;
    bool HasIdealMac() const;

    std::map<std::string, Ptr<const AttributeValue>> m_attributes;

  private:
    static std::string FindMac(const std::string& type);

    ObjectFactory m_mac{"ns3::orchard::CsmaMac"};
};

/**
 * Takes the place of LrWpanHelper in any script. It makes stock LrWpanNetDevices in one PAN, with
 * short addresses, on the orchard's channel. Each has a Radio aggregated, which gives RSSI and
 * which StatisticsHelper, InstallEnergyModel() and the beacon carrier work with.
 *
 * With another MAC than the default, the devices are RadioNetDevices, which 6LoWPAN and ZigBee
 * refuse.
 */
class RadioHelper : public LrWpanHelper, public RadioMaker
{
  public:
    RadioHelper();

    /** Without this, all radios of a simulation share one channel. */
    void SetChannel(Ptr<SpectrumChannel> channel);
    void SetChannel(const std::string& name);
    Ptr<SpectrumChannel> GetChannel() const;

    /** Adds a model to a chain that replaces the orchard's, on a channel of this helper's own. */
    template <typename... Attributes>
    void AddPropagationLossModel(const std::string& type, Attributes&&... attributes)
    {
        AddLoss(ObjectFactory(type, std::forward<Attributes>(attributes)...)
                    .Create<PropagationLossModel>());
    }

    /** By default a frame takes no time to arrive. */
    template <typename... Attributes>
    void SetPropagationDelayModel(const std::string& type, Attributes&&... attributes)
    {
        m_delay = ObjectFactory(type, std::forward<Attributes>(attributes)...)
                      .Create<PropagationDelayModel>();
    }

    /** The nodes need their mobility models by the time that the simulation runs. */
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /** As above, with each site's transmit power. */
    NetDeviceContainer Install(const NodeContainer& nodes, const Deployment& deployment) const;

    /** Replaces the streams that Install() gave. Returns how many it took. */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    void AddLoss(const Ptr<PropagationLossModel>& model);
    NetDeviceContainer Install(const NodeContainer& nodes, const std::vector<Place>& places) const;

    Ptr<SpectrumChannel> m_chosenChannel;
    Ptr<PropagationLossModel> m_loss;
    Ptr<PropagationDelayModel> m_delay;
};

} // namespace ns3::orchard
