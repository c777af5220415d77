// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-forwarding-policy.h"

#include "../orchard-attributes.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio.h"

#include "ns3/double.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(ForwardingPolicy);

namespace
{

template <typename Policy>
TypeId
Describe(const std::string& name)
{
    return TypeId(("ns3::orchard::" + name + "Forwarding").c_str())
        .SetParent<ForwardingPolicy>()
        .SetGroupName("Orchard")
        .template AddConstructor<Policy>();
}

const LocalizationApplication&
LocalizationOf(const Ptr<Node>& node)
{
    const auto application = FindApplication<LocalizationApplication>(node);
    NS_ABORT_MSG_UNLESS(
        application,
        "The policies distance and news need a LocalizationApplication on every node");
    return *application;
}

/** Every node forwards, as in AODV itself. */
class FloodForwarding : public ForwardingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = Describe<FloodForwarding>("Flood");
        return tid;
    }

    bool ShouldForward(const Flood& /* flood */) override
    {
        return true;
    }
};

NS_OBJECT_ENSURE_REGISTERED(FloodForwarding);

/** A toss of a coin (Haas, Halpern and Li, 2002). */
class GossipForwarding : public ForwardingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = Describe<GossipForwarding>("Gossip").AddAttribute(
            "Probability",
            "That a node forwards",
            DoubleValue(0.5),
            MakeDoubleAccessor(&GossipForwarding::m_probability),
            MakeDoubleChecker<double>(0, 1));
        return tid;
    }

    bool ShouldForward(const Flood& flood) override
    {
        return Radio::Of(flood.node)->GetRandom().GetValue() < m_probability;
    }

  private:
    double m_probability = 0;
};

NS_OBJECT_ENSURE_REGISTERED(GossipForwarding);

/** Each copy heard leaves less ground to add (Ni, Tseng, Chen and Sheu, 1999). */
class CounterForwarding : public ForwardingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = Describe<CounterForwarding>("Counter").AddAttribute(
            "Copies",
            "A node that has heard so many copies does not forward",
            UintegerValue(3),
            MakeUintegerAccessor(&CounterForwarding::m_copies),
            MakeUintegerChecker<uint32_t>(1));
        return tid;
    }

    bool ShouldForward(const Flood& flood) override
    {
        return flood.copies.size() < m_copies;
    }

  private:
    uint32_t m_copies = 0;
};

NS_OBJECT_ENSURE_REGISTERED(CounterForwarding);

/** A loud sender is near, and has covered the same ground (Ni and others, 1999). */
class RssiForwarding : public ForwardingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = Describe<RssiForwarding>("Rssi").AddAttribute(
            "Threshold",
            "A node that has heard a copy this strong does not forward (dBm)",
            DoubleValue(-80),
            MakeDoubleAccessor(&RssiForwarding::m_dbm),
            MakeDoubleChecker<double>(-130, 0));
        return tid;
    }

    bool ShouldForward(const Flood& flood) override
    {
        return std::all_of(flood.copies.begin(), flood.copies.end(), [this](const auto& copy) {
            return copy.rssiDbm < m_dbm;
        });
    }

  private:
    double m_dbm = 0;
};

NS_OBJECT_ENSURE_REGISTERED(RssiForwarding);

/** The same by the positions that the senders announced (Ni and others, 1999). */
class DistanceForwarding : public ForwardingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            Describe<DistanceForwarding>("Distance")
                .AddAttribute("Distance",
                              "A node does not forward if a sender seems to be this near (m)",
                              DoubleValue(60),
                              MakeDoubleAccessor(&DistanceForwarding::m_meters),
                              MakeDoubleChecker<double>(0));
        return tid;
    }

    bool ShouldForward(const Flood& flood) override
    {
        const auto& localization = LocalizationOf(flood.node);
        const Estimate own = localization.GetEstimate();
        for (const KnownNeighbor& neighbor : localization.GetNeighbors())
        {
            const auto isTheirs = [&](const auto& copy) { return copy.sender == neighbor.id; };
            if (own.located && neighbor.estimate.located &&
                Distance(own.position, neighbor.estimate.position) <= m_meters &&
                std::any_of(flood.copies.begin(), flood.copies.end(), isTheirs))
            {
                return false;
            }
        }
        return true;
    }

  private:
    double m_meters = 0;
};

NS_OBJECT_ENSURE_REGISTERED(DistanceForwarding);

/** A node forwards when it has something to tell, and otherwise only when the flood needs it. */
class NewsForwarding : public ForwardingPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            Describe<NewsForwarding>("News")
                .AddAttribute("News",
                              "A belief is news if it has moved so many standard deviations since "
                              "it was told",
                              DoubleValue(0.5),
                              MakeDoubleAccessor(&NewsForwarding::m_news),
                              MakeDoubleChecker<double>(0))
                .AddAttribute("Rounds",
                              "So many of a node's first beliefs are news in any case, as its "
                              "neighbors settle on them",
                              UintegerValue(14),
                              MakeUintegerAccessor(&NewsForwarding::m_rounds),
                              MakeUintegerChecker<uint32_t>())
                .AddAttribute(
                    "Copies",
                    "The flood needs a node that has heard fewer copies than this over fit links",
                    UintegerValue(3),
                    MakeUintegerAccessor(&NewsForwarding::m_copies),
                    MakeUintegerChecker<uint32_t>())
                .AddAttribute("Neighbors",
                              "It also needs a node with at most so many neighbors, of which one "
                              "may have no other",
                              UintegerValue(12),
                              MakeUintegerAccessor(&NewsForwarding::m_neighbors),
                              MakeUintegerChecker<uint32_t>());
        return tid;
    }

    bool ShouldForward(const Flood& flood) override
    {
        const auto& localization = LocalizationOf(flood.node);
        const Estimator& estimator = localization.GetEstimator();
        const bool tells =
            GetAttributeText(localization, "Carrier") == "aodv" && estimator.HasNews();
        const auto copies = std::count_if(flood.copies.begin(),
                                          flood.copies.end(),
                                          [](const auto& copy) { return copy.fit; });
        const bool forwards = copies < m_copies || flood.neighbors <= m_neighbors ||
                              (tells && (m_told < m_rounds || estimator.MeasureNews() > m_news));
        m_told += forwards && tells;
        return forwards;
    }

  private:
    double m_news = 0;
    uint32_t m_rounds = 0;
    uint32_t m_copies = 0;
    uint32_t m_neighbors = 0;
    uint32_t m_told = 0;
};

NS_OBJECT_ENSURE_REGISTERED(NewsForwarding);

} // namespace

TypeId
ForwardingPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::ForwardingPolicy").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

std::map<std::string, TypeId>
ForwardingPolicy::GetTypes()
{
    return FindTypes(GetTypeId(), "Forwarding");
}

} // namespace ns3::orchard
