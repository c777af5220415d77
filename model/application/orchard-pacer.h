// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/simulator.h"
#include "ns3/trickle-timer.h"

namespace ns3::orchard
{

/** A Trickle timer (RFC 6206) that suppresses nothing, and can be kept at its shortest interval. */
class Pacer : public TrickleTimer
{
  public:
    /** Makes this interval and the next one the shortest. It is for the timer's own function. */
    void Hold()
    {
        // Trickle doubles its interval when that ends, which is undone at once.
        InconsistentEvent();
        m_intervalEnd.Cancel();
        m_intervalEnd =
            Simulator::Schedule(GetIntervalLeft(), &TrickleTimer::InconsistentEvent, this);
    }

    void Halt()
    {
        Stop();
        m_intervalEnd.Cancel();
    }

  private:
    EventId m_intervalEnd;
};

} // namespace ns3::orchard
