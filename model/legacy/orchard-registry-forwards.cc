// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-aodv-gate.h"
#include "ns3/orchard-radio-net-device.h"

namespace ns3::orchard
{

std::unique_ptr<RoutingAid>
RoutingAid::MakeFor(RadioNetDevice& device)
{
    if (auto aid = MakeRegistered(device))
    {
        return aid;
    }
    return AodvGate::Of(device).Suits() ? std::make_unique<AodvGate>(device) : nullptr;
}

void
AodvGate::AddLouderPeer(NodeId peer, double txPowerDbm)
{
    m_device.GetRadio().AddLouderPeer(peer, txPowerDbm);
}

bool
ClassifyPort(uint16_t port, Classifier classifier)
{
    return FrameClassifier::Shared().AddPort(port, std::move(classifier));
}

bool
ClassifyDispatch(uint8_t dispatch, Classifier classifier)
{
    return FrameClassifier::Shared().AddDispatch(dispatch, std::move(classifier));
}

} // namespace ns3::orchard
