// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/**
 * @file
 * The messages that the module makes in AODV's format. The one parser of that format is in this
 * header's source too, and fills in each Frame as the classifier for AODV's port.
 */

#include "../ipv4/orchard-frame-classifier.h"

#include <set>

namespace ns3::orchard
{

constexpr uint16_t AODV_PORT = 654;

/** An address that no node has. A search for it is a flood that leaves routes to its originator. */
constexpr uint32_t NOBODY = 0x00000001;

/** An advertisement: a node's RREQ for itself, which travels one hop. */
void SendAdvertisement(const RadioNetDevice& device, uint32_t round);

/**
 * Floods a search for NOBODY, which gives every node a route to this one. It needs the AodvGate,
 * which makes those routes last.
 *
 * @param device the originator's
 * @param round different for each of one node's floods
 */
void FloodRoutesTo(Ptr<RadioNetDevice> device, uint32_t round);

/** Tells the neighbors that this node has lost its route to a destination. */
void BroadcastRouteError(const RadioNetDevice& device, Ipv4Address destination);

/** A RREP as a neighbor would send it, as an IPv4 packet, for the way to a RREQ's originator. */
Ptr<Packet> MakeReverseReply(const Frame& request, uint8_t hops, Ipv4Address self);

/** RERRs as a neighbor would send them, as IPv4 packets, for itself and for some destinations. */
std::vector<Ptr<Packet>> MakeRouteErrors(Ipv4Address neighbor,
                                         std::set<Ipv4Address> destinations,
                                         Ipv4Address self);

} // namespace ns3::orchard
