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

/** Under sleep a flood can take many periods, so the latest are kept whatever their age. */
constexpr size_t REQUESTS_KEPT = 64;

/** So many failures in a row break a link, and twice as many one that fades but has worked. */
constexpr unsigned FAILURES_TO_BREAK = 2;
constexpr float FADING_SCATTER_DB = 0.7;
constexpr uint8_t FULL_TRUST = 2;
constexpr double PENALTY_DB = 6;
constexpr int MOST_BREAKS = 3;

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
        for (auto entry = m_requests.begin();
             entry != m_requests.end() && m_requests.size() > REQUESTS_KEPT;)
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
    neighbor.scatterDb +=
        (std::fabs(rssiDbm - neighbor.rssiDbm) - neighbor.scatterDb) / neighbor.samples;
    return neighbor.rssiDbm;
}

void
RouteGuard::NoteAcknowledged(NodeId neighbor)
{
    Neighbor& link = m_neighbors[neighbor];
    link.failures = 0;
    link.trust = FULL_TRUST;
}

bool
RouteGuard::NoteFailure(NodeId neighbor)
{
    const unsigned failures = ++m_neighbors[neighbor].failures;
    return failures >= GetTolerance(neighbor);
}

unsigned
RouteGuard::GetTolerance(NodeId neighbor) const
{
    const Neighbor* link = m_neighbors.Find(neighbor);
    const bool fades = link && link->trust == FULL_TRUST && link->scatterDb > FADING_SCATTER_DB;
    return fades ? 2 * FAILURES_TO_BREAK : FAILURES_TO_BREAK;
}

double
RouteGuard::GetPenaltyDb(NodeId neighbor) const
{
    const Neighbor* link = m_neighbors.Find(neighbor);
    return link ? PENALTY_DB * link->breaks : 0;
}

bool
RouteGuard::IsShunned(NodeId neighbor) const
{
    const Neighbor* link = m_neighbors.Find(neighbor);
    return link && link->trust == 0;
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
    Neighbor& link = m_neighbors[neighbor];
    link.failures = 0;
    link.breaks = std::min(link.breaks + 1, MOST_BREAKS);
    link.trust = std::max(link.trust - 1, 0);
    return MakeRouteErrors(address, std::exchange(m_destinations[neighbor], {}), self);
}

Ipv4Address
RouteGuard::GetAddress(NodeId id) const
{
    const Neighbor* neighbor = m_neighbors.Find(id);
    return neighbor ? neighbor->address : Ipv4Address::GetAny();
}

} // namespace ns3::orchard
