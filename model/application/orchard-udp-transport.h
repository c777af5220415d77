// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../ipv4/orchard-header-compression.h"
#include "../orchard-attributes.h"

#include "ns3/orchard-radio-net-device.h"
#include "ns3/orchard-report-application.h"

#include "ns3/inet-socket-address.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>

namespace ns3::orchard
{

/** The addresses of the nodes on one channel, which each is configured with. */
class AddressBook : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::orchard::AddressBook").SetParent<Object>().SetGroupName("Orchard");
        return tid;
    }

    std::multimap<NodeId, const RadioNetDevice*> devices; //!< Each ChannelNumber may use an id
    std::map<Ipv4Address, NodeId> ids;
};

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
    UdpTransport(RadioNetDevice& device, const Options& options)
        : m_device(device),
          m_options(options),
          m_derived(options.chosen)
    {
        const Ptr<Channel> channel = device.GetChannel();
        if (!channel->GetObject<AddressBook>())
        {
            channel->AggregateObject(CreateObject<AddressBook>());
        }
        m_book = PeekPointer(channel->GetObject<AddressBook>());
        m_book->devices.emplace(device.GetId(), &device);
        m_book->ids[device.GetIpv4Address()] = device.GetId();
    }

    void Listen(uint16_t port, Receiver receiver) override
    {
        if (!receiver)
        {
            m_ports.at(port).first->Close();
            m_ports.erase(port);
            return;
        }
        const auto socket = Socket::CreateSocket(m_device.GetNode(), UdpSocketFactory::GetTypeId());
        const int failure = socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        NS_ABORT_MSG_IF(failure, "UDP port " << port << " is taken");
        socket->SetRecvCallback(MakeCallback(&UdpTransport::Receive, this));
        m_ports[port] = {socket, std::move(receiver)};
    }

    void Send(uint16_t port, Ptr<Packet> packet, NodeId destination) override
    {
        m_ports.at(port).first->SendTo(packet, 0, InetSocketAddress(AddressOf(destination), port));
    }

    bool HasRoute(NodeId destination) const override
    {
        return m_device.FindNextHop(AddressOf(destination)).has_value();
    }

    void WatchSinks(const std::vector<NodeId>& sinks) override
    {
        if (m_sinks.empty())
        {
            m_device.TraceConnectWithoutContext("Overheard",
                                                MakeCallback(&UdpTransport::Overhear, this));
        }
        for (const NodeId sink : sinks)
        {
            m_sinks.try_emplace(sink, Sink{AddressOf(sink)});
        }
    }

    void SortSinks(std::vector<NodeId>& sinks) const override
    {
        const auto meritOf = [this](NodeId id) {
            const auto sink = m_sinks.find(id);
            return sink == m_sinks.end() ? Sink().merit : sink->second.merit;
        };
        std::stable_sort(sinks.begin(), sinks.end(), [&](NodeId a, NodeId b) {
            return meritOf(a) > meritOf(b);
        });
    }

    void Adapt(const NetworkScale& scale, Time period) override
    {
        NetworkScale own = m_options.scale.value_or(scale);
        own.mac = m_device.GetRadio().GetMac().GetTiming();
        Transport::Adapt(own, period);
        AdaptRouting(period);
        if (m_options.stock)
        {
            return;
        }
        // ARP has to get through during a flood, and must not then shun a neighbor for 100 s.
        const Time answer = std::max(MilliSeconds(250), 4 * (own.mac.broadcast + own.mac.hop));
        const std::pair<const char*, std::string> values[] = {
            {"WaitReplyTimeout", ToAttributeText(answer)},
            {"MaxRetries", "7"},
            {"DeadTimeout", "250ms"},
            {"PendingQueueSize", "750"}, // The fragments of the largest datagram
            {"AliveTimeout", ToAttributeText(std::max(GetRouteLifetime(period), Seconds(120)))}};
        for (const auto& [name, value] : values)
        {
            m_arp.Fill(*m_device.GetArpCache(), std::string("ns3::ArpCache::") + name, value);
        }
    }

  protected:
    /** How long a route that is not used should last. */
    Time GetRouteLifetime(Time period) const
    {
        const Traits traits = GetTraits();
        const Time roundTrip = traits.scale.GetRoundTrip(traits.jitter);
        if (period.IsZero())
        {
            return std::max(roundTrip, Seconds(3));
        }
        const Time formation = std::max(Hours(1), 24 * roundTrip);
        return 4 * period + formation;
    }

    /** Fits the routing protocol's own timers, once the scale is known. */
    virtual void AdaptRouting(Time /* period */)
    {
    }

    RadioNetDevice& m_device;
    const Options m_options;
    DerivedAttributes m_derived;

  private:
    struct Sink
    {
        Ipv4Address address;
        /** The most hops to live, then the best RSSI, with which a frame from there has come. */
        std::pair<int, double> merit{};
    };

    void DoDispose() override
    {
        m_ports.clear();
        Transport::DoDispose();
    }

    Ipv4Address AddressOf(NodeId node) const
    {
        const auto [first, end] = m_book->devices.equal_range(node);
        for (auto entry = first; entry != end; ++entry)
        {
            if (entry->second->GetRadio().GetChannelNumber() ==
                m_device.GetRadio().GetChannelNumber())
            {
                return entry->second->GetIpv4Address();
            }
        }
        return Ipv4Address(NETWORK_PREFIX | 0xfffe); // No node has it, so a search is in vain
    }

    void Receive(Ptr<Socket> socket)
    {
        Address own;
        socket->GetSockName(own);
        const Receiver& receiver = m_ports.at(InetSocketAddress::ConvertFrom(own).GetPort()).second;
        Address from;
        while (const Ptr<Packet> packet = socket->RecvFrom(from))
        {
            const auto source = m_book->ids.find(InetSocketAddress::ConvertFrom(from).GetIpv4());
            receiver(source == m_book->ids.end() ? NO_ADDRESS : source->second, BytesOf(*packet));
        }
    }

    void Overhear(const Frame& frame, int rssiDbm)
    {
        const Radio& radio = m_device.GetRadio();
        const double wayBackDbm = radio.GetWayBackDbm(frame.source, rssiDbm);
        const bool fit = radio.GetMac().Reaches(frame.source, wayBackDbm);
        const bool data = frame.kind == FrameKind::DATA;
        NodeId originator = NO_ADDRESS;
        NodeId target = NO_ADDRESS;
        for (auto& [id, sink] : m_sinks)
        {
            originator = frame.originator == sink.address ? id : originator;
            target = frame.target == sink.address ? id : target;

            // A sink's own frame beats its flood, and that beats a neighbor's report to it.
            int hopsToLive = 0;
            if (!data && frame.ipSource == sink.address)
            {
                hopsToLive = 256;
            }
            else if (frame.IsFlood() && frame.originator == sink.address)
            {
                hopsToLive = 1 + frame.timeToLive;
            }
            else if (data && frame.ipDestination == sink.address)
            {
                hopsToLive = 1;
            }
            if (fit && hopsToLive > 0)
            {
                sink.merit = std::max(sink.merit, {hopsToLive, wayBackDbm});
            }
        }
        if (frame.IsFlood() && (originator != NO_ADDRESS || target != NO_ADDRESS))
        {
            m_sinkFloodTrace(originator, target);
        }
    }

    DerivedAttributes m_arp;
    AddressBook* m_book; //!< The channel holds it
    std::map<uint16_t, std::pair<Ptr<Socket>, Receiver>> m_ports;
    std::map<NodeId, Sink> m_sinks;
};

} // namespace ns3::orchard
