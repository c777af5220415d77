// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-landmark-plan.h"

#include "../../../model/deployment/orchard-landmark-layout.h"
#include "../../../model/inference/gateway/orchard-site-channel.h"

namespace ns3::orchard
{

namespace
{

/** For each place in a choice, so many candidates are tried: those furthest from the others. */
constexpr size_t TRIED_CANDIDATES = 10;
/** The error is also found for up to so many more landmarks than are wanted. */
constexpr size_t FURTHER_LANDMARKS = 4;
/** A link tells nothing if its mean loss is so many deviations more than can be heard. */
constexpr double UNHEARD_DEVIATIONS = 2.5;

/** The share of Fisher's information that is left of a normal value which is lost above z. */
double
CensoredShare(double z)
{
    const double lost = std::erfc(std::min(z, 6.0) / M_SQRT2) / 2;
    const double density = std::exp(-z * z / 2) / std::sqrt(2 * M_PI);
    return 1 - lost - z * density + density * density / lost;
}

/** The gateway's fit, made linear at the planned positions, with the links that are expected. */
class Forecast
{
  public:
    Forecast(const Deployment& deployment,
             const Configuration& configuration,
             const Drawing& drawing)
        : m_deployment(deployment),
          m_configuration(configuration),
          m_sensors(deployment.Sensors()),
          m_channel(configuration, drawing, deployment.sites.size()),
          m_amongSensors(m_channel.values.size())
    {
        m_channel.AddPriors(m_amongSensors);
        for (size_t site = 0; site < deployment.sites.size(); ++site)
        {
            m_channel.Place(site, deployment.sites[site].position.value());
            // That of a uniform position in a square field
            const double variance = deployment.field.GetArea() / 12;
            m_amongSensors.AddPrior(2 * site, 0, variance);
            m_amongSensors.AddPrior(2 * site + 1, 0, variance);
        }
        for (size_t i = 0; i < m_sensors.size(); ++i)
        {
            AddWalls(m_sensors[i]);
            for (size_t j = 0; j < i; ++j)
            {
                AddLink(m_amongSensors, m_sensors[i], m_sensors[j]);
            }
        }
    }

    /** Every choice gets the same random draws, so that their differences are not noise. */
    LandmarkChoice Rate(const std::vector<size_t>& landmarks) const
    {
        LinearPosterior posterior = m_amongSensors;
        std::vector<size_t> present = m_sensors;
        std::vector<Point> places;
        for (const size_t landmark : landmarks)
        {
            for (const size_t other : present)
            {
                AddLink(posterior, landmark, other);
            }
            present.push_back(landmark);
            places.push_back(m_channel.At(landmark).position);
        }
        posterior.Solve(static_cast<unsigned>(60 + 3 * std::sqrt(m_sensors.size())));
        LandmarkChoice choice{landmarks, {}};
        // If the landmarks stand in a line, a sensor may be anywhere across it.
        const bool mirrored = StandInLine(places, m_deployment.field);
        const double across = mirrored ? m_deployment.field.GetArea() / 12 : 0;
        double squares = 0;
        for (const size_t sensor : m_sensors)
        {
            choice.rms.push_back(std::sqrt(2 * posterior.GetSpread(2 * sensor) + across));
            squares += choice.rms.back() * choice.rms.back();
        }
        choice.drms2 = 2 * std::sqrt(squares / m_sensors.size());
        return choice;
    }

  private:
    /** A sensor near the edge of the field can be off in fewer directions. */
    void AddWalls(size_t sensor)
    {
        const Field& field = m_deployment.field;
        const double spacing = std::sqrt(field.GetArea() / m_sensors.size());
        const double reach = 0.8 * spacing;
        const double weight = 3 / (reach * reach);
        const Point at = m_channel.At(sensor).position;
        uint64_t key = m_deployment.sites.size() * m_deployment.sites.size() + 4 * sensor;
        for (const Point way : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}})
        {
            if (field.DistanceTo({at.x + reach * way.x, at.y + reach * way.y}) > reach / 4)
            {
                m_amongSensors.Add(key, {{2 * sensor, way.x}, {2 * sensor + 1, way.y}}, weight, 0);
            }
            ++key;
        }
    }

