// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** What a node has found out about the channel between the sensors. */
struct ChannelEstimate
{
    double sigmaDb = 0;       //!< The shadowing below the canopy that the model leaves unexplained
    double rowBearingDeg = 0; //!< Of the least loss: clockwise from north, 0 to 180
    double rowStrength = 0;   //!< The exponent is so much less along the rows, and more across
    /** The scatter of the links about one model for the whole field, in given sigmas. */
    double misfit = 0;
    double canopyDb = 0; //!< The RMS of the gain that nearby sensors have in common
    double likeness = 0; //!< The correlation of the residuals of links with nearly the same path
};

/** The network's view. Rows are averaged as directions, so those that disagree cancel. */
ChannelEstimate MeanOf(const std::vector<ChannelEstimate>& nodes);

/** The sums of a weighted regression of y on one further property z of the links. */
struct SlopeSums
{
    double wzz = 0;
    double wzy = 0;

    void Add(const SlopeSums& other, double factor = 1)
    {
        wzz += factor * other.wzz;
        wzy += factor * other.wzy;
    }

    /** Adds a multiple of z to each link's y. */
    void Raise(double slope)
    {
        wzy += slope * wzz;
    }
};

/**
 * The sums of a weighted regression of y, the dB by which a link's loss exceeds a model's, on x,
 * the link's length as 10 log10(d / d0). The intercept corrects PL0 and the slope corrects n.
 * An estimator that leaves the later members at zero is tuned in these two alone.
 */
struct LossRegression
{
    double w = 0; //!< The weights are inverse variances
    double wx = 0;
    double wxx = 0;
    double wy = 0;
    double wxy = 0;
    SlopeSums cosine{}; //!< For x cos 2t, where t is a link's direction
    SlopeSums sine{};   //!< For x sin 2t
    SlopeSums far{};    //!< For the part of x beyond the knee, less what a line in x says of that
    /** w times the share by which the variance of y exceeds the model's sigma squared. */
    double wScatter = 0;

    void Add(const LossRegression& other, double factor = 1)
    {
        w += factor * other.w;
        wx += factor * other.wx;
        wxx += factor * other.wxx;
        wy += factor * other.wy;
        wxy += factor * other.wxy;
        cosine.Add(other.cosine, factor);
        sine.Add(other.sine, factor);
        far.Add(other.far, factor);
        wScatter += factor * other.wScatter;
    }

    LossRegression Times(double factor) const
    {
        LossRegression scaled;
        scaled.Add(*this, factor);
        return scaled;
    }

    /** The same links, with a line added to their y. */
    LossRegression Raised(double intercept, double slope) const
    {
        LossRegression raised = *this;
        raised.wy += intercept * w + slope * wx;
        raised.wxy += intercept * wx + slope * wxx;
        return raised;
    }
};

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

/** What a node has measured of the nodes that it hears. */
struct NeighborTable
{
    struct Line
    {
        NodeId sender = 0;
        double rssiDbm = 0; //!< The mean over the frames
        unsigned frames = 1;
    };

    std::vector<Line> lines;
    double fadingDb = 0;    //!< The standard deviation of a frame's RSSI about its link's mean
    bool whole = true;      //!< If not, a node without a line may have been heard all the same
    bool restarted = false; //!< The node found that it was moved, so others' lines on it may be old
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

    /** Tells the estimator what else tuning has found; at first that is nothing. */
    virtual void SetDepartures(const Departures& /* departures */)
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
    virtual std::optional<ChannelEstimate> GetChannelEstimate() const
    {
        return std::nullopt;
    }

    /** The links that the node has measured, if it keeps them. The gateway's fit needs them. */
    virtual std::optional<NeighborTable> GetNeighbors() const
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

/**
 * Whether another place in the field is as far from every landmark as this one is.
 *
 * With all landmarks on one line, the mirror image of a map fits the links as well as the map
 * does; with all of them at one point, so does any rotation.
 */
bool HasTwin(const Configuration& configuration, Point position);

/** PriorEstimate() as a pmf. */
Pmf PriorPmf(const Configuration& configuration, NodeId id, const Grid& grid);

constexpr const char* DEFAULT_ESTIMATOR = "per-link";

/** Adds an estimator to those that can be chosen by name, or replaces one. */
void RegisterEstimator(const std::string& name, EstimatorFactory factory);

/** @throws std::invalid_argument if there is none of that name */
EstimatorFactory FindEstimator(const std::string& name);

std::vector<std::string> EstimatorNames();

/** A match with at least this probability counts as sure. The others are worth a walk. */
constexpr double SURE_MATCH = 0.95;

/** The planned spot at which a sensor most likely hangs. */
struct SpotMatch
{
    std::optional<size_t> spot; //!< An index into the spots, or nothing for none of them
    /** That this answer is right. Nothing for a sensor without a fix, which is not matched. */
    std::optional<double> probability;
};

/**
 * Matches sensors to planned spots, one at most to each. Spots may stay empty, and a sensor may be
 * at none of them. The answer depends on the positions and radii, and not on their order.
 *
 * @param sensors what each one believes
 * @param spots where sensors were to be hung
 * @param area of the field, in square meters: a sensor that is at no spot may be anywhere in it
 * @return a match for each sensor
 * @throws std::invalid_argument if the area is not positive, or a number is not finite
 */
std::vector<SpotMatch> MatchToSpots(const std::vector<Estimate>& sensors,
                                    const std::vector<Point>& spots,
                                    double area);

/** The same, by the sensors' ids. */
std::map<NodeId, SpotMatch> MatchByIds(const std::map<NodeId, Estimate>& sensors,
                                       const std::vector<Point>& spots,
                                       double area);

} // namespace ns3::orchard
