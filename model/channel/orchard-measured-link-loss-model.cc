// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-propagation-loss-model.h"

#include "ns3/abort.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(MeasuredLinkLossModel);

namespace
{

uint64_t
Key(uint32_t txNode, uint32_t rxNode)
{
    return static_cast<uint64_t>(txNode) << 32 | rxNode;
}

uint32_t
NodeOf(const Ptr<MobilityModel>& mobility)
{
    const Ptr<Node> node = mobility->GetObject<Node>();
    NS_ABORT_MSG_IF(!node, "MeasuredLinkLossModel needs mobility models that belong to nodes");
    return node->GetId();
}

} // namespace

TypeId
MeasuredLinkLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::MeasuredLinkLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("Orchard")
                            .AddConstructor<MeasuredLinkLossModel>();
    return tid;
}

MeasuredLinkLossModel::MeasuredLinkLossModel()
    : m_choice(CreateObject<UniformRandomVariable>())
{
}

void
MeasuredLinkLossModel::AddSample(uint32_t txNode, uint32_t rxNode, double lossDb)
{
    m_directions[Key(txNode, rxNode)].lossesDb.push_back(lossDb);
}

void
MeasuredLinkLossModel::SetDeliveryRatio(uint32_t txNode, uint32_t rxNode, double ratio)
{
    Direction& direction = m_directions[Key(txNode, rxNode)];
    direction.deliveryRatio = ratio;
    if (ratio <= 0)
    {
        direction.lossesDb.clear();
    }
}

const MeasuredLinkLossModel::Direction&
MeasuredLinkLossModel::Find(uint32_t txNode, uint32_t rxNode) const
{
    static const Direction none;
    auto found = m_directions.find(Key(txNode, rxNode));
    if (found == m_directions.end())
    {
        found = m_directions.find(Key(rxNode, txNode));
    }
    return found == m_directions.end() ? none : found->second;
}

const std::vector<double>&
MeasuredLinkLossModel::GetSamples(uint32_t txNode, uint32_t rxNode) const
{
    return Find(txNode, rxNode).lossesDb;
}

double
MeasuredLinkLossModel::DoCalcRxPower(double txPowerDbm,
                                     Ptr<MobilityModel> a,
                                     Ptr<MobilityModel> b) const
{
    const auto& [samples, ratio] = Find(NodeOf(a), NodeOf(b));
    if (samples.empty() || (ratio < 1 && m_choice->GetValue() >= ratio))
    {
        return txPowerDbm - NO_LINK_LOSS_DB;
    }
    return txPowerDbm -
           samples[samples.size() == 1 ? 0 : m_choice->GetInteger(0, samples.size() - 1)];
}

int64_t
MeasuredLinkLossModel::DoAssignStreams(int64_t stream)
{
    m_choice->SetStream(stream);
    return 1;
}

} // namespace ns3::orchard
