// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-estimator.h"

#include <algorithm>
#include <numeric>

namespace ns3::orchard
{

/** Until this round a belief may jump anywhere, so it is no guide to the next. */
constexpr unsigned SETTLED_ROUND = 2;

/** A node's posterior with sensors' terms at some power, and what it leaves unexplained. */
struct PerLinkEstimator::Fit
{
    double power;
    double gainCertainty;
    double widening; //!< Of the tuned variance, in the terms
    NeighborTraits traits;
    TraitPrior prior;
    Posterior posterior;
    LinkResiduals residuals;
};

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
    AfterFrame();
    return readable;
}

void
PerLinkEstimator::Notice(NodeId sender, int rssiDbm)
{
    m_evidence.Notice(sender, rssiDbm);
    AfterFrame();
}

void
PerLinkEstimator::AfterFrame()
{
    m_sums.reset();
    if (m_evidence.HasMoved())
    {
        PerLinkEstimator fresh(m_configuration, m_id, m_ingredients);
        fresh.m_pathLoss = m_pathLoss;
        fresh.m_departures = m_departures;
        fresh.m_restarted = true;
        *this = std::move(fresh);
    }
    else if (m_evidence.NeedsLocating()) // A policy may keep it from ever speaking
    {
        Locate(Solve(1).posterior.moments);
    }
}

void
PerLinkEstimator::Locate(const Moments& own)
{
    // The far exponent is left out there, so the model must allow for it.
    const double far = m_departures.value_or(Departures{}).farExponent;
    m_evidence.Locate(own, m_pathLoss.Shifted(std::min(far, 0.0) / 2, 0));
}

bool
PerLinkEstimator::HasNews() const
{
    return !m_ingredients.quiet || m_evidence.HasNews();
}

double
PerLinkEstimator::MeasureNews() const
{
    if (!m_solved || IsUrgent())
    {
        return INFINITY;
    }
    const Moments now = Solve(GetPower()).posterior.moments;
    return Distance(now.mean, m_solved->mean) / std::sqrt(now.covariance.Mean() + 1e-12);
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
    const double radius = ErrorBudget{moments.covariance}.Radius95(m_configuration->perLink);
    return landmark ? PriorEstimate(*m_configuration, sender)
                    : Estimate{moments.mean, radius, true};
}

double
PerLinkEstimator::GetPower() const
{
    const PerLinkConstants& constants = m_configuration->perLink;
    const double first = constants.firstPower * (m_departures ? 1 : constants.untunedPower);
    // The first frames of a link that fades are its lucky ones.
    const double luck = m_evidence.GetFadingVariance() / VarianceOf(m_configuration->pathLoss);
    const double caution = 1 + constants.fadingCaution * luck / (1 + m_round);
    const double power = first * std::pow(constants.powerGrowth, m_round) / caution;
    return m_ingredients.annealing ? std::min(constants.lastPower, power) : 1;
}

bool
PerLinkEstimator::IsOneHop() const
{
    return SensorRange(*m_configuration, m_pathLoss) > std::sqrt(m_configuration->field.GetArea());
}

double
PerLinkEstimator::VarianceOf(const PathLoss& pathLoss) const
{
    const double sigmaDb = pathLoss.Mode(m_configuration->sensorRadio.aboveCanopy).sigmaDb;
    return std::max(sigmaDb * sigmaDb, 0.01);
}

