// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file A camera that streams to the farmhouse, 10 m east of it, on Wi-Fi channel 6. */

#include "ns3/orchard-module.h"

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/wifi-module.h"

namespace ns3::orchard
{

inline void
Stream(Ptr<NetDevice> camera, Address house, double megabits)
{
    constexpr uint32_t BYTES = 1400;
    camera->Send(Create<Packet>(BYTES), house, 0x88b5); // A protocol number for experiments
    Simulator::Schedule(Seconds(8e-6 * BYTES / megabits), &Stream, camera, house, megabits);
}

/** Wi-Fi joins the orchard's own channel, and so meets its path loss and its radios. */
inline void
AddWifi(const Ptr<Channel>& channel, Point camera, double megabits, Time start)
{
    const NodeContainer nodes(2);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "MinX",
                                  DoubleValue(camera.x),
                                  "MinY",
                                  DoubleValue(camera.y),
                                  "Z",
                                  DoubleValue(4),
                                  "DeltaX",
                                  DoubleValue(10));
    mobility.Install(nodes);
    SpectrumWifiPhyHelper phy;
    phy.SetChannel(DynamicCast<SpectrumChannel>(channel));
#if ORCHARD_NS3_MINOR >= 36
    phy.Set("ChannelSettings", StringValue("{6, 20, BAND_2_4GHZ, 0}"));
#else
    phy.Set("ChannelNumber", UintegerValue(6));
#endif
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211g);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("ErpOfdmRate6Mbps"));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, 1000000);
    Simulator::ScheduleWithContext(nodes.Get(0)->GetId(),
                                   start,
                                   &Stream,
                                   devices.Get(0),
                                   devices.Get(1)->GetAddress(),
                                   megabits);
}

} // namespace ns3::orchard
