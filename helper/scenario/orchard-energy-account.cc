// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-energy-account.h"

#include "ns3/orchard-attributes.h"
#include "ns3/orchard-energy-helper.h"
#include "ns3/orchard-flags.h"

#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr const char* ENERGY_MODEL = "ns3::orchard::RadioEnergyModel";
constexpr double MAX_TX_CURRENT_MA = 2000;

constexpr int64_t MOST_STRETCHES = 32;
/** Routes outlive their last use by four periods, and a break is learned one hop at a time. */
constexpr int64_t REPAIR_PERIODS = 10;
/** A run for the batteries' life takes a day, but within these. */
constexpr int64_t LEAST_LIFETIME_PERIODS = 96;
constexpr int64_t USUAL_LIFETIME_PERIODS = 288;
/** If the later half of that has so many searches, a further run may take that many periods. */
constexpr int64_t MANY_SEARCHES = 6;
constexpr int64_t MOST_LIFETIME_PERIODS = 1440;

/** The flag's milliamperes as the attribute's amperes. */
std::string
ToTransmitLevels(const std::string& text, const Deployment& deployment)
{
    const std::string flag = "--txCurrent=" + text;
    const auto levels = RadioEnergyModel::ParseLevels(text).value_or(std::map<double, double>());
    std::string amperes;
    bool valid = !levels.empty();
    for (const auto& [dbm, current] : levels)
    {
        valid &= current <= MAX_TX_CURRENT_MA;
        amperes += "/" + FormatNumber(dbm) + ":" + FormatNumber(current / 1000);
    }
    Require(valid,
            flag +
                ": expected auto, mA up to 2000, or dBm:mA for each level, as in -25:8.5/0:17.4");
    for (size_t site : deployment.Sensors())
    {
        const double dbm = deployment.sites[site].txPowerDbm;
        Require(dbm >= levels.begin()->first && dbm <= levels.rbegin()->first,
                flag + ": a sensor sends at " + FormatNumber(dbm) +
                    " dBm, which is beyond these levels; add that level, or change --txPower");
    }
    return amperes.substr(1);
}

std::vector<Time>
FaultTimes(const Plan& plan)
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

} // namespace

ObjectFactory
DescribeEnergyModel(const Settings& settings, const Deployment& deployment)
{
    const auto refuseRival = [](const std::string& flag, const std::string& attribute) {
        Require(!ChosenDefault(ENERGY_MODEL + ("::" + attribute)),
                flag + " and the attribute " + attribute + " set the same: give only one");
    };
    ObjectFactory factory(ENERGY_MODEL);
    for (const auto& [flag, value, attribute, unit] :
         {std::tuple("--rxCurrent", settings.rxCurrent, "ListenCurrent", 1e-3),
          {"--rxCurrent", settings.rxCurrent, "ReceiveCurrent", 1e-3},
          {"--sleepCurrent", settings.sleepCurrent, "SleepCurrent", 1e-3},
          {"--loadCurrent", settings.loadCurrent, "LoadCurrent", 1e-3},
          {"--voltage", settings.voltage, "SupplyVoltage", 1}})
    {
        if (value)
        {
            refuseRival(flag, attribute);
            factory.Set(attribute, DoubleValue(*value * unit));
        }
    }
    if (settings.txCurrent != "auto")
    {
        refuseRival("--txCurrent", "TransmitCurrent");
        refuseRival("--txCurrent", "TransmitLevels");
        factory.Set("TransmitLevels",
                    StringValue(ToTransmitLevels(settings.txCurrent, deployment)));
    }
    else if (ChosenDefault(ENERGY_MODEL + std::string("::TransmitLevels")))
    {
        refuseRival("TransmitLevels", "TransmitCurrent");
    }
    const std::string battery = compat::power::BasicEnergySource::GetTypeId().GetName();
    Require(!settings.voltage || !ChosenDefault(battery + "::BasicEnergySupplyVoltageV"),
            "--voltage and the attribute BasicEnergySupplyVoltageV set the same: give only one");
    return factory;
}

