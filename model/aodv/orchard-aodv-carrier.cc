// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * The carrier named aodv: beliefs ride on the RREQs and RREPs that a node sends anyway.
 *
 * A network whose routes last sends none of those. Its nodes watch the RSSI of the data instead,
 * and one with urgent news sends an advertisement beside its own traffic, when others are awake.
 */

#include "orchard-aodv-messages.h"

#include "ns3/orchard-localization-application.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/simulator.h"

namespace ns3::orchard
{

namespace
{

/** So long after its last RREQ or RREP, a node stops counting on another. */
constexpr double PATIENCE_S = 60;

class AodvCarrier : public Carrier
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::AodvCarrier")
                                .SetParent<Carrier>()
                                .SetGroupName("Orchard")
                                .AddConstructor<AodvCarrier>();
        return tid;
    }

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
        m_device->GetRadio().TraceConnectWithoutContext("FrameSent",
                                                        MakeCallback(&AodvCarrier::OnSent, this));
        m_lastChance = Simulator::Now();
    }

    void Stop() override
    {
        m_device->SetExtensionSource(nullptr);
        m_device->TraceDisconnectWithoutContext("Overheard",
                                                MakeCallback(&AodvCarrier::Overhear, this));
        m_device->GetRadio().TraceDisconnectWithoutContext(
            "FrameSent",
            MakeCallback(&AodvCarrier::OnSent, this));
    }

    void Advertise() override
    {
        SendAdvertisement(*m_device, m_advertisements++);
    }

  private:
    void Overhear(const Frame& frame, int rssiDbm)
    {
        if (frame.IsExtensible())
        {
            m_client.hear(frame.source, rssiDbm, frame.extensions);
        }
        else if (frame.kind == FrameKind::DATA && IsStranded())
        {
            m_client.hear(frame.source, rssiDbm, {});
            if (frame.destination == m_device->GetId())
            {
                SpeakUp();
            }
        }
    }

    void OnSent(Ptr<const Packet> psdu, bool /* retry */)
    {
        const Frame frame = FrameClassifier::Shared().Classify(MacFrame::Read(*psdu));
        if (frame.IsExtensible())
        {
            m_lastChance = Simulator::Now();
        }
        else if (frame.kind == FrameKind::DATA && IsStranded())
        {
            SpeakUp();
        }
    }

    bool IsStranded() const
    {
        return Simulator::Now() - m_lastChance > Seconds(PATIENCE_S);
    }

    void SpeakUp()
    {
        if (m_client.isUrgent())
        {
            m_lastChance = Simulator::Now();
            // The MAC is in the middle of the frame that prompted this.
            Simulator::ScheduleNow(&AodvCarrier::Advertise, Ptr<AodvCarrier>(this));
        }
    }

    Ptr<RadioNetDevice> m_device;
    Client m_client;
    Time m_lastChance; //!< To send a belief
    uint32_t m_advertisements = 0;
};

NS_OBJECT_ENSURE_REGISTERED(AodvCarrier);

} // namespace

} // namespace ns3::orchard
