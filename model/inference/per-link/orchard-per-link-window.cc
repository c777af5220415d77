// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-window.h"

#include "../orchard-polygon.h"
#include "../orchard-vectorized.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

constexpr size_t HINT_SIDE = 6;
constexpr size_t WINDOW_SIDE = 8;
constexpr size_t SEARCH_SIDE = 16;
constexpr int MAX_ZOOMS = 6;
/** The first window reaches so many standard deviations from the last mean. */
constexpr double HINT_SIGMAS = 3.4;
/** How far from the assumed gain the parabola that stands for the likelihood is trusted. */
constexpr double MAX_GAIN_STEP_DB = 4;
/** A cell holds mass if it has this share of the fullest cell's. */
constexpr double OCCUPIED = 1e-3;
/** A window has lost the mass if a cell on its rim has this share of the fullest cell's. */
constexpr double SPILLED = 0.15;
/** Cells resolve a pmf if they are at most so many standard deviations long. */
constexpr double RESOLVED = 1.6;

constexpr size_t BLOCK = 64;

/** Cells are evaluated a block at a time, in arrays that the compiler knows to be distinct. */
struct Block
{
    using Values = std::array<float, BLOCK>;

    size_t size = 0;
    Values x{};
    Values y{};
    Values spanMean{};
    Values spanVariance{};
    Values spanBend{};
    Values log{};
    Values slope{};
    Values curvature{};

    void Add(size_t i, Evidence evidence, float lever)
    {
        log[i] += evidence.log;
        slope[i] += lever * evidence.slope;
        curvature[i] += lever * lever * evidence.curvature;
    }

    LinkTerm::Span SpanOf(size_t i) const
    {
        return {spanMean[i], spanVariance[i], {}, spanBend[i]};
    }

    ORCHARD_VECTORIZED void Multiply(LinkTerm term, float blur)
    {
        term.xx += blur;
        term.yy += blur;
        const size_t count = (size + 7) / 8 * 8; // Whole vectors are faster
        for (size_t i = 0; i < count; ++i)
        {
            const LinkTerm::Span span = term.SpanAt(x[i] - term.x, y[i] - term.y);
            spanMean[i] = span.mean;
            spanVariance[i] = span.variance;
            spanBend[i] = span.bend;
        }
        for (size_t i = 0, end = term.rssiWeight != 0 ? count : 0; i < end; ++i)
        {
            Add(i, term.RssiAt(SpanOf(i)), term.gainLever);
        }
        for (size_t i = 0, end = term.edgeWeight != 0 ? count : 0; i < end; ++i)
        {
            Add(i, term.EdgeAt(SpanOf(i)), term.gainLever);
        }
    }
};

/** The box of the centers of the cells that have a share of the fullest cell's mass. */
Bounds
Occupied(const Pmf& pmf, double share)
{
    const double least = share * *std::max_element(pmf.mass.begin(), pmf.mass.end());
    Bounds box{pmf.grid.bounds.max, pmf.grid.bounds.min};
    for (size_t cell = 0; cell < pmf.mass.size(); ++cell)
    {
        if (pmf.mass[cell] >= least)
        {
            const Point c = pmf.grid.Center(cell);
            box = {{std::min(box.min.x, c.x), std::min(box.min.y, c.y)},
                   {std::max(box.max.x, c.x), std::max(box.max.y, c.y)}};
        }
    }
    return box;
}

Bounds
Grown(const Bounds& box, double dx, double dy)
{
    return {{box.min.x - dx, box.min.y - dy}, {box.max.x + dx, box.max.y + dy}};
}

/** Whether mass lies against a side of the window that is not a side of the field. */
bool
Spills(const Pmf& pmf, const Bounds& field)
{
    const Bounds& window = pmf.grid.bounds;
    const Bounds box = Grown(Occupied(pmf, SPILLED), pmf.grid.CellWidth(), pmf.grid.CellHeight());
    return (box.min.x < window.min.x && window.min.x > field.min.x) ||
           (box.min.y < window.min.y && window.min.y > field.min.y) ||
           (box.max.x > window.max.x && window.max.x < field.max.x) ||
           (box.max.y > window.max.y && window.max.y < field.max.y);
}

bool
IsResolved(const Posterior& posterior)
{
    const Covariance& c = posterior.moments.covariance;
    return posterior.pmf.grid.CellWidth() <= RESOLVED * std::sqrt(c.xx) &&
           posterior.pmf.grid.CellHeight() <= RESOLVED * std::sqrt(c.yy);
}

} // namespace

PosteriorWindow::PosteriorWindow(const Field& field,
                                 double cellSize,
                                 std::vector<LinkTerm> terms,
                                 GainPrior gain)
    : m_field(field),
      m_cellSize(cellSize),
      m_terms(std::move(terms)),
      m_gain(gain)
{
}

