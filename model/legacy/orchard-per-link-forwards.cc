// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-per-link-evidence.h"

namespace ns3::orchard
{

LinkEvidence::GainSums
LinkEvidence::GetNeighborGains() const
{
    GainSums gains;
    for (const LinkRecord& record : m_table.GetRecords())
    {
        if (record.frames > 0 && record.placed)
        {
            const double gainDb = m_codec.Unpack(record.moments).gainDb;
            ++gains.count;
            gains.sum += gainDb;
            gains.squares += gainDb * gainDb;
        }
    }
    return gains;
}

} // namespace ns3::orchard
