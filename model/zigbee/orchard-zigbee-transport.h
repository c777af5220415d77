// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-zigbee-shim.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-report-application.h"

#include "ns3/simulator.h"

#include <algorithm>

#if ORCHARD_HAVE_ZIGBEE

namespace ns3::orchard
{

/** The most that one frame takes. */
constexpr size_t MAX_ZIGBEE_DATA_BYTES = 106;

/** Reports over ns-3's ZigBee network layer, along the routes of many-to-one discoveries. */
class ZigbeeTransport : public Transport
{
  public:
    /** Gives the network address that a node has now. */
    using Directory = std::function<Mac16Address(NodeId)>;

    /** @param jitter the network layer's longest delay of a route request */
    ZigbeeTransport(Ptr<zigbee::ZigbeeNwk> nwk, Directory directory, Time jitter)
        : m_nwk(nwk),
          m_directory(std::move(directory)),
          m_jitter(jitter)
    {
    }

    bool HasJoined() const
    {
        return !m_nwk->GetNetworkAddress().IsBroadcast();
    }

    /** How many packets could not be sent for want of a route. */
    uint64_t GetUnrouted() const
    {
        return m_unrouted;
    }

    /** Takes the data that has reached this node. */
    void Receive(NodeId source, const Bytes& bytes) const
    {
        if (m_receiver)
        {
            m_receiver(source, bytes);
        }
    }

    void Listen(uint16_t /* port */, Receiver receiver) override
    {
        NS_ABORT_MSG_IF(receiver && m_receiver, "A ZigBee node takes one ReportApplication");
        m_receiver = std::move(receiver);
    }

    /** It starts no discovery if there is no route. */
    void Send(uint16_t /* port */, Ptr<Packet> packet, NodeId destination) override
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

    bool HasRoute(NodeId destination) const override
    {
        bool neighbor = false;
        return HasJoined() && !m_nwk->FindRoute(m_directory(destination), neighbor).IsBroadcast();
    }

    void FormRoutes(uint32_t /* round */) override
    {
        if (HasJoined())
        {
            zigbee::NlmeRouteDiscoveryRequestParams params;
            params.m_dstAddrMode = zigbee::NO_ADDRESS;
            m_nwk->NlmeRouteDiscoveryRequest(params);
        }
    }

    /** By their distance from the node's own estimate, if it has one. */
    void SortSinks(std::vector<NodeId>& sinks) const override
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

    Traits GetTraits() const override
    {
        Traits traits = Transport::GetTraits();
        traits.jitter = m_jitter;
        traits.canSleep = false;
        return traits;
    }

  private:
    void DoDispose() override
    {
        m_nwk = nullptr;
        Transport::DoDispose();
    }

    Ptr<zigbee::ZigbeeNwk> m_nwk;
    Directory m_directory;
    Time m_jitter;
    Receiver m_receiver;
    uint64_t m_unrouted = 0;
};

} // namespace ns3::orchard

#endif
