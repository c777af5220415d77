// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-device-settings.h"

#include "orchard-deployment-helper.h"

#include "ns3/orchard-attributes.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/double.h"
#include "ns3/node-list.h"

namespace ns3::orchard
{

namespace
{

bool
HasAttribute(TypeId type, const std::string& name)
{
    TypeId::AttributeInformation unused;
    return type.LookupAttributeByName(name, &unused);
}

} // namespace

std::vector<DeviceSettings::Place>
DeviceSettings::GetPlaces(const NodeContainer& nodes,
                          const Deployment* deployment,
                          double txPowerDbm)
{
    constexpr uint32_t LAST_ADDRESS = 0x7fff;
    size_t sites = 0;
    for (auto node = ns3::NodeList::Begin(); node != ns3::NodeList::End(); ++node)
    {
        const auto site = SiteOf(**node);
        sites = std::max(sites, site ? *site + 1 : 0);
    }
    std::vector<Place> places;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const uint32_t id = nodes.Get(i)->GetId();
        NS_ABORT_MSG_IF(id >= LAST_ADDRESS, "Too many nodes for short addresses");
        NS_ABORT_MSG_IF(Radio::Of(nodes.Get(i)),
                        "Node " << id << " has a radio already: install on each node once");
        const auto site = SiteOf(*nodes.Get(i));
        if (deployment)
        {
            const size_t index = site.value_or(i);
            NS_ABORT_MSG_IF(index >= deployment->sites.size(),
                            "The deployment has no site for node "
                                << id << ": install that node without it");
            places.push_back({Deployment::IdOf(index), deployment->sites[index].txPowerDbm});
        }
        else
        {
            const size_t address = site ? *site + 1 : id < sites ? LAST_ADDRESS - id : id + 1;
            places.push_back({static_cast<NodeId>(address), txPowerDbm});
        }
    }
    return places;
}

void
DeviceSettings::Set(const std::string& name, const AttributeValue& value)
{
    m_attributes[name] = value.Copy();
}

bool
DeviceSettings::IsChosen(const std::string& name) const
{
    const auto byDefault = [&name](TypeId type) {
        return HasAttribute(type, name) && ChosenDefault(type.GetName() + "::" + name);
    };
    return m_attributes.count(name) > 0 || byDefault(Radio::GetTypeId()) ||
           byDefault(RadioNetDevice::GetTypeId());
}

void
DeviceSettings::Apply(const Ptr<NetDevice>& device) const
{
    const Ptr<Radio> radio = Radio::Of(device);
    for (const auto& [name, value] : m_attributes)
    {
        const bool own = HasAttribute(device->GetInstanceTypeId(), name);
        NS_ABORT_MSG_UNLESS(own || HasAttribute(Radio::GetTypeId(), name),
                            "SetDeviceAttribute: neither "
                                << device->GetInstanceTypeId().GetName()
                                << " nor ns3::orchard::Radio has an attribute " << name);
        own ? device->SetAttribute(name, *value) : radio->SetAttribute(name, *value);
    }
}

void
DeviceSettings::Offer(Radio& radio, const std::string& name, double value, double fallback) const
{
    if (value != fallback)
    {
        DoubleValue chosen;
        radio.GetAttribute(name, chosen);
        NS_ABORT_MSG_IF(IsChosen(name) && chosen.Get() != value,
                        "The attribute " << name << " is " << chosen.Get()
                                         << ", but the helper or the site gives " << value
                                         << ": set only one");
        radio.SetAttribute(name, DoubleValue(value));
    }
}

} // namespace ns3::orchard
