// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-flood-model.h"

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>

#include <queue>

namespace ns3::orchard
{

namespace
{

constexpr size_t ADVERTISEMENTS = 3;
constexpr size_t ROOM = 61;
constexpr size_t EXTENSION_OVERHEAD = 2;
constexpr double WEAK_LINK_DB = 15;

/** A logistic curve like that of ns-3's O-QPSK error model for frames of 80 bytes. */
double
DecodingChance(double marginDb)
{
    constexpr double HALF_LOST_DB = -2.2;
    constexpr double WIDTH_DB = 0.35;
    return 1 / (1 + std::exp((HALF_LOST_DB - marginDb) / WIDTH_DB));
}

/** The point of a square's border that is so many sides from the origin, counterclockwise. */
Point
OnBorder(double sides, double side)
{
    const auto ramp = [side](double t) { return side * std::clamp(t, 0.0, 1.0); };
    return {ramp(sides) - ramp(sides - 2), ramp(sides - 1) - ramp(sides - 3)};
}

} // namespace

FloodModel::FloodModel(const FloodSettings& settings,
                       Deployment deployment,
                       std::vector<std::vector<float>> lossDb)
    : m_settings(settings),
      m_random(settings.run),
      m_deployment(std::move(deployment)),
      m_lossDb(std::move(lossDb)),
      m_on(m_deployment.sites.size(), true)
{
}

FloodModel::FloodModel(const FloodSettings& settings)
    : FloodModel(settings, {Field::Square(settings.hectares), {}, {}}, {})
{
    const double side = m_deployment.field.GetBounds().Width();
    const size_t count = settings.landmarks + std::lround(settings.hectares * settings.density);
    std::vector<Site>& sites = m_deployment.sites;
    std::vector<double> gainDb;
    for (size_t i = 0; i < count; ++i)
    {
        Site& site = sites.emplace_back();
        site.id = std::to_string(Deployment::IdOf(i));
        site.landmark = i < settings.landmarks;
        if (site.landmark)
        {
            site.position = OnBorder(4.0 * i / settings.landmarks, side);
            site.height = LANDMARK_HEIGHT;
        }
        else
        {
            site.position = Point{side * Uniform(), side * Uniform()};
            site.txPowerDbm = settings.txPowerDbm;
        }
        gainDb.push_back(settings.gainErrorDb * Normal());
    }

    m_on.assign(count, true);
    m_lossDb.assign(count, std::vector<float>(count));
    for (size_t i = 0; i < count; ++i)
    {
        for (size_t j = 0; j < i; ++j)
        {
            const LogDistance& mode =
                settings.pathLoss.Mode(sites[i].landmark || sites[j].landmark);
            const double shadowing = mode.sigmaDb * Normal();
            const double weakness = Uniform() < settings.weakLinks ? WEAK_LINK_DB : 0;
            m_lossDb[i][j] = m_lossDb[j][i] =
                mode.MeanLossDb(Distance(*sites[i].position, *sites[j].position)) + weakness +
                (settings.perPacketShadowing ? 0 : shadowing) - gainDb[i] - gainDb[j];
        }
    }
}

double
FloodModel::Uniform()
{
    return boost::random::uniform_01<>()(m_random);
}

double
FloodModel::Normal()
{
    return boost::random::normal_distribution<>()(m_random);
}

const Deployment&
FloodModel::GetDeployment() const
{
    return m_deployment;
}

void
FloodModel::Start(const Configuration& configuration,
                  const EstimatorFactory& factory,
                  Tuning tuning)
{
    m_configuration = configuration;
    const auto shared = std::make_shared<const Configuration>(configuration);
    m_nodes.clear();
    m_frames = m_beliefBytes = m_tuningBytes = 0;
    for (size_t i = 0; i < m_deployment.sites.size(); ++i)
    {
        m_nodes.emplace_back(shared, Deployment::IdOf(i), factory, tuning);
    }
    for (size_t round = 0; round < ADVERTISEMENTS; ++round)
    {
        for (size_t landmark : m_deployment.Landmarks())
        {
            Broadcast(landmark);
        }
    }
}

std::vector<size_t>
FloodModel::Broadcast(size_t sender)
{
    if (!m_on[sender])
    {
        return {};
    }
    const Message message = m_nodes[sender].Announce(ROOM);
    ++m_frames;
    m_beliefBytes += message.belief.empty() ? 0 : message.belief.size() + EXTENSION_OVERHEAD;
    m_tuningBytes += message.tuning.empty() ? 0 : message.tuning.size() + EXTENSION_OVERHEAD;

    const Site& from = m_deployment.sites[sender];
    std::vector<size_t> receivers;
    for (size_t i = 0; i < m_nodes.size(); ++i)
    {
        const Site& to = m_deployment.sites[i];
        const bool above = std::max(from.height, to.height) > CANOPY_HEIGHT;
        double rssiDbm = from.txPowerDbm - m_lossDb[sender][i];
        if (m_settings.perPacketShadowing)
        {
            rssiDbm += m_settings.pathLoss.Mode(above).sigmaDb * Normal();
        }
        const auto& hardRange = m_configuration.hardRange;
        const double chance =
            hardRange
                ? Distance(*from.position, *to.position) <= hardRange->At(from.txPowerDbm, above)
                : (1 - m_settings.collisions) *
                      DecodingChance(rssiDbm - m_configuration.sensitivityDbm);
        if (Uniform() < chance && i != sender && m_on[i])
        {
            m_nodes[i].Hear(Deployment::IdOf(sender), std::lround(rssiDbm), message);
            receivers.push_back(i);
        }
    }
    return receivers;
}

void
FloodModel::Flood(size_t count)
{
    const std::vector<size_t> sensors = m_deployment.Sensors();
    for (size_t flood = 0; flood < count && !sensors.empty(); ++flood)
    {
        using Turn = std::pair<double, size_t>;
        std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
        std::vector<bool> reached(m_nodes.size());
        const size_t source = sensors[m_random() % sensors.size()];
        reached[source] = true;
        turns.emplace(0, source);
        while (!turns.empty())
        {
            const auto [time, sender] = turns.top();
            turns.pop();
            for (size_t receiver : Broadcast(sender))
            {
                if (!reached[receiver])
                {
                    reached[receiver] = true;
                    turns.emplace(time + Uniform(), receiver);
                }
            }
        }
    }
}

void
FloodModel::Switch(size_t index, bool on)
{
    m_on.at(index) = on;
}

const Localizer&
FloodModel::GetLocalizer(size_t index) const
{
    return m_nodes.at(index);
}

FloodScore
FloodModel::Score() const
{
    const std::vector<size_t> sensors = m_deployment.Sensors();
    double squares = 0;
    double inside = 0;
    for (size_t i : sensors)
    {
        const Estimate estimate = m_nodes.at(i).GetEstimator().GetEstimate();
        const double error = Distance(estimate.position, *m_deployment.sites[i].position);
        squares += error * error;
        inside += error <= estimate.radius95;
    }
    const double frames = std::max<size_t>(m_frames, 1);
    return {2 * std::sqrt(squares / sensors.size()),
            inside / sensors.size(),
            m_beliefBytes / frames,
            m_tuningBytes / frames};
}

} // namespace ns3::orchard
