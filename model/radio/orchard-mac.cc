// SPDX-License-Identifier: GPL-2.0-only

#include "../orchard-attributes.h"

#include "ns3/orchard-radio.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(Mac);

TypeId
Mac::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Mac").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

std::map<std::string, TypeId>
Mac::GetTypes()
{
    return FindTypes(GetTypeId(), "Mac");
}

bool
Mac::Reaches(NodeId /* peer */, double powerDbm) const
{
    return powerDbm >= m_radio->GetSensitivity();
}

bool
Mac::IsRepeated(const MacFrame& frame)
{
    // A sender's 8-bit sequence number cannot come round in less, and most retries take far less.
    constexpr int64_t RETRY_WINDOW_MS = 600;
    if (frame.destination == BROADCAST)
    {
        return false;
    }
    const Time now = Simulator::Now();
    const auto [last, first] = m_lastUnicast.try_emplace(frame.source);
    const auto [sequence, time] = std::exchange(last->second, {frame.sequence, now});
    return !first && sequence == frame.sequence && (now - time).GetMilliSeconds() < RETRY_WINDOW_MS;
}

void
Mac::Follow(const SleepSchedule& /* schedule */)
{
    NS_FATAL_ERROR(GetInstanceTypeId().GetName() << " has no sleep window");
}

} // namespace ns3::orchard
