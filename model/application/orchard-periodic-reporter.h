// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-report-application.h"

#include "ns3/orchard-radio-net-device.h"

namespace ns3::orchard
{

/**
 * Makes a sensor report once a period, to the landmark that it judges best by what it has heard.
 *
 * It takes the best landmark to which it has a route, and makes the routing search only if it has
 * none. If the route breaks under a report, it repeats the report to the next best.
 */
class PeriodicReporter : public Application
{
  public:
    static TypeId GetTypeId();

    /**
     * @param reports the node's application that sends them
     * @param landmarks the addresses to choose from
     * @param first the time of the first report
     * @param period the time between two
     */
    void Configure(Ptr<ReportApplication> reports,
                   const std::vector<Ipv4Address>& landmarks,
                   Time first,
                   Time period);

  private:
    struct Candidate
    {
        Ipv4Address address;
        /** The most hops to live, then the best RSSI, with which a frame from there has come. */
        std::pair<int, double> merit{};
    };

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    void Overhear(const Frame& frame, int rssiDbm);
    void StartPeriod();
    void Try(unsigned attempt);
    void Check(Ipv4Address landmark, unsigned attempt);

    Ptr<ReportApplication> m_reports;
    Ptr<RadioNetDevice> m_device;
    std::vector<Candidate> m_candidates;
    Time m_first;
    Time m_period;
    size_t m_searches = 0; //!< In a row
    EventId m_next;
};

} // namespace ns3::orchard
