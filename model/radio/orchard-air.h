// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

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
    Signal Add(Signal signal);
    void Clear();

    /** The power of all signals on the air at a time. */
    double GetWatts(int64_t time) const;

    /** The most that this was between two times. */
    double GetPeakWatts(int64_t from, int64_t to) const;

    /** What overlapped a frame that has just ended. */
    Overlap GetOverlap(const Signal& frame) const;

    /**
     * Cuts a frame that has just ended wherever another signal starts or ends.
     *
     * @param frame the frame
     * @param forgetful cuts only where one starts, and takes the power at a stretch's end for all
     *        of it, as ns-3's PHY does
     * @param visit gets each stretch
     */
    void ForEachStretch(const Signal& frame, bool forgetful, const StretchVisitor& visit) const;

  private:
    std::vector<Signal> m_signals;
    uint32_t m_serial = 0;
};

} // namespace ns3::orchard
