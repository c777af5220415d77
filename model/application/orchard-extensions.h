// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../inference/orchard-localizer.h"

namespace ns3::orchard
{

/** Extension types under 128, which a node that does not know them skips (RFC 3561, section 9). */
constexpr uint8_t EXTENSION_BELIEF = 112;
constexpr uint8_t EXTENSION_TUNING = 113;

/** What a RREQ has to spare. Every carrier offers as much, so that they differ in nothing else. */
constexpr size_t EXTENSION_ROOM = 61;

/** The extensions of one frame. */
struct Extensions
{
    Message message;
    size_t beliefBytes = 0; //!< With the type and length bytes
    size_t tuningBytes = 0;
    size_t ignored = 0; //!< Extensions that are foreign, empty or cut short
};

/** Type, length and data for each part. More than 255 bytes continue in further extensions. */
Bytes WriteExtensions(const Message& message);

/** Takes any bytes. */
Extensions ReadExtensions(const Bytes& bytes);

/** The room to offer a Localizer, which does not allow for continued extensions. */
size_t RoomForMessage(size_t room);

} // namespace ns3::orchard
