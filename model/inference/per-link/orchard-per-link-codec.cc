// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-codec.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr unsigned FORMAT = 0b110;
constexpr unsigned FORMAT_BITS = 3;
constexpr unsigned KIND_BITS = 2;
constexpr unsigned ID_WIDTH_BITS = 2;
constexpr unsigned ID_WIDTHS[] = {8, 10, 12, 16};
constexpr int FRAMING_BITS = FORMAT_BITS + KIND_BITS + ID_WIDTH_BITS + 8; //!< With the CRC

constexpr double RUMOR_STEPS_PER_RANGE = 10;
constexpr int MIN_COARSE_BITS = 5;
constexpr int MAX_COARSE_BITS = 12;
constexpr unsigned FINE_BITS = 4; //!< What a node's own coordinate has beyond a rumor's

constexpr unsigned SPREAD_BITS = 5;
constexpr unsigned SPREADS = 1U << SPREAD_BITS;
constexpr double SPREADS_PER_OCTAVE = 4;
constexpr unsigned ANGLE_BITS = 4;
constexpr unsigned ANGLES = 1U << ANGLE_BITS;
constexpr double LEAST_LIKENESS = -0.3;
constexpr double LIKENESS_STEP = 0.05;
constexpr unsigned GAIN_BITS = 6;
constexpr int GAIN_ZERO = 1 << (GAIN_BITS - 1);
constexpr double GAIN_STEP_DB = 0.4;
constexpr unsigned PATTERN_BITS = 5;
constexpr int PATTERN_ZERO = 1 << (PATTERN_BITS - 1);
constexpr double PATTERN_STEP_DB = 0.4;

constexpr unsigned RUMOR_SPREAD_BITS = 2;
constexpr std::array<uint8_t, 4> RUMOR_SPREADS = {11, 15, 19, 23};
constexpr unsigned RUMOR_GAIN_BITS = 3;
constexpr int RUMOR_GAIN_ZERO = 1 << (RUMOR_GAIN_BITS - 1);
constexpr int RUMOR_GAIN_STEP = 5; //!< In steps of a node's own gain

constexpr double TURN = 2 * M_PI;

/** For each code, the variance that it stands for, and its direction with the angle doubled. */
const auto CODES = [] {
    std::array<std::pair<double, Point>, SPREADS> codes;
    for (unsigned code = 0; code < SPREADS; ++code)
    {
        codes[code] = {std::exp2(2 * code / SPREADS_PER_OCTAVE),
                       {std::cos(TURN * code / ANGLES), std::sin(TURN * code / ANGLES)}};
    }
    return codes;
}();

int
Nearest(double value, int lowest, int highest)
{
    return static_cast<int>(std::lround(std::fmin(std::fmax(value, lowest), highest)));
}

/** Calls `field` with each number of a sender's own moments, its width, and its code for zero. */
template <typename Belief, typename Visitor>
void
ForOwnFields(Belief& belief, unsigned coordinateBits, Visitor field)
{
    field(belief.asking, 1, 0);
    field(belief.moments.gain, GAIN_BITS, GAIN_ZERO);
    for (auto& code : belief.moments.pattern)
    {
        field(code, PATTERN_BITS, PATTERN_ZERO);
    }
    if (belief.kind == PerLinkBelief::Kind::PLACED)
    {
        field(belief.moments.x, coordinateBits, 0);
        field(belief.moments.y, coordinateBits, 0);
        field(belief.moments.major, SPREAD_BITS, 0);
        field(belief.moments.minor, SPREAD_BITS, 0);
        field(belief.moments.angle, ANGLE_BITS, 0);
    }
    if (belief.kind == PerLinkBelief::Kind::LANDMARK)
    {
        field(belief.moments.angle, SPREAD_BITS, 0);
    }
}

} // namespace

