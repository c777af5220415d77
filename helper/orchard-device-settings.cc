// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-device-settings.h"

#include "ns3/orchard-attributes.h"
#include "ns3/orchard-deployment-helper.h"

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
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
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
    const auto byDefault = [&name](const std::string& type) {
        return HasAttribute(TypeId::LookupByName(type), name) && ChosenDefault(type + "::" + name);
    };
    return m_attributes.count(name) > 0 || byDefault("ns3::orchard::Radio") ||
           byDefault("ns3::orchard::RadioNetDevice") || byDefault("ns3::orchard::AodvGate");
}

void
DeviceSettings::Apply(const Ptr<NetDevice>& device) const
{
    for (const auto& [name, value] : m_attributes)
    {
        // The radio comes first, as ns-3's device has an attribute named Phy too.
        Ptr<Object> owner = Radio::Of(device);
        for (auto parts = device->GetAggregateIterator();
             !HasAttribute(owner->GetInstanceTypeId(), name);
             owner = ConstCast<Object>(parts.Next()))
        {
            NS_ABORT_MSG_UNLESS(parts.HasNext(),
                                "SetDeviceAttribute: neither "
                                    << device->GetInstanceTypeId().GetName()
                                    << " nor ns3::orchard::Radio has an attribute " << name);
        }
        owner->SetAttribute(name, *value);
    }
}

void
DeviceSettings::Give(Object& owner,
                     const std::string& name,
                     const AttributeValue& value,
                     const std::string& source) const
{
    TypeId type = owner.GetInstanceTypeId();
    while (HasAttribute(type.GetParent(), name))
    {
        type = type.GetParent();
    }
    const bool isChosen = IsChosen(name) || ChosenDefault(type.GetName() + "::" + name);
    const auto chosen = value.Copy();
    owner.GetAttribute(name, *chosen);
    DecideOrAbort({{source, ToAttributeText(value)},
                   {"the attribute " + name,
                    isChosen ? std::optional(ToAttributeText(*chosen)) : std::nullopt}});
    owner.SetAttribute(name, value);
}

void
DeviceSettings::Offer(Radio& radio, const std::string& name, double value, double fallback) const
{
    if (value != fallback)
    {
        Give(radio, name, DoubleValue(value), "the helper's or the site's " + name);
    }
}

} // namespace ns3::orchard
