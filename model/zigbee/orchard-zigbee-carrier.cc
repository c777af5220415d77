// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * The carrier named zigbee: beliefs ride on the route requests of ns-3's ZigBee. A landmark
 * advertises itself in a broadcast of its own.
 */

#include "ns3/orchard-beacon-carrier.h"
#include "ns3/orchard-frame-classifier.h"
#include "ns3/orchard-zigbee-shim.h"

#include "ns3/boolean.h"

namespace ns3::orchard
{

namespace
{

#if ORCHARD_HAVE_ZIGBEE

class ZigbeeCarrier : public BroadcastCarrier
{
  public:
    void Start(Ptr<Node> node, Client client) override
    {
        m_shim = ZigbeeShim::Insert(node);
        NS_ABORT_MSG_UNLESS(m_shim,
                            "Node " << node->GetId()
                                    << " has no ZigBee on a device from RadioHelper for its "
                                       "beliefs to ride on: see ZigbeeNetworkHelper");
        BooleanValue kept;
        m_shim->GetAttribute("KeepAddress", kept);
        NS_ABORT_MSG_UNLESS(kept.Get(),
                            "Nodes know each other by their short addresses, so the zigbee carrier "
                            "needs ns3::orchard::ZigbeeShim::KeepAddress=true");
        BroadcastCarrier::Start(node, std::move(client));
        m_shim->SetExtensionSource([this, id = m_radio->GetId()](size_t room) {
            NS_ABORT_MSG_IF(m_radio->GetId() != id,
                            "The node with the short address "
                                << id << " has lost it: form the network with "
                                << "m_distributedNetwork, and with that address");
            return m_client.announce(room);
        });
        m_radio->TraceConnectWithoutContext("Decoded",
                                            MakeCallback(&ZigbeeCarrier::Overhear, this));
    }

    void Stop() override
    {
        m_shim->SetExtensionSource(nullptr);
        m_radio->TraceDisconnectWithoutContext("Decoded",
                                               MakeCallback(&ZigbeeCarrier::Overhear, this));
        BroadcastCarrier::Stop();
    }

    void Advertise() override
    {
        Send();
    }

  private:
    void Overhear(const MacFrame& mac, Ptr<const Packet> /* psdu */, int rssiDbm)
    {
        if (const Frame frame = Classify(mac, &IsZigbeeLayer); frame.kind == FrameKind::RREQ)
        {
            m_client.hear(frame.source, rssiDbm, frame.extensions);
        }
    }

    Ptr<ZigbeeShim> m_shim;
};

#endif

[[maybe_unused]] const bool ZIGBEE_REGISTERED = Carrier::Register("zigbee", []() -> Ptr<Carrier> {
#if ORCHARD_HAVE_ZIGBEE
    return CreateObject<ZigbeeCarrier>();
#else
    NS_FATAL_ERROR("The zigbee carrier " << ZIGBEE_NEEDS);
#endif
});

} // namespace

} // namespace ns3::orchard
