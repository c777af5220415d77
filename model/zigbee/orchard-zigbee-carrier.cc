// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * The carrier named zigbee: beliefs ride on the route requests of ns-3's ZigBee. A landmark
 * advertises itself in a broadcast of its own.
 */

#include "../application/orchard-beacon-carrier.h"
#include "orchard-zigbee-shim.h"

#include "ns3/boolean.h"

#if ORCHARD_HAVE_ZIGBEE

namespace ns3::orchard
{

namespace
{

class ZigbeeCarrier : public BroadcastCarrier
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::ZigbeeCarrier")
                                .SetParent<Carrier>()
                                .SetGroupName("Orchard")
                                .AddConstructor<ZigbeeCarrier>();
        return tid;
    }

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
        if (const Frame frame = FrameClassifier::Shared().Classify(mac, &IsZigbeeLayer);
            frame.kind == FrameKind::RREQ)
        {
            m_client.hear(frame.source, rssiDbm, frame.extensions);
        }
    }

    Ptr<ZigbeeShim> m_shim;
};

NS_OBJECT_ENSURE_REGISTERED(ZigbeeCarrier);

} // namespace

} // namespace ns3::orchard

#endif
