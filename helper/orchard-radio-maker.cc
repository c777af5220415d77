// SPDX-License-Identifier: GPL-2.0-only

#include "../model/mac/orchard-ideal-mac.h"
#include "../model/orchard-attributes.h"

#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-radio-helper.h"
#include "ns3/orchard-radio-net-device.h"

#include "ns3/node-list.h"

namespace ns3::orchard
{

namespace
{

/** The radio if it has such an attribute, as ns-3's device has one named Phy too. */
Ptr<Object>
FindOwner(const Ptr<NetDevice>& device, const std::string& name)
{
    std::vector<Ptr<const Object>> parts{Radio::Of(device)};
    for (auto part = device->GetAggregateIterator(); part.HasNext();)
    {
        parts.push_back(part.Next());
    }
    const auto owner = std::find_if(parts.begin(), parts.end(), [&name](const auto& part) {
        TypeId::AttributeInformation unused;
        return part->GetInstanceTypeId().LookupAttributeByName(name, &unused);
    });
    NS_ABORT_MSG_IF(owner == parts.end(),
                    "SetDeviceAttribute: neither " << device->GetInstanceTypeId().GetName()
                                                   << " nor its Radio or Mac has an attribute "
                                                   << name);
    return ConstCast<Object>(*owner);
}

} // namespace

std::string
RadioMaker::FindMac(const std::string& type)
{
    return FindType(Mac::GetTypes(), type, "Mac").GetName();
}

bool
RadioMaker::HasIdealMac() const
{
    return m_mac.GetTypeId() == IdealMac::GetTypeId();
}

void
RadioMaker::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_attributes[name] = value.Copy();
}

std::vector<RadioMaker::Place>
RadioMaker::GetPlaces(const NodeContainer& nodes, const Deployment* deployment)
{
    constexpr uint32_t LAST_ADDRESS = 0x7fff;
    size_t sites = 0;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto site = SiteOf(**node);
        sites = std::max(sites, site ? *site + 1 : 0);
    }
    std::vector<Place> places(nodes.GetN());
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
            places[i] = {Deployment::IdOf(index), deployment->sites[index].txPowerDbm};
        }
        else if (site)
        {
            places[i].address = Deployment::IdOf(*site);
        }
        else
        {
            places[i].address = id < sites ? LAST_ADDRESS - id : id + 1;
        }
    }
    return places;
}

Ptr<NetDevice>
RadioMaker::MakeRadio(Ptr<Node> node,
                      Ptr<Channel> channel,
                      Place place,
                      Ptr<NetDevice> device) const
{
    const auto mac = m_mac.Create<Mac>();
    const auto radio = CreateObject<Radio>();
    if (!device)
    {
        device = mac->GetStockDevice() ? mac->GetStockDevice()
                                       : Ptr<NetDevice>(CreateObject<RadioNetDevice>());
    }
    device->AggregateObject(radio);
    device->AggregateObject(mac);
    mac->SetAddress(place.address);
    for (const auto& [name, value] : m_attributes)
    {
        FindOwner(device, name)->SetAttribute(name, *value);
    }
    if (place.txPowerDbm != DEFAULT_TX_POWER_DBM)
    {
        const bool chosen =
            m_attributes.count("TxPower") > 0 || ChosenDefault("ns3::orchard::Radio::TxPower");
        NS_ABORT_MSG_IF(chosen && radio->GetTxPower() != place.txPowerDbm,
                        "The site's power and the attribute TxPower disagree: set only one");
        radio->SetTxPower(place.txPowerDbm);
    }
    radio->Attach(mac, node, channel);
    if (const auto adapter = DynamicCast<RadioNetDevice>(device))
    {
        adapter->Attach(node, channel);
    }
    return device;
}

} // namespace ns3::orchard
