// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-results.h"

#include "ns3/orchard-energy-helper.h"
#include "ns3/orchard-radio-energy-model.h"

#include "ns3/net-device-container.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr int64_t MOST_STRETCHES = 32;
/** Routes outlive their last use by four periods, and a break is learned one hop at a time. */
constexpr int64_t REPAIR_PERIODS = 10;
/** A run for the batteries' life takes a day, but within these. */
constexpr int64_t LEAST_LIFETIME_PERIODS = 96;
constexpr int64_t USUAL_LIFETIME_PERIODS = 288;
/** If the later half of that has so many searches, a further run may take that many periods. */
constexpr int64_t MANY_SEARCHES = 6;
constexpr int64_t MOST_LIFETIME_PERIODS = 1440;

std::vector<Time>
FaultTimes(const Scenario& plan)
{
    std::vector<Time> times;
    for (const auto& [sites, seconds] : {std::pair(&plan.killed, plan.settings.killTime),
                                         {&plan.late, plan.settings.lateTime},
                                         {&plan.moved, std::nullopt}})
    {
        if (!sites->empty())
        {
            times.push_back(GetFaultTime(plan, seconds));
        }
    }
    return times;
}

class EnergyAccount
{
  public:
    EnergyAccount(const Scenario& plan, const NetDeviceContainer& devices)
        : m_plan(plan)
    {
        const Settings& settings = plan.settings;
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            Ptr<compat::power::EnergySource> battery;
            if (settings.battery && !plan.deployment.sites[i].landmark)
            {
                battery = InstallBattery(devices.Get(i)->GetNode(), *settings.battery);
            }
            m_models.push_back(InstallEnergyModel(devices.Get(i), battery));
        }
        if (plan.periods)
        {
            const Time start = plan.timetable.schedule.start;
            const Time period = plan.periods->period;
            const int64_t whole = (plan.end - start).GetTimeStep() / period.GetTimeStep();
            const int64_t later = (whole + 1) / 2;
            Simulator::Schedule(plan.end - period * later, &EnergyAccount::MarkSteady, this);
            const int64_t stretches = std::min(later, MOST_STRETCHES);
            for (int64_t i = 0; stretches > 0 && i <= stretches; ++i)
            {
                Simulator::Schedule(start + period * (whole - later * i / stretches),
                                    &EnergyAccount::Sample,
                                    this);
            }
        }
    }

    /** Sets the duty cycle and the lifetime, from the results' statistics. */
    void Collect(Results& results) const
    {
        const std::vector<Use> now = Measure();
        for (size_t site = 0; site < m_steadyFrom.size(); ++site)
        {
            SetSteady(results, site, now[site].Since(m_steadyFrom[site]));
        }
        if (!m_samples.empty())
        {
            LeaveOutRepairs(results);
        }
        const auto sensors = m_plan.deployment.Sensors();
        double duty = 0;
        for (size_t site : sensors)
        {
            const EnergyUse& energy =
                results.statistics.nodes.at(Deployment::IdOf(site)).energy.value();
            duty += energy.GetDutyCycle().value_or(0);
            // A sensor that was killed says nothing about batteries.
            const auto days =
                energy.GetLifetimeDays(m_plan.settings.battery.value_or(TWO_AA_CELLS_J));
            const bool killed = std::count(m_plan.killed.begin(), m_plan.killed.end(), site) > 0;
            if (days && !killed && *days < results.lifetimeDays.value_or(HUGE_VAL))
            {
                results.lifetimeDays = days;
                results.worstSensor = site;
            }
        }
        results.dutyCycle = duty / sensors.size();
        results.lifetimeRun = results.duration;
    }

  private:
    /** What a radio has used up to some moment. */
    struct Use
    {
        double joules = 0;
        Time on{};
        Time awake{};

        Use Since(const Use& earlier) const
        {
            return {joules - earlier.joules, on - earlier.on, awake - earlier.awake};
        }
    };

    static void SetSteady(Results& results, size_t site, const Use& use)
    {
        EnergyUse& energy = results.statistics.nodes.at(Deployment::IdOf(site)).energy.value();
        energy.steadyWatts = energy.steadyDutyCycle = std::nullopt;
        if (const double on = use.on.GetSeconds(); on > 0)
        {
            energy.steadyWatts = use.joules / on;
            energy.steadyDutyCycle = use.awake.GetSeconds() / on;
        }
    }

    std::vector<Use> Measure() const
    {
        std::vector<Use> uses(m_models.size());
        std::transform(m_models.begin(), m_models.end(), uses.begin(), [](const auto& model) {
            const Time on = Simulator::Now() - model->GetTimeIn(RadioState::OFF);
            return Use{model->GetTotalEnergyConsumption(),
                       on,
                       on - model->GetTimeIn(RadioState::SLEEPING)};
        });
        return uses;
    }

    void Sample()
    {
        m_samples[Simulator::Now()] = Measure();
    }

    void MarkSteady()
    {
        m_steadyFrom = Measure();
    }

    /** Takes the repair of a fault out of the steady power, as it will not recur. */
    void LeaveOutRepairs(Results& results) const
    {
        const auto faults = FaultTimes(m_plan);
        const auto& searches = results.statistics.discoveries;
        std::vector<Use> calm(m_models.size());
        bool repaired = false;
        for (auto to = std::next(m_samples.begin()); to != m_samples.end(); ++to)
        {
            const auto from = std::prev(to);
            const bool searched =
                std::any_of(searches.begin(), searches.end(), [&](const Discovery& search) {
                    return search.start >= from->first && search.start < to->first;
                });
            const bool repair =
                searched && std::any_of(faults.begin(), faults.end(), [&](Time fault) {
                    return fault < to->first &&
                           from->first < fault + m_plan.periods.value().period * REPAIR_PERIODS;
                });
            repaired |= repair;
            for (size_t site = 0; site < calm.size() && !repair; ++site)
            {
                const Use use = to->second[site].Since(from->second[site]);
                calm[site] = {calm[site].joules + use.joules,
                              calm[site].on + use.on,
                              calm[site].awake + use.awake};
            }
        }

        for (size_t site = 0; site < calm.size() && repaired; ++site)
        {
            // Part of a period would be a poor guide, as it may lack the window or be all window.
            if (calm[site].on.GetSeconds() > 0.999 * m_plan.periods.value().period.GetSeconds())
            {
                SetSteady(results, site, calm[site]);
            }
        }
    }

    const Scenario& m_plan;
    std::vector<Ptr<RadioEnergyModel>> m_models; //!< By site
    std::vector<Use> m_steadyFrom;               //!< By site, when routes and beliefs have settled
    /** By site, at the bounds of stretches of whole periods in the later half of the run. */
    std::map<Time, std::vector<Use>> m_samples;
};

} // namespace

