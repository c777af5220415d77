// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-changes.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

namespace
{

// A frame is within fading if it is this close to its link's mean.
constexpr double TOLERANCE_DB = 1.5;
constexpr double TOLERANCE_SIGMAS = 4;
/** The fading is known after so many frames, and follows the weather over so many. */
constexpr double LEAST_FADING_FREEDOM = 8;
constexpr double MOST_FADING_FREEDOM = 2000;

// A frame adds up to 1 to the suspicion if it is further off than this, and takes up to 1 if not.
constexpr double SUSPICIOUS_DB = 1;
constexpr double SUSPICIOUS_SIGMAS = 2;
/** A stranger adds less, as it may just have been switched on. */
constexpr double STRANGER = 0.5;
/** It stays a stranger while it has under this share of the usual link's frames. */
constexpr double YOUNG_SHARE = 0.45;
/** It takes as many changed links as half of the neighbors, within these limits. */
constexpr double LEAST_CONVICTION = 3;
constexpr double MOST_CONVICTION = 7;

/** A node speaks so often in any case, as its neighbors need its rumors. */
constexpr unsigned FIRST_ANNOUNCEMENTS = 13;
constexpr unsigned ASKING_ANNOUNCEMENTS = 4;
constexpr unsigned ANSWERS = 2;
/** A belief is news if it shifts by so many standard deviations, or the neighbors' do on average.
 */
constexpr double NOTABLE_SHIFT = 0.5;
/** A quiet node still speaks once for so many frames of its average neighbor. */
constexpr double REMINDER_FRAMES = 20;

} // namespace

double
ChangeDetector::GetFadingVariance() const
{
    return m_fadingSquares / std::max(m_fadingFreedom, 1.0F);
}

double
ChangeDetector::GetFadingDb() const
{
    return m_fadingFreedom < LEAST_FADING_FREEDOM ? INFINITY : std::sqrt(GetFadingVariance());
}

bool
ChangeDetector::Compare(double changeDb, unsigned earlierFrames)
{
    const double scaledDb = std::fabs(changeDb) / std::sqrt(1 + 1.0 / earlierFrames);
    const double toleranceDb = TOLERANCE_DB + TOLERANCE_SIGMAS * GetFadingDb();
    const double surprise = scaledDb / (SUSPICIOUS_DB + SUSPICIOUS_SIGMAS * GetFadingDb());
    // A young link may date from after the move, so it cannot show that there was none.
    Suspect(std::clamp(surprise * surprise - 1, IsYoung(earlierFrames) ? 0.0 : -1.0, 1.0));

    // A change counts as fading up to the tolerance, so that fading which sets in is learned.
    const double fadingDb = std::min(scaledDb, toleranceDb);
    m_fadingSquares += fadingDb * fadingDb;
    if (++m_fadingFreedom >= MOST_FADING_FREEDOM)
    {
        m_fadingSquares /= 2;
        m_fadingFreedom /= 2;
    }
    return scaledDb > toleranceDb;
}

bool
ChangeDetector::IsYoung(unsigned frames) const
{
    return frames < YOUNG_SHARE * m_usualFrames;
}

void
ChangeDetector::Meet(double marginDb)
{
    Suspect(marginDb > SUSPICIOUS_DB + GetFadingDb() / 2 ? STRANGER : 0);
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
    m_conviction = std::clamp(neighbors / 2.0, LEAST_CONVICTION, MOST_CONVICTION);
}

bool
ChangeDetector::HasMoved() const
{
    return m_conviction > 0 && m_suspicion >= m_conviction;
}

bool
NewsGauge::HasNews() const
{
    return m_told < FIRST_ANNOUNCEMENTS || m_owed > 0 || m_shifts > NOTABLE_SHIFT * m_neighbors ||
           m_frames > REMINDER_FRAMES * m_neighbors;
}

bool
NewsGauge::IsUrgent() const
{
    return IsAsking() || m_owed > 0;
}

bool
NewsGauge::IsAsking() const
{
    return m_told < ASKING_ANNOUNCEMENTS;
}

void
NewsGauge::CountFrame()
{
    ++m_frames;
}

void
NewsGauge::Hear(double shift, bool asking)
{
    // No single neighbor wakes a node, however far it has jumped.
    m_shifts += std::min(shift, 4 * NOTABLE_SHIFT);
    m_owed = std::max(m_owed, asking ? ANSWERS : 0);
}

void
NewsGauge::Tell(double shift, size_t neighbors)
{
    ++m_told;
    m_owed = std::max(m_owed - (m_owed > 0), shift > NOTABLE_SHIFT ? 1U : 0U);
    m_neighbors = neighbors;
    m_frames = m_shifts = 0;
}

} // namespace ns3::orchard
