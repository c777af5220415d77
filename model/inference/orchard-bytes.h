// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <boost/crc.hpp>

#include <cstddef>
#include <cstdint>

namespace ns3::orchard
{

/** Packs values into bytes, most significant bit first. */
class BitWriter
{
  public:
    /** Appends the low bits of a value, up to 64. */
    void Write(uint64_t value, unsigned bits)
    {
        while (bits-- > 0)
        {
            if (m_used % 8 == 0)
            {
                m_bytes.push_back(0);
            }
            m_bytes.back() |= ((value >> bits) & 1) << (7 - m_used++ % 8);
        }
    }

    /** The last byte is padded with zeros. */
    const Bytes& GetBytes() const
    {
        return m_bytes;
    }

  private:
    Bytes m_bytes;
    size_t m_used = 0;
};

/** Reads what BitWriter wrote, and zeros past the end. The bytes must outlive it. */
class BitReader
{
  public:
    explicit BitReader(const Bytes& bytes)
        : m_bytes(bytes)
    {
    }

    uint64_t Read(unsigned bits)
    {
        uint64_t value = 0;
        while (bits > 0)
        {
            const unsigned left = 8 - m_used % 8;
            const unsigned take = bits < left ? bits : left;
            const unsigned byte = m_used / 8 < m_bytes.size() ? m_bytes[m_used / 8] : 0;
            value = (value << take) | ((byte >> (left - take)) & ((1U << take) - 1));
            m_used += take;
            bits -= take;
        }
        return value;
    }

  private:
    const Bytes& m_bytes;
    size_t m_used = 0;
};

/** Appends a CRC-8 (polynomial 0x07, initial value 0xff), to tell our data from any other. */
inline Bytes
Seal(Bytes bytes)
{
    bytes.push_back(boost::crc<8, 0x07, 0xff, 0, false, false>(bytes.data(), bytes.size()));
    return bytes;
}

/** Whether the last byte is the CRC that Seal() gives the others, so that the CRC of all is 0. */
inline bool
IsSealed(const Bytes& bytes)
{
    return bytes.size() > 1 &&
           boost::crc<8, 0x07, 0xff, 0, false, false>(bytes.data(), bytes.size()) == 0;
}

} // namespace ns3::orchard
