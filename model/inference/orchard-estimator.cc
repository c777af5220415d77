// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-estimator.h"

#include <algorithm>

namespace ns3::orchard
{

Estimate
PriorEstimate(const Configuration& configuration, NodeId id)
{
    if (configuration.IsLandmark(id))
    {
        return {configuration.landmarks.at(id), 0, true};
    }
    const Field& field = configuration.field;
    const Point centroid = field.GetCentroid();
    return {centroid, Pmf::Uniform({field.GetBounds(), 8, 8}, field).Radius(centroid, 0.95), false};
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
