// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-bytes.h"
#include "orchard-per-link-term.h"

#include "ns3/orchard-configuration.h"

#include <array>
#include <optional>

namespace ns3::orchard
{

/** The covariance of a position, in square meters. */
struct Covariance
{
    double xx = 0;
    double xy = 0;
    double yy = 0;

    /** Adds a point that lies `offset` from the mean. */
    void Add(Point offset, double weight)
    {
        xx += weight * offset.x * offset.x;
        xy += weight * offset.x * offset.y;
        yy += weight * offset.y * offset.y;
    }

    /** The variance along an axis, averaged over all directions. */
    double Mean() const
    {
        return (xx + yy) / 2;
    }

    /** Half the difference between the variances along the major and the minor axis. */
    double Skew() const
    {
        return std::sqrt((xx - yy) * (xx - yy) / 4 + xy * xy);
    }
};

/** The moments of a node's pmf, and what it believes of its radio. */
struct Moments
{
    Point mean;
    Covariance covariance;
    double gainDb = 0;     //!< By how much all of its links are stronger than the model has them
    Harmonics patternDb{}; //!< And by how much more toward each direction
    std::optional<float> likeness{}; //!< Of a landmark: the correlation of nearby links' residuals
};

/** Moments as they travel, and as a neighbor keeps them. */
struct PackedMoments
{
    uint16_t x = 0;
    uint16_t y = 0;
    uint8_t major = 0;
    uint8_t minor = 0;
    uint8_t angle = 0; //!< Or a landmark's likeness
    int8_t gain = 0;
    std::array<int8_t, 4> pattern{};
};

/** What a `per-link` node says on one frame. */
struct PerLinkBelief
{
    static constexpr size_t MAX_RUMORS = 2;

    /** Word of one of the sender's neighbors. It travels coarser than the sender's own moments. */
    struct Rumor
    {
        NodeId id = 0;
        PackedMoments moments;
    };

    enum class Kind
    {
        LANDMARK,
        PLACED, //!< A sensor with a chain of links to a landmark: the only kind that sends a
                //!< position
        LOST    //!< Any other sensor
    };

    Kind kind = Kind::LOST;
    PackedMoments moments;
    std::array<Rumor, MAX_RUMORS> rumors{};
    size_t rumorCount = 0;
    bool asking = false; //!< Whether the sender is new, and wants quiet neighbors to speak
};

/** The wire format of the `per-link` estimator. Its steps follow the field and the radio range. */
class PerLinkCodec
{
  public:
    static constexpr size_t MAX_BYTES = 15;

    explicit PerLinkCodec(const Configuration& configuration);

    PackedMoments Pack(const Moments& moments) const;
    Moments Unpack(const PackedMoments& packed) const;
    static double UnpackLikeness(const PackedMoments& packed);

    /** Returns at most `room` bytes, leaving out rumors to fit, and none if that is too few. */
    Bytes Encode(const PerLinkBelief& belief, size_t room) const;

    /** Returns nothing if the bytes are short, corrupt or foreign. */
    std::optional<PerLinkBelief> Decode(const Bytes& bytes) const;

  private:
    size_t RumorBits(unsigned idBits) const;

    Bounds m_bounds;
    unsigned m_coarseBits; //!< Of a rumor's coordinate
    double m_finestSpread; //!< The standard deviation that code 0 stands for, in meters
};

/** The distance at which half of the links between two ordinary sensors exist. */
double SensorRange(const Configuration& configuration, const PathLoss& pathLoss);

} // namespace ns3::orchard
