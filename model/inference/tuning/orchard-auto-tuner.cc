// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-auto-tuner.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** With fewer, the sensors have no positions that lengths could come from. */
constexpr size_t LEAST_LANDMARKS = 3;

/** The share of a node's own links in what it announces; the rest is what it heard. */
constexpr double OWN_SHARE = 0.3;
/** How many frames a node's last announcement counts for in its next. */
constexpr double MEMORY = 2;

// How far a season is expected to move the model, as standard deviations.
constexpr double LOSS_PRIOR_DB = 5;
constexpr double EXPONENT_PRIOR = 0.5;
// A parameter is settled when its standard error is less than this.
constexpr double SETTLED_LOSS_DB = 3;
constexpr double SETTLED_EXPONENT = 0.3;
/** The tuned exponent stays above this share of the given one, as distances divide by it. */
constexpr double LEAST_EXPONENT_SHARE = 0.4;
/** The given sigma weighs as much as links with this sum of inverse variances, per dB squared. */
constexpr double SIGMA_PRIOR_WEIGHT = 1;
// The tuned variance of the shadowing stays within these multiples of the given one.
constexpr double LEAST_VARIANCE = 0.25;
constexpr double MOST_VARIANCE = 12;
/** The standard deviation of the rows' strength among orchards. */
constexpr double ROW_PRIOR = 0.3;
/** Rows this faint are not told from errors of the map, however many links show them. */
constexpr double FAINT_ROWS = 0.02;
// Over the canopy, this share of the rows is expected, give or take the second.
constexpr double ROWS_ABOVE = 0.4;
constexpr double ROWS_ABOVE_DOUBT = 0.3;

/** A number on the air: `bits` wide, in equal steps up from the lowest value. */
struct Scale
{
    double lowest;
    double step;
    unsigned bits;

    void Write(BitWriter& writer, double value) const
    {
        const double code = std::fmin(std::fmax((value - lowest) / step, 0), (1U << bits) - 1);
        writer.Write(std::lround(code), bits);
    }

    double Read(BitReader& reader) const
    {
        return lowest + step * reader.Read(bits);
    }
};

constexpr unsigned FORMAT = 0b1011;
constexpr unsigned FORMAT_BITS = 4;
constexpr Scale LOG_WEIGHT{-20, 0.5, 6};
constexpr Scale MEAN_X{-20, 0.125, 9};
constexpr Scale LOG_VARIANCE_X{-8, 0.25, 6};
constexpr Scale MEAN_Y{-32, 1.0 / 8, 9};
constexpr Scale SLOPE{-4, 1.0 / 32, 8};
constexpr Scale LOG_SCATTER{-2, 1.0 / 12, 6};
constexpr Scale LOG_ROW_WEIGHT{0, 1, 3}; //!< Relative to the total weight
constexpr Scale ROW_BELOW{-1.28, 0.02, 7};
constexpr Scale ROW_ABOVE{-0.8, 0.025, 6};

void
WriteRows(BitWriter& writer, const RowRegression& sums, double w, const Scale& scale)
{
    const double own = std::fmax(sums.w, w);
    LOG_ROW_WEIGHT.Write(writer, std::log2(own / w));
    scale.Write(writer, sums.wyCosine / own);
    scale.Write(writer, sums.wySine / own);
}

RowRegression
ReadRows(BitReader& reader, const Scale& scale)
{
    const double w = std::exp2(LOG_ROW_WEIGHT.Read(reader));
    return {w, w * scale.Read(reader), w * scale.Read(reader)};
}

Bytes
Encode(const LossRegression& sums)
{
    const double w = std::fmax(sums.w, 1e-12);
    const double x = sums.wx / w;
    const double y = sums.wy / w;
    const double variance = std::fmax(sums.wxx / w - x * x, std::exp2(LOG_VARIANCE_X.lowest));
    BitWriter writer;
    writer.Write(FORMAT, FORMAT_BITS);
    LOG_WEIGHT.Write(writer, std::log2(w));
    MEAN_X.Write(writer, x);
    LOG_VARIANCE_X.Write(writer, std::log2(variance));
    MEAN_Y.Write(writer, y);
    SLOPE.Write(writer, (sums.wxy / w - x * y) / variance);
    LOG_SCATTER.Write(writer, std::log2(std::fmax(1 + sums.wScatter / w, 1e-12)));
    WriteRows(writer, sums.below, w, ROW_BELOW);
    WriteRows(writer, sums.above, w, ROW_ABOVE);
    return Seal(writer.GetBytes());
}

