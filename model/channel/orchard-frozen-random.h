// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <initializer_list>

namespace ns3::orchard
{

/** A random number that is a function of what it belongs to, and not of the order of draws. */
class FrozenRandom
{
  public:
    explicit FrozenRandom(uint64_t hash = 0)
        : m_hash(hash)
    {
    }

    /** An independent number for each value, by the SplitMix64 finalizer. */
    FrozenRandom For(uint64_t value) const
    {
        uint64_t z = m_hash + (value + 1) * 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return FrozenRandom(z ^ (z >> 31));
    }

    FrozenRandom ForAll(std::initializer_list<double> values) const
    {
        FrozenRandom result = *this;
        for (double value : values)
        {
            uint64_t bits = 0;
            std::memcpy(&bits, &value, sizeof bits);
            result = result.For(bits);
        }
        return result;
    }

    uint64_t GetHash() const
    {
        return m_hash;
    }

    /** Strictly between 0 and 1. */
    double Uniform() const
    {
        return ((m_hash >> 12) + 0.5) * 0x1p-52;
    }

    /** Box-Muller. */
    double Normal() const
    {
        return std::sqrt(-2 * std::log(Uniform())) * std::cos(2 * M_PI * For(0).Uniform());
    }

  private:
    uint64_t m_hash;
};

} // namespace ns3::orchard
