// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

#include <optional>

namespace ns3::orchard
{

/** What a sensor tells the gateway, as bytes that any transport can carry. */
struct SensorReport
{
    /** The length without the payload. */
    static constexpr size_t HEADER_BYTES = 16;

    uint32_t serial = 0; //!< Counts one sensor's reports from zero
    NodeId sensor = 0;
    std::optional<Estimate> estimate{}; //!< Nothing from a node that does not localize
    Bytes payload{};                    //!< A script's own

    /** Rounds the position to a decimeter, and the radius up to one. */
    Bytes Encode() const;

    /** Nothing if the bytes are too few, or are no report. */
    static std::optional<SensorReport> Decode(const Bytes& bytes);
};

} // namespace ns3::orchard
