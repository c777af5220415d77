// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-random-orchard.h"

#include <boost/random/uniform_real_distribution.hpp>

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** What the trees at a place add to the exponent of a link that runs at an angle. */
using Trees = std::function<double(Point, double angle)>;
using Loss = std::function<double(const Site&, const Site&)>;

constexpr int PATH_STEPS = 12;

Point
Between(Point a, Point b, double share)
{
    return {a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

/** How far a point lies from another in a direction. */
double
Along(Point point, Point origin, double angle)
{
    return (point.x - origin.x) * std::cos(angle) + (point.y - origin.y) * std::sin(angle);
}

double
Decades(const Site& a, const Site& b, double from = 10)
{
    return std::log10(std::max(1.0, Distance(*a.position, *b.position) / from));
}

class Lottery
{
  public:
    explicit Lottery(uint64_t seed)
        : m_random(seed)
    {
        m_orchard.settings.run = seed;
    }

    RandomOrchard Draw()
    {
        DrawNodes();
        DrawRun();
        // The effects are drawn independently, so that none is a sign of another.
        const double chance = Happens(0.1) ? 0 : 0.12;
        DrawRadios(chance);
        DrawTrees(chance);
        DrawObstacles(chance / 2);
        if (Has("corridors", chance / 3))
        {
            DrawCorridors();
        }
        return m_orchard;
    }

  private:
    double Uniform(double low, double high)
    {
        return boost::random::uniform_real_distribution<>(low, high)(m_random);
    }

    double LogUniform(double low, double high)
    {
        return std::exp(Uniform(std::log(low), std::log(high)));
    }

    bool Happens(double chance)
    {
        return Uniform(0, 1) < chance;
    }

    bool Has(const char* effect, double chance)
    {
        const bool drawn = Happens(chance);
        if (drawn)
        {
            m_orchard.effects.emplace_back(effect);
        }
        return drawn;
    }

    Point Place()
    {
        return {Uniform(0, m_corner.x), Uniform(0, m_corner.y)};
    }

    double Angle()
    {
        return Uniform(0, 2 * M_PI);
    }

    void Set(const char* attribute, double value)
    {
        m_orchard.settings.channel[attribute] = std::to_string(value);
    }

    void AddLoss(const Loss& loss)
    {
        Loss& all = m_orchard.settings.extraLossDb;
        all = [loss, others = all](const Site& a, const Site& b) {
            return loss(a, b) + (others ? others(a, b) : 0);
        };
    }

    void AddTrees(const Trees& trees)
    {
        AddLoss([trees, aboveShare = m_aboveShare](const Site& a, const Site& b) {
            const double angle =
                std::atan2(b.position->y - a.position->y, b.position->x - a.position->x);
            double sum = 0;
            for (int i = 0; i < PATH_STEPS; ++i)
            {
                sum += trees(Between(*a.position, *b.position, (i + 0.5) / PATH_STEPS), angle);
            }
            const double share = a.landmark || b.landmark ? aboveShare : 1;
            return share * sum / PATH_STEPS * 10 * Decades(a, b);
        });
    }

    void DrawNodes()
    {
        FloodSettings& settings = m_orchard.settings;
        m_aboveShare = Uniform(0.25, 0.5);
        settings.collisions = Uniform(0.03, 0.3);
        settings.txPowerDbm = Happens(0.7) ? DEFAULT_TX_POWER_DBM : Uniform(0, 15);
        if (Happens(0.7)) // The others have the default field, which most studies use
        {
            settings.density = LogUniform(settings.txPowerDbm < 5 ? 6 : 3, 14);
            const double sensors = Happens(0.7) ? LogUniform(30, 220) : LogUniform(3, 500);
            settings.hectares = sensors / settings.density;
            settings.elongation = Happens(0.5) ? 1 : Uniform(1, 2.5);
            settings.grid = Happens(0.15);
            settings.landmarks =
                static_cast<size_t>(Happens(0.04) ? Uniform(1, 3) : Uniform(3, 13));
        }
        m_side = 100 * std::sqrt(settings.hectares);
        m_corner = {m_side * std::sqrt(settings.elongation),
                    m_side / std::sqrt(settings.elongation)};
        DrawPlaces();
    }

    /** Landmarks may stand anywhere, and the sensors may leave a part of the field empty. */
    void DrawPlaces()
    {
        FloodSettings& settings = m_orchard.settings;
        std::vector<Point> landmarks(Happens(0.2) ? settings.landmarks : 0);
        std::generate(landmarks.begin(), landmarks.end(), [this] { return Place(); });
        const double filled = Happens(0.15) ? Uniform(0.65, 0.95) : 1;
        settings.rearrange =
            [landmarks, filled, count = settings.landmarks, toward = Place()](size_t index,
                                                                              Point position) {
                if (index >= count)
                {
                    return Between(toward, position, filled);
                }
                return landmarks.empty() ? position : landmarks[index];
            };
    }

    /** What the nodes are told, and how long they talk. */
    void DrawRun()
    {
        if (Happens(0.15)) // Open ground or a hall, where most nodes hear one another
        {
            const LogDistance model{Uniform(62, 76), Uniform(1.8, 3), Uniform(3.5, 6)};
            m_orchard.given = {model, model};
            m_aboveShare = 1;
        }
        m_orchard.settings.pathLoss = m_orchard.given;
        m_orchard.hardRange = Happens(0.03);
        m_orchard.tuning = Happens(0.07) ? Tuning::OFF : Tuning::AUTO;
        if (Happens(0.25))
        {
            m_orchard.floods = static_cast<size_t>(LogUniform(1, 30));
        }
    }

    void DrawRadios(double chance)
    {
        FloodSettings& settings = m_orchard.settings;
        if (Has("gain errors", 1.5 * chance))
        {
            settings.gainErrorDb = Uniform(0.5, 3.5);
        }
        if (Has("antennas", chance))
        {
            Set("AntennaLobes", Uniform(1, 3.5));
        }
        if (Has("fading", 1.5 * chance))
        {
            settings.fadingDb = Uniform(1, 6);
        }
        if (Has("weak links", chance / 2))
        {
            settings.weakLinks = Uniform(0.02, 0.1);
        }
        if (Has("floor", chance / 2))
        {
            settings.rssiFloorDbm = std::round(Uniform(-100, -85));
        }
        if (Has("short tables", chance / 3))
        {
            settings.tableSize = static_cast<size_t>(Uniform(8, 20));
        }
    }

    void DrawTrees(double chance)
    {
        if (Has("season", 1.5 * chance))
        {
            const double exponent = Uniform(-0.6, 0.6);
            m_orchard.settings.pathLoss = m_orchard.given.Shifted(exponent, Uniform(-4, 5));
        }
        m_orchard.settings.perPacketShadowing = Has("shadowing for each packet", chance / 5);
        if (Has("other sigma", chance))
        {
            Set("SigmaFactor", LogUniform(0.65, 1.6));
        }
        if (Has("rows", 1.5 * chance))
        {
            Set("RowStrength", Uniform(0.1, 0.5));
            Set("RowBearing", Uniform(0, 180));
        }
        if (Has("patches", chance))
        {
            Set("PatchShare", Uniform(0.1, 0.6));
            Set("PatchSize", LogUniform(20, 80));
        }
        if (Has("blocks", 2 * chance))
        {
            DrawBlocks();
        }
        if (Has("vigor", chance / 2))
        {
            const double slope = Uniform(0.3, 1) / m_side;
            AddTrees([slope, middle = Between({}, m_corner, 0.5), way = Angle()](Point p, double) {
                return slope * Along(p, middle, way);
            });
        }
        if (Has("clearing", chance / 2))
        {
            const double offset = Happens(0.75) ? Uniform(-1.5, -0.6) : Uniform(0.5, 1);
            const double radius = Uniform(0.1, 0.25) * m_side;
            AddTrees([offset, radius, middle = Place()](Point p, double) {
                return Distance(p, middle) < radius ? offset : 0;
            });
        }
        if (Has("alleys", chance / 3))
        {
            const double depth = Uniform(0.5, 1.2);
            AddTrees([depth, way = Angle()](Point, double angle) {
                return -depth * std::exp(-16 * std::pow(std::remainder(angle - way, M_PI), 2));
            });
        }
        if (Has("two slopes", chance / 2))
        {
            const double exponent = Happens(0.7) ? Uniform(-1.6, -0.5) : Uniform(0.5, 1.5);
            AddLoss([exponent, knee = Uniform(35, 90)](const Site& a, const Site& b) {
                return a.landmark || b.landmark ? 0 : 10 * exponent * Decades(a, b, knee);
            });
        }
    }

    /** Each place belongs to the block whose middle is nearest. */
    void DrawBlocks()
    {
        struct Block
        {
            Point middle;
            double offset;
            double rows;
            double way;
        };

        const double spread = Happens(0.75) ? Uniform(0.2, 0.6) : 0;
        const double rows = spread == 0 || Happens(0.5) ? Uniform(0.15, 0.45) : 0;
        std::vector<Block> blocks(static_cast<size_t>(Uniform(2, 6)));
        for (Block& block : blocks)
        {
            block = {Place(), spread * Uniform(-1, 1), rows * Uniform(0.5, 1), Angle()};
        }
        AddTrees([blocks](Point p, double angle) {
            const auto nearer = [p](const Block& a, const Block& b) {
                return Distance(a.middle, p) < Distance(b.middle, p);
            };
            const Block& block = *std::min_element(blocks.begin(), blocks.end(), nearer);
            return block.offset - block.rows * std::cos(2 * (angle - block.way));
        });
    }

    void DrawObstacles(double chance)
    {
        if (Has("windbreak", chance))
        {
            const double lossDb = Uniform(3, 10);
            const Point on = Between(Place(), Between({}, m_corner, 0.5), 0.4);
            AddLoss([lossDb, on, across = Angle()](const Site& a, const Site& b) {
                const double sides =
                    Along(*a.position, on, across) * Along(*b.position, on, across);
                return sides < 0 ? lossDb : 0;
            });
        }
        if (Has("hill", chance))
        {
            DrawHill();
        }
    }

    /** It diffracts as a knife edge would, where it stands highest over a link. */
    void DrawHill()
    {
        constexpr double WAVELENGTH = 0.122;
        const double width = Uniform(0.12, 0.3) * m_side;
        const auto ground = [width, height = Uniform(0.05, 0.14) * width, top = Place()](Point p) {
            return height * std::exp(-std::pow(Distance(p, top) / width, 2) / 2);
        };
        AddLoss([ground](const Site& a, const Site& b) {
            const double length = std::max(1.0, Distance(*a.position, *b.position));
            const double first = ground(*a.position) + a.height;
            const double last = ground(*b.position) + b.height;
            double v = -HUGE_VAL;
            for (int i = 1; i < PATH_STEPS; ++i)
            {
                const double t = 1.0 * i / PATH_STEPS;
                const double over =
                    ground(Between(*a.position, *b.position, t)) - first - t * (last - first);
                v = std::max(v, over * std::sqrt(2 / (WAVELENGTH * length * t * (1 - t))));
            }
            return v > -0.78 ? 6.9 + 20 * std::log10(std::hypot(v - 0.1, 1) + v - 0.1) : 0;
        });
    }

    /** All nodes stand in a few parallel lanes. A signal carries along one, and badly between. */
    void DrawCorridors()
    {
        const double pitch = m_corner.y / std::floor(Uniform(2, 6));
        const auto laneOf = [pitch, last = m_corner.y - pitch / 2](Point p) {
            return std::floor(std::min(p.y, last) / pitch);
        };
        FloodSettings& settings = m_orchard.settings;
        settings.grid = false;
        settings.rearrange = [=, earlier = settings.rearrange](size_t index, Point position) {
            const Point p = earlier(index, position);
            const double middle = (laneOf(p) + 0.5) * pitch;
            return Point{p.x, middle + 0.05 * (p.y - middle)};
        };
        const double guided = Uniform(0.4, 1.2);
        AddLoss([=, wallDb = Uniform(2, 10)](const Site& a, const Site& b) {
            const double walls = std::fabs(laneOf(*a.position) - laneOf(*b.position));
            return walls == 0 ? -10 * guided * Decades(a, b) : wallDb * std::sqrt(walls);
        });
    }

    std::mt19937_64 m_random;
    RandomOrchard m_orchard;
    double m_side = 0;       //!< Of a square of the field's area
    Point m_corner;          //!< The one opposite the origin
    double m_aboveShare = 0; //!< What a link over the canopy feels of the trees
};

} // namespace

RandomOrchard
DrawOrchard(uint64_t seed)
{
    return Lottery(seed).Draw();
}

FloodModel
FloodOrchard(const RandomOrchard& orchard)
{
    FloodModel model(orchard.settings);
    Configuration configuration = model.GetDeployment().Configure();
    configuration.pathLoss = orchard.given;
    configuration.hardRange = orchard.hardRange ? std::optional(HardRange{}) : std::nullopt;
    model.Start(configuration, FindEstimator("per-link"), orchard.tuning);
    model.Flood(orchard.floods);
    return model;
}

} // namespace ns3::orchard
