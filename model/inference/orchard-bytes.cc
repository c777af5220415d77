// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-bytes.h"

#include <boost/crc.hpp>

namespace ns3::orchard
{

namespace
{

uint8_t
Crc8(const uint8_t* data, size_t size)
{
    return boost::crc<8, 0x07, 0xff, 0, false, false>(data, size);
}

} // namespace

Bytes
Seal(Bytes bytes)
{
    bytes.push_back(Crc8(bytes.data(), bytes.size()));
    return bytes;
}

bool
IsSealed(const Bytes& bytes)
{
    return bytes.size() > 1 && bytes.back() == Crc8(bytes.data(), bytes.size() - 1);
}

} // namespace ns3::orchard
