// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-changes.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

double
ChangeDetector::GetFadingDb() const
{
    return m_fadingFreedom < 8 ? INFINITY : std::sqrt(GetFadingVariance());
}

bool
ChangeDetector::Compare(double changeDb, unsigned earlierFrames, double marginDb)
{
    const double fadingDb = GetFadingDb();
    const double scaledDb = std::fabs(changeDb) / std::sqrt(1 + 1.0 / earlierFrames);
    const double suspectDb = 1 + m_constants->surprise * fadingDb;
    const double surprise = scaledDb / suspectDb;
    // A young link may date from after the move, so it cannot show that there was none.
    Suspect(std::clamp(surprise * surprise - 1, IsYoung(earlierFrames) ? 0.0 : -1.0, 1.0));

    // Twice as much is a change, or more for a fade, as those run deep. A change counts as fading
    // up to that, so that fading which sets in is learned. The threshold hides some of it.
    const double toleranceDb = 2 * suspectDb + (changeDb < 0 ? 4 * fadingDb : 0);
    const double margin = marginDb / fadingDb;
    m_fadingSquares += std::pow(std::min(scaledDb, toleranceDb), 2);
    m_fadingFreedom += margin > 0 && margin < 3 ? 1 - std::exp(-0.62 * margin * margin) : 1;
    if (m_fadingFreedom >= 2000) // Old frames are forgotten, to follow the weather
    {
        m_fadingSquares /= 2;
        m_fadingFreedom /= 2;
    }
    return scaledDb > toleranceDb;
}

bool
ChangeDetector::IsYoung(unsigned frames) const
{
    return frames < 0.45 * m_usualFrames;
}

void
ChangeDetector::Meet(double marginDb)
{
    // A stranger counts half, as it may just have been switched on.
    Suspect(marginDb > 1 + GetFadingDb() / 2 ? 0.5 : 0);
}

void
ChangeDetector::Suspect(double amount)
{
    m_suspicion = m_conviction > 0 ? std::max(0.0, m_suspicion + amount) : 0;
}

void
ChangeDetector::Arm(size_t neighbors, size_t frames)
{
    m_usualFrames = frames / std::max(1.0, 1.0 * neighbors);
    m_conviction = std::min(std::max(neighbors / 2.0, 3.0), m_constants->conviction);
}

bool
NewsGauge::HasNews() const
{
    return m_told < m_constants->firstAnnouncements || m_owed > 0 ||
           m_shifts > m_constants->notableShift * m_neighbors ||
           m_frames > m_constants->reminderFrames * m_neighbors;
}

void
NewsGauge::Hear(double shift, bool asking)
{
    // No single neighbor wakes a node, however far it has jumped.
    m_shifts += std::min(shift, 4 * m_constants->notableShift);
    m_owed = std::max(m_owed, asking ? 2U : 0U); // One answer may be lost
}

void
NewsGauge::Tell(double shift, size_t neighbors)
{
    ++m_told;
    m_owed = std::max(m_owed - (m_owed > 0), shift > m_constants->notableShift ? 1U : 0U);
    m_neighbors = neighbors;
    m_frames = m_shifts = 0;
}

} // namespace ns3::orchard