Time
GetFaultTime(const Plan& plan, Settings::Optional seconds)
{
    return seconds ? Seconds(*seconds) : plan.halfway;
}

std::optional<Plan>
PlanLifetimeRun(const Plan& plan, const Results& results)
{
    if (!plan.periods || !plan.periods->sleep || !plan.timetable.schedule.overtime)
    {
        return std::nullopt;
    }
    const Time start = plan.timetable.schedule.start;
    const Statistics& statistics = results.statistics;
    const bool searched =
        !statistics.discoveries.empty() && statistics.discoveries.back().start >= start;
    const bool failed = statistics.TotalTx(FrameKind::DATA)[TxEvent::NO_ACK] > 0;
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
    if ((!searched && !failed) || 2 * had >= wanted)
    {
        return std::nullopt;
    }
    Plan longer = plan;
    for (Time* time : {&longer.end,
                       &longer.quiet,
                       &longer.lastReport,
                       &longer.lastBackground,
                       &longer.periods->until})
    {
        *time += period * (wanted - had);
    }
    longer.settings.yardsticks = false;
    longer.settings.timelineFrames = 0;
    longer.inputs.spots.clear();
    return longer;
}

EnergyAccount::EnergyAccount(const Plan& plan, const NetDeviceContainer& devices)
    : m_plan(plan)
{
    const Settings& settings = plan.settings;
    const ObjectFactory factory = DescribeEnergyModel(settings, plan.deployment);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        Ptr<compat::power::EnergySource> battery;
        if (settings.battery && !plan.deployment.sites[i].landmark)
        {
            battery = InstallBattery(devices.Get(i)->GetNode(), *settings.battery);
        }
        if (battery && settings.voltage)
        {
            battery->SetAttribute("BasicEnergySupplyVoltageV", DoubleValue(*settings.voltage));
        }
        m_models.push_back(InstallEnergyModel(devices.Get(i), battery, factory));
    }
    if (plan.periods)
    {
        const Time start = plan.timetable.schedule.start;
        const Time period = plan.periods->period;
        const int64_t whole = (plan.end - start).GetTimeStep() / period.GetTimeStep();
        const int64_t later = (whole + 1) / 2;
        const int64_t stretches = std::min(later, MOST_STRETCHES);
        for (int64_t i = 0; stretches > 0 && i <= stretches; ++i)
        {
            Simulator::Schedule(start + period * (whole - later * i / stretches),
                                &EnergyAccount::Sample,
                                this);
        }
    }
}

void
EnergyAccount::Sample()
{
    std::vector<Use>& uses = m_samples[Simulator::Now()];
    for (const auto& model : m_models)
    {
        uses.push_back({model->GetTotalEnergyConsumption(),
                        (Simulator::Now() - model->GetTimeIn(RadioState::OFF)).GetSeconds()});
    }
}

void
EnergyAccount::LeaveOutRepairs(Results& results) const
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
            calm[site].joules += to->second[site].joules - from->second[site].joules;
            calm[site].secondsOn += to->second[site].secondsOn - from->second[site].secondsOn;
        }
    }

    for (size_t site = 0; site < calm.size() && repaired; ++site)
    {
        // Part of a period would be a poor guide, as it may lack the window or be all window.
        if (calm[site].secondsOn > 0.999 * m_plan.periods.value().period.GetSeconds())
        {
            results.statistics.nodes.at(Deployment::IdOf(site)).energy.value().steadyWatts =
                calm[site].joules / calm[site].secondsOn;
        }
    }
}

void
EnergyAccount::Collect(Results& results) const
{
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
        const auto days = energy.GetLifetimeDays(m_plan.settings.battery.value_or(TWO_AA_CELLS_J));
        if (days && std::count(m_plan.killed.begin(), m_plan.killed.end(), site) == 0)
        {
            results.lifetimeDays = std::min(*days, results.lifetimeDays.value_or(HUGE_VAL));
        }
    }
    results.dutyCycle = duty / sensors.size();
    results.lifetimeRun = results.duration;
}

} // namespace ns3::orchard