Posterior
PosteriorWindow::Evaluate(const Grid& grid, bool coarse, bool withinField) const
{
    // A coarse cell stands for all of its points, so a term must not be sharper than the cell.
    const double cellXx = grid.CellWidth() * grid.CellWidth() / 12;
    const double cellYy = grid.CellHeight() * grid.CellHeight() / 12;
    const float blur = LEAST_BLUR * m_field.GetArea() + (coarse ? (cellXx + cellYy) / 2 : 0);
    const Point origin = m_field.GetBounds().min;
    const bool masked = withinField && !m_field.IsRectangle();
    const std::vector<float> coverage = masked ? CoverageOf(m_field, grid) : std::vector<float>{};

    Posterior posterior{{grid, std::vector<double>(grid.Size())}, {}, 0};
    std::vector<double>& mass = posterior.pmf.mass;
    std::vector<float> gain(grid.Size());
    std::vector<float> gainVariance(grid.Size());
    for (size_t first = 0; first < grid.Size(); first += BLOCK)
    {
        Block block;
        block.size = std::min(BLOCK, grid.Size() - first);
        for (size_t i = 0; i < block.size; ++i)
        {
            const Point center = grid.Center(first + i);
            block.x[i] = center.x - origin.x;
            block.y[i] = center.y - origin.y;
        }
        for (const LinkTerm& term : m_terms)
        {
            block.Multiply(term, blur);
        }
        for (size_t i = 0; i < block.size; ++i)
        {
            mass[first + i] = block.log[i];
            if (m_gain.variance > 0)
            {
                // The gain is integrated out, with the log-likelihood as a parabola in it.
                const double slope =
                    block.slope[i] - (m_gain.assumedDb - m_gain.meanDb) / m_gain.variance;
                const double variance =
                    1 / (std::max(block.curvature[i], 0.0F) + 1 / m_gain.variance);
                const double step =
                    std::clamp(slope * variance, -MAX_GAIN_STEP_DB, MAX_GAIN_STEP_DB);
                mass[first + i] += step * (slope - step / variance / 2);
                gain[first + i] = m_gain.assumedDb + step;
                gainVariance[first + i] = variance;
            }
            const float inside = masked ? coverage[first + i] : 1;
            mass[first + i] += inside > 1e-4 ? FastLog(inside) : -1e9;
        }
    }

    const double peak = *std::max_element(mass.begin(), mass.end());
    for (double& m : mass)
    {
        m = m - peak > -20 ? std::exp(static_cast<float>(m - peak)) : 0;
    }
    posterior.pmf.Normalize();

    Moments& moments = posterior.moments;
    moments.mean = posterior.pmf.Mean();
    moments.covariance = {cellXx, 0, cellYy};
    for (size_t cell = 0; cell < mass.size(); ++cell)
    {
        const Point center = grid.Center(cell);
        moments.covariance.Add({center.x - moments.mean.x, center.y - moments.mean.y}, mass[cell]);
        moments.gainDb += mass[cell] * gain[cell];
        posterior.gainVariance += mass[cell] * (gainVariance[cell] + gain[cell] * gain[cell]);
    }
    posterior.gainVariance -= moments.gainDb * moments.gainDb;
    return posterior;
}

Bounds
PosteriorWindow::Clip(const Bounds& bounds) const
{
    const Bounds& field = m_field.GetBounds();
    return {{std::max(bounds.min.x, field.min.x), std::max(bounds.min.y, field.min.y)},
            {std::min(bounds.max.x, field.max.x), std::min(bounds.max.y, field.max.y)}};
}

Grid
PosteriorWindow::OnLattice(const Bounds& bounds) const
{
    const Grid lattice = Grid::Covering(m_field.GetBounds(), m_cellSize);
    const Point origin = lattice.bounds.min;
    const double width = lattice.CellWidth();
    const double height = lattice.CellHeight();
    const auto index = [](double cells, size_t count) {
        return static_cast<size_t>(std::clamp(cells, 0.0, count - 1.0));
    };
    const size_t west = index((bounds.min.x - origin.x) / width, lattice.columns);
    const size_t east = index((bounds.max.x - origin.x) / width, lattice.columns) + 1;
    const size_t south = index((bounds.min.y - origin.y) / height, lattice.rows);
    const size_t north = index((bounds.max.y - origin.y) / height, lattice.rows) + 1;
    return {{{origin.x + west * width, origin.y + south * height},
             {origin.x + east * width, origin.y + north * height}},
            east - west,
            north - south};
}

Posterior
PosteriorWindow::Solve(const std::optional<Moments>& hint) const
{
    const Bounds& field = m_field.GetBounds();
    const auto support = [this](const Pmf& pmf) {
        return Clip(Grown(Occupied(pmf, OCCUPIED), pmf.grid.CellWidth(), pmf.grid.CellHeight()));
    };

    Posterior posterior;
    if (hint)
    {
        const Bounds window = Clip(Grown({hint->mean, hint->mean},
                                         HINT_SIGMAS * std::sqrt(hint->covariance.xx),
                                         HINT_SIGMAS * std::sqrt(hint->covariance.yy)));
        posterior = Evaluate({window, HINT_SIDE, HINT_SIDE}, false, true);
    }
    if (!hint || Spills(posterior.pmf, field))
    {
        posterior = Evaluate({field, SEARCH_SIDE, SEARCH_SIDE}, true, true);
    }
    for (int zoom = 0; zoom < MAX_ZOOMS && !IsResolved(posterior); ++zoom)
    {
        posterior = Evaluate({support(posterior.pmf), WINDOW_SIDE, WINDOW_SIDE}, false, true);
    }
    if (m_cellSize > 0)
    {
        posterior = Evaluate(OnLattice(support(posterior.pmf)), true, true);
    }
    return posterior;
}

Posterior
PosteriorWindow::SolveAt(Point position) const
{
    return Evaluate({{position, position}, 1, 1}, false, false);
}

size_t
PosteriorWindow::ScratchSize(const Field& field, double cellSize, size_t terms)
{
    // One pmf is kept while the next is computed, with two gain moments for each cell.
    const size_t search = SEARCH_SIDE * SEARCH_SIDE;
    const size_t lattice = cellSize > 0 ? Grid::Covering(field.GetBounds(), cellSize).Size() : 0;
    // Each term is kept twice, once with its residual.
    return terms * (2 * sizeof(LinkTerm) + sizeof(LinkTerm::Span) + sizeof(Evidence)) +
           sizeof(Block) + search * sizeof(double) +
           std::max(search, lattice) * (sizeof(double) + 2 * sizeof(float));
}

} // namespace ns3::orchard
