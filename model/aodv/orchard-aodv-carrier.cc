// SPDX-License-Identifier: GPL-2.0-only

/** @file The carrier named aodv: beliefs ride on the RREQs and RREPs that a node sends anyway. */

#include "orchard-aodv-messages.h"

#include "ns3/orchard-carrier.h"

#include "ns3/aodv-routing-protocol.h"

namespace ns3::orchard
{

namespace
{

class AodvCarrier : public Carrier
{
  public:
    void Start(Ptr<Node> node, Client client) override
    {
        m_device = RadioNetDevice::Of(node);
        NS_ABORT_MSG_UNLESS(m_device && node->GetObject<aodv::RoutingProtocol>(),
                            "Node "
                                << node->GetId()
                                << " has no AODV on a device from StackHelper for its beliefs to "
                                   "ride on. Set the LocalizationApplication's Carrier to beacons");
        m_client = std::move(client);
        m_device->SetExtensionSource(m_client.announce);
        m_device->TraceConnectWithoutContext("Overheard",
                                             MakeCallback(&AodvCarrier::Overhear, this));
    }

    void Stop() override
    {
        m_device->SetExtensionSource(nullptr);
        m_device->TraceDisconnectWithoutContext("Overheard",
                                                MakeCallback(&AodvCarrier::Overhear, this));
    }

    void Advertise(uint32_t round) override
    {
        SendAdvertisement(*m_device, round);
    }

  private:
    void Overhear(const Frame& frame, int rssiDbm)
    {
        if (frame.IsExtensible())
        {
            m_client.hear(frame.source, rssiDbm, frame.extensions);
        }
    }

    Ptr<RadioNetDevice> m_device;
    Client m_client;
};

[[maybe_unused]] const bool AODV_CARRIER_REGISTERED =
    Carrier::Register("aodv", [] { return CreateObject<AodvCarrier>(); });

} // namespace

} // namespace ns3::orchard
