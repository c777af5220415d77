// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-bytes.h"

#include <optional>

namespace ns3::orchard
{

/** What the statistics need of the 6LoWPAN headers of a frame (RFC 4944 and RFC 6282). */
struct SixLowPanHeader
{
    uint32_t size = 0;           //!< Of all of them, UDP's included
    std::optional<uint16_t> tag; //!< Of a fragment's datagram
    bool laterFragment = false;
    uint8_t nextHeader = 0;       //!< Zero if it is compressed
    std::optional<uint16_t> port; //!< UDP's destination

    /** Nothing if the bytes are not 6LoWPAN, or are cut short. */
    static std::optional<SixLowPanHeader> Read(const Bytes& payload);
};

} // namespace ns3::orchard