PerLinkEstimator::Fit
PerLinkEstimator::Solve(double power) const
{
    const Configuration& configuration = *m_configuration;
    const bool landmark = configuration.IsLandmark(m_id);
    using Role = NeighborTraits::Role;
    const Role sensor = m_evidence.IsRemote() ? Role::REMOTE : Role::SENSOR;
    const Role role = landmark ? Role::LANDMARK : sensor;
    NeighborTraits traits = m_evidence.GetNeighborTraits(m_pathLoss);
    const double area = configuration.field.GetArea();
    TraitPrior prior =
        traits.Expect(m_solved, m_round, m_certainty, role, area, m_departures.has_value());
    if (!m_ingredients.canopy)
    {
        prior = {0, prior.gainVariance, {}, prior.patternVariance, prior.sharedVariance};
    }

    // Traits take up shadowing that links share, and so leave the tuned sigma too small.
    const double missing = VarianceOf(configuration.pathLoss) - VarianceOf(m_pathLoss) -
                           m_evidence.GetFadingVariance();
    const double widening =
        1 + std::clamp(missing, 0.0, 2 * m_traitVariance) / VarianceOf(m_pathLoss);
    PathLoss widened = m_pathLoss;
    widened.below.sigmaDb *= std::sqrt(widening);
    widened.above.sigmaDb *= std::sqrt(widening);
    // Where there is less shadowing than the nodes were told, traits must be as much fainter.
    const double calm = std::min(1.0, VarianceOf(widened) / VarianceOf(configuration.pathLoss));
    prior.gainVariance *= m_ingredients.gains ? calm : 0;
    for (float& variance : prior.patternVariance)
    {
        variance *= m_ingredients.patterns ? calm : 0;
    }
    auto terms =
        m_evidence.GetTerms({widened, m_solved, power, m_departures, prior.canopyShare, &traits});

    const Moments last = m_solved.value_or(Moments{});
    const GainPrior gain{last.gainDb, prior.gainVariance, prior.gainDb};
    const PosteriorWindow window(configuration.field, configuration.cellSize, terms, gain);
    const auto hint = m_round >= SETTLED_ROUND && power > 0 ? m_solved : std::nullopt;
    Posterior posterior =
        landmark ? window.SolveAt(configuration.landmarks.at(m_id)) : window.Solve(hint);
    posterior.moments.patternDb = last.patternDb;
    const double certainty = TraitCertainty::Of(posterior.gainVariance, prior.gainVariance);
    for (LinkTerm& term : terms)
    {
        const float shift =
            (posterior.moments.gainDb - last.gainDb) * term.gainLever / term.dbPerSpan;
        term.rssiSpan += shift;
        term.edgeSpan += term.edgeGain * shift;
    }
    LinkResiduals residuals(configuration.field, std::move(terms), posterior.moments);
    return {power, certainty, widening, traits, prior, std::move(posterior), std::move(residuals)};
}

double
PerLinkEstimator::GetScatter(const Fit& fit) const
{
    // A link's residual is lessened by the fits at both of its ends, as far as they trust it.
    const Harmonics& pattern = m_certainty.pattern;
    const double parameters = std::accumulate(pattern.begin(), pattern.end(), 2 + m_certainty.gain);
    const double trust = std::min(1.0, GetPower() / m_configuration->perLink.lastPower);
    return fit.widening * fit.residuals.GetScatter(2 * parameters * trust * fit.power);
}

double
PerLinkEstimator::GetLikeness(const Fit& fit) const
{
    const bool above = m_configuration->RadioOf(m_id).aboveCanopy;
    const double variance = std::max(std::pow(m_pathLoss.Mode(above).sigmaDb, 2), 0.01);
    return fit.residuals.GetCovariance(TypicalLink(*m_configuration, m_pathLoss)) / variance;
}

Bytes
PerLinkEstimator::Announce(size_t room)
{
    if (!m_evidence.IsPlaced())
    {
        return m_evidence.Tell({}, room);
    }
    const PerLinkConstants& constants = m_configuration->perLink;
    const Fit fit = Solve(GetPower());
    Moments solved = fit.posterior.moments;
    m_traitVariance = fit.prior.LinkVariance();
    m_certainty.gain = fit.gainCertainty;
    m_sums = Regress(fit);
    if (fit.prior.patternVariance[0] > 0)
    {
        // Rows that a region shares must be learned before the map bends to fit them.
        const double boost = std::max(1.0, (IsOneHop() ? 1 : constants.patternPower) / fit.power);
        // A hard range pins a position by what is heard, whatever the RSSI.
        const bool pinned = m_configuration->IsLandmark(m_id) || m_configuration->hardRange;
        const auto [patternDb, variance] = fit.residuals.FitPattern(fit.prior, pinned, boost);
        solved.patternDb = patternDb;
        std::transform(variance.begin(),
                       variance.end(),
                       fit.prior.patternVariance.begin(),
                       m_certainty.pattern.begin(),
                       TraitCertainty::Of);
    }

    Moments told = solved;
    // Where all hear all, no news has to travel, and running ahead only makes the map drift.
    if (m_ingredients.momentum && m_round >= SETTLED_ROUND && !IsOneHop())
    {
        // The pace slackens once a node may fall quiet, so that the map comes to rest.
        const double pace = std::min(1.0, (constants.firstAnnouncements - 1.0) / m_round);
        const Point lead{constants.overshoot * (solved.mean.x - m_announced.x) +
                             constants.momentum * m_velocity.x,
                         constants.overshoot * (solved.mean.y - m_announced.y) +
                             constants.momentum * m_velocity.y};
        // A step far longer than the belief is wide was a jump, and will not be repeated.
        const double jump =
            (lead.x * lead.x + lead.y * lead.y) / (solved.covariance.Mean() + 1e-12);
        told.mean.x += pace * lead.x / (1 + jump);
        told.mean.y += pace * lead.y / (1 + jump);
        m_velocity = {told.mean.x - m_announced.x, told.mean.y - m_announced.y};
    }
    if (m_configuration->IsLandmark(m_id))
    {
        told.likeness = GetLikeness(fit); // It hears far, and so sees best where the map is bent
    }
    Locate(solved);
    m_solved = solved;
    m_announced = told.mean;
    ++m_round;
    return m_evidence.Tell(told, room, m_evidence.GetVagueness(m_pathLoss));
}

