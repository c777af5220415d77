// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-attributes.h"

#include "ns3/orchard-radio-net-device.h"
#include "ns3/orchard-report-application.h"

#include "ns3/socket.h"

namespace ns3::orchard
{

/** Carries reports as UDP datagrams, over any IPv4 routing on a RadioNetDevice. */
class UdpTransport : public Transport
{
  public:
    /** How the node's stack is fitted to the network. */
    struct Options
    {
        std::optional<NetworkScale> scale; //!< In place of the measured one
        bool stock = false;                //!< Leaves the timers at ns-3's defaults
        std::set<std::string> chosen;      //!< Attributes of the device that are not to be derived
    };

    /** The device must have its IPv4 address. */
    UdpTransport(RadioNetDevice& device, const Options& options);

    void Listen(uint16_t port, Receiver receiver) override;
    void Send(uint16_t port, Ptr<Packet> packet, NodeId destination) override;
    bool HasRoute(NodeId destination) const override;
    void WatchSinks(const std::vector<NodeId>& sinks) override;
    void SortSinks(std::vector<NodeId>& sinks) const override;
    void Adapt(const NetworkScale& scale, Time period) override;

  protected:
    /** How long a route that is not used should last. */
    Time GetRouteLifetime(Time period) const;

    /** Fits the routing protocol's own timers, once the scale is known. */
    virtual void AdaptRouting(Time /* period */)
    {
    }

    RadioNetDevice& m_device;
    const Options m_options;
    DerivedAttributes m_derived;

  private:
    class AddressBook;

    struct Sink
    {
        Ipv4Address address;
        /** The most hops to live, then the best RSSI, with which a frame from there has come. */
        std::pair<int, double> merit{};
    };

    void DoDispose() override;
    Ipv4Address AddressOf(NodeId node) const;
    void Receive(Ptr<Socket> socket);
    void Overhear(const Frame& frame, int rssiDbm);

    DerivedAttributes m_arp;
    AddressBook* m_book; //!< The channel holds it
    std::map<uint16_t, std::pair<Ptr<Socket>, Receiver>> m_ports;
    std::map<NodeId, Sink> m_sinks;
};

} // namespace ns3::orchard
