// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"
#include "ns3/orchard-mac-frame.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::orchard
{

/** The signals that have lately reached one receiver, and how they overlap. Times are in steps. */
class Air
{
  public:
    struct Signal
    {
        int64_t start = 0;
        int64_t end = 0;
        double watts = 0;
        uint32_t serial = 0;
        NodeId sender = 0;
    };

    struct Overlap
    {
        Signal strongest;     //!< Of no power if nothing overlapped
        double peakWatts = 0; //!< Of all other signals together
    };

    /** Gets the length of a stretch of a frame, and the power of the other signals during it. */
    using StretchVisitor = std::function<void(int64_t steps, double otherWatts)>;

    /** Adds a signal that starts now, and returns it with its serial number. */
    Signal Add(Signal signal)
    {
        static const int64_t longest = Airtime(PHY_BYTES + MAX_FRAME_BYTES + 1).GetTimeStep();
        const auto over = [&signal](const Signal& old) { return old.end + longest < signal.start; };
        m_signals.erase(std::remove_if(m_signals.begin(), m_signals.end(), over), m_signals.end());
        signal.serial = ++m_serial;
        return m_signals.emplace_back(signal);
    }

    void Clear()
    {
        m_signals.clear();
    }

    /** The power of all signals on the air at a time. */
    double GetWatts(int64_t time) const
    {
        double watts = 0;
        for (const Signal& signal : m_signals)
        {
            watts += signal.start <= time && time < signal.end ? signal.watts : 0;
        }
        return watts;
    }

    /** The power of the signals that have started at a time or later. */
    double GetWattsSince(int64_t time) const
    {
        double watts = 0;
        for (const Signal& signal : m_signals)
        {
            watts += signal.start >= time ? signal.watts : 0;
        }
        return watts;
    }

    /** The most that the power on the air was between two times. */
    double GetPeakWatts(int64_t from, int64_t to) const
    {
        double watts = GetWatts(from);
        for (const Signal& signal : m_signals)
        {
            if (signal.start > from && signal.start <= to)
            {
                watts = std::max(watts, GetWatts(signal.start));
            }
        }
        return watts;
    }

    /** What overlapped a frame that has just ended. */
    Overlap GetOverlap(const Signal& frame) const
    {
        Overlap overlap;
        for (const Signal& other : m_signals)
        {
            if (other.serial != frame.serial && other.start < frame.end && other.end > frame.start)
            {
                overlap.strongest =
                    other.watts > overlap.strongest.watts ? other : overlap.strongest;
                overlap.peakWatts =
                    std::max(overlap.peakWatts,
                             GetWatts(std::max(other.start, frame.start)) - frame.watts);
            }
        }
        return overlap;
    }

    /**
     * Cuts a frame that has just ended wherever another signal starts or ends.
     *
     * @param forgetful cuts only where one starts, and takes the power at a stretch's end for all
     *        of it, as ns-3's PHY does
     * @param visit gets each stretch
     */
    void ForEachStretch(const Signal& frame, bool forgetful, const StretchVisitor& visit) const
    {
        for (int64_t from = frame.start; from < frame.end;)
        {
            int64_t to = frame.end;
            for (const Signal& other : m_signals)
            {
                to = other.start > from ? std::min(to, other.start) : to;
                to = other.end > from && !forgetful ? std::min(to, other.end) : to;
            }
            visit(to - from, std::max(0.0, GetWatts(to - 1) - frame.watts));
            from = to;
        }
    }

  private:
    std::vector<Signal> m_signals;
    uint32_t m_serial = 0;
};

} // namespace ns3::orchard
