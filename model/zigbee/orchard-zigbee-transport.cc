// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-zigbee-transport.h"

#include "ns3/orchard-localization-application.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

#if ORCHARD_HAVE_ZIGBEE

ZigbeeTransport::ZigbeeTransport(Ptr<zigbee::ZigbeeNwk> nwk, Directory directory, Time jitter)
    : m_nwk(nwk),
      m_directory(std::move(directory)),
      m_jitter(jitter)
{
}

void
ZigbeeTransport::DoDispose()
{
    m_nwk = nullptr;
    Transport::DoDispose();
}

bool
ZigbeeTransport::HasJoined() const
{
    return !m_nwk->GetNetworkAddress().IsBroadcast();
}

uint64_t
ZigbeeTransport::GetUnrouted() const
{
    return m_unrouted;
}

void
ZigbeeTransport::Listen(uint16_t /* port */, Receiver receiver)
{
    NS_ABORT_MSG_IF(receiver && m_receiver, "A ZigBee node takes one ReportApplication");
    m_receiver = std::move(receiver);
}

void
ZigbeeTransport::Receive(NodeId source, const Bytes& bytes) const
{
    if (m_receiver)
    {
        m_receiver(source, bytes);
    }
}

void
ZigbeeTransport::Send(uint16_t /* port */, Ptr<Packet> packet, NodeId destination)
{
    NS_ABORT_MSG_IF(packet->GetSize() > MAX_ZIGBEE_DATA_BYTES,
                    "ZigBee's network layer takes at most " << MAX_ZIGBEE_DATA_BYTES
                                                            << " bytes at once");
    if (!HasRoute(destination))
    {
        ++m_unrouted;
        return;
    }
    zigbee::NldeDataRequestParams params;
    params.m_dstAddr = m_directory(destination);
    Simulator::ScheduleNow(&zigbee::ZigbeeNwk::NldeDataRequest, m_nwk, params, packet);
}

bool
ZigbeeTransport::HasRoute(NodeId destination) const
{
    bool neighbor = false;
    return HasJoined() && !m_nwk->FindRoute(m_directory(destination), neighbor).IsBroadcast();
}

void
ZigbeeTransport::FormRoutes(uint32_t /* round */)
{
    if (HasJoined())
    {
        zigbee::NlmeRouteDiscoveryRequestParams params;
        params.m_dstAddrMode = zigbee::NO_ADDRESS;
        m_nwk->NlmeRouteDiscoveryRequest(params);
    }
}

void
ZigbeeTransport::SortSinks(std::vector<NodeId>& sinks) const
{
    const auto localization = FindApplication<LocalizationApplication>(GetObject<Node>());
    if (!localization)
    {
        return;
    }
    const Point own = localization->GetEstimate().position;
    const auto& landmarks = localization->GetConfiguration().landmarks;
    const auto distanceTo = [&](NodeId sink) {
        return landmarks.count(sink) > 0 ? Distance(own, landmarks.at(sink)) : HUGE_VAL;
    };
    std::stable_sort(sinks.begin(), sinks.end(), [&](NodeId a, NodeId b) {
        return distanceTo(a) < distanceTo(b);
    });
}

Transport::Traits
ZigbeeTransport::GetTraits() const
{
    Traits traits = Transport::GetTraits();
    traits.jitter = m_jitter;
    traits.canSleep = false;
    return traits;
}

#endif

} // namespace ns3::orchard