std::optional<LossRegression>
Decode(const Bytes& bytes)
{
    BitReader reader(bytes);
    if (bytes.size() != AutoTuner::BYTES || !IsSealed(bytes) || reader.Read(FORMAT_BITS) != FORMAT)
    {
        return std::nullopt;
    }
    const double w = std::exp2(LOG_WEIGHT.Read(reader));
    const double x = MEAN_X.Read(reader);
    const double variance = std::exp2(LOG_VARIANCE_X.Read(reader));
    const double y = MEAN_Y.Read(reader);
    const double slope = SLOPE.Read(reader);
    LossRegression sums{1, x, variance + x * x, y, slope * variance + x * y};
    sums.wScatter = std::exp2(LOG_SCATTER.Read(reader)) - 1;
    sums.below = ReadRows(reader, ROW_BELOW);
    sums.above = ReadRows(reader, ROW_ABOVE);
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
Significant(const RowRegression& sums)
{
    const Lobes rows = SolveRows(sums, {}, ROW_PRIOR);
    const double square = rows.Amplitude() * rows.Amplitude();
    const double doubt = FAINT_ROWS * FAINT_ROWS + 2 / (sums.w + 1 / (ROW_PRIOR * ROW_PRIOR));
    const double share = square / (square + doubt);
    return {share * rows.cosine, share * rows.sine};
}

/** Few links are over the canopy, so there the rows are expected to be a fainter copy. */
Rows
FitRows(const LossRegression& sums, bool sensorsAbove)
{
    const Lobes below = Significant(sums.below);
    return {below,
            sensorsAbove ? Significant(sums.above)
                         : SolveRows(sums.above,
                                     {ROWS_ABOVE * below.cosine, ROWS_ABOVE * below.sine},
                                     FAINT_ROWS / 2 + ROWS_ABOVE_DOUBT * below.Amplitude())};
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
    ++m_poolSize;
    Refit();
    return true;
}

Bytes
AutoTuner::Announce(size_t room)
{
    if (room < BYTES || m_configuration->landmarks.size() < LEAST_LANDMARKS)
    {
        return {};
    }
    const Correction applied = m_correction.value_or(Correction{});
    LossRegression own = m_estimator.RegressLosses().Raised(applied.lossDb, applied.exponent);
    own.below = own.below.Raised(applied.rows.below);
    own.above = own.above.Raised(applied.rows.above);
    own.wScatter = (own.w + own.wScatter) * applied.variance - own.w;
    LossRegression told = own.Times(OWN_SHARE);
    told.Add(m_pool, (1 - OWN_SHARE) / std::max(m_poolSize, 1.0));
    m_pool = told.Times(MEMORY);
    m_poolSize = MEMORY;
    Refit();
    return Encode(told);
}

bool
AutoTuner::HasNews() const
{
    return m_estimator.HasNews();
}

void
AutoTuner::Refit()
{
    // The pool is the average node's evidence, and each link is in that of two nodes.
    const double nodes = m_configuration->sensorCount + m_configuration->landmarks.size();
    m_voices = std::min(nodes, std::max(m_voices, m_poolSize));
    LossRegression sums = m_pool.Times(m_voices / m_poolSize / 2);
    const bool lossSettled = sums.w * SETTLED_LOSS_DB * SETTLED_LOSS_DB > 1;
    const double variance = std::clamp(1 + sums.wScatter / (sums.w + SIGMA_PRIOR_WEIGHT),
                                       LEAST_VARIANCE,
                                       MOST_VARIANCE);
    sums.w += 1 / (LOSS_PRIOR_DB * LOSS_PRIOR_DB);
    sums.wxx += 1 / (EXPONENT_PRIOR * EXPONENT_PRIOR);
    const double information = sums.wxx - sums.wx * sums.wx / sums.w;

    m_correction.reset();
    if (lossSettled)
    {
        const PathLoss& given = m_configuration->pathLoss;
        const double least =
            (LEAST_EXPONENT_SHARE - 1) * std::min(given.below.exponent, given.above.exponent);
        const double exponent =
            information * SETTLED_EXPONENT * SETTLED_EXPONENT > 1
                ? std::max(least, (sums.wxy - sums.wx * sums.wy / sums.w) / information)
                : 0;
        m_correction = {(sums.wy - exponent * sums.wx) / sums.w,
                        exponent,
                        variance,
                        FitRows(sums, m_configuration->sensorRadio.aboveCanopy)};
    }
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
