// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/net-device-container.h"
#include "ns3/output-stream-wrapper.h"

#include <string>

namespace ns3::orchard
{

/**
 * Records every frame that the devices' radios send, retries included, as a sniffer that hears the
 * whole field would. It computes the checksums itself, and so changes nothing in the run. If this
 * or another pcap file cannot be written to its end, the program aborts.
 *
 * @param devices the radios
 * @param framesPath the file for the IEEE 802.15.4 frames
 * @param ipPath the file for the IPv4 packets in them, which Wireshark decodes as AODV
 */
void EnablePcap(const NetDeviceContainer& devices,
                const std::string& framesPath,
                const std::string& ipPath);

/** Records what one radio sends and receives; if promiscuous, also what it overhears. */
void TracePcap(const Ptr<NetDevice>& device, const std::string& path, bool promiscuous);

/** Writes a line for each packet that one radio queues (+), sends (t), drops (d) or decodes (r). */
void TraceAscii(const Ptr<NetDevice>& device, const Ptr<OutputStreamWrapper>& output);

/**
 * Writes what one radio decodes, whoever it was for, as IEEE 802.15.4 TAP with the RSSI and the
 * channel. Each frame has the time of its end.
 */
void EnableSniffer(const Ptr<NetDevice>& device, const std::string& path);

} // namespace ns3::orchard
