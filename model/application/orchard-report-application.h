// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-gateway.h"

#include "ns3/application.h"
#include "ns3/ipv4-address.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"

#include <optional>

namespace ns3::orchard
{

/**
 * Sends a SensorReport with the node's estimate on request, as a UDP datagram, and receives those
 * of other nodes.
 */
class ReportApplication : public Application
{
  public:
    /** The serial counts one node's reports from zero. */
    using SentTracedCallback = void (*)(Ipv4Address destination, uint32_t serial, bool background);
    using CopyTracedCallback = void (*)(uint32_t serial, Ptr<const Packet> packet);
    using ReceivedTracedCallback = void (*)(Ipv4Address source, uint32_t serial);

    static TypeId GetTypeId();

    /**
     * Does nothing while the application is stopped or the node's radio is off.
     *
     * @param destination usually a landmark
     * @param background marks the report for the statistics, and changes nothing else
     */
    void Report(Ipv4Address destination, bool background = false);

    /** A report that is due, and may be sent later or more than once. */
    struct Draft
    {
        uint32_t serial = 0;
        Bytes bytes;
    };

    /** The first half of Report(). Nothing if that would do nothing. */
    std::optional<Draft> Prepare(Ipv4Address destination, bool background);
    /** The second half. Its copies stay one report to the statistics. */
    void Send(const Draft& draft, Ipv4Address destination) const;
    /** Notes that a report will never be sent. */
    void Abandon(const Draft& draft) const;

    /** The source is asked once for each report, and its bytes follow the report's header. */
    void SetPayloadSource(std::function<Bytes()> source);

    /** Makes this node hand the reports that it receives to a gateway. */
    void SetGateway(Ptr<Gateway> gateway);
    Ptr<Gateway> GetGateway() const;

  private:
    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    bool CanSend() const;
    Bytes Compose() const;

    void Receive(Ptr<Socket> socket);

    uint16_t m_port = 0;
    uint32_t m_size = 0;
    uint32_t m_serial = 0;

    std::function<Bytes()> m_payloadSource;
    Ptr<Gateway> m_gateway;
    Ptr<Socket> m_socket;
    TracedCallback<Ipv4Address, uint32_t, bool> m_sentTrace;
    TracedCallback<uint32_t, Ptr<const Packet>> m_copyTrace;
    TracedCallback<Ipv4Address, uint32_t> m_receivedTrace;
};

} // namespace ns3::orchard
