// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-compat.h"

#include <vector>

namespace ns3::orchard
{

/**
 * Makes the receivers' copies of LR-WPAN frames in the memory of earlier ones.
 *
 * A copy is seven allocations, and a frame has a hundred copies: more than the allocator keeps at
 * hand. A copy of which anybody still holds a part is never reused.
 */
class FramePool
{
  public:
    /** Starts on the copies of a signal. */
    void Load(const Ptr<SpectrumSignalParameters>& signal);

    /** The same as the signal's own Copy(). */
    Ptr<SpectrumSignalParameters> Copy();

  private:
    using Frame = compat::wpan::LrWpanSpectrumSignalParameters;

    Ptr<SpectrumSignalParameters> m_signal;
    const Frame* m_frame = nullptr; //!< The signal, if it is a plain frame of one packet
    std::vector<Ptr<Frame>> m_copies;
    size_t m_next = 0;
};

} // namespace ns3::orchard