Time
GetFaultTime(const Scenario& plan, Settings::Optional seconds)
{
    return seconds ? Seconds(*seconds) : plan.halfway;
}

std::optional<Scenario>
PlanLifetimeRun(const Scenario& plan, const Results& results)
{
    // Under low-power listening a broadcast costs as much as minutes of idle checks.
    const bool strobes = plan.settings.mac == "lpl";
    if (!plan.periods || !(strobes || (plan.periods->sleep && plan.timetable.schedule.overtime)))
    {
        return std::nullopt;
    }
    const Time start = plan.timetable.schedule.start;
    const Statistics& statistics = results.statistics;
    const bool searched =
        !statistics.discoveries.empty() && statistics.discoveries.back().start >= start;
    const bool settling =
        strobes && plan.settings.routing == "tree"; // Trickle is still slowing down
    const bool failed = !strobes && statistics.TotalTx(FrameKind::DATA)[TxEvent::NO_ACK] > 0;
    const Time period = plan.periods->period;
    const int64_t day = Days(1).GetTimeStep() / period.GetTimeStep();
    const int64_t had = (plan.end - start).GetTimeStep() / period.GetTimeStep();
    int64_t wanted = std::clamp(day, LEAST_LIFETIME_PERIODS, USUAL_LIFETIME_PERIODS);
    const auto lateSearches = std::count_if(
        statistics.discoveries.begin(),
        statistics.discoveries.end(),
        [&](const Discovery& search) { return search.start > (start + plan.end) / 2; });
    if (2 * had >= wanted && lateSearches >= MANY_SEARCHES)
    {
        wanted = std::min(day, MOST_LIFETIME_PERIODS);
    }
    if ((!searched && !failed && !settling) || 2 * had >= wanted)
    {
        return std::nullopt;
    }
    Scenario longer = plan;
    for (Time* time : {&longer.end,
                       &longer.quiet,
                       &longer.lastReport,
                       &longer.lastEvent,
                       &longer.periods->until})
    {
        *time += period * (wanted - had);
    }
    longer.settings.yardsticks = false;
    longer.settings.timelineFrames = 0;
    longer.inputs.spots.clear();
    return longer;
}

std::function<void(Results&)>
InstallEnergy(const Scenario& plan, const NetDeviceContainer& devices)
{
    const auto account = std::make_shared<EnergyAccount>(plan, devices);
    return [account](Results& results) { account->Collect(results); };
}

} // namespace ns3::orchard
