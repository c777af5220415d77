// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-localization-application.h"

#include "ns3/mobility-model.h"

namespace ns3::orchard
{

/**
 * A node's own estimate as a MobilityModel, at a height of zero. Hand it to a position-based
 * protocol in place of the node's model, which has to stay the true one for the channel's sake.
 */
class EstimatedMobilityModel : public MobilityModel
{
  public:
    static TypeId GetTypeId();

    /** The node must have its LocalizationApplication already. */
    explicit EstimatedMobilityModel(Ptr<Node> node);
    ~EstimatedMobilityModel() override;

    /** Another model of the same node. Only later versions of ns-3 declare this in the base. */
    virtual Ptr<MobilityModel> Copy() const final;

  private:
    Vector DoGetPosition() const override;
    void DoSetPosition(const Vector& position) override;
    Vector DoGetVelocity() const override;
    void NotifyNewAggregate() override;
    void OnEstimate(const Estimate& estimate);

    Ptr<LocalizationApplication> m_application;
    Point m_notified; //!< The position at the last course change
};

} // namespace ns3::orchard
