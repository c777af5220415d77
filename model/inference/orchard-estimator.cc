// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-estimator.h"

#include "per-link/orchard-per-link-estimator.h"
#include "recursive/orchard-recursive-estimator.h"

#include <algorithm>
#include <complex>
#include <map>
#include <stdexcept>

namespace ns3::orchard
{

namespace
{

double
RadiusOf(const Field& field)
{
    return Pmf::Uniform({field.GetBounds(), 8, 8}, field).Radius(field.GetCentroid(), 0.95);
}

/** The `none` baseline: sends nothing and learns nothing. */
class NullEstimator : public Estimator
{
  public:
    NullEstimator(std::shared_ptr<const Configuration> configuration, NodeId id)
        : m_configuration(std::move(configuration)),
          m_id(id),
          m_prior(PriorEstimate(*m_configuration, id))
    {
    }

    bool Update(const Sample& /* sample */) override
    {
        return true;
    }

    Bytes Announce(size_t /* room */) override
    {
        return {};
    }

    bool HasNews() const override
    {
        return false;
    }

    Estimate GetEstimate() const override
    {
        return m_prior;
    }

    Pmf GetPmf() const override
    {
        return PriorPmf(*m_configuration, m_id, {m_configuration->field.GetBounds(), 16, 16});
    }

  private:
    std::shared_ptr<const Configuration> m_configuration;
    NodeId m_id;
    Estimate m_prior;
};

template <typename T, typename... Options>
EstimatorFactory
FactoryOf(Options... options)
{
    return [options...](std::shared_ptr<const Configuration> configuration, NodeId id) {
        return std::make_unique<T>(std::move(configuration), id, options...);
    };
}

std::map<std::string, EstimatorFactory>&
Registry()
{
    static std::map<std::string, EstimatorFactory> registry{
        {"per-link", FactoryOf<PerLinkEstimator>()},
        {"recursive", FactoryOf<RecursiveEstimator>(RecursiveEstimator::Sources::ALL_NEIGHBORS)},
        {"landmarks", FactoryOf<RecursiveEstimator>(RecursiveEstimator::Sources::LANDMARKS_ONLY)},
        {"none", FactoryOf<NullEstimator>()},
    };
    return registry;
}

} // namespace

Estimate
PriorEstimate(const Configuration& configuration, NodeId id)
{
    if (configuration.IsLandmark(id))
    {
        return {configuration.landmarks.at(id), 0, true};
    }
    return {configuration.field.GetCentroid(), RadiusOf(configuration.field), false};
}

bool
IsLocated(const Configuration& configuration, double radius95)
{
    // No field has a smaller radius than a disk of its area, which saves most of the work.
    constexpr double SHARE = 0.9;
    const Field& field = configuration.field;
    return radius95 < SHARE * std::sqrt(0.95 * field.GetArea() / M_PI) ||
           radius95 < SHARE * RadiusOf(field);
}

bool
HasTwin(const Configuration& configuration, Point position)
{
    const double count = configuration.landmarks.size();
    Point center;
    for (const auto& [id, p] : configuration.landmarks)
    {
        center = {center.x + p.x / count, center.y + p.y / count};
    }
    Covariance scatter;
    for (const auto& [id, p] : configuration.landmarks)
    {
        scatter.Add({p.x - center.x, p.y - center.y}, 1 / count);
    }
    // Landmarks that scatter by less than a hundredth of the field's side do not scatter.
    const double negligible = 1e-4 * configuration.field.GetArea();
    const bool point = scatter.Mean() + scatter.Skew() < negligible;
    const bool line = scatter.Mean() - scatter.Skew() < negligible;
    const double angle = std::atan2(2 * scatter.xy, scatter.xx - scatter.yy) / 2;
    const Point normal{-std::sin(angle), std::cos(angle)};
    const double across = (position.x - center.x) * normal.x + (position.y - center.y) * normal.y;
    const Point image{position.x - 2 * across * normal.x, position.y - 2 * across * normal.y};
    return point || (line && configuration.field.DistanceTo(image) == 0);
}

Pmf
PriorPmf(const Configuration& configuration, NodeId id, const Grid& grid)
{
    if (!configuration.IsLandmark(id))
    {
        return Pmf::Uniform(grid, configuration.field);
    }
    const Point position = configuration.landmarks.at(id);
    const auto index = [](double offset, double cellSize, size_t count) {
        return static_cast<size_t>(std::clamp(offset / cellSize, 0.0, count - 1.0));
    };
    const size_t column = index(position.x - grid.bounds.min.x, grid.CellWidth(), grid.columns);
    const size_t row = index(position.y - grid.bounds.min.y, grid.CellHeight(), grid.rows);
    Pmf pmf{grid, std::vector<double>(grid.Size())};
    pmf.mass[row * grid.columns + column] = 1;
    return pmf;
}

void
RegisterEstimator(const std::string& name, EstimatorFactory factory)
{
    Registry()[name] = std::move(factory);
}

EstimatorFactory
FindEstimator(const std::string& name)
{
    const auto found = Registry().find(name);
    if (found == Registry().end())
    {
        throw std::invalid_argument("there is no estimator named '" + name + "'");
    }
    return found->second;
}

std::vector<std::string>
EstimatorNames()
{
    std::vector<std::string> names;
    for (const auto& entry : Registry())
    {
        names.push_back(entry.first);
    }
    return names;
}

ChannelEstimate
MeanOf(const std::vector<ChannelEstimate>& nodes)
{
    // A row has no front or back, so half a turn of its bearing is a full turn of the phasor.
    constexpr double PHASE_PER_DEGREE = M_PI / 90;
    ChannelEstimate mean;
    std::complex<double> rows;
    const double count = nodes.size();
    for (const ChannelEstimate& node : nodes)
    {
        mean.sigmaDb += node.sigmaDb / count;
        mean.misfit += node.misfit / count;
        mean.canopyDb += node.canopyDb / count;
        mean.likeness += node.likeness / count;
        rows += std::polar(node.rowStrength / count, node.rowBearingDeg * PHASE_PER_DEGREE);
    }
    mean.rowStrength = std::abs(rows);
    mean.rowBearingDeg = std::fmod(std::arg(rows) / PHASE_PER_DEGREE + 180, 180);
    return mean;
}

} // namespace ns3::orchard
