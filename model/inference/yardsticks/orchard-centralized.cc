// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-link-graph.h"

#include <array>
#include <random>

namespace ns3::orchard
{

namespace
{

constexpr int ANNEALING_SWEEPS = 400;
constexpr int BURN_IN_SWEEPS = 200;
/** Sensors times sweeps to average over: a small network can afford a longer chain. */
constexpr size_t SAMPLING_STEPS = 250'000;
constexpr size_t MIN_SAMPLING_SWEEPS = 1000;
constexpr double FIRST_INVERSE_TEMPERATURE = 0.02;

/** The share of proposals that go anywhere in the field, to cross between modes. */
constexpr double JUMP_SHARE = 0.05;

/** The chance that a pair within range never hears each other, through collisions. */
constexpr double MISS_CHANCE = 0.005;

/** A hard range is blurred by this share of itself, so that the sampler can feel it. */
constexpr double RANGE_BLUR = 0.01;

/** The logarithm of the chance of silence, at z standard deviations beyond the limit of hearing. */
class SilenceTable
{
  public:
    static constexpr double REACH = 4;

    SilenceTable()
    {
        for (size_t i = 0; i < m_values.size(); ++i)
        {
            const double z = (i + 0.5) / STEPS - REACH;
            m_values[i] = std::log(MISS_CHANCE + (1 - MISS_CHANCE) * std::erfc(-z / M_SQRT2) / 2);
        }
    }

    double operator()(double z) const
    {
        return m_values[static_cast<size_t>(std::clamp((z + REACH) * STEPS, 0.0, SIZE - 1.0))];
    }

  private:
    static constexpr size_t STEPS = 64;
    static constexpr size_t SIZE = 2 * REACH * STEPS;
    std::array<double, SIZE> m_values;
};

/**
 * The RSSI below which links go unheard. It is read off the links, since radios hear a little
 * below their sensitivity and a measured log may end far above it.
 */
double
HearingLimitDbm(const LinkGraph& graph)
{
    std::vector<double> rssi;
    for (size_t a = 0; a < graph.Size(); ++a)
    {
        for (const auto& [b, link] : graph.LinksOf(a))
        {
            rssi.push_back(std::max(graph.RadioAt(a).txPowerDbm, graph.RadioAt(b).txPowerDbm) -
                           link.lossDb);
        }
    }
    if (rssi.empty())
    {
        return graph.GetConfiguration().sensitivityDbm;
    }
    const auto weak = rssi.begin() + rssi.size() / 40; // Past the few that were heard by luck
    std::nth_element(rssi.begin(), weak, rssi.end());
    return *weak - 0.5;
}

/** The likelihood of a pair's link or silence. Each z is linear in the log of squared distance. */
struct Pair
{
    uint32_t other = 0;
    bool heard = false;
    float slope = 0;
    float offset = 0;
    float edgeSlope = 0; //!< Of the z by which the pair is beyond the limit of hearing
    float edgeOffset = 0;
    float farSquared = INFINITY; //!< Beyond this squared distance, silence is certain
};

class Sampler
{
  public:
    Sampler(const LinkGraph& graph, uint32_t seed)
        : m_graph(graph),
          m_field(graph.GetConfiguration().field),
          m_hardRange(graph.GetConfiguration().hardRange),
          m_limitDbm(HearingLimitDbm(graph)),
          m_positions(DvHop(graph)),
          m_pairs(graph.Size()),
          m_landmarkPairs(graph.Size()),
          m_steps(graph.Size(), std::sqrt(m_field.GetArea()) / 4),
          m_random(seed)
    {
        for (size_t a = 0; a < graph.Size(); ++a)
        {
            if (graph.LandmarkAt(a))
            {
                continue;
            }
            m_sensors.push_back(a);
            for (size_t b = 0; b < graph.Size(); ++b)
            {
                // A node with no link at all may be off, so its silence is no evidence.
                if (a != b && !graph.LinksOf(a).empty() && !graph.LinksOf(b).empty())
                {
                    m_pairs[a].push_back(Describe(a, b));
                    if (graph.LandmarkAt(b))
                    {
                        m_landmarkPairs[a].push_back(m_pairs[a].back());
                    }
                }
            }
        }
    }

    /** Proposes a move for each sensor. Steps may adapt only before the samples count. */
    void Sweep(double inverseTemperature, bool adapt)
    {
        const Bounds& bounds = m_field.GetBounds();
        for (size_t a : m_sensors)
        {
            const Point from = m_positions[a];
            const bool jump = m_uniform(m_random) < JUMP_SHARE;
            const Point to = jump ? Point{bounds.min.x + bounds.Width() * m_uniform(m_random),
                                          bounds.min.y + bounds.Height() * m_uniform(m_random)}
                                  : Point{from.x + m_steps[a] * m_normal(m_random),
                                          from.y + m_steps[a] * m_normal(m_random)};
            const bool accepted = m_field.DistanceTo(to) == 0 &&
                                  (m_field.DistanceTo(from) > 0 ||
                                   std::log(m_uniform(m_random)) <
                                       inverseTemperature * (LogLikelihood(m_pairs[a], to) -
                                                             LogLikelihood(m_pairs[a], from)));
            m_positions[a] = accepted ? to : from;
            if (adapt && !jump)
            {
                m_steps[a] *= accepted ? 1.1 : 0.95; // Balances near the best rate, a third
            }
        }
    }

