// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-estimator.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

double
RadiusOf(const Field& field)
{
    return Pmf::Uniform({field.GetBounds(), 8, 8}, field).Radius(field.GetCentroid(), 0.95);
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

} // namespace ns3::orchard
