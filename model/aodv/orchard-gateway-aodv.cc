// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-gateway-aodv.h"

#include "ns3/orchard-radio-net-device.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/ipv4-route.h"

namespace ns3::orchard
{

namespace
{

class WiredSubnetAodv : public aodv::RoutingProtocol
{
  public:
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        const auto ipv4 = GetObject<Ipv4>();
        const Ipv4Address destination = header.GetDestination();
        // The first two interfaces are the loopback and the radio.
        for (uint32_t i = 2; i < ipv4->GetNInterfaces(); ++i)
        {
            if (ipv4->IsUp(i) && ipv4->GetNAddresses(i) > 0 &&
                (!device || device == ipv4->GetNetDevice(i)) &&
                ipv4->GetAddress(i, 0).IsInSameSubnet(destination))
            {
                const auto route = ns3::Create<Ipv4Route>();
                route->SetDestination(destination);
                route->SetGateway(Ipv4Address::GetZero());
                route->SetSource(ipv4->GetAddress(i, 0).GetLocal());
                route->SetOutputDevice(ipv4->GetNetDevice(i));
                error = Socket::ERROR_NOTERROR;
                return route;
            }
        }
        return RoutingProtocol::RouteOutput(packet, header, device, error);
    }
};

} // namespace

WiredSubnetAodvHelper*
WiredSubnetAodvHelper::Copy() const
{
    return new WiredSubnetAodvHelper;
}

Ptr<Ipv4RoutingProtocol>
WiredSubnetAodvHelper::Create(Ptr<Node> node) const
{
    const Ptr<aodv::RoutingProtocol> aodv = CreateObject<WiredSubnetAodv>();
    node->AggregateObject(aodv);
    return aodv;
}

} // namespace ns3::orchard
