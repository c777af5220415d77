// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-flood-model.h"

#include "../../../helper/files/orchard-text-file.h"
#include "../../../model/application/orchard-extensions.h"

#include "ns3/orchard-deployment-helper.h"

#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>

#include <algorithm>
#include <queue>

namespace ns3::orchard
{

namespace
{

constexpr size_t ADVERTISEMENTS = 3;
constexpr size_t EXTENSION_OVERHEAD = 2;

/** A logistic curve like that of ns-3's O-QPSK error model for frames of 80 bytes. */
double
DecodingChance(double marginDb)
{
    constexpr double HALF_LOST_DB = -2.2;
    constexpr double WIDTH_DB = 0.35;
    return 1 / (1 + std::exp((HALF_LOST_DB - marginDb) / WIDTH_DB));
}

/** Sets RngRun for as long as it lives. */
class ScopedRun
{
  public:
    explicit ScopedRun(uint64_t run)
    {
        RngSeedManager::SetRun(run);
    }

    ~ScopedRun()
    {
        RngSeedManager::SetRun(m_before);
    }

  private:
    uint64_t m_before = RngSeedManager::GetRun();
};

Deployment
Generate(const FloodSettings& settings)
{
    const ScopedRun run(settings.run);
    DeploymentHelper helper;
    const double side = Field::Square(settings.hectares).GetBounds().Width();
    const double stretch = std::sqrt(settings.elongation);
    helper.field = Field(Bounds{{0, 0}, {side * stretch, side / stretch}});
    helper.grid = settings.grid;
    helper.density = settings.density;
    helper.landmarks = settings.landmarks;
    helper.txPowerDbm = settings.txPowerDbm;
    Deployment deployment = helper.Generate();
    for (size_t i = 0; settings.rearrange && i < deployment.sites.size(); ++i)
    {
        Site& site = deployment.sites[i];
        site.position = settings.rearrange(i, site.position.value());
    }
    return deployment;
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
    : FloodModel(settings, Generate(settings), {})
{
    m_channel = CreateObject<OrchardPropagationLossModel>();
    m_channel->AssignStreams(DeploymentHelper().stream + 1);
    m_channel->SetPathLoss(settings.pathLoss);
    m_channel->SetAttribute("GainSigma", DoubleValue(settings.gainErrorDb));
    m_channel->SetAttribute("WeakLinkShare", DoubleValue(settings.weakLinks));
    for (const auto& [name, value] : settings.channel)
    {
        m_channel->SetAttribute(name, StringValue(value));
    }
    if (settings.perPacketShadowing)
    {
        m_channel->SetAttribute("SigmaFactor", DoubleValue(0)); // Broadcast() draws it
    }
    Require(m_channel->IsStatic(), "FloodModel's channel must be static: use fadingDb");
    m_lossDb.resize(m_deployment.sites.size());
    for (size_t i = 0; i < m_lossDb.size(); ++i)
    {
        TakeLosses(i);
    }
    if (settings.tableSize > 0)
    {
        Shorten();
    }
}

void
FloodModel::Shorten()
{
    std::vector<float> mostDb;
    for (size_t i = 0; i < m_lossDb.size(); ++i)
    {
        std::vector<float> losses = m_lossDb[i];
        losses[i] = INFINITY;
        std::sort(losses.begin(), losses.end());
        mostDb.push_back(losses[std::min(m_settings.tableSize, losses.size()) - 1]);
    }
    for (size_t i = 0; i < m_lossDb.size(); ++i)
    {
        for (size_t j = 0; j < m_lossDb.size(); ++j)
        {
            float& lossDb = m_lossDb[i][j];
            lossDb = lossDb > std::max(mostDb[i], mostDb[j]) ? INFINITY : lossDb;
        }
    }
}

void
FloodModel::TakeLosses(size_t index)
{
    const ScopedRun run(m_settings.run);
    std::vector<OrchardPropagationLossModel::End> ends;
    ends.reserve(m_deployment.sites.size());
    for (const Site& site : m_deployment.sites)
    {
        const Point position = site.position.value();
        ends.push_back({{position.x, position.y, site.height}, ends.size()});
    }
    const std::vector<double> lossDb = m_channel->GetLeastLossesDb(ends[index], ends);
    m_lossDb[index].assign(lossDb.begin(), lossDb.end());
    for (size_t i = 0; m_settings.extraLossDb && i < ends.size(); ++i)
    {
        m_lossDb[index][i] +=
            m_settings.extraLossDb(m_deployment.sites[index], m_deployment.sites[i]);
    }
}

void
FloodModel::Move(size_t index, Point position)
{
    if (!m_channel)
    {
        throw std::logic_error("a node cannot be moved among given losses");
    }
    m_deployment.sites.at(index).position = position;
    TakeLosses(index);
    for (size_t i = 0; i < m_lossDb.size(); ++i)
    {
        m_lossDb[i][index] = m_lossDb[index][i];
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
    const Message message = m_nodes[sender].Announce(EXTENSION_ROOM);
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
        rssiDbm += m_settings.fadingDb > 0 ? m_settings.fadingDb * Normal() : 0;
        if (const auto& k = m_settings.riceFactor)
        {
            const double direct = std::sqrt(2 * *k) + Normal();
            rssiDbm += 10 * std::log10((direct * direct + std::pow(Normal(), 2)) / (2 * *k + 2));
        }
        const auto& hardRange = m_configuration.hardRange;
        const double chance =
            hardRange
                ? Distance(*from.position, *to.position) <= hardRange->At(from.txPowerDbm, above)
                : (1 - m_settings.collisions) *
                      DecodingChance(rssiDbm - m_configuration.sensitivityDbm);
        if (Uniform() < chance && i != sender && m_on[i])
        {
            const int reading = std::lround(std::max(rssiDbm, m_settings.rssiFloorDbm));
            if (message.belief.empty() && message.tuning.empty())
            {
                m_nodes[i].Notice(Deployment::IdOf(sender), reading);
            }
            else
            {
                m_nodes[i].Hear(Deployment::IdOf(sender), reading, message);
            }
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

FloodScore
FloodModel::Score() const
{
    const std::vector<size_t> sensors = m_deployment.Sensors();
    double squares = 0;
    double inside = 0;
    double radii = 0;
    for (size_t i : sensors)
    {
        const Estimate estimate = m_nodes.at(i).GetEstimator().GetEstimate();
        const double error = Distance(estimate.position, *m_deployment.sites[i].position);
        squares += error * error;
        inside += error <= estimate.radius95;
        radii += estimate.radius95 * estimate.radius95;
    }
    const double frames = std::max<size_t>(m_frames, 1);
    return {2 * std::sqrt(squares / sensors.size()),
            inside / sensors.size(),
            m_beliefBytes / frames,
            m_tuningBytes / frames,
            std::sqrt(radii / squares)};
}

} // namespace ns3::orchard
