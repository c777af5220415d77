// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-bytes.h"

#include "ns3/orchard-configuration.h"
#include "ns3/orchard-estimator.h"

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
    virtual Departures GetDepartures() const
    {
        return {};
    }
};

/** How nodes correct the path loss model that they were given. */
enum class Tuning
{
    OFF,
    CAYLEY_MENGER, //!< The exponent, from the RSSI of fully connected quadruples
    AUTO           //!< The exponent and the reference loss; OFF unless the estimator IsTunable()
};

/** All of one node's inference: its estimator, and the tuning of its path loss model. */
class Localizer
{
  public:
    Localizer(std::shared_ptr<const Configuration> configuration,
              NodeId id,
              const EstimatorFactory& factory,
              Tuning tuning = Tuning::OFF);

    /** Learns from a frame. Returns false if a part of the message was unreadable and ignored. */
    bool Hear(NodeId sender, int rssiDbm, const Message& message);

    /** Learns from a frame without a message. */
    void Notice(NodeId sender, int rssiDbm);

    /** Whether the next Announce() would say something, given the room. */
    bool HasNews() const;

    /**
     * The message for a frame with `room` spare bytes. Each part costs two more than its data.
     * Tuning may take up to half of the room, and the belief the rest.
     */
    Message Announce(size_t room);

    const Estimator& GetEstimator() const;

    /** The model that tuning arrived at; nothing while the node keeps the one it was given. */
    std::optional<PathLoss> GetTunedPathLoss() const;

  private:
    /** Gives the estimator the tuner's model, if that has changed. */
    void AdoptTunedModel();

    std::shared_ptr<const Configuration> m_configuration;
    std::unique_ptr<Estimator> m_estimator;
    std::unique_ptr<Tuner> m_tuner; //!< Null without tuning
    PathLoss m_pathLoss;            //!< The model that the estimator has
};

} // namespace ns3::orchard
