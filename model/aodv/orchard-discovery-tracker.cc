// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-aodv-messages.h"

#include "ns3/orchard-statistics.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <map>

namespace ns3::orchard
{

namespace
{

/** AODV's rate limit can put a RREQ off by a second, and its jitter by 10 ms. */
constexpr int64_t RETRY_SLACK_MS = 1100;

/** AODV's rules for repeating a RREQ (RFC 3561, sections 6.3 and 6.4). */
struct RetryRules
{
    UintegerValue diameter{UINT8_MAX};
    UintegerValue maxFloods{2};
    UintegerValue buffer{2};
    TimeValue hop{MilliSeconds(40)};
    TimeValue roundTrip{MilliSeconds(2800)};

    explicit RetryRules(const Node& node)
    {
        if (const auto aodv = node.GetObject<aodv::RoutingProtocol>())
        {
            aodv->GetAttribute("NetDiameter", diameter);
            aodv->GetAttribute("RreqRetries", maxFloods);
            aodv->GetAttribute("TimeoutBuffer", buffer);
            aodv->GetAttribute("NodeTraversalTime", hop);
            aodv->GetAttribute("NetTraversalTime", roundTrip);
        }
    }

    /** How long AODV waits for a reply, after so many floods of the whole network. */
    Time GetWait(uint8_t timeToLive, uint64_t floods) const
    {
        return timeToLive < diameter.Get()
                   ? hop.Get() * static_cast<int64_t>(2 * (timeToLive + buffer.Get()))
                   : roundTrip.Get() * (int64_t{1} << std::min<uint64_t>(floods - 1, 16));
    }
};

/** AODV has no trace sources, so this tells a retry from a new search by AODV's own rules. */
class DiscoveryTracker : public SearchTracker
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::DiscoveryTracker")
                                .SetParent<SearchTracker>()
                                .SetGroupName("Orchard")
                                .AddConstructor<DiscoveryTracker>();
        return tid;
    }

    std::optional<size_t> NoteSent(const Node& node, const Frame& packet, size_t next) override
    {
        if (!packet.IsFlood() || packet.originator != packet.ipSource)
        {
            return std::nullopt;
        }
        if (packet.target.Get() == NOBODY)
        {
            return next;
        }
        const RetryRules rules(node);
        const auto [entry, first] = m_searches.try_emplace(packet.target);
        Search& search = entry->second;
        if (first || search.floods >= rules.maxFloods.Get() ||
            packet.timeToLive < search.timeToLive || Simulator::Now() > search.lapses)
        {
            search = {next, packet.originator};
        }
        search.timeToLive = packet.timeToLive;
        search.floods += packet.timeToLive >= rules.diameter.Get();
        search.lapses = Simulator::Now() + rules.GetWait(packet.timeToLive, search.floods) +
                        MilliSeconds(RETRY_SLACK_MS);
        return search.index;
    }

    std::optional<size_t> NoteReceived(const Frame& frame) override
    {
        const auto search = m_searches.find(frame.target);
        if (frame.kind != FrameKind::RREP || search == m_searches.end() ||
            search->second.originator != frame.originator)
        {
            return std::nullopt;
        }
        return m_searches.extract(search).mapped().index;
    }

  private:
    struct Search
    {
        size_t index = 0;
        Ipv4Address originator{};
        uint8_t timeToLive = 0; //!< Of the last RREQ
        uint64_t floods = 0;    //!< RREQs across the whole network
        Time lapses{};          //!< When it is over, unless a retry comes first
    };

    std::map<Ipv4Address, Search> m_searches;
};

NS_OBJECT_ENSURE_REGISTERED(DiscoveryTracker);

} // namespace

} // namespace ns3::orchard
