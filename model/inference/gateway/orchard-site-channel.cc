// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-site-channel.h"

namespace ns3::orchard
{

namespace
{

constexpr size_t RASTER_CELLS = 512; //!< Along the longer side

/** The exponent may change at these shares of the range. */
constexpr std::array KNEES{0.25, 0.5, 0.8};

/** The sides of the cells for what is undrawn, in distances between evenly spread nodes. */
constexpr double FINE_CELL = 1.3;
constexpr double COARSE_CELL = 3;

/** What a link over the canopy feels of the trees' exponent and rows, and of their patches. */
constexpr double TREES_ABOVE = 0.33;
constexpr double PATCHES_ABOVE = 0.7;

/** The first guess of a group's variance is worth so many of its members. */
constexpr double GUESS_WEIGHT = 0.3;

/** Which side of the line from a to b a point is on. */
bool
IsLeftOf(Point a, Point b, Point point)
{
    return (b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x);
}

unsigned
CountCrossings(Point a, Point b, const std::vector<Point>& line)
{
    unsigned count = 0;
    for (size_t i = 1; i < line.size(); ++i)
    {
        count += IsLeftOf(a, b, line[i - 1]) != IsLeftOf(a, b, line[i]) &&
                 IsLeftOf(line[i - 1], line[i], a) != IsLeftOf(line[i - 1], line[i], b);
    }
    return count;
}

/** A point's column and row, with fractions. One outside the grid is taken to its edge. */
Point
PlaceIn(const Grid& grid, Point point)
{
    const auto within = [](double place, size_t count) {
        return std::clamp(place, 0.0, count - 1e-6);
    };
    return {within((point.x - grid.bounds.min.x) / grid.CellWidth(), grid.columns),
            within((point.y - grid.bounds.min.y) / grid.CellHeight(), grid.rows)};
}

/** Gives the cells whose centers lie within the rings a value. */
void
Paint(const Field::Block& rings, const Grid& grid, int value, std::vector<int>& cells)
{
    for (size_t row = 0; row < grid.rows; ++row)
    {
        const double y = grid.Center(row * grid.columns).y;
        std::vector<size_t> edges;
        for (const Field::Ring& ring : rings)
        {
            for (size_t i = 0; i < ring.size(); ++i)
            {
                const Point a = ring[i];
                const Point b = ring[(i + 1) % ring.size()];
                if ((a.y > y) != (b.y > y))
                {
                    const double x = a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
                    edges.push_back(row * grid.columns + std::lround(PlaceIn(grid, {x, y}).x));
                }
            }
        }
        std::sort(edges.begin(), edges.end());
        for (size_t i = 1; i < edges.size(); i += 2)
        {
            std::fill_n(&cells[0] + edges[i - 1], edges[i] - edges[i - 1], value);
        }
    }
}

size_t
CountCorners(const Grid& grid)
{
    return (grid.columns + 1) * (grid.rows + 1);
}

/** Calls `visit` with the four corners round a point, and the point's share in each. */
template <typename Visit>
void
VisitCorners(const Grid& grid, Point point, Visit visit)
{
    const Point place = PlaceIn(grid, point);
    const auto column = static_cast<size_t>(place.x);
    const auto row = static_cast<size_t>(place.y);
    const double east = place.x - column;
    const double north = place.y - row;
    const size_t corner = row * (grid.columns + 1) + column;
    visit(corner, (1 - east) * (1 - north));
    visit(corner + 1, east * (1 - north));
    visit(corner + grid.columns + 1, (1 - east) * north);
    visit(corner + grid.columns + 2, east * north);
}

} // namespace

struct SiteChannel::Path
{
    Path(End from, End to, bool aboveCanopy, double referenceDistance)
        : a(from),
          b(to),
          above(aboveCanopy),
          length(Distance(a.position, b.position) + 1e-6),
          way{(b.position.x - a.position.x) / length, (b.position.y - a.position.y) / length},
          lobes{way.x * way.x - way.y * way.y, 2 * way.x * way.y},
          span(10 * std::log10(length / referenceDistance)),
          trees(above ? TREES_ABOVE * span : span)
    {
    }

    /** The middle of one of so many equal pieces. */
    Point GetPiece(unsigned index, unsigned count) const
    {
        const double meters = length * (index + 0.5) / count;
        return {a.position.x + meters * way.x, a.position.y + meters * way.y};
    }

