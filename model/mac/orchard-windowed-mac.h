// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

#include "ns3/simulator.h"

namespace ns3::orchard
{

/**
 * A MAC that takes its radio's requests in their order. On a SleepSchedule, it does so only within
 * the window, and sleeps outside it. The default MAC and the ideal link are built on it.
 */
class WindowedMac : public Mac
{
  public:
    enum class Duty
    {
        ACTIVE,
        LISTENING, //!< Requests wait in the queue
        ASLEEP     //!< Likewise, and the MAC falls asleep once it is idle
    };

    /**
     * @param duty what the MAC does from now on
     * @param spread on becoming active, waiting requests start at a random time up to this
     */
    void SetDuty(Duty duty, Time spread = Time())
    {
        m_duty = duty;
        UpdateSleep();
        if (Radio& radio = GetRadio(); duty == Duty::ACTIVE && radio.HasRequests())
        {
            const Time wait = MicroSeconds(radio.GetRandom().GetValue(0, spread.GetMicroSeconds()));
            m_sendFrom = Simulator::Now() + wait;
            m_held = radio.GetDestinations().size();
            Simulator::Schedule(wait, &Radio::ServeQueue, &radio);
        }
    }

    void OnQueueChanged() override
    {
        if (!IsReady())
        {
            return;
        }
        // What is new passes those that were held over the sleep, or a relay's queue would fill.
        size_t place = 0;
        const size_t held = Simulator::Now() < m_sendFrom ? m_held : 0;
        const auto isDue = [&](const Radio::Request&) { return ++place > held; };
        if (const Radio::Request* request = GetRadio().TakeRequest(isDue))
        {
            Transmit(request->msdu, request->destination);
        }
    }

    void Follow(const SleepSchedule& schedule) override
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

    bool HasSchedule() const override
    {
        return m_schedule.has_value();
    }

    bool IsAsleep() const override
    {
        return m_asleep;
    }

    bool IsReady() const override
    {
        return GetDuty() == Duty::ACTIVE;
    }

    void KeepAwake(Time time) override
    {
        if (m_schedule && m_schedule->overtime && GetRadio().IsAwake())
        {
            m_neededUntil = std::max(m_neededUntil, Simulator::Now() + time);
        }
    }

  protected:
    /** Sends an MSDU, and later calls Radio::NotifyDone(). */
    virtual void Transmit(Ptr<Packet> msdu, NodeId destination) = 0;

    /** Whether it could fall asleep now, if it has no packet to send. */
    virtual bool IsIdle() const
    {
        return true;
    }

    void UpdateSleep()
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

  private:
    Duty GetDuty() const
    {
        return Simulator::Now() < m_neededUntil ? Duty::ACTIVE : m_duty;
    }

    void OpenWindow()
    {
        SleepSchedule& schedule = m_schedule.value();
        SetDuty(Duty::ACTIVE, schedule.window / 2);
        schedule.start += schedule.period;
        Simulator::Schedule(schedule.window, &WindowedMac::CloseWindow, this);
    }

    void CloseWindow()
    {
        const SleepSchedule& schedule = m_schedule.value();
        const Time guard = schedule.GetGuard();
        const Time untilNext = schedule.start - Simulator::Now();
        SetDuty(Duty::LISTENING);
        if (schedule.sleeps)
        {
            Simulator::Schedule(guard, &WindowedMac::SetDuty, this, Duty::ASLEEP, Time());
        }
        Simulator::Schedule(untilNext - guard,
                            &WindowedMac::SetDuty,
                            this,
                            Duty::LISTENING,
                            Time());
        Simulator::Schedule(untilNext, &WindowedMac::OpenWindow, this);
    }

    std::optional<SleepSchedule> m_schedule; //!< Its start is that of the next window
    Duty m_duty = Duty::ACTIVE;
    bool m_asleep = false;
    Time m_sendFrom;
    size_t m_held = 0;  //!< The requests that wait until then
    Time m_neededUntil; //!< By KeepAwake()
    EventId m_sleepCheck;
};

} // namespace ns3::orchard
