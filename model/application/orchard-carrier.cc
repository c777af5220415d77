// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-localization-application.h"

#include "ns3/abort.h"

#include <map>

namespace ns3::orchard
{

namespace
{

std::map<std::string, Carrier::Factory>&
CarrierFactories()
{
    static std::map<std::string, Carrier::Factory> factories;
    return factories;
}

} // namespace

TypeId
Carrier::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Carrier").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

bool
Carrier::Register(const std::string& name, Factory factory)
{
    CarrierFactories()[name] = std::move(factory);
    return true;
}

std::vector<std::string>
Carrier::GetNames()
{
    std::vector<std::string> names;
    for (const auto& entry : CarrierFactories())
    {
        names.push_back(entry.first);
    }
    return names;
}

Ptr<Carrier>
Carrier::Make(const std::string& name)
{
    const auto found = CarrierFactories().find(name);
    NS_ABORT_MSG_IF(found == CarrierFactories().end(),
                    "There is no carrier named '"
                        << name << "': see Carrier::GetNames() and Carrier::Register()");
    return found->second();
}

} // namespace ns3::orchard
