// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-frame-classifier.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(DispatchHeader);

TypeId
DispatchHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::DispatchHeader")
                            .SetParent<Header>()
                            .SetGroupName("Orchard")
                            .AddConstructor<DispatchHeader>();
    return tid;
}

DispatchHeader::DispatchHeader(uint8_t dispatch)
    : m_dispatch(dispatch)
{
}

TypeId
DispatchHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
DispatchHeader::GetSerializedSize() const
{
    return 1;
}

void
DispatchHeader::Serialize(Buffer::Iterator start) const
{
    start.WriteU8(m_dispatch);
}

uint32_t
DispatchHeader::Deserialize(Buffer::Iterator start)
{
    m_dispatch = start.ReadU8();
    return 1;
}

void
DispatchHeader::Print(std::ostream& os) const
{
    os << "dispatch=" << +m_dispatch;
}

} // namespace ns3::orchard
