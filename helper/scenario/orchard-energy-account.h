// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-results.h"

#include "ns3/orchard-radio-energy-model.h"

#include "ns3/net-device-container.h"

namespace ns3::orchard
{

/** When sensors die or start: at the flag's seconds, or else halfway. */
Time GetFaultTime(const Scenario& plan, Settings::Optional seconds);

/**
 * The same run with enough periods to know its batteries' life, if it had too few. That is so where
 * a sleeping network may lose routes, since each search keeps it awake for several windows' time.
 */
std::optional<Scenario> PlanLifetimeRun(const Scenario& plan, const Results& results);

/** Gives a plan's radios their energy models and batteries, and works out how long those last. */
class EnergyAccount
{
  public:
    EnergyAccount(const Scenario& plan, const NetDeviceContainer& devices);
    EnergyAccount(const EnergyAccount&) = delete;
    EnergyAccount& operator=(const EnergyAccount&) = delete;

    /** Sets the duty cycle and the lifetime, from the results' statistics. */
    void Collect(Results& results) const;

  private:
    /** What a radio has used up to some moment. */
    struct Use
    {
        double joules = 0;
        Time on{};
    };

    std::vector<Use> Measure() const;
    void Sample();
    void MarkSteady();
    /** Takes the repair of a fault out of the steady power, as it will not recur. */
    void LeaveOutRepairs(Results& results) const;

    const Scenario& m_plan;
    std::vector<Ptr<RadioEnergyModel>> m_models; //!< By site
    std::vector<Use> m_steadyFrom;               //!< By site, when routes and beliefs have settled
    /** By site, at the bounds of stretches of whole periods in the later half of the run. */
    std::map<Time, std::vector<Use>> m_samples;
};

} // namespace ns3::orchard
