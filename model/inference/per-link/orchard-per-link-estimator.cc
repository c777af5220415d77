// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-per-link-estimator.h"

#include "ns3/orchard-landmark-symmetry.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

// Sensors that trust each other at once all take on the errors of the first few to speak, and a
// shifted or turned map is slow to come back. Errors made from landmarks alone average out.
constexpr double FIRST_SENSOR_WEIGHT = 0.06;
constexpr double SENSOR_WEIGHT_GROWTH = 1.4;
constexpr double LAST_SENSOR_WEIGHT = 0.6;

/** Until this round a belief may jump anywhere, so it is no guide to the next. */
constexpr unsigned SETTLED_ROUND = 2;
constexpr double OVERSHOOT = 0.3;
constexpr double MOMENTUM = 0.4;
constexpr double GAIN_OVERSHOOT = 0.5;
/** After this round they fade, so that a map that has arrived comes to rest. */
constexpr double LAST_FAST_ROUND = 12;

constexpr double FIRST_GAIN_VARIANCE = 6; //!< In dB squared
constexpr double LEAST_GAIN_VARIANCE = 0.1;
constexpr double FIRST_GAIN_WEIGHT = 3; //!< How many neighbors the first guess is worth
constexpr double GAIN_WEIGHT_DECAY = 0.7;
constexpr double LEAST_GAIN_CERTAINTY = 0.1;

// Fitted, so that 95% of sensors are within their radius. Radios that differ are the sign of a
// site that departs from the model, where neighbors share more of their errors.
constexpr double OWN_VARIANCE_FACTOR = 0.9;
constexpr double SHARED_VARIANCE_FACTOR = 1;
constexpr double SHARED_PER_GAIN_VARIANCE = 13;
constexpr double IDEAL_GAIN_VARIANCE = 0.2;
constexpr double REAL_GAIN_VARIANCE = 0.8;
constexpr double NEAREST_LANDMARK_AREA = 0.05; //!< The least squared distance, in field areas

/** The radius that holds 95% of a normal distribution, to 2%. */
double
Radius95(double majorVariance, double minorVariance)
{
    constexpr double ALONG_A_LINE = 1.960;
    constexpr double IN_A_PLANE = 2.448;
    const double roundness = std::sqrt(std::max(0.0, minorVariance / majorVariance));
    return std::sqrt(majorVariance) *
           (ALONG_A_LINE + (IN_A_PLANE - ALONG_A_LINE) * roundness * roundness * roundness);
}

} // namespace

PerLinkEstimator::PerLinkEstimator(std::shared_ptr<const Configuration> configuration,
                                   NodeId id,
                                   PerLinkIngredients ingredients)
    : m_configuration(std::move(configuration)),
      m_id(id),
      m_ingredients(ingredients),
      m_pathLoss(m_configuration->pathLoss),
      m_evidence(m_configuration, id, ingredients)
{
}

bool
PerLinkEstimator::Update(const Sample& sample)
{
    return m_evidence.Hear(sample.sender, sample.rssiDbm, sample.belief);
}

double
PerLinkEstimator::AnnealedWeight() const
{
    return m_ingredients.annealing
               ? std::min(LAST_SENSOR_WEIGHT,
                          FIRST_SENSOR_WEIGHT * std::pow(SENSOR_WEIGHT_GROWTH, m_round))
               : 1;
}

double
PerLinkEstimator::GainVariance() const
{
    if (!m_ingredients.gains || m_round == 0)
    {
        return m_ingredients.gains ? FIRST_GAIN_VARIANCE : 0;
    }
    // Announced gains are shrunk toward zero, each by about as much as this node's own.
    const auto [count, sum, squares] = m_evidence.GetNeighborGains();
    const double guess = FIRST_GAIN_WEIGHT * std::pow(GAIN_WEIGHT_DECAY, m_round);
    const double variance =
        (guess * FIRST_GAIN_VARIANCE + squares) / (guess + count * m_gainCertainty);
    return std::fmax(LEAST_GAIN_VARIANCE, variance);
}

Posterior
PerLinkEstimator::Solve(double sensorWeight) const
{
    const PosteriorWindow window(m_configuration->field,
                                 m_configuration->cellSize,
                                 m_evidence.GetTerms({m_pathLoss, m_solved, sensorWeight}),
                                 {m_solved ? m_solved->gainDb : 0, GainVariance()});
    if (m_configuration->IsLandmark(m_id))
    {
        return window.SolveAt(m_configuration->landmarks.at(m_id));
    }
    return window.Solve(m_round >= SETTLED_ROUND && sensorWeight > 0 ? m_solved : std::nullopt);
}

Bytes
PerLinkEstimator::Announce(size_t room)
{
    if (!m_evidence.IsPlaced())
    {
        return m_evidence.Tell({}, room);
    }
    const Posterior posterior = Solve(AnnealedWeight());
    if (m_ingredients.gains)
    {
        m_gainCertainty =
            std::clamp(1 - posterior.gainVariance / GainVariance(), LEAST_GAIN_CERTAINTY, 1.0);
    }

    Moments told = posterior.moments;
    if (m_ingredients.momentum && m_round >= SETTLED_ROUND)
    {
        const double pace = std::min(1.0, LAST_FAST_ROUND / m_round);
        told.mean.x += pace * (OVERSHOOT * (told.mean.x - m_announced.x) + MOMENTUM * m_velocity.x);
        told.mean.y += pace * (OVERSHOOT * (told.mean.y - m_announced.y) + MOMENTUM * m_velocity.y);
        told.gainDb += pace * GAIN_OVERSHOOT * (told.gainDb - m_solved->gainDb);
        m_velocity = {told.mean.x - m_announced.x, told.mean.y - m_announced.y};
    }
    m_solved = posterior.moments;
    m_announced = told.mean;
    ++m_round;
    return m_evidence.Tell(told, room);
}

