// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-bytes.h"
#include "ns3/orchard-configuration.h"

#include <optional>

namespace ns3::orchard
{

/** The data of the AODV extensions on one frame. An empty part is not sent. */
struct Message
{
    Bytes belief;
    Bytes tuning;
};

/** One node's side of a method that corrects the path loss model from what the network hears. */
class Tuner
{
  public:
    virtual ~Tuner() = default;

    /** Learns from a frame. Returns false if its tuning part is unreadable. */
    virtual bool Hear(NodeId sender, int rssiDbm, const Message& message) = 0;

    /** The tuning part for a frame about to be sent: at most `room` bytes, or none. */
    virtual Bytes Announce(size_t room) = 0;

    /** Whether the tuner wants a frame, even if the estimator has nothing to tell. */
    virtual bool HasNews() const
    {
        return true;
    }

    /** The tuned model; nothing while the data cannot settle it. */
    virtual std::optional<PathLoss> GetPathLoss() const = 0;

    /** How the tuned model's exponent goes with a link's direction. */
    virtual Rows GetRows() const
    {
        return {};
    }
};

} // namespace ns3::orchard
