// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <cmath>
#include <cstddef>

namespace ns3::orchard
{

/**
 * Tells a link that has changed from one that merely fades, and a node that was carried away
 * from one whose neighbor was: only the former finds nearly all of its links changed.
 */
class ChangeDetector
{
  public:
    ChangeDetector(const PerLinkConstants& constants = PER_LINK_DEFAULTS)
        : m_constants(&constants)
    {
    }

    /**
     * Takes a frame that is `changeDb` off the mean of a link's earlier frames, which is `marginDb`
     * over the threshold. Returns whether fading cannot explain that, so that they no longer count.
     */
    bool Compare(double changeDb, unsigned earlierFrames, double marginDb = INFINITY);

    /** Whether a link of so many frames is much younger than the node's others. */
    bool IsYoung(unsigned frames) const;

    /** Takes a frame of a new or young link, which is `marginDb` stronger than it had to be. */
    void Meet(double marginDb);

    /** Counts the node's neighbors and their frames, once it has had the time to meet them all. */
    void Arm(size_t neighbors, size_t frames = 0);

    bool HasMoved() const
    {
        return m_conviction > 0 && m_suspicion >= m_conviction;
    }

    /** Of the frames' RSSI about their links' means, in dB squared. */
    double GetFadingVariance() const
    {
        return m_fadingSquares / std::fmax(m_fadingFreedom, 1.0F);
    }

  private:
    /** The standard deviation of the fading; infinite until it is known. */
    double GetFadingDb() const;
    void Suspect(double amount);

    const PerLinkConstants* m_constants;
    float m_fadingSquares = 0;
    float m_fadingFreedom = 0; //!< The degrees of freedom of that sum
    float m_suspicion = 0;     //!< Rises with each surprise, and falls with each frame as expected
    float m_conviction = 0;    //!< The suspicion that settles it; 0 until the detector is armed
    float m_usualFrames = 0;   //!< Of a link, by then
};

/** Decides whether a node's belief is worth its bytes. It counts frames, as it has no clock. */
class NewsGauge
{
  public:
    NewsGauge(const PerLinkConstants& constants = PER_LINK_DEFAULTS)
        : m_constants(&constants)
    {
    }

    bool HasNews() const;

    /** Whether a newcomer, be it this node or a neighbor, waits for the news. */
    bool IsUrgent() const
    {
        return IsAsking() || m_owed > 0;
    }

    /** Whether the node is so new that it asks its neighbors to speak. */
    bool IsAsking() const
    {
        return m_told < m_constants->askingAnnouncements;
    }

    /** Takes any frame of a neighbor. */
    void CountFrame()
    {
        ++m_frames;
    }

    /** Takes a neighbor's belief, which is so many standard deviations from its last. */
    void Hear(double shift, bool asking);

    /** Takes the node's own belief, likewise. One without a position does not call this. */
    void Tell(double shift, size_t neighbors);

  private:
    const PerLinkConstants* m_constants;
    unsigned m_told = 0;   //!< Announcements so far
    unsigned m_owed = 0;   //!< And those still due, beyond the first few
    float m_neighbors = 0; //!< At the last of them
    float m_frames = 0;    //!< Heard since
    float m_shifts = 0;    //!< The sum of the neighbors' shifts since
};

} // namespace ns3::orchard
