// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-routing-aid.h"

namespace ns3::orchard
{

namespace
{

std::vector<RoutingAid::Factory>&
AidFactories()
{
    static std::vector<RoutingAid::Factory> factories;
    return factories;
}

} // namespace

bool
RoutingAid::Register(Factory factory)
{
    AidFactories().push_back(std::move(factory));
    return true;
}

std::unique_ptr<RoutingAid>
RoutingAid::MakeRegistered(RadioNetDevice& device)
{
    for (const Factory& factory : AidFactories())
    {
        if (auto aid = factory(device))
        {
            return aid;
        }
    }
    return nullptr;
}

} // namespace ns3::orchard
