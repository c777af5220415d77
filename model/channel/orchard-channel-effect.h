// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"
#include "ns3/orchard-deployment.h"

#include <array>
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

/** A link as an effect sees it. The end with the lower id comes first, whichever sends. */
struct ChannelLink
{
    Point from;
    Point to;
    uint64_t fromId = 0;
    uint64_t toId = 0;
    double decades = 0;     //!< log10(d / d0), and 0 within d0
    double sigmaDb = 0;     //!< Of the shadowing in the link's mode
    double canopyShare = 1; //!< How much of the trees' effect the link feels: less over them

    /** In radians, clockwise from north. */
    double Bearing() const
    {
        return std::atan2(to.x - from.x, to.y - from.y);
    }
};

/** One way in which an orchard departs from log-distance loss. Implement it to add your own. */
class ChannelEffect
{
  public:
    virtual ~ChannelEffect() = default;

    /** What the effect adds to the loss. The same link must always get the same answer. */
    virtual double GetLossDb(const ChannelLink& link) const = 0;

    /** A mode as the luckiest long link has it. Links beyond its reach are never computed. */
    virtual LogDistance AtBest(LogDistance mode, double canopyShare) const = 0;
};

/** Trees in rows: the exponent is less along them, and as much more across them. */
class RowEffect : public ChannelEffect
{
  public:
    /** The bearing is in degrees, clockwise from north. */
    RowEffect(double bearingDeg, double strength)
        : m_bearing(bearingDeg * M_PI / 180),
          m_strength(strength)
    {
    }

    double GetLossDb(const ChannelLink& link) const override
    {
        const double along = std::cos(2 * (link.Bearing() - m_bearing));
        return -10 * link.canopyShare * m_strength * along * link.decades;
    }

    LogDistance AtBest(LogDistance mode, double canopyShare) const override
    {
        mode.exponent -= canopyShare * std::fabs(m_strength);
        return mode;
    }

  private:
    double m_bearing; //!< Radians
    double m_strength;
};

/** A rectangle of other trees. A link's exponent changes by the share of it that lies inside. */
class BlockEffect : public ChannelEffect
{
  public:
    BlockEffect(const Bounds& block, double exponentOffset)
        : m_block(block),
          m_exponentOffset(exponentOffset)
    {
    }

    double GetLossDb(const ChannelLink& link) const override
    {
        return 10 * link.canopyShare * m_exponentOffset * ShareInside(link) * link.decades;
    }

    LogDistance AtBest(LogDistance mode, double canopyShare) const override
    {
        mode.exponent += canopyShare * std::min(0.0, m_exponentOffset);
        return mode;
    }

  private:
    double ShareInside(const ChannelLink& link) const
    {
        double enters = 0;
        double leaves = 1;
        for (const auto axis : {&Point::x, &Point::y})
        {
            const double low = m_block.min.*axis - link.from.*axis;
            const double high = m_block.max.*axis - link.from.*axis;
            const double step = link.to.*axis - link.from.*axis;
            if (step != 0)
            {
                enters = std::max(enters, (step > 0 ? low : high) / step);
                leaves = std::min(leaves, (step > 0 ? high : low) / step);
            }
            else if (low > 0 || high < 0)
            {
                return 0;
            }
        }
        return std::max(0.0, leaves - enters);
    }

    Bounds m_block;
    double m_exponentOffset;
};

/** Each node's antenna has two opposite lobes, and is turned at random. */
class AntennaEffect : public ChannelEffect
{
  public:
    /** The gain is `lobeDb` in a lobe, and minus that at right angles to it. */
    AntennaEffect(double lobeDb, FrozenRandom random)
        : m_lobeDb(lobeDb),
          m_random(random)
    {
    }

    double GetLossDb(const ChannelLink& link) const override
    {
        const double bearing = link.Bearing();
        const auto gain = [&](uint64_t id) {
            return std::cos(2 * (bearing - M_PI * m_random.For(id).Uniform()));
        };
        return -m_lobeDb * (gain(link.fromId) + gain(link.toId));
    }

    LogDistance AtBest(LogDistance mode, double /* canopyShare */) const override
    {
        mode.referenceLossDb -= 2 * std::fabs(m_lobeDb);
        return mode;
    }

  private:
    double m_lobeDb;
    FrozenRandom m_random;
};

/**
 * Canopy that is denser here and thinner there, so that nearby links are shadowed alike.
 *
 * The density is a random field with the correlation exp(-(r / size)^2 / 2). A link takes the
 * field's mean along its path, scaled so that links of every length have the same variance.
 */
class PatchEffect : public ChannelEffect
{
  public:
    /** The effect supplies `share` of the shadowing's variance. The size is in meters. */
    PatchEffect(double share, double size, FrozenRandom random);

    double GetLossDb(const ChannelLink& link) const override;
    LogDistance AtBest(LogDistance mode, double canopyShare) const override;

  private:
    /** The field is a sum of plane waves, so it needs no map and has no border. */
    struct Wave
    {
        Point number; //!< Radians per meter
        double phase = 0;
    };

    double m_share;
    double m_size;
    std::array<Wave, 96> m_waves;
};

/** The rows, blocks and windbreaks of a field. A link feels each block by its share inside it. */
class PlantingEffect : public ChannelEffect
{
  public:
    /** The bearing and the strength are those of the rows wherever no block has its own. */
    PlantingEffect(Planting planting, double rowBearingDeg, double rowStrength);

    double GetLossDb(const ChannelLink& link) const override;
    LogDistance AtBest(LogDistance mode, double canopyShare) const override;

  private:
    /** What a block's trees add to the loss of a link that lies wholly among them. */
    double GetLossDb(const ChannelLink& link, const Planting::Block& block) const;

    Planting m_planting;
    double m_rowBearingDeg;
    double m_rowStrength;
};

} // namespace ns3::orchard