double
PerLinkEstimator::SharedVariance(Point position) const
{
    // Only the landmarks and the outline hold the map in place. Each sensor adds about as much of
    // that information as this one has.
    const double area = m_configuration->field.GetArea();
    double information = 12 / area;
    for (const LinkRecord& record : m_evidence.GetTable().GetRecords())
    {
        if (record.landmark && record.frames > 0)
        {
            const LogDistance& model =
                m_pathLoss.Mode(m_configuration->IsAboveCanopy(record.id, m_id));
            const double sharpness =
                2 * DB_PER_SPAN * model.exponent / std::max(model.sigmaDb, 1.0);
            const double distance = Distance(m_configuration->landmarks.at(record.id), position);
            information +=
                sharpness * sharpness / 2 / (distance * distance + NEAREST_LANDMARK_AREA * area);
        }
    }
    const double factor = SHARED_VARIANCE_FACTOR +
                          SHARED_PER_GAIN_VARIANCE *
                              (std::clamp(GainVariance(), IDEAL_GAIN_VARIANCE, REAL_GAIN_VARIANCE) -
                               IDEAL_GAIN_VARIANCE);
    return factor / (information * std::max<size_t>(m_configuration->sensorCount, 1));
}

Posterior
PerLinkEstimator::SolveForReport() const
{
    // Sensors can agree on a map that is mirrored, folded or turned. The landmarks' terms alone
    // keep every such possibility in the pmf.
    const Posterior posterior = Solve(1);
    return HasTwin(*m_configuration, posterior.moments.mean) ? Solve(0) : posterior;
}

Estimate
PerLinkEstimator::GetEstimate() const
{
    if (m_configuration->IsLandmark(m_id) || !m_evidence.IsPlaced())
    {
        return PriorEstimate(*m_configuration, m_id);
    }
    const Moments moments = SolveForReport().moments;
    const Covariance& own = moments.covariance;
    const double shared = SharedVariance(moments.mean);
    const double radius = Radius95(OWN_VARIANCE_FACTOR * (own.Mean() + own.Skew()) + shared,
                                   OWN_VARIANCE_FACTOR * (own.Mean() - own.Skew()) + shared);
    return {moments.mean, radius, true};
}

Pmf
PerLinkEstimator::GetPmf() const
{
    if (m_configuration->IsLandmark(m_id) || !m_evidence.IsPlaced())
    {
        const Bounds& bounds = m_configuration->field.GetBounds();
        const double cellSize = m_configuration->cellSize;
        return PriorPmf(*m_configuration,
                        m_id,
                        cellSize > 0 ? Grid::Covering(bounds, cellSize) : Grid{bounds, 16, 16});
    }
    return SolveForReport().pmf;
}

bool
PerLinkEstimator::IsTunable() const
{
    return true;
}

LossRegression
PerLinkEstimator::RegressLosses() const
{
    if (!m_evidence.IsPlaced())
    {
        return {};
    }
    const double weight = AnnealedWeight();
    const Moments own = Solve(weight).moments;
    const Point origin = m_configuration->field.GetBounds().min;
    const double blur = LEAST_BLUR * m_configuration->field.GetArea();
    LossRegression sums;
    for (LinkTerm term : m_evidence.GetTerms({m_pathLoss, own, weight}))
    {
        term.xx += blur;
        term.yy += blur;
        const LinkTerm::Span span =
            term.SpanAt(own.mean.x - origin.x - term.x, own.mean.y - origin.y - term.y);
        const Evidence evidence = term.At(span);
        const double x = DB_PER_SPAN * (span.mean - term.referenceSpan);
        // An unlikely silence has no curvature, yet its pull must stay a finite number of dB.
        const double w = term.rssiWeight != 0
                             ? evidence.curvature
                             : std::max(evidence.curvature, evidence.slope * evidence.slope);
        sums.Add({w, w * x, w * x * x, -evidence.slope, -evidence.slope * x});
    }
    // A gain that all radios share belongs to the model. Each link has it twice, but moving only
    // half at a time leaves the radios time to give it up.
    const auto gains = m_evidence.GetNeighborGains();
    sums = sums.Raised(-(gains.sum + own.gainDb) / (gains.count + 1), 0);
    return sums.Times(m_configuration->IsLandmark(m_id) ? 1 : weight);
}

void
PerLinkEstimator::SetPathLoss(const PathLoss& pathLoss)
{
    m_pathLoss = pathLoss;
}

MemoryUse
PerLinkEstimator::GetMemoryUse() const
{
    const LinkTable& table = m_evidence.GetTable();
    const size_t terms = table.GetRecords().size() + m_configuration->landmarks.size();
    return {sizeof(*this) + table.GetHeapSize(),
            PosteriorWindow::ScratchSize(m_configuration->field, m_configuration->cellSize, terms)};
}

} // namespace ns3::orchard
