// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-bytes.h"

#include "ns3/orchard-configuration.h"

#include <optional>
#include <variant>

namespace ns3::orchard
{

/**
 * Writes the beliefs of the `recursive` estimator as bytes, and reads them back.
 *
 * The DCT coding sends the lowest frequencies of the pmf's square root at six bits each. The root
 * is smoother than the pmf, and squaring it again shrinks the ripples of the truncation.
 */
class PmfCodec
{
  public:
    /** A landmark's position, or a sensor's pmf. */
    using Belief = std::variant<Point, Pmf>;

    /** The most cells that fit an IPv4 packet in the lossless coding. */
    static constexpr size_t MAX_LOSSLESS_CELLS = 8000;

    explicit PmfCodec(const Grid& grid);

    /** Returns at most `room` bytes, and none if that is too few. */
    Bytes Encode(Point landmark, size_t room) const;
    Bytes Encode(const Pmf& pmf, PmfCoding coding, size_t room) const;

    /** Returns nothing if the bytes are short, corrupt, foreign or for another grid. */
    std::optional<Belief> Decode(const Bytes& bytes) const;

  private:
    struct Frequency
    {
        uint8_t x;
        uint8_t y;
    };

    BitWriter Begin(uint8_t format) const;
    Bytes EncodeDct(const Pmf& pmf, size_t room) const;
    Pmf DecodeDct(BitReader& reader, size_t count) const;

    Grid m_grid;
    uint8_t m_gridCheck;
    std::vector<Frequency> m_frequencies; //!< Lowest first
    std::vector<float> m_cosX;            //!< Orthonormal basis, [frequency][column]
    std::vector<float> m_cosY;            //!< Orthonormal basis, [frequency][row]
};

} // namespace ns3::orchard
