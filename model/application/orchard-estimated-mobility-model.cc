// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-estimated-mobility-model.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(EstimatedMobilityModel);

TypeId
EstimatedMobilityModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::EstimatedMobilityModel")
                            .SetParent<MobilityModel>()
                            .SetGroupName("Orchard");
    return tid;
}

EstimatedMobilityModel::EstimatedMobilityModel(Ptr<Node> node)
    : m_application(FindApplication<LocalizationApplication>(node))
{
    NS_ABORT_MSG_UNLESS(m_application,
                        "Node " << node->GetId()
                                << " has no estimate: install LocalizationHelper on it first");
    m_notified = m_application->GetEstimate().position;
    m_application->TraceConnectWithoutContext(
        "Estimate",
        MakeCallback(&EstimatedMobilityModel::OnEstimate, this));
}

EstimatedMobilityModel::~EstimatedMobilityModel()
{
    m_application->TraceDisconnectWithoutContext(
        "Estimate",
        MakeCallback(&EstimatedMobilityModel::OnEstimate, this));
}

Ptr<MobilityModel>
EstimatedMobilityModel::Copy() const
{
    return CreateObject<EstimatedMobilityModel>(m_application->GetNode());
}

Vector
EstimatedMobilityModel::DoGetPosition() const
{
    const Point position = m_application->GetEstimate().position;
    return {position.x, position.y, 0};
}

void
EstimatedMobilityModel::DoSetPosition(const Vector& /* position */)
{
    NS_ABORT_MSG("An estimate cannot be set: move the node with its own MobilityModel");
}

Vector
EstimatedMobilityModel::DoGetVelocity() const
{
    return {};
}

void
EstimatedMobilityModel::NotifyNewAggregate()
{
    NS_ABORT_MSG_IF(GetObject<Node>(),
                    "The channel would take an estimate for the node's true position: hand the "
                    "EstimatedMobilityModel to your protocol, and do not aggregate it to the node");
    MobilityModel::NotifyNewAggregate();
}

void
EstimatedMobilityModel::OnEstimate(const Estimate& estimate)
{
    if (Distance(estimate.position, m_notified) > 0)
    {
        m_notified = estimate.position;
        NotifyCourseChange();
    }
}

} // namespace ns3::orchard
