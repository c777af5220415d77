// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio.h"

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
    void SetDuty(Duty duty, Time spread = Time());

    void OnQueueChanged() override;
    void Follow(const SleepSchedule& schedule) override;
    bool HasSchedule() const override;
    bool IsAsleep() const override;
    bool IsReady() const override;
    void KeepAwake(Time time) override;

  protected:
    /** Sends an MSDU, and later calls Radio::NotifyDone(). */
    virtual void Transmit(Ptr<Packet> msdu, NodeId destination) = 0;

    /** Whether it could fall asleep now, if it has no packet to send. */
    virtual bool IsIdle() const
    {
        return true;
    }

    void UpdateSleep();

  private:
    Duty GetDuty() const;
    void OpenWindow();
    void CloseWindow();

    std::optional<SleepSchedule> m_schedule; //!< Its start is that of the next window
    Duty m_duty = Duty::ACTIVE;
    bool m_asleep = false;
    Time m_sendFrom;
    Time m_neededUntil; //!< By KeepAwake()
    EventId m_sleepCheck;
};

} // namespace ns3::orchard
