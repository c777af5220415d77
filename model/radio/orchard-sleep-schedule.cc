// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-sleep-schedule.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

namespace
{

void OpenWindow(const SleepSchedule& schedule, Ptr<Radio> radio);

/** The schedule's start is that of the next window. */
void
CloseWindow(const SleepSchedule& schedule, Ptr<Radio> radio)
{
    const Time now = Simulator::Now();
    const Time guard = schedule.GetGuard();
    const Time waking = schedule.start - guard;

    radio->SetDuty(Radio::Duty::LISTENING);
    if (schedule.sleeps)
    {
        Simulator::Schedule(guard, &Radio::SetDuty, radio, Radio::Duty::ASLEEP, Time());
    }
    Simulator::Schedule(waking - now, &Radio::SetDuty, radio, Radio::Duty::LISTENING, Time());
    Simulator::Schedule(schedule.start - now, &OpenWindow, schedule, radio);
}

void
OpenWindow(const SleepSchedule& schedule, Ptr<Radio> radio)
{
    radio->SetDuty(Radio::Duty::ACTIVE, schedule.window / 2);
    SleepSchedule next = schedule;
    next.start += next.period;
    Simulator::Schedule(schedule.window, &CloseWindow, next, radio);
}

} // namespace

Time
SleepSchedule::GetGuard() const
{
    return guard.value_or(MicroSeconds(std::llround(DRIFT * period.GetMicroSeconds())));
}

void
SleepSchedule::Install(Ptr<Radio> radio) const
{
    NS_ABORT_MSG_UNLESS(radio, "Only a node with a radio can sleep: install the stack first");
    NS_ABORT_MSG_UNLESS(window.IsStrictlyPositive() && window + 2 * GetGuard() <= period &&
                            start >= Simulator::Now(),
                        "A sleep schedule needs a start that is to come, and a window that with "
                        "its two guard times fits the period");
    radio->SetScheduled(overtime);
    Simulator::Schedule(start - Simulator::Now(), &OpenWindow, *this, radio);
}

} // namespace ns3::orchard
