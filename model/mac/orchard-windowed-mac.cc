// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-windowed-mac.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

void
WindowedMac::OnQueueChanged()
{
    if (!IsReady() || Simulator::Now() < m_sendFrom)
    {
        return;
    }
    if (const Radio::Request* request = GetRadio().TakeRequest())
    {
        Transmit(request->msdu, request->destination);
    }
}

void
WindowedMac::Follow(const SleepSchedule& schedule)
{
    const Time now = Simulator::Now();
    NS_ABORT_MSG_UNLESS(
        !m_schedule && schedule.start >= now && schedule.window.IsStrictlyPositive() &&
            schedule.window + 2 * schedule.GetGuard() <= schedule.period,
        "A MAC takes one sleep schedule, with a start that is to come, and a window that with "
        "its two guard times fits the period");
    m_schedule = schedule;
    Simulator::Schedule(schedule.start - now, &WindowedMac::OpenWindow, this);
}

void
WindowedMac::OpenWindow()
{
    SleepSchedule& schedule = m_schedule.value();
    SetDuty(Duty::ACTIVE, schedule.window / 2);
    schedule.start += schedule.period;
    Simulator::Schedule(schedule.window, &WindowedMac::CloseWindow, this);
}

void
WindowedMac::CloseWindow()
{
    const SleepSchedule& schedule = m_schedule.value();
    const Time guard = schedule.GetGuard();
    const Time untilNext = schedule.start - Simulator::Now();
    SetDuty(Duty::LISTENING);
    if (schedule.sleeps)
    {
        Simulator::Schedule(guard, &WindowedMac::SetDuty, this, Duty::ASLEEP, Time());
    }
    Simulator::Schedule(untilNext - guard, &WindowedMac::SetDuty, this, Duty::LISTENING, Time());
    Simulator::Schedule(untilNext, &WindowedMac::OpenWindow, this);
}

WindowedMac::Duty
WindowedMac::GetDuty() const
{
    return Simulator::Now() < m_neededUntil ? Duty::ACTIVE : m_duty;
}

void
WindowedMac::SetDuty(Duty duty, Time spread)
{
    m_duty = duty;
    UpdateSleep();
    if (Radio& radio = GetRadio(); duty == Duty::ACTIVE && radio.HasRequests())
    {
        const Time wait = MicroSeconds(radio.GetRandom().GetValue(0, spread.GetMicroSeconds()));
        m_sendFrom = Simulator::Now() + wait;
        Simulator::Schedule(wait, &Radio::ServeQueue, &radio);
    }
}

void
WindowedMac::UpdateSleep()
{
    const bool asleep = GetDuty() == Duty::ASLEEP && !GetRadio().IsSending() && IsIdle();
    if (asleep != m_asleep)
    {
        m_asleep = asleep;
        GetRadio().Reconfigure();
    }
    if (m_duty == Duty::ASLEEP && !asleep)
    {
        const Time wait = std::max(MilliSeconds(1), m_neededUntil - Simulator::Now());
        m_sleepCheck.Cancel();
        m_sleepCheck = Simulator::Schedule(wait, &WindowedMac::UpdateSleep, this);
    }
}

bool
WindowedMac::HasSchedule() const
{
    return m_schedule.has_value();
}

bool
WindowedMac::IsAsleep() const
{
    return m_asleep;
}

bool
WindowedMac::IsReady() const
{
    return GetDuty() == Duty::ACTIVE;
}

void
WindowedMac::KeepAwake(Time time)
{
    if (m_schedule && m_schedule->overtime && GetRadio().IsAwake())
    {
        m_neededUntil = std::max(m_neededUntil, Simulator::Now() + time);
    }
}

} // namespace ns3::orchard
