// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"
#include "ns3/orchard-report-application.h"

namespace ns3::orchard
{

/**
 * Sees a sensor's reports to a sink, or a sink's commands to a sensor, by what the node can know.
 *
 * A report waits while the network sleeps. It is repeated if its route breaks under it, and goes to
 * another sink if a search finds no route.
 */
class Reporter : public Application
{
  public:
    /**
     * @param reports the node's application that sends them
     * @param sinks those to choose from
     */
    void Configure(Ptr<ReportApplication> reports, const std::vector<NodeId>& sinks);
    /** From now on, ranks the sinks by what the sensor hears of them. */
    void RankSinks();
    /** Tells it of periodic reports. The sinks then keep the routes, so it seldom searches. */
    void SetPeriod(Time period);
    /**
     * @param spread the part of each window in which reports may start
     * @param slot the time within that which the node has to itself
     */
    void SetSchedule(const SleepSchedule& schedule, Time spread, Time slot = Time());

    /** @param wish a sink, by default the best one with a route; or the sensor of a command */
    void Report(std::optional<NodeId> wish, ReportKind kind);

    /** From now on, scheduled reports to a sink of the sensor's choice carry its table of links. */
    void ShareTable();
    /** Reports, and does so again after each gap until the whole table is told. */
    void ReportInFull(Time gap);

  private:
    /** A report on its way. */
    struct Errand : SimpleRefCount<Errand>
    {
        ReportApplication::Draft draft;
        ReportKind kind = ReportKind::SCHEDULED;
        std::optional<NodeId> wish;
        std::optional<NodeId> sentTo; //!< Of its last copy
        unsigned copies = 0;
        unsigned mostCopies = 0;
        unsigned searches = 0;
    };

    void DoDispose() override;
    void NoteFlood(NodeId originator, NodeId target);

    /** The sink to send to without a search, if there is one. */
    std::optional<NodeId> FindRouted(const Errand& errand);
    /** Of the sinks that have been sought in vain least often, the most promising. */
    NodeId ChooseTarget(const Errand& errand);
    /** How long a report has to wait for the window. */
    Time GetWait() const;

    void Try(Ptr<Errand> errand);
    void Send(const Ptr<Errand>& errand, NodeId sink);
    void Search(const Ptr<Errand>& errand);
    /** @param sought the sink, if the routing holds a copy until it finds a route there */
    void AwaitRoute(Ptr<Errand> errand, std::optional<NodeId> sought, Time until);
    /** Repeats a report if its route breaks within the next seconds. */
    void Watch(const Ptr<Errand>& errand, Time wait);
    void Check(Ptr<Errand> errand, Time waited);
    void GiveUp(const Errand& errand) const;

    Ptr<ReportApplication> m_reports;
    Ptr<Transport> m_transport;
    Ptr<Radio> m_radio;
    std::vector<NodeId> m_sinks;               //!< The most promising first
    std::map<NodeId, unsigned> m_vainSearches; //!< For each, since there last was a route
    bool m_ranking = false;
    bool m_sharing = false;
    Time m_period; //!< Zero without periodic reports
    std::optional<SleepSchedule> m_schedule;
    Time m_spread;
    Time m_slot;

    Time m_floodDue;   //!< Until then, a search that is under way may bring a sink's flood
    Time m_nextSearch; //!< None starts earlier
    double m_recentSearches = 0;
    std::optional<NodeId> m_answerer; //!< The last sink whose flood followed a search
};

} // namespace ns3::orchard