    void AddLink(LinearPosterior& posterior, size_t one, size_t other) const
    {
        const SiteChannel::End a = m_channel.At(std::min(one, other));
        const SiteChannel::End b = m_channel.At(std::max(one, other));
        const std::vector<Site>& sites = m_deployment.sites;
        const bool above =
            m_configuration.IsAboveCanopy(Deployment::IdOf(one), Deployment::IdOf(other));
        const LogDistance& model = m_configuration.pathLoss.Mode(above);
        const double length = std::max(1.0, Distance(a.position, b.position));
        const double mostDb = std::max(sites[one].txPowerDbm, sites[other].txPowerDbm) -
                              m_configuration.sensitivityDbm;
        const double z = (mostDb - model.MeanLossDb(length)) / model.sigmaDb;
        if (z < -UNHEARD_DEVIATIONS)
        {
            return;
        }
        SiteChannel::Slopes slopes = m_channel.FindSlopes(a, b, above);
        const double steepness = 10 * model.exponent / M_LN10 / (length * length);
        for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)})
        {
            if (!sites[from.node].landmark)
            {
                slopes.emplace_back(2 * from.node, steepness * (from.position.x - to.position.x));
                slopes.emplace_back(2 * from.node + 1,
                                    steepness * (from.position.y - to.position.y));
            }
        }
        const double weight = CensoredShare(z) / (model.sigmaDb * model.sigmaDb);
        posterior.Add(a.node * sites.size() + b.node, slopes, weight, 0);
    }

    const Deployment& m_deployment;
    const Configuration& m_configuration;
    std::vector<size_t> m_sensors;
    SiteChannel m_channel;
    LinearPosterior m_amongSensors;
};

/** The landmarks that are not chosen, the furthest from those that are first. */
std::vector<size_t>
ListCandidates(const Deployment& deployment, const std::vector<size_t>& chosen)
{
    std::multimap<double, size_t, std::greater<>> byGap;
    for (const size_t site : deployment.Landmarks())
    {
        const Point place = deployment.sites[site].position.value();
        double gap = chosen.empty() ? Distance(place, deployment.field.GetCentroid()) : HUGE_VAL;
        for (const size_t other : chosen)
        {
            gap = std::min(gap, Distance(place, deployment.sites[other].position.value()));
        }
        if (std::count(chosen.begin(), chosen.end(), site) == 0)
        {
            // One that stands far outside the field is far from the others, and yet of little use.
            byGap.emplace(gap - 2 * deployment.field.DistanceTo(place), site);
        }
    }
    std::vector<size_t> candidates;
    for (auto next = byGap.begin(); next != byGap.end() && candidates.size() < TRIED_CANDIDATES;
         ++next)
    {
        candidates.push_back(next->second);
    }
    return candidates;
}

/** Some landmarks and the best one more, unless `best` is better. */
LandmarkChoice
AddBest(const Forecast& forecast,
        const Deployment& deployment,
        std::vector<size_t> sites,
        LandmarkChoice best = {})
{
    for (const size_t candidate : ListCandidates(deployment, sites))
    {
        sites.push_back(candidate);
        if (LandmarkChoice tried = forecast.Rate(sites); tried.drms2 < best.drms2)
        {
            best = std::move(tried);
        }
        sites.pop_back();
    }
    return best;
}

/** Tries others in the place of each landmark in turn. */
LandmarkChoice
Improve(const Forecast& forecast, const Deployment& deployment, LandmarkChoice choice)
{
    for (const size_t landmark : std::vector(choice.sites))
    {
        std::vector<size_t> others = choice.sites;
        others.erase(std::find(others.begin(), others.end(), landmark));
        choice = AddBest(forecast, deployment, others, choice);
    }
    return choice;
}

} // namespace

std::map<size_t, LandmarkChoice>
ChooseLandmarks(const Deployment& deployment,
                const Configuration& configuration,
                const Drawing& drawing,
                size_t wanted)
{
    const Forecast forecast(deployment, configuration, drawing);

    std::vector<size_t> sites;
    while (sites.size() + 1 < LEAST_LANDMARKS)
    {
        sites.push_back(ListCandidates(deployment, sites).front());
    }
    std::map<size_t, LandmarkChoice> choices;
    while (sites.size() < std::min(wanted + FURTHER_LANDMARKS, deployment.Landmarks().size()))
    {
        LandmarkChoice choice = AddBest(forecast, deployment, sites);
        if (choice.sites.size() == LEAST_LANDMARKS || choice.sites.size() == wanted)
        {
            choice = Improve(forecast, deployment, choice);
        }
        sites = choice.sites;
        choices[sites.size()] = choice;
    }
    return choices;
}

} // namespace ns3::orchard
