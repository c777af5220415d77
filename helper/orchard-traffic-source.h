// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../model/application/orchard-reporter.h"
#include "../model/orchard-attributes.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

/** Hands a sensor's reports, or the commands for it, to a Reporter when a Traffic has them due. */
class TrafficSource : public SimpleRefCount<TrafficSource>
{
  public:
    /** Gets the index of the sensor. */
    using Action = std::function<void(size_t sensor)>;

    TrafficSource(const std::string& type, Time from, Time until, int64_t stream, Action action)
        : m_traffic(ObjectFactory(FindType(Traffic::GetTypes(), type, "Traffic").GetName())
                        .Create<Traffic>()),
          m_from(from),
          m_until(until),
          m_action(std::move(action))
    {
        NS_ABORT_MSG_IF(from < Simulator::Now(),
                        "A report cannot be scheduled for a time that is past");
        m_random->SetStream(stream);
    }

    /** Schedules a sensor's next report, in the context of its node. */
    void Schedule(Traffic::Turn turn, uint32_t node)
    {
        const Time time = m_traffic->GetTime(turn, *m_random);
        NS_ABORT_MSG_IF(time < turn.last,
                        m_traffic->GetInstanceTypeId().GetName()
                            << " gave a time before that of the last report");
        if (time < m_until - m_from)
        {
            ++turn.count;
            turn.last = time;
            const Time wait = m_from + time - Simulator::Now();
            Simulator::ScheduleWithContext(node,
                                           wait,
                                           &TrafficSource::OnDue,
                                           Ptr<TrafficSource>(this),
                                           turn,
                                           node);
        }
    }

  private:
    void OnDue(Traffic::Turn turn, uint32_t node)
    {
        Schedule(turn, node);
        m_action(turn.sensor);
    }

    Ptr<Traffic> m_traffic;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
    Time m_from;
    Time m_until;
    Action m_action;
};

/** Chooses the sink for each command, by what the sinks tell one another over their backhaul. */
class Commander : public SimpleRefCount<Commander>
{
  public:
    explicit Commander(const std::vector<Reporter*>& sinks)
        : m_sinks(sinks)
    {
    }

    /** A trace sink for the sensors that register with one of the sinks. */
    static void NoteSensor(Ptr<Commander> commander, Reporter* sink, NodeId sensor)
    {
        commander->m_lastSinks[sensor] = sink;
    }

    /** Likewise for the reports that one of the sinks receives. */
    static void NoteReport(Ptr<Commander> commander,
                           Reporter* sink,
                           NodeId source,
                           uint32_t /* serial */)
    {
        NoteSensor(commander, sink, source);
    }

    /** From the sink that last heard from the sensor. If that is off, from the first that is on. */
    void Command(NodeId sensor) const
    {
        std::vector<Reporter*> choices = m_sinks;
        if (const auto last = m_lastSinks.find(sensor); last != m_lastSinks.end())
        {
            choices.insert(choices.begin(), last->second);
        }
        const auto sink =
            std::find_if(choices.begin(), choices.end(), [](const Reporter* reporter) {
                return Radio::Of(reporter->GetNode())->IsOn();
            });
        if (sink != choices.end())
        {
            Simulator::ScheduleWithContext((*sink)->GetNode()->GetId(),
                                           Time(),
                                           &Reporter::Report,
                                           *sink,
                                           std::optional(sensor),
                                           ReportKind::COMMAND);
        }
    }

  private:
    std::vector<Reporter*> m_sinks;
    std::map<NodeId, Reporter*> m_lastSinks; //!< By sensor
};

} // namespace ns3::orchard