PerLinkEstimator::Fit
PerLinkEstimator::SolveForReport() const
{
    // Sensors can agree on a map that is mirrored, folded or turned. The landmarks' terms alone
    // keep every such possibility in the pmf.
    Fit fit = Solve(1);
    return HasTwin(*m_configuration, fit.posterior.moments.mean) ? Solve(0) : std::move(fit);
}

std::optional<ErrorBudget>
PerLinkEstimator::GetErrorBudget() const
{
    return m_evidence.IsPlaced() ? std::optional(ErrorBudgetOf(SolveForReport())) : std::nullopt;
}

ErrorBudget
PerLinkEstimator::ErrorBudgetOf(const Fit& fit) const
{
    const Configuration& configuration = *m_configuration;
    const Moments& own = fit.posterior.moments;
    const Surroundings near(configuration, m_pathLoss, m_evidence.GetTable(), m_id, own);
    const double variance = own.covariance.Mean();
    const double area = configuration.field.GetArea();
    const double link = TypicalLink(configuration, m_pathLoss);
    // The fewer a node's links, the more they scatter by chance. More than that is underrated,
    // as large residuals are clipped.
    const double scatter = GetScatter(fit);
    const double chance = 1.15 + 4 / (near.sensors + 1);
    const double k = std::pow(std::max(1.0, scatter / fit.widening / chance), 1.5);
    return {{k * own.covariance.xx, k * own.covariance.xy, k * own.covariance.yy},
            {near.anchoring / variance,
             near.variance / variance,
             std::pow(Distance(m_solved.value_or(own).mean, own.mean), 2) / variance + 0.02,
             area / variance,
             link * link / variance,
             fit.traits.GetTypicalLink() / link,
             near.nearest / std::sqrt(area) + 0.05,
             1.0 * configuration.landmarks.size(),
             near.sensors + 1,
             near.crowding,
             std::min(m_round, 30U) + 1.0,
             m_departures.value_or(Departures{}).rows.Amplitude() + 0.03,
             fit.traits.GetCanopyVariance() + 0.05,
             fit.prior.sharedVariance[2] + 0.005,
             std::max(0.0, GetLikeness(fit)) + 0.05,
             std::max(0.0, near.likeness) + 0.05,
             near.gainSquare + 0.05,
             near.patternSquare + 0.05,
             scatter}};
}

Estimate
PerLinkEstimator::GetEstimate() const
{
    if (m_configuration->IsLandmark(m_id) || !m_evidence.IsPlaced())
    {
        return PriorEstimate(*m_configuration, m_id);
    }
    const Fit fit = SolveForReport();
    const Bounds& bounds = m_configuration->field.GetBounds();
    const double radius = std::min(ErrorBudgetOf(fit).Radius95(m_configuration->perLink),
                                   Distance(bounds.min, bounds.max));
    return {fit.posterior.moments.mean, radius, IsLocated(*m_configuration, radius)};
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
    return SolveForReport().posterior.pmf;
}

LossRegression
PerLinkEstimator::RegressLosses() const
{
    if (m_sums)
    {
        return *m_sums;
    }
    return m_evidence.IsPlaced() ? Regress(Solve(GetPower())) : LossRegression{};
}