    End a;
    End b;
    bool above;
    double length;
    Point way;
    Lobes lobes;
    double span;  //!< The dB that an exponent of 1 takes
    double trees; //!< Likewise, for an exponent that the trees cause
};

SiteChannel::SiteChannel(const Configuration& configuration, const Drawing& drawing, size_t nodes)
    : values(2 * nodes),
      m_pathLoss(configuration.pathLoss),
      m_drawing(drawing)
{
    const Bounds& bounds = configuration.field.GetBounds();
    const double side = std::max(bounds.Width(), bounds.Height());
    const RadioSettings& radio = configuration.sensorRadio;
    const double budgetDb = radio.txPowerDbm - configuration.sensitivityDbm;
    m_range = std::min(side / 2, m_pathLoss.Mode(radio.aboveCanopy).DistanceAt(budgetDb));
    m_raster = Grid::Covering(bounds, side / RASTER_CELLS);
    m_blockAt.assign(m_raster.Size(), -1);
    for (size_t block = 0; block < drawing.blocks.size(); ++block)
    {
        Paint(drawing.blocks[block].rings, m_raster, static_cast<int>(block), m_blockAt);
    }
    const double spacing = std::sqrt(configuration.field.GetArea() / std::max<size_t>(nodes, 1));
    m_fine = Grid::Covering(bounds, FINE_CELL * spacing);
    m_coarse = Grid::Covering(bounds, COARSE_CELL * spacing);

    // The deviations that are first guessed, in dB or as exponents
    m_gains = AddGroup(nodes, 1.5);
    m_oneLobe = AddGroup(2 * nodes, 0.7);
    m_twoLobes = AddGroup(2 * nodes, 1);
    m_intercepts = AddGroup(3, 4);
    m_exponents = AddGroup(3, 0.35);
    m_knees = AddGroup(KNEES.size(), 0.4);
    m_rows = AddGroup(2, 0.25);
    m_blockExponents = AddGroup(drawing.blocks.size(), 0.5);
    m_blockRows = AddGroup(2 * drawing.blocks.size(), 0.2);
    m_lines = AddGroup(drawing.lines.size(), 8);
    m_canopy = AddGroup(CountCorners(m_fine), 2);
    m_vigor[0] = AddGroup(CountCorners(m_coarse), 0.2);
    m_vigor[1] = AddGroup(CountCorners(m_coarse), 0.1);
    m_vigor[2] = AddGroup(CountCorners(m_coarse), 0.1);
}

size_t
SiteChannel::AddGroup(size_t size, double deviation)
{
    m_groups.push_back({values.size(), size, deviation * deviation, deviation * deviation});
    values.resize(values.size() + size);
    return m_groups.back().first;
}

std::optional<size_t>
SiteChannel::FindBlock(Point point) const
{
    const Point place = PlaceIn(m_raster, point);
    const int block =
        m_blockAt[static_cast<size_t>(place.y) * m_raster.columns + static_cast<size_t>(place.x)];
    return block < 0 ? std::nullopt : std::optional<size_t>(block);
}

template <typename Add>
void
SiteChannel::VisitDrawn(const Path& path, Add add) const
{
    for (const auto& [node, side] : {std::pair(path.a.node, 1), std::pair(path.b.node, -1)})
    {
        add(m_gains + node, 1);
        add(m_oneLobe + 2 * node, side * path.way.x);
        add(m_oneLobe + 2 * node + 1, side * path.way.y);
        add(m_twoLobes + 2 * node, path.lobes.cosine);
        add(m_twoLobes + 2 * node + 1, path.lobes.sine);
    }
    // Each mode has its own line, and the third unknown is what the season does to both.
    for (const size_t index : {static_cast<size_t>(path.above), size_t{2}})
    {
        add(m_intercepts + index, 1);
        add(m_exponents + index, path.span);
    }
    const double beyond = 10 * std::log10(path.length / m_range);
    for (size_t knee = 0; knee < KNEES.size() && !path.above; ++knee)
    {
        add(m_knees + knee, std::max(0.0, beyond - 10 * std::log10(KNEES[knee])));
    }
    add(m_rows, path.trees * path.lobes.cosine);
    add(m_rows + 1, path.trees * path.lobes.sine);
    for (size_t line = 0; line < m_drawing.lines.size(); ++line)
    {
        add(m_lines + line,
            CountCrossings(path.a.position, path.b.position, m_drawing.lines[line].points));
    }
    VisitBlocks(path, add);
}

template <typename Add>
void
SiteChannel::VisitBlocks(const Path& path, Add add) const
{
    constexpr unsigned PIECES = 12;
    const double trees = path.trees / PIECES;
    for (unsigned piece = 0; piece < PIECES; ++piece)
    {
        const auto found = FindBlock(path.GetPiece(piece, PIECES));
        if (!found)
        {
            continue;
        }
        const size_t block = *found;
        add(m_blockExponents + block, trees);
        if (const auto& bearing = m_drawing.blocks[block].rowBearingDeg)
        {
            const double turn = *bearing * M_PI / 90;
            const double across =
                path.lobes.cosine * std::cos(turn) - path.lobes.sine * std::sin(turn);
            add(m_blockRows + 2 * block, trees * across);
        }
        else
        {
            add(m_blockRows + 2 * block, trees * path.lobes.cosine);
            add(m_blockRows + 2 * block + 1, trees * path.lobes.sine);
        }
    }
}

template <typename Add>
void
SiteChannel::VisitUndrawn(const Path& path, Add add) const
{
    constexpr unsigned FINE_PIECES = 6;
    constexpr unsigned COARSE_PIECES = 3;
    const double felt = path.above ? PATCHES_ABOVE : 1;
    const double patches = felt * std::pow(path.length / m_range, 0.3) / FINE_PIECES;
    for (unsigned piece = 0; piece < FINE_PIECES; ++piece)
    {
        VisitCorners(m_fine, path.GetPiece(piece, FINE_PIECES), [&](size_t corner, double share) {
            add(m_canopy + corner, share * patches);
        });
    }
    const double trees = path.trees / COARSE_PIECES;
    for (unsigned piece = 0; piece < COARSE_PIECES; ++piece)
    {
        VisitCorners(m_coarse,
                     path.GetPiece(piece, COARSE_PIECES),
                     [&](size_t corner, double share) {
                         add(m_vigor[0] + corner, share * trees);
                         add(m_vigor[1] + corner, share * trees * path.lobes.cosine);
                         add(m_vigor[2] + corner, share * trees * path.lobes.sine);
                     });
    }
}

SiteChannel::Slopes
SiteChannel::FindSlopes(End a, End b, bool aboveCanopy) const
{
    Slopes slopes;
    const auto add = [&slopes](size_t unknown, double slope) {
        const auto same = [unknown](auto other) { return other.unknown == unknown; };
        const auto found = std::find_if(slopes.rbegin(), slopes.rend(), same);
        if (found != slopes.rend())
        {
            found->value += static_cast<float>(slope);
        }
        else if (slope != 0)
        {
            slopes.emplace_back(unknown, slope);
        }
    };
    const Path path(a, b, aboveCanopy, m_pathLoss.below.referenceDistance);
    VisitDrawn(path, add);
    VisitUndrawn(path, add);
    return slopes;
}

double
SiteChannel::GetDrawnLossDb(End a, End b, bool aboveCanopy) const
{
    const Path path(a, b, aboveCanopy, m_pathLoss.below.referenceDistance);
    double lossDb = m_pathLoss.Mode(aboveCanopy).MeanLossDb(path.length);
    VisitDrawn(path, [&](size_t unknown, double slope) { lossDb += values[unknown] * slope; });
    return lossDb;
}

double
SiteChannel::GetUndrawnLossDb(End a, End b, bool aboveCanopy) const
{
    const Path path(a, b, aboveCanopy, m_pathLoss.below.referenceDistance);
    double lossDb = 0;
    VisitUndrawn(path, [&](size_t unknown, double slope) { lossDb += values[unknown] * slope; });
    return lossDb;
}

void
SiteChannel::AddPriors(LinearPosterior& posterior) const
{
    for (const Group& group : m_groups)
    {
        for (size_t i = group.first; i < group.first + group.size; ++i)
        {
            posterior.AddPrior(i, -values[i], group.variance);
        }
    }
}

void
SiteChannel::LearnVariances(const LinearPosterior& posterior)
{
    // MacKay's rule: the squares, over the number of unknowns that the links have determined.
    for (Group& group : m_groups)
    {
        double squares = GUESS_WEIGHT * group.guess;
        double determined = 0;
        for (size_t i = group.first; i < group.first + group.size; ++i)
        {
            squares += values[i] * values[i];
            determined += 1 - posterior.GetVariance({{i, 1}}) / group.variance;
        }
        group.variance = squares / (std::max(0.0, determined) + GUESS_WEIGHT);
    }
}

double
SiteChannel::GetVarianceOf(size_t first) const
{
    const auto starts = [first](const Group& group) { return group.first == first; };
    return std::find_if(m_groups.rbegin(), m_groups.rend(), starts)->variance;
}

double
SiteChannel::GetUnevenness(double shadowingVariance) const
{
    // The two factors make the radii hold in the orchards that orchard-calibration draws.
    double unevenness = 0.12 * GetVarianceOf(m_canopy) / shadowingVariance;
    for (const size_t first : m_vigor)
    {
        unevenness += 13.5 * GetVarianceOf(first);
    }
    return unevenness;
}

} // namespace ns3::orchard
