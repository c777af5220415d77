// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-recursive-estimator.h"

#include "../orchard-vectorized.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** The mean distance between two random points of a unit square. */
constexpr double WITHIN_CELL = 0.5214;

/** The mean RSSI's margin over the sensitivity at the paper's connectivity distance of 120 m. */
constexpr double CONNECTED_MARGIN_DB = 4;

/** A cell with this share of the highest probability is a plausible position. */
constexpr double PLAUSIBLE = 0.05;

/** No possible cell falls below this, which keeps the arithmetic out of subnormal numbers. */
constexpr double LEAST_MASS = 1e-280;

ORCHARD_VECTORIZED void
AddScaled(std::vector<float>& sum, float factor, const float* values)
{
    for (size_t i = 0; i < sum.size(); ++i)
    {
        sum[i] += factor * values[i];
    }
}

} // namespace

RecursiveEstimator::RecursiveEstimator(std::shared_ptr<const Configuration> configuration,
                                       NodeId id,
                                       Sources sources)
    : m_configuration(std::move(configuration)),
      m_id(id),
      m_sources(sources),
      m_pmf(PriorPmf(*m_configuration, id, ChooseGrid(*m_configuration))),
      m_codec(m_pmf.grid),
      m_pathLoss(m_configuration->pathLoss),
      m_tables{LikelihoodTable(m_pathLoss.below.sigmaDb), LikelihoodTable(m_pathLoss.above.sigmaDb)}
{
    const Grid& grid = m_pmf.grid;
    m_logDistance.push_back(
        std::log10(WITHIN_CELL * std::sqrt(grid.CellWidth() * grid.CellHeight())));
    for (size_t cell = 1; cell < grid.Size(); ++cell)
    {
        m_logDistance.push_back(std::log10(Distance(grid.Center(0), grid.Center(cell))));
    }
}

Grid
RecursiveEstimator::ChooseGrid(const Configuration& configuration)
{
    const Bounds& bounds = configuration.field.GetBounds();
    const double side = std::max(bounds.Width(), bounds.Height());
    const double cellSize = configuration.cellSize;
    return Grid::Covering(bounds, cellSize > 0 ? cellSize : std::clamp(30.0, side / 64, side / 8));
}

bool
RecursiveEstimator::Update(const Sample& sample)
{
    const auto belief = m_codec.Decode(sample.belief);
    if (!belief)
    {
        return false;
    }
    if (m_configuration->IsLandmark(m_id) ||
        (m_sources == Sources::LANDMARKS_ONLY && !std::holds_alternative<Point>(*belief)))
    {
        return true;
    }

    const double txPowerDbm = m_configuration->RadioOf(sample.sender).txPowerDbm;
    const bool aboveCanopy = m_configuration->IsAboveCanopy(sample.sender, m_id);
    const Pmf* sensor = std::get_if<Pmf>(&*belief);
    if (sensor && !MayBeConnected(*sensor, txPowerDbm, aboveCanopy))
    {
        return true;
    }

    const double lossDb = txPowerDbm - sample.rssiDbm;
    const auto likelihood =
        std::visit([&](const auto& sender) { return Likelihood(sender, lossDb, aboveCanopy); },
                   *belief);
    for (size_t cell = 0; cell < likelihood.size(); ++cell)
    {
        double& mass = m_pmf.mass[cell];
        mass = mass > 0 ? std::max(mass * likelihood[cell], LEAST_MASS) : 0;
    }
    m_pmf.Normalize();
    m_heard = true;
    return true;
}

bool
RecursiveEstimator::MayBeConnected(const Pmf& sender, double txPowerDbm, bool aboveCanopy) const
{
    if (m_configuration->hardRange || !m_configuration->connectedOnly)
    {
        return true;
    }
    const double range =
        m_pathLoss.Mode(aboveCanopy)
            .DistanceAt(txPowerDbm - m_configuration->sensitivityDbm - CONNECTED_MARGIN_DB) +
        m_pmf.grid.CellWidth() / 2; // The sender can be anywhere in its cell
    const Point there = sender.Mode();
    const double plausible = PLAUSIBLE * *std::max_element(m_pmf.mass.begin(), m_pmf.mass.end());
    for (size_t cell = 0; cell < m_pmf.mass.size(); ++cell)
    {
        if (m_pmf.mass[cell] >= plausible && Distance(there, m_pmf.grid.Center(cell)) < range)
        {
            return true;
        }
    }
    return false;
}

std::vector<float>
RecursiveEstimator::Likelihood(Point sender, double lossDb, bool aboveCanopy) const
{
    const LogDistance& model = m_pathLoss.Mode(aboveCanopy);
    std::vector<float> likelihood(m_pmf.mass.size());
    for (size_t cell = 0; cell < likelihood.size(); ++cell)
    {
        const double distance = Distance(sender, m_pmf.grid.Center(cell));
        likelihood[cell] = m_tables[aboveCanopy](lossDb - model.MeanLossDb(distance));
    }
    return likelihood;
}

