// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio-helper.h"

#include "ns3/orchard-lr-wpan-transceiver.h"
#include "ns3/orchard-radio-group.h"
#include "ns3/orchard-zigbee-shim.h"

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
RadioHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_settings.Set(name, value);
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
    return Install(nodes, DeviceSettings::GetPlaces(nodes, nullptr));
}

NetDeviceContainer
RadioHelper::Install(const NodeContainer& nodes, const Deployment& deployment) const
{
    return Install(nodes, DeviceSettings::GetPlaces(nodes, &deployment));
}

NetDeviceContainer
RadioHelper::Install(const NodeContainer& nodes,
                     const std::vector<DeviceSettings::Place>& places) const
{
    const Ptr<SpectrumChannel> channel = GetChannel();
    const auto group = RadioGroup::Of(channel);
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
        const auto transceiver = CreateObject<LrWpanTransceiver>();
        const auto radio = CreateObject<Radio>();
        const auto device = transceiver->GetDevice();
        device->AggregateObject(transceiver);
        device->AggregateObject(radio);
        device->GetMac()->SetShortAddress(ToShortAddress(places[i].address));
        radio->SetTransceiver(PeekPointer(transceiver));
        m_settings.Apply(device);
        m_settings.Offer(*radio, "TxPower", places[i].txPowerDbm, DEFAULT_TX_POWER_DBM);
        transceiver->Attach(nodes.Get(i), channel, *radio);
        AssignStreams(NetDeviceContainer(device),
                      RadioGroup::GetStream(*nodes.Get(i), ChannelKind{}.stream));
        devices.Add(device);
#if ORCHARD_HAVE_ZIGBEE
        // A ZigBee stack that the script adds must not get the carriers' frames.
        Simulator::ScheduleNow([node = nodes.Get(i)] { ZigbeeShim::Insert(node); });
#endif
    }
    group->Join({devices.Begin(), devices.End()});
    return devices;
}

int64_t
RadioHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t next = stream;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto transceiver = (*device)->GetObject<LrWpanTransceiver>();
        NS_ABORT_MSG_UNLESS(transceiver, "RadioHelper::AssignStreams() takes its own devices");
        next += Radio::Of(*device)->AssignStreams(next);
        next += transceiver->AssignStreams(next);
    }
    return next - stream;
}

} // namespace ns3::orchard
