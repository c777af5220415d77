// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/application.h"
#include "ns3/node.h"

namespace ns3::orchard
{

/** The node's first application of a type, or null. */
template <typename T>
Ptr<T>
FindApplication(const Ptr<Node>& node)
{
    for (uint32_t i = 0; i < node->GetNApplications(); ++i)
    {
        if (const auto application = DynamicCast<T>(node->GetApplication(i)))
        {
            return application;
        }
    }
    return nullptr;
}

} // namespace ns3::orchard