LossRegression
PerLinkEstimator::Regress(const Fit& fit) const
{
    const Configuration& configuration = *m_configuration;
    const PerLinkConstants& constants = configuration.perLink;
    LossRegression sums = fit.residuals.Regress(m_evidence.GetPivotSpan(), constants.canopyAbove);
    sums.wScatter = sums.w * (GetScatter(fit) - 1);
    const double faded = m_evidence.GetFadingVariance() / std::pow(constants.farFadingDb, 2);
    sums.far.Raise(-faded * m_departures.value_or(Departures{}).farExponent);
    sums.far.wzy /= 1 + faded;

    // Rows are not annealed, as the map and the patterns would take them up.
    const double power = configuration.IsLandmark(m_id) ? 1 : fit.power;
    const double boost = std::max(1.0, constants.lastPower / power);
    sums.cosine = {boost * sums.cosine.wzz, boost * sums.cosine.wzy};
    sums.sine = {boost * sums.sine.wzz, boost * sums.sine.wzy};

    // Traits that all radios share belong to the model. Each link has them twice, but moving only
    // a part at a time leaves the radios time to give them up. The neighbors' lobes may be their
    // block's alone, unless the field has clear rows.
    const Moments common = fit.traits.GetMeanTraits(fit.posterior.moments);
    const double link = TypicalLink(configuration, m_pathLoss);
    const double budget =
        constants.clearRows / (m_departures.value_or(Departures{}).rows.Amplitude() + 1e-9);
    const double lever =
        (1 + std::pow(budget, 4)) *
        std::max(1.0, DB_PER_SPAN * (2 * std::log(link) - m_evidence.GetPivotSpan()));
    sums.cosine.Raise(-common.patternDb[2] / lever);
    sums.sine.Raise(-common.patternDb[3] / lever);
    sums = sums.Raised(-constants.commonGain * common.gainDb, 0).Times(power);

    // Far from the landmarks, a map of the wrong scale confirms a wrong model. The number of
    // neighbors needs no map, but assumes evenly spread sensors, so the links must take over.
    if (m_round > 0 && m_evidence.IsRemote())
    {
        sums.Add(m_evidence.RegressCrowding(m_pathLoss, fit.posterior.moments.mean),
                 std::pow(constants.crowding, 1 + m_round));
    }
    return sums;
}

void
PerLinkEstimator::SetPathLoss(const PathLoss& pathLoss)
{
    m_pathLoss = pathLoss;
    m_sums.reset();
}

void
PerLinkEstimator::SetDepartures(const Departures& departures)
{
    m_departures = departures;
    m_sums.reset();
}

std::optional<ChannelEstimate>
PerLinkEstimator::GetChannelEstimate() const
{
    if (!m_solved)
    {
        return std::nullopt;
    }
    const Fit fit = Solve(1);
    const double left = VarianceOf(m_pathLoss) * GetScatter(fit);
    const Lobes rows = m_departures.value_or(Departures{}).rows;
    // The loss is least a quarter turn from where it is greatest, and bearings run the other way.
    return ChannelEstimate{
        std::sqrt(left),
        std::fmod(180 - std::atan2(rows.sine, rows.cosine) * 90 / M_PI, 180),
        rows.Amplitude(),
        std::sqrt((left + m_traitVariance) / VarianceOf(m_configuration->pathLoss)),
        std::sqrt(fit.traits.GetCanopyVariance()),
        GetLikeness(fit)};
}

std::optional<NeighborTable>
PerLinkEstimator::GetNeighbors() const
{
    NeighborTable table{{}, std::sqrt(m_evidence.GetFadingVariance()), true, m_restarted};
    for (const LinkRecord& record : m_evidence.GetTable().GetRecords())
    {
        if (record.frames > 0)
        {
            table.lines.push_back({record.id, record.rssiDbm, record.frames});
        }
    }
    return table;
}

MemoryUse
PerLinkEstimator::GetMemoryUse() const
{
    const Configuration& configuration = *m_configuration;
    const LinkTable& table = m_evidence.GetTable();
    size_t state = sizeof(*this) + table.GetHeapSize();
    for (const Field::Ring& ring : configuration.field.GetRings())
    {
        state += ring.size() * 2 * sizeof(float);
    }
    const size_t terms = table.GetRecords().size() + configuration.landmarks.size();
    return {state,
            PosteriorWindow::ScratchSize(configuration.field, configuration.cellSize, terms)};
}

} // namespace ns3::orchard
