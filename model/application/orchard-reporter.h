// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"
#include "ns3/orchard-report-application.h"

namespace ns3::orchard
{

/**
 * Sees a sensor's reports to a landmark, by what the sensor itself can know.
 *
 * A report waits while the network sleeps. It is repeated if its route breaks under it, and goes to
 * another landmark if a search finds no route.
 */
class Reporter : public Application
{
  public:
    /**
     * @param reports the node's application that sends them
     * @param landmarks those to choose from
     */
    void Configure(Ptr<ReportApplication> reports, const std::vector<NodeId>& landmarks);
    /** From now on, ranks the landmarks by what the sensor hears of them. */
    void RankLandmarks();
    /** Reports once a period. The landmarks then keep the routes, so the sensor seldom searches. */
    void Repeat(Time first, Time period, Time until);
    /** @param spread the part of each window in which reports may start */
    void SetSchedule(const SleepSchedule& schedule, Time spread);

    /** @param wish a landmark; by default the best one to which there is a route */
    void Report(std::optional<NodeId> wish, bool background);

  private:
    /** A report on its way. */
    struct Errand : SimpleRefCount<Errand>
    {
        ReportApplication::Draft draft;
        std::optional<NodeId> wish;
        std::optional<NodeId> sentTo; //!< Of its last copy
        unsigned copies = 0;
        unsigned mostCopies = 0;
        unsigned searches = 0;
    };

    void DoDispose() override;
    void NoteFlood(NodeId originator, NodeId target);
    void StartPeriod(Time until);

    /** The landmark to send to without a search, if there is one. */
    std::optional<NodeId> FindRouted(const Errand& errand);
    /** Of the landmarks that have been sought in vain least often, the most promising. */
    NodeId ChooseTarget(const Errand& errand);
    /** How long a report has to wait for the window. */
    Time GetWait() const;

    void Try(Ptr<Errand> errand);
    void Send(const Ptr<Errand>& errand, NodeId landmark);
    void Search(const Ptr<Errand>& errand);
    /** @param sought the landmark, if the routing holds a copy until it finds a route there */
    void AwaitRoute(Ptr<Errand> errand, std::optional<NodeId> sought, Time until);
    /** Repeats a report if its route breaks within the next seconds. */
    void Watch(const Ptr<Errand>& errand, Time wait);
    void Check(Ptr<Errand> errand, Time waited);
    void GiveUp(const Errand& errand) const;

    Ptr<ReportApplication> m_reports;
    Ptr<Transport> m_transport;
    Ptr<Radio> m_radio;
    std::vector<NodeId> m_landmarks;           //!< The most promising first
    std::map<NodeId, unsigned> m_vainSearches; //!< For each, since there last was a route
    bool m_ranking = false;
    Time m_period; //!< Zero without periodic reports
    std::optional<SleepSchedule> m_schedule;
    Time m_spread;

    Time m_floodDue;   //!< Until then, a search that is under way may bring a landmark's flood
    Time m_nextSearch; //!< None starts earlier
    double m_recentSearches = 0;
    std::optional<NodeId> m_answerer; //!< The last landmark whose flood followed a search
};

} // namespace ns3::orchard
