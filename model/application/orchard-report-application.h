// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/application.h"
#include "ns3/ipv4-address.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"

#include <optional>

namespace ns3::orchard
{

/** Sends sensor reports on request, as UDP datagrams, and receives those of other nodes. */
class ReportApplication : public Application
{
  public:
    /** The serial counts one node's reports from zero. */
    using SentTracedCallback = void (*)(Ipv4Address destination, uint32_t serial, bool background);
    using ReceivedTracedCallback = void (*)(Ipv4Address source, uint32_t serial);

    static TypeId GetTypeId();

    /**
     * Does nothing while the application is stopped or the node's radio is off.
     *
     * @param destination usually a landmark
     * @param background marks the report for the statistics, and changes nothing else
     */
    void Report(Ipv4Address destination, bool background = false);

    /** Sends the last report again, as after a broken route. It stays one report to the statistics.
     */
    void Repeat(Ipv4Address destination);

  private:
    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    bool CanSend() const;
    void Send(Ipv4Address destination, uint32_t serial) const;
    void Receive(Ptr<Socket> socket);

    uint16_t m_port = 0;
    uint32_t m_size = 0;
    uint32_t m_serial = 0;
    std::optional<uint32_t> m_last; //!< The serial of the last report not in the background
    Ptr<Socket> m_socket;
    TracedCallback<Ipv4Address, uint32_t, bool> m_sentTrace;
    TracedCallback<Ipv4Address, uint32_t> m_receivedTrace;
};

} // namespace ns3::orchard
