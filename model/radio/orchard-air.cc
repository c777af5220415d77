// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-air.h"

#include "ns3/orchard-mac-frame.h"

#include <algorithm>

namespace ns3::orchard
{

Air::Signal
Air::Add(Signal signal)
{
    static const int64_t longest = Airtime(PHY_BYTES + MAX_FRAME_BYTES + 1).GetTimeStep();
    const auto over = [&signal](const Signal& old) { return old.end + longest < signal.start; };
    m_signals.erase(std::remove_if(m_signals.begin(), m_signals.end(), over), m_signals.end());
    signal.serial = ++m_serial;
    return m_signals.emplace_back(signal);
}

void
Air::Clear()
{
    m_signals.clear();
}

double
Air::GetWatts(int64_t time) const
{
    double watts = 0;
    for (const Signal& signal : m_signals)
    {
        watts += signal.start <= time && time < signal.end ? signal.watts : 0;
    }
    return watts;
}

double
Air::GetPeakWatts(int64_t from, int64_t to) const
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

Air::Overlap
Air::GetOverlap(const Signal& frame) const
{
    Overlap overlap;
    for (const Signal& other : m_signals)
    {
        if (other.serial != frame.serial && other.start < frame.end && other.end > frame.start)
        {
            overlap.strongest = other.watts > overlap.strongest.watts ? other : overlap.strongest;
            overlap.peakWatts =
                std::max(overlap.peakWatts,
                         GetWatts(std::max(other.start, frame.start)) - frame.watts);
        }
    }
    return overlap;
}

void
Air::ForEachStretch(const Signal& frame, bool forgetful, const StretchVisitor& visit) const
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

} // namespace ns3::orchard