std::vector<float>
RecursiveEstimator::Likelihood(const Pmf& sender, double lossDb, bool aboveCanopy) const
{
    const size_t columns = m_pmf.grid.columns;
    const size_t rows = m_pmf.grid.rows;
    const LogDistance& model = m_pathLoss.Mode(aboveCanopy);
    const double slope = 10 * model.exponent;
    const double lossAtOneMeter =
        model.referenceLossDb - slope * std::log10(model.referenceDistance);

    // The kernel holds every offset between two cells. With the result on rows of the same width,
    // a sender's cell adds one contiguous stretch of it, in a loop that vectorizes.
    const size_t width = 2 * columns - 1;
    const size_t origin = (rows - 1) * width + columns - 1;
    std::vector<float> kernel(width * (2 * rows - 1));
    for (size_t row = 0; row < rows; ++row)
    {
        for (size_t column = 0; column < columns; ++column)
        {
            const double meanDb = lossAtOneMeter + slope * m_logDistance[row * columns + column];
            const float p = m_tables[aboveCanopy](lossDb - meanDb);
            kernel[origin + row * width + column] = kernel[origin + row * width - column] = p;
            kernel[origin - row * width + column] = kernel[origin - row * width - column] = p;
        }
    }

    std::vector<float> sum(origin + 1);
    for (size_t cell = 0; cell < sender.mass.size(); ++cell)
    {
        // Less than this cannot show beside the outlier likelihood in single precision.
        if (sender.mass[cell] >= 1e-12)
        {
            const size_t shift = cell / columns * width + cell % columns;
            AddScaled(sum, sender.mass[cell], &kernel[origin - shift]);
        }
    }

    std::vector<float> likelihood(m_pmf.mass.size());
    for (size_t row = 0; row < rows; ++row)
    {
        std::copy_n(&sum[row * width], columns, &likelihood[row * columns]);
    }
    return likelihood;
}

Bytes
RecursiveEstimator::Announce(size_t room)
{
    if (!HasNews())
    {
        return {};
    }
    Bytes bytes = m_configuration->IsLandmark(m_id)
                      ? m_codec.Encode(m_configuration->landmarks.at(m_id), room)
                      : m_codec.Encode(m_pmf, m_configuration->pmfCoding, room);
    m_announced = bytes.empty() ? m_announced : m_pmf.Mean();
    return bytes;
}

double
RecursiveEstimator::MeasureNews() const
{
    if (!m_announced)
    {
        return Estimator::MeasureNews();
    }
    const Grid& grid = m_pmf.grid;
    const Point mean = m_pmf.Mean();
    double variance = grid.CellWidth() * grid.CellHeight() / 12;
    for (size_t cell = 0; cell < grid.Size(); ++cell)
    {
        variance += m_pmf.mass[cell] * std::pow(Distance(grid.Center(cell), mean), 2) / 2;
    }
    return Distance(mean, *m_announced) / std::sqrt(variance);
}

std::optional<Estimate>
RecursiveEstimator::ReadBelief(NodeId /* sender */, const Bytes& belief) const
{
    const auto decoded = m_codec.Decode(belief);
    if (!decoded)
    {
        return std::nullopt;
    }
    if (const Pmf* pmf = std::get_if<Pmf>(&*decoded))
    {
        return Estimate{pmf->Mode(), pmf->Radius(pmf->Mode(), 0.95), true};
    }
    return Estimate{std::get<Point>(*decoded), 0, true};
}

bool
RecursiveEstimator::HasNews() const
{
    return m_sources == Sources::ALL_NEIGHBORS || m_configuration->IsLandmark(m_id);
}

Estimate
RecursiveEstimator::GetEstimate() const
{
    if (!m_heard)
    {
        return PriorEstimate(*m_configuration, m_id);
    }
    const Point mode = m_pmf.Mode();
    const double radius = m_pmf.Radius(mode, 0.95);
    return {mode, radius, IsLocated(*m_configuration, radius)};
}

void
RecursiveEstimator::SetPathLoss(const PathLoss& pathLoss)
{
    m_pathLoss = pathLoss;
    m_tables = {LikelihoodTable(pathLoss.below.sigmaDb), LikelihoodTable(pathLoss.above.sigmaDb)};
}

MemoryUse
RecursiveEstimator::GetMemoryUse() const
{
    // Scratch: the sender's pmf, and seven floats a cell for the kernel, the sum and the result.
    const size_t cells = m_pmf.mass.size();
    return {cells * sizeof(double), cells * (sizeof(double) + 7 * sizeof(float))};
}

LikelihoodTable::LikelihoodTable(double sigmaDb)
    : m_table{1}
{
    double total = 1;
    for (int step = 1; step <= 3 * sigmaDb; ++step)
    {
        m_table.push_back(std::exp(-0.5 * step * step / (sigmaDb * sigmaDb)));
        total += 2 * m_table.back();
    }
    for (double& p : m_table)
    {
        p = std::max(p / total, OUTLIER);
    }
    m_size = m_table.size();
}

} // namespace ns3::orchard
