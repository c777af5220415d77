// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-helper.h"

#include "../model/zigbee/orchard-zigbee-shim.h"
#include "orchard-radio-group.h"

#include "ns3/names.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"

namespace ns3::orchard
{

RadioHelper::RadioHelper()
{
    // LrWpanHelper disposes of its channel when it ends, so it gets one that nothing uses.
    LrWpanHelper::SetChannel(CreateObject<SingleModelSpectrumChannel>());
}

void
RadioHelper::SetChannel(Ptr<SpectrumChannel> channel)
{
    NS_ABORT_MSG_UNLESS(channel, "SetChannel() needs a spectrum channel");
    m_chosenChannel = channel;
}

void
RadioHelper::SetChannel(const std::string& name)
{
    SetChannel(Names::Find<SpectrumChannel>(name));
}

Ptr<SpectrumChannel>
RadioHelper::GetChannel() const
{
    NS_ABORT_MSG_IF(m_chosenChannel && (m_loss || m_delay),
                    "With SetChannel(), give the propagation models to that channel");
    return m_chosenChannel ? m_chosenChannel
                           : DynamicCast<SpectrumChannel>(RadioGroup::GetChannel({m_loss}));
}

void
RadioHelper::AddLoss(const Ptr<PropagationLossModel>& model)
{
    model->SetNext(m_loss);
    m_loss = model;
}

NetDeviceContainer
RadioHelper::Install(const NodeContainer& nodes) const
{
    return Install(nodes, GetPlaces(nodes, nullptr));
}

NetDeviceContainer
RadioHelper::Install(const NodeContainer& nodes, const Deployment& deployment) const
{
    return Install(nodes, GetPlaces(nodes, &deployment));
}

NetDeviceContainer
RadioHelper::Install(const NodeContainer& nodes, const std::vector<Place>& places) const
{
    NS_ABORT_MSG_IF(HasIdealMac(), "The ideal link is for StackHelper");
    const Ptr<SpectrumChannel> channel = GetChannel();
    const auto group = RadioGroup::Of(Ptr<Channel>(channel));
    if (m_delay && channel->GetObject<PropagationDelayModel>() != m_delay)
    {
        NS_ABORT_MSG_UNLESS(group->GetRadios().empty(),
                            "The channel has radios already: set its delay model on the first "
                            "helper that installs");
        channel->AggregateObject(m_delay);
        channel->SetPropagationDelayModel(m_delay);
    }
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<NetDevice> device = MakeRadio(nodes.Get(i), channel, places[i], nullptr);
        AssignStreams(NetDeviceContainer(device),
                      RadioGroup::GetStream(*nodes.Get(i), ChannelKind{}.stream));
        devices.Add(device);
#if ORCHARD_HAVE_ZIGBEE
        // A ZigBee stack that the script adds must not get the carriers' frames.
        Simulator::ScheduleNow([node = nodes.Get(i)] { ZigbeeShim::Insert(node); });
#endif
    }
    group->Join(devices);
    return devices;
}

int64_t
RadioHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t next = stream;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const Ptr<Radio> radio = Radio::Of(*device);
        NS_ABORT_MSG_UNLESS(radio, "RadioHelper::AssignStreams() takes its own devices");
        next += radio->AssignStreams(next);
    }
    return next - stream;
}

} // namespace ns3::orchard
