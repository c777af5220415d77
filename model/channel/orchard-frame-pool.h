// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-compat.h"

#include "ns3/packet-burst.h"
#include "ns3/packet.h"

#include <typeinfo>
#include <vector>

namespace ns3::orchard
{

using FrameSignal = compat::wpan::LrWpanSpectrumSignalParameters;

inline Packet&
PacketOf(const FrameSignal& frame)
{
    return **frame.packetBurst->Begin();
}

inline bool
IsSpare(const FrameSignal& copy)
{
    return copy.GetReferenceCount() == 1 && copy.psd->GetReferenceCount() == 1 &&
           copy.packetBurst->GetReferenceCount() == 1 && copy.packetBurst->GetNPackets() == 1 &&
           PacketOf(copy).GetReferenceCount() == 1;
}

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
    void Load(const Ptr<SpectrumSignalParameters>& signal)
    {
        const SpectrumSignalParameters& sent = *signal;
        const auto* frame =
            typeid(sent) == typeid(FrameSignal) ? static_cast<const FrameSignal*>(&sent) : nullptr;
        m_signal = signal;
        m_frame = frame && frame->packetBurst->GetNPackets() == 1 ? frame : nullptr;
        m_next = 0;
    }

    /** The same as the signal's own Copy(). */
    Ptr<SpectrumSignalParameters> Copy()
    {
        if (!m_frame)
        {
            return m_signal->Copy();
        }
        for (; m_next < m_copies.size(); ++m_next)
        {
            if (FrameSignal& copy = *m_copies[m_next]; IsSpare(copy))
            {
                *copy.psd = *m_frame->psd;
                PacketOf(copy) = PacketOf(*m_frame);
                compat::CopyPlainFields(*m_frame, copy);
                return m_copies[m_next++];
            }
        }
        ++m_next;
        return m_copies.emplace_back(Create<FrameSignal>(*m_frame));
    }

  private:
    Ptr<SpectrumSignalParameters> m_signal;
    const FrameSignal* m_frame = nullptr; //!< The signal, if it is a plain frame of one packet
    std::vector<Ptr<FrameSignal>> m_copies;
    size_t m_next = 0;
};

} // namespace ns3::orchard
