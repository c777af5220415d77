// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-auto-tuner.h"

#include "../orchard-bytes.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** A number on the air: `bits` wide, in equal steps up from the lowest value. */
struct Scale
{
    double lowest;
    double step;
    unsigned bits;
};

constexpr unsigned TUNING_FORMAT = 0b1011;
constexpr unsigned TUNING_FORMAT_BITS = 4;
constexpr std::array<Scale, 11> SCALES{{
    {-20, 0.5, 6},     // log2 of the weight
    {-20, 0.125, 9},   // The mean of x
    {-8, 0.25, 6},     // log2 of its variance
    {-32, 0.125, 9},   // The mean of y
    {-4, 1.0 / 32, 8}, // Its slope
    {-2, 1.0 / 12, 6}, // log2 of the scatter
    {0, 0.5, 4},       // log2 of the weight of the rows, relative to the first
    {-1.28, 0.02, 7},  // Their cosine
    {-1.28, 0.02, 7},  // Their sine
    {-12, 0.25, 6},    // log2 of the weight of the far exponent, likewise
    {-5.12, 0.04, 8},  // Its value
}};

Bytes
Encode(const LossRegression& sums)
{
    const double w = std::fmax(sums.w, 1e-12);
    const double x = sums.wx / w;
    const double y = sums.wy / w;
    const double variance = std::fmax(sums.wxx / w - x * x, std::exp2(SCALES[2].lowest));
    const double slope = (sums.wxy / w - x * y) / variance;
    const double scatter = std::fmax(1 + sums.wScatter / w, 1e-12);
    const double rows = std::fmax(sums.cosine.wzz, w);
    const double far = std::fmax(sums.far.wzz, w * std::exp2(SCALES[9].lowest));
    const std::array values{std::log2(w),
                            x,
                            std::log2(variance),
                            y,
                            slope,
                            std::log2(scatter),
                            std::log2(rows / w),
                            sums.cosine.wzy / rows,
                            sums.sine.wzy / rows,
                            std::log2(far / w),
                            sums.far.wzy / far};
    BitWriter writer;
    writer.Write(TUNING_FORMAT, TUNING_FORMAT_BITS);
    for (size_t i = 0; i < SCALES.size(); ++i)
    {
        const auto [lowest, step, bits] = SCALES[i];
        const double code = std::fmin(std::fmax((values[i] - lowest) / step, 0), (1U << bits) - 1);
        writer.Write(std::lround(code), bits);
    }
    return Seal(writer.GetBytes());
}

std::optional<LossRegression>
Decode(const Bytes& bytes)
{
    BitReader reader(bytes);
    if (bytes.size() != AutoTuner::BYTES || !IsSealed(bytes) ||
        reader.Read(TUNING_FORMAT_BITS) != TUNING_FORMAT)
    {
        return std::nullopt;
    }
    auto next = [&reader, scale = SCALES.begin()]() mutable {
        const auto [lowest, step, bits] = *scale++;
        return lowest + step * reader.Read(bits);
    };
    const double w = std::exp2(next());
    const double x = next();
    const double variance = std::exp2(next());
    const double y = next();
    LossRegression sums{1, x, variance + x * x, y, next() * variance + x * y};
    sums.wScatter = std::exp2(next()) - 1;
    const double rows = std::exp2(next());
    sums.cosine = {rows, rows * next()};
    sums.sine = {rows, rows * next()};
    const double far = std::exp2(next());
    sums.far = {far, far * next()};
    return sums.Times(w);
}

/** What counts of a departure: nothing if chance could have made it, and all if it is clear. */
double
GetClarity(double size, double faint, double information)
{
    return size * size / (size * size + faint * faint + 2 / information);
}

/** The posterior means under normal priors, as far as they are clear. */
Departures
FitDepartures(const LossRegression& sums, const PerLinkConstants& constants)
{
    const double ofRows = sums.cosine.wzz + std::pow(constants.rowPrior, -2);
    const Lobes rows{sums.cosine.wzy / ofRows, sums.sine.wzy / ofRows};
    const double clarity = GetClarity(rows.Amplitude(), constants.faintRows, ofRows);
    const double ofFar = sums.far.wzz + std::pow(constants.farPrior, -2);
    const double far = sums.far.wzy / ofFar;
    return {{clarity * rows.cosine, clarity * rows.sine},
            GetClarity(far, constants.faintFar, ofFar) * far};
}

} // namespace

