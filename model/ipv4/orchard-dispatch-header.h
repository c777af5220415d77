// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/header.h"

namespace ns3::orchard
{

/** The one byte between the MAC header and the packet, which says what the packet is. */
class DispatchHeader : public Header
{
  public:
    static TypeId GetTypeId();
    explicit DispatchHeader(uint8_t dispatch = 0);

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

  private:
    uint8_t m_dispatch;
};

} // namespace ns3::orchard
