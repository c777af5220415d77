// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-frame-pool.h"

#include "ns3/packet-burst.h"
#include "ns3/packet.h"

#include <typeinfo>

namespace ns3::orchard
{

namespace
{

using FrameSignal = compat::wpan::LrWpanSpectrumSignalParameters;

Packet&
PacketOf(const FrameSignal& frame)
{
    return **frame.packetBurst->Begin();
}

bool
IsSpare(const FrameSignal& copy)
{
    return copy.GetReferenceCount() == 1 && copy.psd->GetReferenceCount() == 1 &&
           copy.packetBurst->GetReferenceCount() == 1 && copy.packetBurst->GetNPackets() == 1 &&
           PacketOf(copy).GetReferenceCount() == 1;
}

} // namespace

void
FramePool::Load(const Ptr<SpectrumSignalParameters>& signal)
{
    const SpectrumSignalParameters& sent = *signal;
    const auto* frame =
        typeid(sent) == typeid(FrameSignal) ? static_cast<const FrameSignal*>(&sent) : nullptr;
    m_signal = signal;
    m_frame = frame && frame->packetBurst->GetNPackets() == 1 ? frame : nullptr;
    m_next = 0;
}

Ptr<SpectrumSignalParameters>
FramePool::Copy()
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

} // namespace ns3::orchard