AutoTuner::AutoTuner(std::shared_ptr<const Configuration> configuration, const Estimator& estimator)
    : m_configuration(std::move(configuration)),
      m_estimator(estimator)
{
}

bool
AutoTuner::Hear(NodeId /* sender */, int /* rssiDbm */, const Message& message)
{
    const auto sums = Decode(message.tuning);
    if (!sums)
    {
        return message.tuning.empty();
    }
    m_pool.Add(*sums);
    // One more frame hardly changes a pool.
    if (static_cast<size_t>(++m_poolSize) % 4 == 0 || !m_correction)
    {
        Refit();
    }
    return true;
}

Bytes
AutoTuner::Announce(size_t room)
{
    // With fewer landmarks, the sensors have no positions that lengths could come from.
    if (room < BYTES || m_configuration->landmarks.size() < 3)
    {
        return {};
    }
    const Correction applied = m_correction.value_or(Correction{});
    LossRegression own = m_estimator.RegressLosses().Raised(applied.lossDb, applied.exponent);
    own.cosine.Raise(applied.departures.rows.cosine);
    own.sine.Raise(applied.departures.rows.sine);
    own.far.Raise(applied.departures.farExponent);
    own.wScatter = (own.w + own.wScatter) * applied.variance - own.w;
    const double share = m_configuration->perLink.ownShare;
    LossRegression told = own.Times(share);
    told.Add(m_pool, (1 - share) / std::max(m_poolSize, 1.0));
    m_poolSize = 2; // What was told counts for two frames in the next pool
    m_pool = told.Times(m_poolSize);
    Refit();
    return Encode(told);
}

void
AutoTuner::Refit()
{
    // The pool is the average node's evidence, and each link is in that of two nodes.
    const double nodes = m_configuration->sensorCount + m_configuration->landmarks.size();
    m_voices = std::min(nodes, std::max(m_voices, m_poolSize));
    LossRegression sums = m_pool.Times(m_voices / m_poolSize / 2);

    // A parameter is settled once its variance is down to this share of the prior's.
    constexpr double SETTLED = 0.36;
    const PerLinkConstants& constants = m_configuration->perLink;
    const double lossPrior = 1 / (constants.lossPriorDb * constants.lossPriorDb);
    const double exponentPrior = 1 / (constants.exponentPrior * constants.exponentPrior);
    m_correction.reset();
    if (SETTLED * sums.w <= lossPrior)
    {
        return;
    }
    const double variance = std::clamp(1 + sums.wScatter / (sums.w + 1), 0.25, 12.0);
    sums.w += lossPrior;
    const double information = sums.wxx + exponentPrior - sums.wx * sums.wx / sums.w;
    // Distances divide by the exponent, so it keeps at least 40% of the given one.
    const PathLoss& given = m_configuration->pathLoss;
    const double least = -0.6 * std::min(given.below.exponent, given.above.exponent);
    const double slope = (sums.wxy - sums.wx * sums.wy / sums.w) / information;
    const double exponent = SETTLED * information > exponentPrior ? std::max(least, slope) : 0;
    const double meanDb = sums.wy / sums.w;
    const double lossDb =
        meanDb * GetClarity(meanDb, constants.faintLossDb, sums.w) - exponent * sums.wx / sums.w;
    Departures departures = FitDepartures(sums, constants);
    departures.farExponent = std::max(departures.farExponent, least - std::min(exponent, 0.0));
    m_correction = {lossDb, exponent, variance, departures};
}

std::optional<PathLoss>
AutoTuner::GetPathLoss() const
{
    if (!m_correction)
    {
        return std::nullopt;
    }
    PathLoss tuned =
        m_configuration->pathLoss.Shifted(m_correction->exponent, m_correction->lossDb);
    tuned.below.sigmaDb *= std::sqrt(m_correction->variance);
    tuned.above.sigmaDb *= std::sqrt(m_correction->variance);
    return tuned;
}

Departures
AutoTuner::GetDepartures() const
{
    return m_correction ? m_correction->departures : Departures{};
}

} // namespace ns3::orchard