double
SensorRange(const Configuration& configuration, const PathLoss& pathLoss)
{
    const RadioSettings& radio = configuration.sensorRadio;
    if (configuration.hardRange)
    {
        return configuration.hardRange->At(radio.txPowerDbm, radio.aboveCanopy);
    }
    return pathLoss.Mode(radio.aboveCanopy)
        .DistanceAt(radio.txPowerDbm - configuration.sensitivityDbm);
}

PerLinkCodec::PerLinkCodec(const Configuration& configuration)
    : m_bounds(configuration.field.GetBounds())
{
    const double side = std::max(m_bounds.Width(), m_bounds.Height());
    const double range = std::fmin(side, SensorRange(configuration, configuration.pathLoss));
    m_coarseBits = Nearest(std::ceil(std::log2(RUMOR_STEPS_PER_RANGE * side / range)),
                           MIN_COARSE_BITS,
                           MAX_COARSE_BITS);
    m_finestSpread = side / (1U << (m_coarseBits + FINE_BITS));
}

PackedMoments
PerLinkCodec::Pack(const Moments& moments) const
{
    const int steps = 1 << (m_coarseBits + FINE_BITS);
    const auto coordinate = [steps](double share) {
        return static_cast<uint16_t>(Nearest(share * steps - 0.5, 0, steps - 1));
    };
    const auto spread = [this](double variance) {
        const double ratio = std::fmax(1, variance / (m_finestSpread * m_finestSpread));
        return static_cast<uint8_t>(
            Nearest(std::log2(ratio) * SPREADS_PER_OCTAVE / 2, 0, SPREADS - 1));
    };
    std::array<int8_t, 4> pattern{};
    std::transform(
        moments.patternDb.begin(),
        moments.patternDb.end(),
        pattern.begin(),
        [](float db) { return Nearest(db / PATTERN_STEP_DB, -PATTERN_ZERO, PATTERN_ZERO - 1); });
    const Covariance& c = moments.covariance;
    const double turns = std::atan2(2 * c.xy, c.xx - c.yy) / TURN + 1;
    const int angle =
        moments.likeness
            ? Nearest((*moments.likeness - LEAST_LIKENESS) / LIKENESS_STEP, 0, SPREADS - 1)
            : Nearest(turns * ANGLES, 0, 2 * ANGLES) % ANGLES;
    return {coordinate((moments.mean.x - m_bounds.min.x) / m_bounds.Width()),
            coordinate((moments.mean.y - m_bounds.min.y) / m_bounds.Height()),
            spread(c.Mean() + c.Skew()),
            spread(c.Mean() - c.Skew()),
            static_cast<uint8_t>(angle),
            static_cast<int8_t>(Nearest(moments.gainDb / GAIN_STEP_DB, -GAIN_ZERO, GAIN_ZERO - 1)),
            pattern};
}

Moments
PerLinkCodec::Unpack(const PackedMoments& packed) const
{
    const double step = 1.0 / (1U << (m_coarseBits + FINE_BITS));
    const double unit = m_finestSpread * m_finestSpread / 2;
    const double mean = unit * (CODES[packed.major].first + CODES[packed.minor].first);
    const double skew = unit * (CODES[packed.major].first - CODES[packed.minor].first);
    Harmonics patternDb{};
    std::transform(packed.pattern.begin(), packed.pattern.end(), patternDb.begin(), [](int code) {
        return code * PATTERN_STEP_DB;
    });
    const Point turn = CODES[packed.angle].second;
    return {{m_bounds.min.x + (packed.x + 0.5) * step * m_bounds.Width(),
             m_bounds.min.y + (packed.y + 0.5) * step * m_bounds.Height()},
            {mean + skew * turn.x, skew * turn.y, mean - skew * turn.x},
            packed.gain * GAIN_STEP_DB,
            patternDb};
}

double
PerLinkCodec::UnpackLikeness(const PackedMoments& packed)
{
    return LEAST_LIKENESS + LIKENESS_STEP * packed.angle;
}

size_t
PerLinkCodec::RumorBits(unsigned idBits) const
{
    return idBits + 2 * m_coarseBits + RUMOR_SPREAD_BITS + RUMOR_GAIN_BITS;
}

