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
constexpr std::array<Scale, 12> SCALES{{
    {-20, 0.5, 6},     // log2 of the weight
    {-20, 0.125, 9},   // The mean of x
    {-8, 0.25, 6},     // log2 of its variance
    {-32, 0.125, 9},   // The mean of y
    {-4, 1.0 / 32, 8}, // Its slope
    {-2, 1.0 / 12, 6}, // log2 of the scatter
    {0, 1, 3},         // log2 of the weight of the rows below the canopy, relative to the first
    {-1.28, 0.02, 7},  // Their cosine
    {-1.28, 0.02, 7},  // Their sine
    {0, 1, 3},         // The same above the canopy
    {-0.8, 0.025, 6},
    {-0.8, 0.025, 6},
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
    std::vector values{std::log2(w), x, std::log2(variance), y, slope, std::log2(scatter)};
    for (const RowRegression& rows : {sums.below, sums.above})
    {
        const double own = std::fmax(rows.w, w);
        values.insert(values.end(), {std::log2(own / w), rows.wyCosine / own, rows.wySine / own});
    }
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
    for (RowRegression* rows : {&sums.below, &sums.above})
    {
        const double own = std::exp2(next());
        *rows = {own, own * next(), own * next()};
    }
    return sums.Times(w);
}

/** The posterior mean under a normal prior. */
Lobes
SolveRows(const RowRegression& sums, const Lobes& expected, double deviation)
{
    const double prior = 1 / (deviation * deviation);
    return {(sums.wyCosine + prior * expected.cosine) / (sums.w + prior),
            (sums.wySine + prior * expected.sine) / (sums.w + prior)};
}

/** Rows that chance could have made count for nothing, and clear ones in full. */
Lobes
Significant(const RowRegression& sums, const PerLinkConstants& constants)
{
    const Lobes rows = SolveRows(sums, {}, constants.rowPrior);
    const double square = rows.Amplitude() * rows.Amplitude();
    const double doubt =
        std::pow(constants.faintRows, 2) + 2 / (sums.w + std::pow(constants.rowPrior, -2));
    const double share = square / (square + doubt);
    return {share * rows.cosine, share * rows.sine};
}

/** Few links are over the canopy, so there the rows are expected to be a fainter copy. */
Rows
FitRows(const LossRegression& sums, const Configuration& configuration)
{
    const PerLinkConstants& constants = configuration.perLink;
    const double share = constants.canopyAbove;
    const Lobes below = Significant(sums.below, constants);
    const double deviation = (constants.faintRows + share * below.Amplitude()) / 2;
    return {below,
            configuration.sensorRadio.aboveCanopy
                ? Significant(sums.above, constants)
                : SolveRows(sums.above, {share * below.cosine, share * below.sine}, deviation)};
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
    own.below = own.below.Raised(applied.rows.below);
    own.above = own.above.Raised(applied.rows.above);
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
    const double exponent =
        SETTLED * information > exponentPrior
            ? std::max(least, (sums.wxy - sums.wx * sums.wy / sums.w) / information)
            : 0;
    m_correction = {(sums.wy - exponent * sums.wx) / sums.w,
                    exponent,
                    variance,
                    FitRows(sums, *m_configuration)};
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

Rows
AutoTuner::GetRows() const
{
    return m_correction ? m_correction->rows : Rows{};
}

} // namespace ns3::orchard
