// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-bytes.h"
#include "ns3/orchard-configuration.h"
#include "ns3/orchard-learned.h"
#include "ns3/orchard-loss-regression.h"
#include "ns3/orchard-pmf.h"

#include <functional>
#include <memory>

namespace ns3::orchard
{

/** What one overheard RREQ or RREP tells a node. */
struct Sample
{
    NodeId sender = 0;
    int rssiDbm = 0;
    Bytes belief; //!< As the sender's Announce() wrote it, or any bytes at all
};

/** Where a node believes that it is. */
struct Estimate
{
    Point position;
    double radius95 = 0;  //!< Meters; the node gives 95% to being this close to the position
    bool located = false; //!< False while the radius is about that of the whole field
};

/** What an estimator would need on a mote, in bytes. */
struct MemoryUse
{
    size_t state = 0;   //!< Kept between packets
    size_t scratch = 0; //!< Needed only while computing
};

/**
 * One node's side of a localization method, landmark or sensor. Implement it to try your own.
 *
 * The const methods must not affect what the node sends or later estimates, so that watching a
 * run never changes it.
 */
class Estimator
{
  public:
    virtual ~Estimator() = default;

    /** Learns from a frame. Returns false, and learns nothing, if the belief is unreadable. */
    virtual bool Update(const Sample& sample) = 0;

    /** The belief for a frame about to be sent: at most `room` bytes, or none. */
    virtual Bytes Announce(size_t room) = 0;

    virtual Estimate GetEstimate() const = 0;
    virtual Pmf GetPmf() const = 0;

    /** Replaces the configuration's path loss model with a tuned one. */
    virtual void SetPathLoss(const PathLoss& /* pathLoss */)
    {
    }

    /** Tells the estimator the rows that tuning has found; there are none at first. */
    virtual void SetRows(const Rows& /* rows */)
    {
    }

    /** Learns from a frame without a belief. */
    virtual void Notice(NodeId /* sender */, int /* rssiDbm */)
    {
    }

    /** Whether the node has something to tell. While it has not, its frames go bare. */
    virtual bool HasNews() const
    {
        return true;
    }

    /** Whether that news is worth a frame of its own, in a network that has stopped flooding. */
    virtual bool IsUrgent() const
    {
        return false;
    }

    /**
     * How far the node's belief has moved since it last announced one, in standard deviations of
     * that belief. It is infinite if the node has announced none, or if a neighbor waits for one.
     */
    virtual double MeasureNews() const
    {
        return HasNews() ? INFINITY : 0;
    }

    /** Where another node's belief says that it is; nothing if the bytes hold no position. */
    virtual std::optional<Estimate> ReadBelief(NodeId /* sender */, const Bytes& /* belief */) const
    {
        return std::nullopt;
    }

    /** Whether RegressLosses() and SetPathLoss() are implemented, which `auto` tuning needs. */
    virtual bool IsTunable() const
    {
        return false;
    }

    /** How the links of this node depart from the path loss model that it was last given. */
    virtual LossRegression RegressLosses() const
    {
        return {};
    }

    /** What the node has found out about its channel, if it looks. */
    virtual std::optional<Learned> GetLearned() const
    {
        return std::nullopt;
    }

    virtual MemoryUse GetMemoryUse() const
    {
        return {};
    }
};

/** Makes the estimator of the node with the given id. */
using EstimatorFactory =
    std::function<std::unique_ptr<Estimator>(std::shared_ptr<const Configuration>, NodeId)>;

/** What a node knows before it hears anything: a landmark its position, a sensor the field. */
Estimate PriorEstimate(const Configuration& configuration, NodeId id);

/** Whether a sensor with this radius knows more than the field tells it. */
bool IsLocated(const Configuration& configuration, double radius95);

/** PriorEstimate() as a pmf. */
Pmf PriorPmf(const Configuration& configuration, NodeId id, const Grid& grid);

} // namespace ns3::orchard
