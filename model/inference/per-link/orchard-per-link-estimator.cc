// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-estimator.h"

#include "orchard-landmark-symmetry.h"
#include "orchard-per-link-doubt.h"

#include <algorithm>
#include <numeric>

namespace ns3::orchard
{

namespace
{

// Sensors that trust each other at once all take on the errors of the first few to speak, and a
// shifted or turned map is slow to come back. Errors made from landmarks alone average out.
constexpr double FIRST_SENSOR_WEIGHT = 0.06;
constexpr double SENSOR_WEIGHT_GROWTH = 1.3;
constexpr double LAST_SENSOR_WEIGHT = 0.6;
/** Where all hear all, many links share nearly the same path. */
constexpr double LAST_ONE_HOP_WEIGHT = 0.35;
/** There the map's scale and the exponent can trade off, so the landmarks must lead the tuning. */
constexpr double ONE_HOP_TUNING_SHARE = 0.2;
/** A sensor that hears no landmark has nothing else to go by. */
constexpr double FIRST_REMOTE_WEIGHT = 0.25;

/** Until this round a belief may jump anywhere, so it is no guide to the next. */
constexpr unsigned SETTLED_ROUND = 2;
constexpr double OVERSHOOT = 0.3;
constexpr double MOMENTUM = 0.4;
constexpr double GAIN_OVERSHOOT = 0.8;
/** After this round they fade, so that a map that has arrived comes to rest. */
constexpr double LAST_FAST_ROUND = 12;

/** The traits show at least half of the variance that a fit absorbs. */
constexpr double ABSORBED_PER_TRAIT = 2;
/** This share of the given variance can go missing in a site that has no fault. */
constexpr double ABSORBED_BY_CHANCE = 0.2;
/** What is missing beyond that adds this share of itself to the variance of a gain. */
constexpr double GAIN_PER_ABSORBED = 0.75;

// The weight of a remote sensor's count of neighbors in the tuning, per dB squared, and what is
// left of it after each round. It assumes evenly spread sensors, so the links must take over.
constexpr double CROWDING_WEIGHT = 0.7;
constexpr double CROWDING_DECAY = 0.7;

double
Square(double value)
{
    return value * value;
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
    const bool readable = m_evidence.Hear(sample.sender, sample.rssiDbm, sample.belief);
    RestartIfMoved();
    return readable;
}

void
PerLinkEstimator::Notice(NodeId sender, int rssiDbm)
{
    m_evidence.Notice(sender, rssiDbm);
    RestartIfMoved();
}

void
PerLinkEstimator::RestartIfMoved()
{
    if (m_evidence.HasMoved())
    {
        PerLinkEstimator fresh(m_configuration, m_id, m_ingredients);
        fresh.m_pathLoss = m_pathLoss;
        fresh.m_rows = m_rows;
        *this = std::move(fresh);
    }
}

bool
PerLinkEstimator::HasNews() const
{
    return !m_ingredients.quiet || m_evidence.HasNews();
}

bool
PerLinkEstimator::IsUrgent() const
{
    return m_evidence.IsUrgent();
}

double
PerLinkEstimator::MeasureNews() const
{
    if (!m_solved || IsUrgent())
    {
        return INFINITY;
    }
    const Moments now = Solve(AnnealedWeight()).moments;
    return m_configuration->IsLandmark(m_id)
               ? 0
               : Distance(now.mean, m_solved->mean) / std::sqrt(now.covariance.Mean());
}

std::optional<Estimate>
PerLinkEstimator::ReadBelief(NodeId sender, const Bytes& belief) const
{
    const PerLinkCodec codec(*m_configuration);
    const auto decoded = codec.Decode(belief);
    const bool landmark = m_configuration->IsLandmark(sender);
    using Kind = PerLinkBelief::Kind;
    if (!decoded || decoded->kind != (landmark ? Kind::LANDMARK : Kind::PLACED))
    {
        return std::nullopt;
    }
    const Moments moments = codec.Unpack(decoded->moments);
    return landmark ? PriorEstimate(*m_configuration, sender)
                    : Estimate{moments.mean, Doubt{moments.covariance}.Radius95(), true};
}

double
PerLinkEstimator::AnnealedWeight() const
{
    const double first = m_evidence.IsRemote() ? FIRST_REMOTE_WEIGHT : FIRST_SENSOR_WEIGHT;
    const double last = IsOneHop() ? LAST_ONE_HOP_WEIGHT : LAST_SENSOR_WEIGHT;
    return m_ingredients.annealing ? std::min(last, first * std::pow(SENSOR_WEIGHT_GROWTH, m_round))
                                   : 1;
}

bool
PerLinkEstimator::IsOneHop() const
{
    return SensorRange(*m_configuration, m_pathLoss) > std::sqrt(m_configuration->field.GetArea());
}

TraitPrior
PerLinkEstimator::GetTraitPrior() const
{
    const auto role = m_configuration->IsLandmark(m_id) ? NeighborTraits::Role::LANDMARK
                      : m_evidence.IsRemote()           ? NeighborTraits::Role::REMOTE
                                                        : NeighborTraits::Role::SENSOR;
    TraitPrior prior =
        m_evidence.GetNeighborTraits(m_pathLoss).Expect(m_solved, m_round, m_certainty, role);
    prior.gainVariance += GetPatchVariance();
    prior.gainDb = IsOneHop() ? 0 : prior.gainDb;
    if (!m_ingredients.canopy)
    {
        prior.gainDb = 0;
        prior.patternDb = {};
    }
    prior.gainVariance = m_ingredients.gains ? prior.gainVariance : 0;
    prior.patternVariance = m_ingredients.patterns ? prior.patternVariance : Harmonics{};
    return prior;
}

double
PerLinkEstimator::VarianceOf(const PathLoss& pathLoss) const
{
    constexpr double LEAST_SIGMA_DB = 0.1;
    const bool above = m_configuration->sensorRadio.aboveCanopy;
    return Square(std::max(pathLoss.Mode(above).sigmaDb, LEAST_SIGMA_DB));
}

double
PerLinkEstimator::GetAbsorbedVariance() const
{
    // Errors that links share are fitted away, and leave the residuals too small. Only where the
    // nodes show no traits is the shadowing really less than they were told.
    const double missing = VarianceOf(m_configuration->pathLoss) - VarianceOf(m_pathLoss) -
                           m_evidence.GetFadingVariance();
    return std::clamp(missing, 0.0, ABSORBED_PER_TRAIT * m_traitVariance);
}

double
PerLinkEstimator::GetPatchVariance() const
{
    if (!m_ingredients.gains || IsOneHop())
    {
        return 0;
    }
    const double chance = ABSORBED_BY_CHANCE * VarianceOf(m_configuration->pathLoss);
    return GAIN_PER_ABSORBED * std::max(0.0, GetAbsorbedVariance() - chance);
}

double
PerLinkEstimator::GetWidening() const
{
    // The means of the links also lack the fading, of which a receiver sees about the better half.
    const double tuned = VarianceOf(m_pathLoss);
    const double whole = tuned + GetAbsorbedVariance() + 2 * m_evidence.GetFadingVariance();
    return std::max(1.0, std::min(whole, VarianceOf(m_configuration->pathLoss)) / tuned);
}

std::vector<LinkTerm>
PerLinkEstimator::GetTerms(const std::optional<Moments>& own, double sensorWeight) const
{
    PathLoss widened = m_pathLoss;
    const double factor = std::sqrt(GetWidening());
    widened.below.sigmaDb *= factor;
    widened.above.sigmaDb *= factor;
    return m_evidence.GetTerms({widened, own, sensorWeight, m_rows});
}

Posterior
PerLinkEstimator::Solve(double sensorWeight) const
{
    const TraitPrior prior = GetTraitPrior();
    const Moments last = m_solved.value_or(Moments{});
    const PosteriorWindow window(m_configuration->field,
                                 m_configuration->cellSize,
                                 GetTerms(m_solved, sensorWeight),
                                 {last.gainDb, prior.gainVariance, prior.gainDb});
    const bool hinted = m_round >= SETTLED_ROUND && sensorWeight > 0;
    Posterior posterior = m_configuration->IsLandmark(m_id)
                              ? window.SolveAt(m_configuration->landmarks.at(m_id))
                              : window.Solve(hinted ? m_solved : std::nullopt);
    posterior.moments.patternDb = last.patternDb;
    return posterior;
}

LinkResiduals
PerLinkEstimator::GetResiduals(const Moments& own, double sensorWeight) const
{
    return {m_configuration->field, GetTerms(own, sensorWeight), own};
}

double
PerLinkEstimator::GetScatter(const LinkResiduals& residuals, double sensorWeight) const
{
    // A link's residual is lessened by the fits at both of its ends, as far as they trust it.
    const Harmonics& pattern = m_certainty.pattern;
    const double parameters = std::accumulate(pattern.begin(), pattern.end(), 2 + m_certainty.gain);
    const double trust = std::min(1.0, AnnealedWeight() / LAST_SENSOR_WEIGHT);
    return GetWidening() * residuals.GetScatter(2 * parameters * trust * sensorWeight);
}

double
PerLinkEstimator::GetLikeness(const LinkResiduals& residuals) const
{
    return residuals.GetCovariance(TypicalLink(*m_configuration, m_pathLoss)) /
           VarianceOf(m_pathLoss);
}

Bytes
PerLinkEstimator::Announce(size_t room)
{
    if (!m_evidence.IsPlaced())
    {
        return m_evidence.Tell({}, room);
    }
    const double weight = AnnealedWeight();
    const TraitPrior prior = GetTraitPrior();
    // Only what the neighbors show counts, or freer gains would be their own evidence.
    m_traitVariance = prior.LinkVariance() - 2 * GetPatchVariance();
    const Posterior posterior = Solve(weight);
    Moments solved = posterior.moments;
    m_certainty.gain = TraitCertainty::Of(posterior.gainVariance, prior.gainVariance);
    if (prior.patternVariance[0] > 0)
    {
        // A hard range pins a position by what is heard, whatever the RSSI.
        const bool pinned = m_configuration->IsLandmark(m_id) || m_configuration->hardRange;
        const auto fit = GetResiduals(solved, weight).FitPattern(prior, pinned);
        solved.patternDb = fit.patternDb;
        std::transform(fit.variance.begin(),
                       fit.variance.end(),
                       prior.patternVariance.begin(),
                       m_certainty.pattern.begin(),
                       TraitCertainty::Of);
    }

    Moments told = solved;
    // Where all hear all, no news has to travel, and running ahead only makes the map drift.
    if (m_ingredients.momentum && m_round >= SETTLED_ROUND && !IsOneHop())
    {
        const double pace = std::min(1.0, LAST_FAST_ROUND / m_round);
        const Point lead{OVERSHOOT * (solved.mean.x - m_announced.x) + MOMENTUM * m_velocity.x,
                         OVERSHOOT * (solved.mean.y - m_announced.y) + MOMENTUM * m_velocity.y};
        // A step far longer than the belief is wide was a jump, and will not be repeated.
        const double jump = Square(Distance(lead, {})) / std::max(solved.covariance.Mean(), 1e-12);
        told.mean.x += pace * lead.x / (1 + jump);
        told.mean.y += pace * lead.y / (1 + jump);
        told.gainDb += pace * GAIN_OVERSHOOT * (solved.gainDb - m_solved->gainDb);
        m_velocity = {told.mean.x - m_announced.x, told.mean.y - m_announced.y};
    }
    m_solved = solved;
    m_announced = told.mean;
    ++m_round;
    return m_evidence.Tell(told, room, m_evidence.GetVagueness(m_pathLoss));
}

Posterior
PerLinkEstimator::SolveForReport() const
{
    // Sensors can agree on a map that is mirrored, folded or turned. The landmarks' terms alone
    // keep every such possibility in the pmf.
    const Posterior posterior = Solve(1);
    return HasTwin(*m_configuration, posterior.moments.mean) ? Solve(0) : posterior;
}

double
PerLinkEstimator::GetRowLeverDb() const
{
    const double length = TypicalLink(*m_configuration, m_pathLoss);
    return std::max(1.0, DB_PER_SPAN * (2 * std::log(length) - m_evidence.GetPivotSpan()));
}

Estimate
PerLinkEstimator::GetEstimate() const
{
    if (m_configuration->IsLandmark(m_id) || !m_evidence.IsPlaced())
    {
        return PriorEstimate(*m_configuration, m_id);
    }
    const Moments own = SolveForReport().moments;
    const LinkResiduals residuals = GetResiduals(own, 1);

    Doubt doubt;
    doubt.own = own.covariance;
    doubt.scatter = GetScatter(residuals, 1) / GetWidening();
    doubt.anchoring =
        AnchoringVariance(*m_configuration, m_pathLoss, m_evidence.GetTable(), m_id, own.mean);
    doubt.step = Distance(m_velocity, {});
    doubt.metersPerDb = residuals.GetMetersPerDb();
    doubt.canopyVariance = m_evidence.GetNeighborTraits(m_pathLoss).GetCanopyVariance();
    doubt.absorbedVariance = GetAbsorbedVariance();
    doubt.givenVariance = VarianceOf(m_configuration->pathLoss);
    doubt.lopsidedVariance = GetTraitPrior().patternVariance[0];
    doubt.likeness = GetLikeness(residuals);
    return {own.mean, doubt.Radius95(), true};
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
    const LinkResiduals residuals = GetResiduals(own, weight);
    LossRegression sums = residuals.Regress(m_evidence.GetPivotSpan());
    sums.wScatter = sums.w * (GetScatter(residuals, weight) - 1);

    // Traits that all radios share belong to the model. Each link has them twice, but moving only
    // half at a time leaves the radios time to give them up.
    const Moments common = m_evidence.GetNeighborTraits(m_pathLoss).GetMeanTraits(own);
    const double lever = GetRowLeverDb();
    sums = sums.Raised(-common.gainDb, 0);
    RowRegression& rows = m_configuration->sensorRadio.aboveCanopy ? sums.above : sums.below;
    rows = rows.Raised({-common.patternDb[2] / lever, -common.patternDb[3] / lever});
    const double share = IsOneHop() ? ONE_HOP_TUNING_SHARE : 1;
    sums = sums.Times(m_configuration->IsLandmark(m_id) ? 1 : share * weight);

    // Far from the landmarks, a map of the wrong scale confirms a wrong model. The number of
    // neighbors needs no map.
    if (m_round > 0 && m_evidence.IsRemote())
    {
        sums.Add(m_evidence.RegressCrowding(m_pathLoss, own.mean),
                 CROWDING_WEIGHT * std::pow(CROWDING_DECAY, m_round));
    }
    return sums;
}

void
PerLinkEstimator::SetPathLoss(const PathLoss& pathLoss)
{
    m_pathLoss = pathLoss;
}

void
PerLinkEstimator::SetRows(const Rows& rows)
{
    m_rows = rows;
}

std::optional<Learned>
PerLinkEstimator::GetLearned() const
{
    if (!m_solved)
    {
        return std::nullopt;
    }
    const LinkResiduals residuals = GetResiduals(Solve(1).moments, 1);
    const double left = VarianceOf(m_pathLoss) * GetScatter(residuals, 1);
    const Lobes& rows = m_rows.Mode(m_configuration->sensorRadio.aboveCanopy);

    Learned learned;
    learned.sigmaDb = std::sqrt(left);
    // The loss is least a quarter turn from where it is greatest, and bearings run the other way.
    learned.rowBearingDeg = std::fmod(180 - std::atan2(rows.sine, rows.cosine) * 90 / M_PI, 180);
    learned.rowStrength = rows.Amplitude();
    learned.misfit = std::sqrt((left + m_traitVariance) / VarianceOf(m_configuration->pathLoss));
    learned.canopyDb = std::sqrt(m_evidence.GetNeighborTraits(m_pathLoss).GetCanopyVariance());
    learned.likeness = GetLikeness(residuals);
    return learned;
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
