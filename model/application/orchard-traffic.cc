// SPDX-License-Identifier: GPL-2.0-only

#include "../orchard-attributes.h"

#include "ns3/orchard-report-application.h"

namespace ns3::orchard
{

namespace
{

template <typename Kind>
TypeId
DescribeTraffic(const char* name)
{
    return TypeId(name)
        .SetParent<Traffic>()
        .SetGroupName("Orchard")
        .template AddConstructor<Kind>();
}

/** Once a period, in a slot of its own. */
class SlottedTraffic : public Traffic
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = DescribeTraffic<SlottedTraffic>("ns3::orchard::SlottedTraffic");
        return tid;
    }

    Time GetTime(const Turn& turn, UniformRandomVariable& /* random */) override
    {
        return turn.slot + turn.period * turn.count;
    }
};

NS_OBJECT_ENSURE_REGISTERED(SlottedTraffic);

/** Once a period, at a time that is drawn anew for each. */
class RandomTraffic : public Traffic
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = DescribeTraffic<RandomTraffic>("ns3::orchard::RandomTraffic");
        return tid;
    }

    Time GetTime(const Turn& turn, UniformRandomVariable& random) override
    {
        return turn.period * turn.count + Seconds(random.GetValue(0, turn.period.GetSeconds()));
    }
};

NS_OBJECT_ENSURE_REGISTERED(RandomTraffic);

/** At times that are independent of one another, a period apart on average. */
class PoissonTraffic : public Traffic
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = DescribeTraffic<PoissonTraffic>("ns3::orchard::PoissonTraffic");
        return tid;
    }

    Time GetTime(const Turn& turn, UniformRandomVariable& random) override
    {
        return turn.last + Seconds(-std::log(1 - random.GetValue()) * turn.period.GetSeconds());
    }
};

NS_OBJECT_ENSURE_REGISTERED(PoissonTraffic);

/** Once, all at the start. */
class AlarmTraffic : public Traffic
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = DescribeTraffic<AlarmTraffic>("ns3::orchard::AlarmTraffic");
        return tid;
    }

    Time GetTime(const Turn& turn, UniformRandomVariable& /* random */) override
    {
        return turn.count == 0 ? Time() : Time::Max();
    }
};

NS_OBJECT_ENSURE_REGISTERED(AlarmTraffic);

} // namespace

TypeId
Traffic::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Traffic").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

std::map<std::string, TypeId>
Traffic::GetTypes()
{
    return FindTypes(GetTypeId(), "Traffic");
}

} // namespace ns3::orchard
