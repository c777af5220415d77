// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-map-fit.h"

#include "../orchard-polygon.h"

namespace ns3::orchard
{

namespace
{

constexpr unsigned FIRST_STEPS = 18;
constexpr unsigned STEPS_AFTER_PINNING = 4;
/** So many steps come before variances are learned, and after the last jump. */
constexpr unsigned CALM_STEPS = 3;

constexpr unsigned STEP_ITERATIONS = 14;
constexpr unsigned LAST_ITERATIONS = 60;
constexpr double DAMPING = 0.8;

/** A sensor is tied to its own estimate, at first by so many of its deviations and later more. */
constexpr double FIRST_TETHER = 0.4;
constexpr double LAST_TETHER = 6;

/** How far a sensor hangs from its spot along one axis, in meters. */
constexpr double PIN_DEVIATION = 2;

/** Silence says nothing from so many times the links' reach, or deviations beyond the edge. */
constexpr double SILENT_REACHES = 1.6;
constexpr double SILENT_DEVIATIONS = 2.5;

/** The loss and the outline are probed so many deviations from a position. */
constexpr double PROBE = 1.4;

} // namespace

PairScore
PairScore::Of(const PairReading& pair, double lossDb, double variance)
{
    const double deviation = std::sqrt(variance);
    const double z = (lossDb - pair.lossDb) / deviation;
    if (pair.heard)
    {
        constexpr double FREEDOM = 12; // Of Student's t
        const double trust = (FREEDOM + 1) / (FREEDOM + z * z);
        const double log = -(FREEDOM + 1) / 2 * std::log1p(z * z / FREEDOM);
        return {log, -trust * z / deviation, trust / variance, trust * z * z - 1};
    }
    const double edge = std::max(z, -8.0);
    const double beyond = std::erfc(-edge / M_SQRT2) / 2;
    const double hazard = std::exp(-edge * edge / 2) / std::sqrt(2 * M_PI) / beyond;
    const double chance = pair.missChance + (1 - pair.missChance) * beyond;
    const double slope = hazard * (1 - pair.missChance / chance);
    return {std::log(chance), slope / deviation, slope * (hazard + edge) / variance, -slope * edge};
}

MapFit::MapFit(const Survey& survey)
    : m_survey(survey),
      m_pairs(survey),
      m_channel(survey.configuration, survey.drawing, m_pairs.GetNodes().size()),
      m_posterior(m_channel.values.size())
{
    const Configuration& configuration = survey.configuration;
    for (const NodeId id : m_pairs.GetNodes())
    {
        const bool landmark = configuration.IsLandmark(id);
        const Estimate start = landmark ? PriorEstimate(configuration, id) : survey.sensors.at(id);
        m_channel.Place(m_nodes.size(), start.position);
        m_nodes.push_back({id, landmark, configuration.RadioOf(id).aboveCanopy, start});
        m_nodes.back().spread = std::pow(start.radius95 / DEVIATIONS_95, 2) / 4;
    }
    std::vector<Point> corners;
    for (const Field::Ring& ring : configuration.field.GetRings())
    {
        corners.insert(corners.end(), ring.begin(), ring.end());
    }
    m_hull = Field(ConvexHull(corners));
    for (const bool above : {false, true})
    {
        m_modes[above].variance = std::pow(configuration.pathLoss.Mode(above).sigmaDb, 2) + 1;
    }
    MeasureReach();
    Unfold();
    while (m_steps + 1 < FIRST_STEPS)
    {
        const bool jump = m_steps + CALM_STEPS < FIRST_STEPS && m_steps % 2 == 1;
        for (size_t node = 0; jump && node < m_nodes.size(); ++node)
        {
            Jump(node);
        }
        Step(STEP_ITERATIONS);
    }
    Step(LAST_ITERATIONS);
}

void
MapFit::Pin(const std::map<NodeId, Point>& spots)
{
    for (size_t node = 0; node < m_nodes.size(); ++node)
    {
        m_nodes[node].pin.reset();
        if (const auto spot = spots.find(m_nodes[node].id); spot != spots.end())
        {
            m_nodes[node].pin = spot->second;
        }
    }
    for (unsigned step = 1; step < STEPS_AFTER_PINNING; ++step)
    {
        Step(2 * STEP_ITERATIONS);
        for (size_t node = 0; node < m_nodes.size(); ++node)
        {
            Swap(node);
        }
    }
    Step(LAST_ITERATIONS);
}

void
MapFit::Step(unsigned iterations)
{
    m_posterior.Clear();
    MeasureReach();
    AddPairs();
    m_channel.AddPriors(m_posterior);
    for (size_t node = 0; node < m_nodes.size(); ++node)
    {
        AddPosition(node);
    }
    m_posterior.Solve(iterations);
    for (size_t i = 0; i < m_channel.values.size(); ++i)
    {
        m_channel.values[i] += DAMPING * m_posterior.GetStep(i);
    }
    for (size_t node = 0; node < m_nodes.size(); ++node)
    {
        m_nodes[node].spread = m_posterior.GetSpread(2 * node);
    }
    if (++m_steps > CALM_STEPS)
    {
        m_channel.LearnVariances(m_posterior);
        for (Mode& mode : m_modes)
        {
            constexpr double PRIOR_LINKS = 10;
            mode.variance *=
                std::exp(std::clamp(mode.widen / (mode.heard + PRIOR_LINKS), -0.5, 0.5));
        }
    }
}

void
MapFit::MeasureReach()
{
    std::array<std::vector<double>, 2> lengths{{{0}, {0}}};
    for (const auto& [ends, pair] : m_pairs.GetHeard())
    {
        lengths[IsAbove(pair)].push_back(GetLength(pair.a, pair.b));
    }
    for (const bool above : {false, true})
    {
        std::sort(lengths[above].begin(), lengths[above].end());
        m_modes[above] = {m_modes[above].variance, lengths[above][lengths[above].size() * 19 / 20]};
    }
}

void
MapFit::AddPairs()
{
    for (const auto& [ends, pair] : m_pairs.GetHeard())
    {
        AddPair(pair);
    }
    for (size_t b = 0; b < m_nodes.size(); ++b)
    {
        for (size_t a = 0; a < b; ++a)
        {
            if (GetLength(a, b) >= SILENT_REACHES * m_modes[IsAbove({a, b})].reach)
            {
                continue;
            }
            if (const auto pair = m_pairs.Find(a, b); pair && !pair->heard)
            {
                AddPair(*pair);
            }
        }
    }
}

MapFit::Tangent
MapFit::FindTangent(const PairReading& pair, double spread) const
{
    // What is undrawn is left out, as its slopes are too unsure to tell where a sensor is.
    const bool above = IsAbove(pair);
    const std::array ends{m_channel.At(pair.a), m_channel.At(pair.b)};
    const double probe = std::max(PROBE * std::sqrt(spread), 0.5);
    const double leastDb = m_survey.configuration.pathLoss.Mode(above).MeanLossDb(0.7 * probe);
    const auto lossAt = [&](size_t end, size_t axis, double meters) {
        auto moved = ends;
        Point& position = moved[end].position;
        (axis == 0 ? position.x : position.y) += meters;
        return std::max(leastDb, m_channel.GetDrawnLossDb(moved[0], moved[1], above));
    };
    const double centerDb = lossAt(0, 0, 0);
    const double axes = 2 * (!m_nodes[pair.a].landmark + !m_nodes[pair.b].landmark);
    Tangent tangent{centerDb};
    for (size_t end = 0; end < 2; ++end)
    {
        for (size_t axis = 0; axis < 2 && !m_nodes[ends[end].node].landmark; ++axis)
        {
            const double backDb = lossAt(end, axis, -probe);
            const double aheadDb = lossAt(end, axis, probe);
            const double bendDb = (backDb + aheadDb) / 2 - centerDb;
            tangent.slopes.emplace_back(2 * ends[end].node + axis,
                                        (aheadDb - backDb) / (2 * probe));
            tangent.lossDb += bendDb / axes;
            tangent.variance += 2 * bendDb * bendDb / axes;
        }
    }
    return tangent;
}

void
MapFit::AddPair(const PairReading& pair)
{
    const bool above = IsAbove(pair);
    Mode& mode = m_modes[above];
    const SiteChannel::End a = m_channel.At(pair.a);
    const SiteChannel::End b = m_channel.At(pair.b);
    const double undrawnDb = m_channel.GetUndrawnLossDb(a, b, above);
    const double beyondDb = m_channel.GetDrawnLossDb(a, b, above) + undrawnDb - pair.lossDb;
    if (!pair.heard && beyondDb > SILENT_DEVIATIONS * std::sqrt(mode.variance + pair.variance))
    {
        return;
    }
    double spread = 0; // Of the one end's position about the other's
    for (size_t axis = 0; axis < 2; ++axis)
    {
        spread += m_posterior.GetVariance({{2 * a.node + axis, 1}, {2 * b.node + axis, -1}}) / 2;
    }
    const Tangent tangent = FindTangent(pair, spread);
    SiteChannel::Slopes slopes = m_channel.FindSlopes(a, b, above);
    slopes.insert(slopes.end(), tangent.slopes.begin(), tangent.slopes.end());
    const double doubt = m_posterior.GetVariance(slopes);
    const double variance = mode.variance + pair.variance + tangent.variance;
    const PairScore score =
        PairScore::Of(pair, tangent.lossDb + undrawnDb, pair.heard ? variance : variance + doubt);
    m_posterior.Add(pair.a * m_nodes.size() + pair.b, slopes, score.weight, score.pull);
    mode.widen += mode.variance / variance * (score.widen + std::min(1.0, score.weight * doubt));
    mode.heard += pair.heard;

    // The likeliest map is smaller than the mean one, since short links leave less room to move.
    // So each link pushes its ends apart, by as much as it pins them.
    const double leverage = std::min(1.0, score.weight * m_posterior.GetVariance(tangent.slopes));
    const Point step{b.position.x - a.position.x, b.position.y - a.position.y};
    const double push = leverage / 2 / (step.x * step.x + step.y * step.y + 2 * spread + 1e-6);
    for (const auto& [node, side] : {std::pair(a.node, -1), std::pair(b.node, 1)})
    {
        m_posterior.Push(2 * node, side * push * step.x);
        m_posterior.Push(2 * node + 1, side * push * step.y);
    }
}

void
MapFit::AddPosition(size_t node)
{
    const Node& own = m_nodes[node];
    const double tether = std::min(FIRST_TETHER * std::exp2(m_steps), LAST_TETHER);
    const double deviation =
        own.pin ? PIN_DEVIATION : 0.01 + tether * own.start.radius95 / DEVIATIONS_95;
    const Point mean = own.pin.value_or(own.start.position);
    const Point at = m_channel.At(node).position;
    m_posterior.AddPrior(2 * node, mean.x - at.x, deviation * deviation);
    m_posterior.AddPrior(2 * node + 1, mean.y - at.y, deviation * deviation);
    if (!own.landmark && m_steps > 0)
    {
        AddWalls(node);
    }
}

void
MapFit::AddWalls(size_t node)
{
    // A sensor is pulled back from wherever it may be outside.
    const Point at = m_channel.At(node).position;
    const double deviation = std::sqrt(m_nodes[node].spread) + 0.1;
    const double weight = 0.5 / (deviation * deviation);
    uint64_t key = m_nodes.size() * m_nodes.size() + 4 * node;
    for (const Point way : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}})
    {
        const Point probe{at.x + PROBE * deviation * way.x, at.y + PROBE * deviation * way.y};
        const Point inside = m_hull.Nearest(probe);
        if (const double distance = Distance(probe, inside); distance > 0)
        {
            const Point back{(inside.x - probe.x) / distance, (inside.y - probe.y) / distance};
            m_posterior.Add(key,
                            {{2 * node, back.x}, {2 * node + 1, back.y}},
                            weight,
                            weight * distance);
        }
        ++key;
    }
}

} // namespace ns3::orchard
