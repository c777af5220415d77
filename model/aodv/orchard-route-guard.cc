// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-route-guard.h"

#include "orchard-aodv-messages.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

namespace
{

/** A little under the lifetime of AODV's RREQ cache, which is fixed when it is constructed. */
constexpr int64_t AODV_MEMORY_MS = 5500;

/** About so many frames make up a link's mean RSSI. */
constexpr unsigned RSSI_MEMORY = 8;

} // namespace

RouteGuard::Novelty
RouteGuard::Classify(const Frame& request) const
{
    const auto found = m_requests.find({request.originator, request.requestId});
    if (found == m_requests.end())
    {
        return Novelty::NEW;
    }
    return (Simulator::Now() - found->second).GetMilliSeconds() < AODV_MEMORY_MS
               ? Novelty::KNOWN
               : Novelty::FORGOTTEN;
}

void
RouteGuard::NoteRequest(const Frame& request, Time keep)
{
    const Time now = Simulator::Now();
    if (m_requests.try_emplace({request.originator, request.requestId}, now).second)
    {
        for (auto entry = m_requests.begin(); entry != m_requests.end();)
        {
            entry = entry->second + keep < now ? m_requests.erase(entry) : std::next(entry);
        }
    }
}

double
RouteGuard::NoteReceived(const Frame& frame, int rssiDbm)
{
    Neighbor& neighbor = m_neighbors[frame.source];
    // AODV messages travel one hop, so they pair a link address with an IP address.
    if (frame.aodvBytes > 0)
    {
        neighbor.address = frame.ipSource;
    }
    neighbor.samples = std::min(neighbor.samples + 1, RSSI_MEMORY);
    neighbor.rssiDbm += (rssiDbm - neighbor.rssiDbm) / neighbor.samples;
    return neighbor.rssiDbm;
}

void
RouteGuard::NoteSent(const Frame& frame)
{
    if (frame.ipUdpBytes == 0)
    {
        return;
    }
    auto& destinations = m_destinations[frame.destination];
    destinations.insert(frame.ipDestination);
    if (frame.kind == FrameKind::RREP && frame.IsExtensible())
    {
        destinations.insert(frame.originator);
    }
}

std::vector<NodeId>
RouteGuard::NoteUnresolved(const Frame& packet, ArpCache& cache)
{
    // ARP does not name the next hop, but has just marked it dead.
    std::vector<NodeId> dead;
    m_neighbors.ForEach([&](NodeId id, const Neighbor& neighbor) {
        if (auto* entry = cache.Lookup(neighbor.address);
            entry && entry->IsDead() && !entry->IsExpired())
        {
            dead.push_back(id);
            m_destinations[id].insert(packet.ipDestination);
        }
    });
    return dead;
}

std::vector<Ptr<Packet>>
RouteGuard::BreakLink(NodeId neighbor, Ipv4Address self)
{
    const Ipv4Address address = GetAddress(neighbor);
    if (address.IsAny())
    {
        return {};
    }
    return MakeRouteErrors(address, std::exchange(m_destinations[neighbor], {}), self);
}

Ipv4Address
RouteGuard::GetAddress(NodeId id) const
{
    const Neighbor* neighbor = m_neighbors.Find(id);
    return neighbor ? neighbor->address : Ipv4Address::GetAny();
}

} // namespace ns3::orchard
