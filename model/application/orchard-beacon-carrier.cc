// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-beacon-carrier.h"

#include "../ipv4/orchard-frame-classifier.h"
#include "orchard-extensions.h"
#include "orchard-pacer.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio.h"

#include "ns3/simulator.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

[[maybe_unused]] const bool BEACONS_CLASSIFIED = FrameClassifier::Shared().AddDispatch(
    DISPATCH_BEACON,
    [](const uint8_t* data, uint32_t size, Frame& frame) {
        frame.kind = FrameKind::BEACON;
        frame.extensions.assign(data, data + size);
    },
    std::string(LAYER_BEACONS));

/**
 * The carrier named beacons.
 *
 * A Trickle timer paces them. It keeps its shortest interval while the node has news. After that
 * the beacons are empty and ever rarer, and serve only to show a neighbor that a link has changed.
 */
class BeaconCarrier : public BroadcastCarrier
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::orchard::BeaconCarrier")
                .SetParent<Carrier>()
                .SetGroupName("Orchard")
                .AddConstructor<BeaconCarrier>()
                .AddAttribute("Interval",
                              "Trickle's shortest interval; a beacon goes in its second half",
                              TimeValue(Seconds(28)),
                              MakeTimeAccessor(&BeaconCarrier::m_interval),
                              MakeTimeChecker(MilliSeconds(1)))
                .AddAttribute("Doublings",
                              "How often the interval doubles while the node has no news",
                              UintegerValue(9),
                              MakeUintegerAccessor(&BeaconCarrier::m_doublings),
                              MakeUintegerChecker<uint8_t>(0, 20));
        return tid;
    }

    void Start(Ptr<Node> node, Client client) override
    {
        BroadcastCarrier::Start(node, std::move(client));
        if (m_radio->GetSpareStream() >= 0)
        {
            m_timer.AssignStreams(m_radio->GetSpareStream());
        }
        // No beacon is suppressed: each node's belief is its own, and no neighbor's makes it
        // redundant.
        m_timer.SetParameters(m_interval, m_doublings, 0);
        m_timer.SetFunction(&BeaconCarrier::OnTimer, this);
        m_timer.Reset();
    }

    void Stop() override
    {
        m_timer.Halt();
        BroadcastCarrier::Stop();
    }

    void Advertise() override
    {
        Send();
    }

  private:
    void OnTimer()
    {
        if (m_client.hasNews())
        {
            m_timer.Hold();
        }
        Send();
    }

    void OnHeard() override
    {
        if (m_client.hasNews())
        {
            m_timer.InconsistentEvent();
        }
    }

    Time m_interval;
    uint8_t m_doublings = 0;
    Pacer m_timer;
};

NS_OBJECT_ENSURE_REGISTERED(BeaconCarrier);

} // namespace

void
BroadcastCarrier::Start(Ptr<Node> node, Client client)
{
    m_radio = Radio::Of(node);
    m_client = std::move(client);
    m_radio->TraceConnectWithoutContext("Decoded",
                                        MakeCallback(&BroadcastCarrier::OnDecoded, this));
}

void
BroadcastCarrier::Stop()
{
    m_radio->TraceDisconnectWithoutContext("Decoded",
                                           MakeCallback(&BroadcastCarrier::OnDecoded, this));
}

void
BroadcastCarrier::Send()
{
    m_spoken = m_spoken || m_client.hasNews();
    if (!m_spoken || m_waiting || !m_radio->IsOn())
    {
        return;
    }
    Radio::Request request{Create<Packet>()};
    request.msdu->AddHeader(DispatchHeader(DISPATCH_BEACON));
    request.finish = [this](Packet& msdu) {
        const Bytes extensions = m_client.announce(EXTENSION_ROOM);
        msdu.AddAtEnd(Create<Packet>(extensions.data(), extensions.size()));
    };
    request.done = [this](TxEvent) { m_waiting = false; };
    m_waiting = true;
    m_radio->Send(std::move(request));
}

void
BroadcastCarrier::OnDecoded(const MacFrame& frame, Ptr<const Packet> /* psdu */, int rssiDbm)
{
    if (frame.type == MacFrame::Type::DATA && frame.hasSource && !frame.repeated &&
        !frame.payload.empty() && frame.payload[0] == DISPATCH_BEACON)
    {
        m_client.hear(frame.source, rssiDbm, {frame.payload.begin() + 1, frame.payload.end()});
        OnHeard();
    }
}

} // namespace ns3::orchard
