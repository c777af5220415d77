// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-device-settings.h"

#include "ns3/lr-wpan-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"
#include "ns3/spectrum-channel.h"

namespace ns3::orchard
{

/**
 * Takes the place of LrWpanHelper in any script. It makes stock LrWpanNetDevices in one PAN, with
 * short addresses, on the orchard's channel. Each has a Radio aggregated, which gives RSSI and
 * which StatisticsHelper, InstallEnergyModel() and the beacon carrier work with.
 */
class RadioHelper : public LrWpanHelper
{
  public:
    RadioHelper();

    /** Sets an attribute of each Radio, or of its LrWpanNetDevice. */
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);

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
    NetDeviceContainer Install(const NodeContainer& nodes,
                               const std::vector<DeviceSettings::Place>& places) const;

    DeviceSettings m_settings;
    Ptr<SpectrumChannel> m_chosenChannel;
    Ptr<PropagationLossModel> m_loss;
    Ptr<PropagationDelayModel> m_delay;
};

} // namespace ns3::orchard
