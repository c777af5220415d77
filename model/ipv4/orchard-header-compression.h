// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file The module's own compression of IPv4 and UDP headers. The manual specifies the format. */

#include "ns3/orchard-mac-frame.h"

#include <optional>

namespace ns3::orchard
{

/** The network whose addresses compress to their last 16 bits, which are the short address. */
constexpr uint32_t NETWORK_PREFIX = 0x0a010000; // 10.1.0.0/16

/** Names the routing protocol's UDP port, which then takes no bits. Returns true. */
bool SetElidedPort(uint16_t port);

/** An IPv4 packet compressed for a frame between two nodes; nothing if it fits no pattern. */
std::optional<Bytes> CompressHeaders(const Bytes& packet, NodeId source, NodeId destination);

/** The packet again, byte for byte; nothing if the bytes are malformed. */
std::optional<Bytes> ExpandHeaders(const Bytes& bytes, NodeId source, NodeId destination);

/** Both in place, keeping the tags. They return false, and change nothing, where those fail. */
bool CompressHeaders(Packet& packet, NodeId source, NodeId destination);
bool ExpandHeaders(Packet& packet, NodeId source, NodeId destination);

/** Fills in the checksums of an IPv4 packet and, if it is a whole datagram, of its UDP header. */
void FillChecksums(Bytes& packet);

} // namespace ns3::orchard
