// SPDX-License-Identifier: GPL-2.0-only

/** @file The half of MapFit that looks at one sensor at a time, and the matching that it feeds. */

#include "orchard-map-fit.h"

#include <utility>

namespace ns3::orchard
{

namespace
{

constexpr unsigned TRIED_PLACES = 150;
/** A sensor jumps by up to this share of the links' reach. */
constexpr double LONGEST_JUMP = 0.9;
constexpr unsigned TRIED_MIRRORS = 12;

constexpr double UNFOLDING_ODDS = 10; //!< Their logarithm
constexpr size_t TRIED_SWAPS = 6;
/** The channel has been fitted to where the two are, so a swap seems less likely than it is. */
constexpr double SWAP_TEMPERATURE = 2;
/** The variance of a fitted position is too small by this factor, even in a plain orchard. */
constexpr double PLAIN_WIDENING = 1.35;

/** Matches of this probability are pinned, and the map is fitted again up to so many times. */
constexpr double PINNED_MATCH = 0.8;
constexpr unsigned PINNINGS = 4;

/** One of the places that fill a disc evenly, as a sunflower's seeds do. */
Point
TriedPlace(Point center, double radius, unsigned index, double turn = 0)
{
    constexpr double GOLDEN_ANGLE = 2.39996;
    const double distance = radius * std::sqrt((index + 0.5) / TRIED_PLACES);
    const double angle = GOLDEN_ANGLE * index + turn;
    return {center.x + distance * std::cos(angle), center.y + distance * std::sin(angle)};
}

/** @param axis the mirror's direction through the center, in radians from east to north */
Point
Mirror(Point point, Point center, double axis)
{
    const Point step{point.x - center.x, point.y - center.y};
    return {center.x + step.x * std::cos(2 * axis) + step.y * std::sin(2 * axis),
            center.y + step.x * std::sin(2 * axis) - step.y * std::cos(2 * axis)};
}

/** Between the fit's estimate and the sensor's own, and nearer to the surer of them. */
Estimate
Reconcile(const Estimate& fitted, const Estimate& own, double unevenness)
{
    const double square = PLAIN_WIDENING * (1 + unevenness) * fitted.radius95 * fitted.radius95;
    const double share = 1 / (1 + std::pow(own.radius95 * own.radius95 / square, 1.4));
    const Point step{own.position.x - fitted.position.x, own.position.y - fitted.position.y};
    // Where they disagree either may be wrong, and the fit the more so if much is undrawn.
    const double doubt = share + 0.45 * unevenness / (1 + unevenness);
    const double surer = std::min(square, own.radius95 * own.radius95);
    return {{fitted.position.x + share * step.x, fitted.position.y + share * step.y},
            std::sqrt((1 - share) * square + share * surer +
                      doubt * (step.x * step.x + step.y * step.y))};
}

} // namespace

std::vector<PairReading>
MapFit::FindPairs(size_t node) const
{
    std::vector<PairReading> pairs;
    for (size_t other = 0; other < m_nodes.size(); ++other)
    {
        const auto pair = m_pairs.Find(node, other);
        if (pair && other != node &&
            (pair->heard ||
             GetLength(node, other) < (1 + LONGEST_JUMP) * m_modes[IsAbove(*pair)].reach))
        {
            pairs.push_back(*pair);
        }
    }
    std::stable_sort(pairs.begin(), pairs.end(), [](const PairReading& a, const PairReading& b) {
        return std::pair(!a.heard, a.lossDb) < std::pair(!b.heard, b.lossDb);
    });
    return pairs;
}

double
MapFit::Rate(SiteChannel::End end, const std::vector<PairReading>& pairs, double least) const
{
    constexpr double SQUARED_DB_PER_NEPER = 200; // For an exponent of 3.3
    constexpr double MOST_FROM_GAIN = 3;
    // At another place the radio would have been given another gain.
    const auto [gainDb, gainVariance] = m_channel.GetGain(end.node);
    double pull = -gainDb / gainVariance;
    double weight = 1 / gainVariance;
    double sum = 0;
    for (auto pair = pairs.begin(); pair != pairs.end() && sum + MOST_FROM_GAIN >= least; ++pair)
    {
        const SiteChannel::End other = m_channel.At(pair->a + pair->b - end.node);
        const bool above = IsAbove(*pair);
        const double length = Distance(end.position, other.position);
        if (!pair->heard && length > m_modes[above].reach)
        {
            continue;
        }
        const double spread = m_nodes[other.node].spread;
        const double blur = SQUARED_DB_PER_NEPER * spread / (length * length + spread + 1e-6);
        const double variance = m_modes[above].variance + pair->variance + blur;
        const double lossDb = m_channel.GetDrawnLossDb(end, other, above) +
                              m_channel.GetUndrawnLossDb(end, other, above);
        const PairScore score = PairScore::Of(*pair, lossDb, variance);
        sum += score.log;
        pull += score.pull;
        weight += score.weight;
        sum -= pair->heard ? std::log(variance / m_modes[above].variance) / 2 : 0;
    }
    if (sum + MOST_FROM_GAIN < least)
    {
        return sum;
    }
    return sum + pull * pull / weight / 2;
}

void
MapFit::Jump(size_t node)
{
    Node& own = m_nodes[node];
    if (own.landmark)
    {
        return;
    }
    const Point at = m_channel.At(node).position;
    const std::vector<PairReading> pairs = FindPairs(node);
    double best = Rate({node, at}, pairs, -HUGE_VAL);
    for (unsigned i = 0; i < TRIED_PLACES; ++i)
    {
        const Point place = TriedPlace(at, LONGEST_JUMP * m_modes[own.above].reach, i, m_steps);
        if (Distance(place, at) < 2 * std::sqrt(own.spread) ||
            m_survey.configuration.field.DistanceTo(place) > 0)
        {
            continue;
        }
        if (const double rate = Rate({node, place}, pairs, best); rate > best)
        {
            best = rate;
            own.start.position = place;
            m_channel.Place(node, place);
        }
    }
}

std::map<size_t, double>
MapFit::RateSwaps(size_t node)
{
    if (m_nodes[node].landmark)
    {
        return {};
    }
    std::vector<std::pair<double, size_t>> near;
    for (size_t other = 0; other < m_nodes.size(); ++other)
    {
        if (other != node && !m_nodes[other].landmark)
        {
            near.emplace_back(GetLength(node, other), other);
        }
    }
    std::sort(near.begin(), near.end());
    near.resize(std::min(near.size(), TRIED_SWAPS));
    const std::vector<PairReading> pairs = FindPairs(node);
    std::map<size_t, double> gains;
    for (const auto& [length, other] : near)
    {
        const std::vector<PairReading> others = FindPairs(other);
        for (const int side : {-1, 1})
        {
            const SiteChannel::End a = m_channel.At(node);
            const SiteChannel::End b = m_channel.At(other);
            gains[other] += side * (Rate(a, pairs, -HUGE_VAL) + Rate(b, others, -HUGE_VAL));
            m_channel.Place(a.node, b.position);
            m_channel.Place(b.node, a.position);
        }
    }
    return gains;
}

void
MapFit::Swap(size_t node)
{
    for (const auto& [other, gain] : RateSwaps(node))
    {
        if (gain > 0)
        {
            const Point at = m_channel.At(node).position;
            m_channel.Place(node, m_channel.At(other).position);
            m_channel.Place(other, at);
            std::swap(m_nodes[node].start.position, m_nodes[other].start.position);
            std::swap(m_nodes[node].pin, m_nodes[other].pin);
            return;
        }
    }
}

std::map<NodeId, double>
MapFit::RateIdentities()
{
    std::map<NodeId, double> chances;
    for (size_t node = 0; node < m_nodes.size(); ++node)
    {
        double odds = 0;
        for (const auto& [other, gain] : RateSwaps(node))
        {
            odds += std::exp(gain / SWAP_TEMPERATURE);
        }
        if (!m_nodes[node].landmark)
        {
            chances[m_nodes[node].id] = 1 / (1 + odds);
        }
    }
    return chances;
}

double
MapFit::RateGroup(const std::map<size_t, Point>& places)
{
    for (const auto& [node, place] : places)
    {
        m_channel.Place(node, place);
    }
    const auto within = [&places](const PairReading& pair) {
        return places.count(pair.a) + places.count(pair.b) == 2;
    };
    double sum = 0;
    for (const auto& [node, place] : places)
    {
        std::vector<PairReading> pairs = FindPairs(node);
        pairs.erase(std::remove_if(pairs.begin(), pairs.end(), within), pairs.end());
        sum += Rate({node, place}, pairs, -HUGE_VAL);
    }
    return sum;
}

void
MapFit::Unfold()
{
    // Where few links tie a group of sensors to the rest, it can agree on its own mirror image.
    std::map<size_t, std::vector<size_t>> blocks;
    for (size_t node = 0; node < m_nodes.size(); ++node)
    {
        const Point at = m_survey.configuration.field.Nearest(m_channel.At(node).position);
        if (const auto block = m_channel.FindBlock(at))
        {
            blocks[*block].push_back(node);
        }
    }
    for (const auto& [block, group] : blocks)
    {
        TurnOver(group);
    }
}

void
MapFit::TurnOver(const std::vector<size_t>& group)
{
    // The mirror stands in the group's middle, or at a landmark that they all hear.
    std::map<size_t, Point> members;
    std::vector<Point> centers;
    Point sum;
    for (const size_t node : group)
    {
        const Point at = m_channel.At(node).position;
        if (m_nodes[node].landmark)
        {
            centers.push_back(at);
            continue;
        }
        members[node] = at;
        sum = {sum.x + at.x, sum.y + at.y};
    }
    if (members.empty() || 2 * members.size() > m_nodes.size() || centers.size() > 2)
    {
        return;
    }
    centers.push_back({sum.x / members.size(), sum.y / members.size()});
    std::optional<std::map<size_t, Point>> best;
    double most = RateGroup(members) + UNFOLDING_ODDS;
    for (size_t i = 0; i < TRIED_MIRRORS * centers.size(); ++i)
    {
        std::map<size_t, Point> image;
        for (const auto& [node, at] : members)
        {
            image[node] = Mirror(at, centers[i / TRIED_MIRRORS], M_PI * i / TRIED_MIRRORS);
        }
        if (const double rate = RateGroup(image); rate > most)
        {
            most = rate;
            best = image;
        }
    }
    for (const auto& [node, place] : best.value_or(members))
    {
        m_channel.Place(node, place);
        if (best)
        {
            m_nodes[node].start.position = place;
            m_nodes[node].mirrored = true;
        }
    }
}

Estimate
MapFit::Scan(size_t node) const
{
    constexpr double NEGLIGIBLE = 8;
    const Point at = m_channel.At(node).position;
    const double radius = m_modes[m_nodes[node].above].reach / 3;
    const std::vector<PairReading> pairs = FindPairs(node);
    const double here = Rate({node, at}, pairs, -HUGE_VAL);
    double mass = 0;
    double squares = 0;
    Point sum;
    for (unsigned i = 0; i < TRIED_PLACES; ++i)
    {
        const Point step = TriedPlace({}, radius, i);
        const double rate = Rate({node, {at.x + step.x, at.y + step.y}}, pairs, here - NEGLIGIBLE);
        const double weight = std::exp(std::clamp(rate - here, -100.0, 100.0));
        mass += weight;
        sum = {sum.x + weight * step.x, sum.y + weight * step.y};
        squares += weight * (step.x * step.x + step.y * step.y);
    }
    const Point mean{sum.x / mass, sum.y / mass};
    const double cell = radius * radius / TRIED_PLACES / 2;
    const double spread = (squares / mass - mean.x * mean.x - mean.y * mean.y + cell) / 2;
    return {{at.x + mean.x, at.y + mean.y}, DEVIATIONS_95 * std::sqrt(spread)};
}

std::map<NodeId, Estimate>
MapFit::GetEstimates() const
{
    const Configuration& configuration = m_survey.configuration;
    const Bounds& bounds = configuration.field.GetBounds();
    // Where all hear all, no silence holds the map in place, and a few sensors show little of a
    // channel.
    const double count = std::max<size_t>(m_nodes.size(), 2);
    const double heard = m_pairs.GetHeard().size() / (count * (count - 1) / 2);
    const double variance = m_modes[configuration.sensorRadio.aboveCanopy].variance;
    const double unevenness =
        m_channel.GetUnevenness(variance) + std::pow(heard, 6) * (1.5 + 90 / count);
    std::map<NodeId, Estimate> estimates = m_survey.sensors;
    for (size_t node = 0; node < m_nodes.size(); ++node)
    {
        const Node& own = m_nodes[node];
        const Point at = m_channel.At(node).position;
        // The fit would settle on one of two mirror images, and be sure of it.
        if (own.landmark || HasTwin(configuration, at))
        {
            continue;
        }
        const Estimate fitted =
            own.pin ? Scan(node) : Estimate{at, DEVIATIONS_95 * std::sqrt(own.spread) + 0.01};
        Estimate& estimate = estimates[own.id];
        if (own.mirrored)
        {
            estimate.position = own.start.position;
        }
        estimate = Reconcile(fitted, estimate, unevenness);
        estimate.position = configuration.field.Nearest(estimate.position);
        estimate.radius95 = std::min(estimate.radius95, Distance(bounds.min, bounds.max));
        estimate.located = IsLocated(configuration, estimate.radius95);
    }
    return estimates;
}

FittedMap
FitMap(const Survey& survey, const std::vector<Point>& spots)
{
    MapFit fit(survey);
    FittedMap map{fit.GetEstimates(), {}};
    if (spots.empty())
    {
        return map;
    }
    const double area = survey.configuration.field.GetArea();
    map.matches = MatchByIds(map.sensors, spots, area);
    size_t pinned = 0;
    for (unsigned round = 0; round < PINNINGS; ++round)
    {
        // A sensor at a known spot is as good as a landmark, and so sharpens its neighbors.
        std::map<NodeId, Point> pins;
        for (const auto& [id, match] : map.matches)
        {
            if (match.spot && match.probability >= PINNED_MATCH)
            {
                pins[id] = spots[*match.spot];
            }
        }
        if (std::exchange(pinned, pins.size()) == pins.size())
        {
            break;
        }
        fit.Pin(pins);
        map.sensors = fit.GetEstimates();
        map.matches = MatchByIds(map.sensors, spots, area);
    }
    for (const auto& [id, chance] : fit.RateIdentities())
    {
        SpotMatch& match = map.matches.at(id);
        if (match.spot)
        {
            match.probability = std::min(match.probability.value_or(0), chance);
        }
    }
    return map;
}

} // namespace ns3::orchard