Bytes
PerLinkCodec::Encode(const PerLinkBelief& belief, size_t room) const
{
    unsigned width = 0;
    for (size_t i = 0; i < belief.rumorCount; ++i)
    {
        while (belief.rumors[i].id >> ID_WIDTHS[width] != 0)
        {
            ++width;
        }
    }

    BitWriter writer;
    writer.Write(FORMAT, FORMAT_BITS);
    writer.Write(static_cast<unsigned>(belief.kind), KIND_BITS);
    writer.Write(width, ID_WIDTH_BITS);
    int spare = 8 * static_cast<int>(std::min(room, MAX_BYTES)) - FRAMING_BITS;
    ForOwnFields(belief, m_coarseBits + FINE_BITS, [&](int value, int bits, int zero) {
        writer.Write(value + zero, bits);
        spare -= bits;
    });
    const size_t fitting = std::max(spare, 0) / RumorBits(ID_WIDTHS[width]);
    for (size_t i = 0; i < std::min(belief.rumorCount, fitting); ++i)
    {
        const auto& [id, moments] = belief.rumors[i];
        const double spread = (moments.major + moments.minor) / 2.0;
        writer.Write(id, ID_WIDTHS[width]);
        writer.Write(moments.x >> FINE_BITS, m_coarseBits);
        writer.Write(moments.y >> FINE_BITS, m_coarseBits);
        writer.Write(
            Nearest((spread - RUMOR_SPREADS[0]) / SPREADS_PER_OCTAVE, 0, RUMOR_SPREADS.size() - 1),
            RUMOR_SPREAD_BITS);
        writer.Write(Nearest(1.0 * moments.gain / RUMOR_GAIN_STEP + RUMOR_GAIN_ZERO,
                             0,
                             2 * RUMOR_GAIN_ZERO - 1),
                     RUMOR_GAIN_BITS);
    }
    return spare < 0 ? Bytes{} : Seal(writer.GetBytes());
}

std::optional<PerLinkBelief>
PerLinkCodec::Decode(const Bytes& bytes) const
{
    BitReader reader(bytes);
    if (bytes.size() > MAX_BYTES || !IsSealed(bytes) || reader.Read(FORMAT_BITS) != FORMAT)
    {
        return std::nullopt;
    }
    PerLinkBelief belief;
    belief.kind = static_cast<PerLinkBelief::Kind>(reader.Read(KIND_BITS));
    const unsigned idBits = ID_WIDTHS[reader.Read(ID_WIDTH_BITS)];
    int spare = 8 * static_cast<int>(bytes.size()) - FRAMING_BITS;
    ForOwnFields(belief, m_coarseBits + FINE_BITS, [&](auto& value, int bits, int zero) {
        value = static_cast<int>(reader.Read(bits)) - zero;
        spare -= bits;
    });
    belief.rumorCount = spare / RumorBits(idBits);
    if (belief.kind > PerLinkBelief::Kind::LOST || spare < 0 || spare % RumorBits(idBits) >= 8 ||
        belief.rumorCount > PerLinkBelief::MAX_RUMORS)
    {
        return std::nullopt;
    }
    for (size_t i = 0; i < belief.rumorCount; ++i)
    {
        auto& [id, moments] = belief.rumors[i];
        // The middle of a coarse step lies between two fine ones; the id picks either.
        id = reader.Read(idBits);
        const unsigned middle = (1U << (FINE_BITS - 1)) - id % 2;
        moments.x = (reader.Read(m_coarseBits) << FINE_BITS) + middle;
        moments.y = (reader.Read(m_coarseBits) << FINE_BITS) + middle;
        moments.major = moments.minor = RUMOR_SPREADS[reader.Read(RUMOR_SPREAD_BITS)];
        moments.gain =
            (static_cast<int>(reader.Read(RUMOR_GAIN_BITS)) - RUMOR_GAIN_ZERO) * RUMOR_GAIN_STEP;
    }
    return belief;
}

} // namespace ns3::orchard