    /**
     * Proposes to shift and turn all sensors together, which single moves do only very slowly.
     * The distances among them stay, so only their pairs with landmarks count.
     */
    void MoveAll()
    {
        const Point center = m_field.GetBounds().Center();
        const double size = 1.0 / (m_sensors.size() + 2); // A larger move puts someone outside
        const double meters = size * std::sqrt(m_field.GetArea()) / 2;
        const Point shift{meters * m_normal(m_random), meters * m_normal(m_random)};
        const double angle = size * m_normal(m_random);
        const double cosine = std::cos(angle);
        const double sine = std::sin(angle);
        std::vector<Point> moved = m_positions;
        double gain = 0;
        for (size_t a : m_sensors)
        {
            // Half of the shift on either side of the turn makes the proposal symmetric.
            const double x = m_positions[a].x - center.x + shift.x / 2;
            const double y = m_positions[a].y - center.y + shift.y / 2;
            moved[a] = {center.x + cosine * x - sine * y + shift.x / 2,
                        center.y + sine * x + cosine * y + shift.y / 2};
            if (m_field.DistanceTo(moved[a]) > 0)
            {
                return;
            }
            gain += LogLikelihood(m_landmarkPairs[a], moved[a]) -
                    LogLikelihood(m_landmarkPairs[a], m_positions[a]);
        }
        if (std::log(m_uniform(m_random)) < gain)
        {
            m_positions = std::move(moved);
        }
    }

    const std::vector<Point>& GetPositions() const
    {
        return m_positions;
    }

  private:
    Pair Describe(size_t a, size_t b) const
    {
        const LogDistance& model = m_graph.ModelBetween(a, b);
        const double power = std::max(m_graph.RadioAt(a).txPowerDbm, m_graph.RadioAt(b).txPowerDbm);
        const double slope = 5 * model.exponent / (M_LN10 * model.sigmaDb);
        const double edgeSlope = m_hardRange ? 0.5 / RANGE_BLUR : slope;
        const double range =
            m_hardRange
                ? m_hardRange->At(power, m_graph.GetConfiguration().IsAboveCanopy(a + 1, b + 1))
                : model.DistanceAt(power - m_limitDbm);
        const auto link = m_graph.LinksOf(a).find(b);

        Pair pair;
        pair.other = b;
        pair.heard = link != m_graph.LinksOf(a).end();
        pair.edgeSlope = edgeSlope;
        pair.edgeOffset = -2 * edgeSlope * std::log(range);
        if (pair.heard)
        {
            pair.slope = slope;
            pair.offset = -2 * slope * std::log(model.DistanceAt(link->second.lossDb));
        }
        else
        {
            pair.farSquared = range * range * std::exp(SilenceTable::REACH / edgeSlope);
        }
        return pair;
    }

    double LogLikelihood(const std::vector<Pair>& pairs, Point at) const
    {
        double sum = 0;
        for (const Pair& pair : pairs)
        {
            const Point other = m_positions[pair.other];
            const auto squared = static_cast<float>((at.x - other.x) * (at.x - other.x) +
                                                    (at.y - other.y) * (at.y - other.y) + 1e-6);
            if (squared > pair.farSquared)
            {
                continue;
            }
            const float logarithm = std::log(squared);
            const double z = pair.slope * logarithm + pair.offset;
            const double beyond = pair.edgeSlope * logarithm + pair.edgeOffset;
            const double inRange = pair.heard && m_hardRange ? m_silence(-beyond) : 0;
            sum += pair.heard ? -z * z / 2 + inRange : m_silence(beyond);
        }
        return sum;
    }

    const LinkGraph& m_graph;
    Field m_field;
    std::optional<HardRange> m_hardRange;
    double m_limitDbm;
    SilenceTable m_silence;
    std::vector<size_t> m_sensors;
    std::vector<Point> m_positions;
    std::vector<std::vector<Pair>> m_pairs;
    std::vector<std::vector<Pair>> m_landmarkPairs; //!< Those of m_pairs with a landmark
    std::vector<double> m_steps;                    //!< Of each node's proposals, in meters
    std::mt19937 m_random;
    std::uniform_real_distribution<> m_uniform;
    std::normal_distribution<> m_normal;
};

} // namespace

std::vector<Point>
CentralizedEstimate(const LinkGraph& graph, uint32_t seed)
{
    Sampler sampler(graph, seed);
    for (int sweep = 0; sweep < ANNEALING_SWEEPS + BURN_IN_SWEEPS; ++sweep)
    {
        const double left = std::max(0.0, 1 - 1.0 * sweep / ANNEALING_SWEEPS);
        sampler.Sweep(std::pow(FIRST_INVERSE_TEMPERATURE, left), true);
    }

    const size_t sensors = std::max<size_t>(1, graph.GetConfiguration().sensorCount);
    const size_t sweeps = std::max(MIN_SAMPLING_SWEEPS, SAMPLING_STEPS / sensors);
    std::vector<Point> means = sampler.GetPositions();
    for (size_t sweep = 1; sweep <= sweeps; ++sweep)
    {
        sampler.Sweep(1, false);
        sampler.MoveAll();
        sampler.MoveAll();
        for (size_t node = 0; node < means.size(); ++node)
        {
            const Point p = sampler.GetPositions()[node];
            means[node].x += (p.x - means[node].x) / sweep;
            means[node].y += (p.y - means[node].y) / sweep;
        }
    }
    return means;
}

} // namespace ns3::orchard
