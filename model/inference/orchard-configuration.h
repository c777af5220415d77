// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** A position on the ground, in meters east (x) and north (y). */
struct Point
{
    double x = 0;
    double y = 0;
};

inline double
Distance(Point a, Point b)
{
    return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/** An axis-aligned rectangle. */
struct Bounds
{
    Point min;
    Point max;

    double Width() const
    {
        return max.x - min.x;
    }

    double Height() const
    {
        return max.y - min.y;
    }

    Point Center() const
    {
        return {(min.x + max.x) / 2, (min.y + max.y) / 2};
    }
};

/** The bounding box of one or more points. */
Bounds BoundsOf(const std::vector<Point>& points);

/** The error for one of a field's several blocks. */
struct InvalidBlock : std::invalid_argument
{
    InvalidBlock(size_t index, const std::string& cause)
        : std::invalid_argument("in block " + std::to_string(index + 1) + ", " + cause),
          block(index)
    {
    }

    size_t block; //!< Counted from 0
};

/** The ground that the nodes stand on: one or more polygons, holes allowed. Cheap to copy. */
class Field
{
  public:
    /** Vertices in either direction; the first need not be repeated at the end. */
    using Ring = std::vector<Point>;
    /** One polygon: its outline, then its holes. */
    using Block = std::vector<Ring>;

    /** A square of one hectare. */
    Field();
    /** @throws std::invalid_argument if the rectangle has no area */
    explicit Field(Bounds rectangle);
    /** @throws std::invalid_argument if the rings do not form a valid polygon */
    explicit Field(const Ring& outline, const std::vector<Ring>& holes = {});

    /**
     * A field of several blocks, which may touch. If they overlap by over 2%, they are joined.
     *
     * @throws std::invalid_argument if one is no valid polygon, or they are far apart
     */
    static Field OfBlocks(const std::vector<Block>& blocks);
    /** A square with a corner at the origin. */
    static Field Square(double hectares);

    const Bounds& GetBounds() const;
    /** In square meters. */
    double GetArea() const;
    /** The mean position, which a hole or a bay can put outside the field. */
    Point GetCentroid() const;
    /** Outlines run counterclockwise, and the first vertex of a ring is not repeated. */
    const std::vector<Block>& GetBlocks() const;
    /** Those of the first block, then those of the next. */
    const std::vector<Ring>& GetRings() const;
    bool IsRectangle() const;

    /** The point itself if it is in the field, and else the closest one that is. */
    Point Nearest(Point point) const;
    /** Zero inside the field and on its edge; elsewhere the distance to it. */
    double DistanceTo(Point point) const;

    /** The share of a cell inside the field: fast, and good to 1/256 of the field's extent. */
    double Coverage(const Bounds& cell) const;

  private:
    struct Shape;
    std::shared_ptr<const Shape> m_shape;
};

/** What a grower can draw of a site: where things are, and never what they do to a signal. */
struct Drawing
{
    struct Block
    {
        std::string name;
        Field::Block rings;
        std::optional<double> rowBearingDeg = {}; //!< Clockwise from north
    };

    /** A windbreak, a wall or a bank. */
    struct Line
    {
        std::string name;
        std::vector<Point> points;
    };

    std::vector<Block> blocks = {}; //!< Where they overlap, the later one counts
    std::vector<Line> lines = {};
};

/** Equal cells that tile a rectangle, numbered row by row from the south-west. */
struct Grid
{
    Bounds bounds;
    size_t columns = 1;
    size_t rows = 1;

    /** The coarsest grid whose cells have no side longer than cellSize. */
    static Grid Covering(const Bounds& bounds, double cellSize)
    {
        const auto count = [cellSize](double length) {
            return static_cast<size_t>(std::fmax(1, std::ceil(length / cellSize - 1e-9)));
        };
        return {bounds, count(bounds.Width()), count(bounds.Height())};
    }

    size_t Size() const
    {
        return columns * rows;
    }

    double CellWidth() const
    {
        return bounds.Width() / columns;
    }

    double CellHeight() const
    {
        return bounds.Height() / rows;
    }

    Point Center(size_t cell) const
    {
        const size_t row = cell / columns;
        return {bounds.min.x + (cell % columns + 0.5) * CellWidth(),
                bounds.min.y + (row + 0.5) * CellHeight()};
    }

    Bounds Cell(size_t cell) const
    {
        const Point c = Center(cell);
        return {{c.x - CellWidth() / 2, c.y - CellHeight() / 2},
                {c.x + CellWidth() / 2, c.y + CellHeight() / 2}};
    }
};

/** A location probability mass function: one probability for each cell of a grid. */
struct Pmf
{
    Grid grid;
    std::vector<double> mass;

    /** Every spot of the field equally likely. The grid must overlap the field. */
    static Pmf Uniform(const Grid& grid, const Field& field);

    /** Scales the mass to sum to one. Returns false, and changes nothing, if that is impossible. */
    bool Normalize();

    Point Mean() const;
    /** The center of the most probable cell. */
    Point Mode() const;
    /** The radius around a point that holds a share of the mass, spread evenly within cells. */
    double Radius(Point center, double share) const;
};

/** The height of the measured orchard's trees, in meters. */
constexpr double CANOPY_HEIGHT = 3;

/** The paper's radio. */
constexpr double DEFAULT_TX_POWER_DBM = 15;
constexpr double DEFAULT_SENSITIVITY_DBM = -103;

/** Log-distance path loss with log-normal shadowing. */
struct LogDistance
{
    double referenceLossDb;        //!< PL0, the mean loss at the reference distance
    double exponent;               //!< n
    double sigmaDb;                //!< Standard deviation of the shadowing
    double referenceDistance = 10; //!< d0, in meters

    /** The mean loss in dB; never negative, however short the distance. */
    double MeanLossDb(double distance) const
    {
        return std::max(0.0,
                        referenceLossDb + 10 * exponent * std::log10(distance / referenceDistance));
    }

    /** The distance at which the mean loss has the given value. */
    double DistanceAt(double lossDb) const
    {
        return referenceDistance * std::pow(10, (lossDb - referenceLossDb) / (10 * exponent));
    }
};

/** The two modes of an orchard. Defaults: Abouzar, Michelson and Hamdi's fit at 2.45 GHz. */
struct PathLoss
{
    LogDistance below{75, 3.61, 5.27}; //!< Both antennas within the canopy
    LogDistance above{72, 2.91, 4.14}; //!< Either antenna over it

    const LogDistance& Mode(bool aboveCanopy) const
    {
        return aboveCanopy ? above : below;
    }

    /** The model in another season: both modes' n and PL0 shifted. */
    PathLoss Shifted(double exponentOffset, double lossOffsetDb) const
    {
        PathLoss shifted = *this;
        for (LogDistance* mode : {&shifted.below, &shifted.above})
        {
            mode->exponent += exponentOffset;
            mode->referenceLossDb += lossOffsetDb;
        }
        return shifted;
    }
};

/** A quantity that goes as cos 2t and sin 2t with a link's direction t, from east to north. */
struct Lobes
{
    double cosine = 0;
    double sine = 0;

    double Amplitude() const
    {
        return std::hypot(cosine, sine);
    }
};

/** What tuning adds to the exponent between ordinary sensors, for some of their links. */
struct Departures
{
    Lobes rows;             //!< By the link's direction, where the trees stand in rows
    double farExponent = 0; //!< For the part of its length that lies beyond a knee
};

/** The paper's connectivity: a link exists within a fixed range, and never beyond it. */
struct HardRange
{
    double below = 120; //!< Meters at 15 dBm, both antennas within the canopy
    double above = 220; //!< Meters at 15 dBm, either antenna over it

    /** At another power, the range at which the mean received power is the same. */
    double At(double txPowerDbm, bool aboveCanopy) const
    {
        const double exponent = PathLoss{}.Mode(aboveCanopy).exponent;
        return (aboveCanopy ? above : below) *
               std::pow(10, (txPowerDbm - DEFAULT_TX_POWER_DBM) / (10 * exponent));
    }
};

/** The constants of `per-link` and of `auto` tuning. Set them in Configuration::perLink. */
struct PerLinkConstants
{
    // Hearing
    double reliableDb = 2;          //!< Frames count down to so far under the sensitivity
    double brokenLinks = 0.025;     //!< The chance never to hear a node within range
    double blockedLandmarks = 0.12; //!< The further chance for a landmark, whose links are long
    double freakLinks = 0.0055;     //!< The chance to hear one far out of range
    double freedom = 16;        //!< The degrees of freedom of the Student's t that an RSSI follows
    double longerTables = 0.22; //!< What short tables add, as a far node's may reach further
    double cutDb = 1.4;         //!< How far, give or take, short tables reach under a weak reading

    // The powers of the terms
    double landmarkPower = 0.89; //!< Of a landmark's
    double firstPower = 0.18;    //!< Of a sensor's, in the first announcement
    double untunedPower = 0.4; //!< Its share without tuning, where a wrong model would fold the map
    double powerGrowth = 1.17; //!< The factor for each announcement
    double fadingCaution = 30; //!< How much fading holds the first powers back
    double lastPower = 0.49;   //!< Where that growth ends
    double patternPower = 0.33; //!< The least in the fit of the pattern
    double vagueRanges = 0.5;   //!< Beliefs wider than so many radio ranges are ignored
    double vagueSpacings = 1.4; //!< Unless they are within so many distances between sensors

    // Running ahead
    double overshoot = 0.63; //!< The share of its last step that a position runs ahead
    double momentum = 0.42;  //!< The share of the step before that

    // Traits are what a node adds to all its links: a gain, a pattern with one lobe, and one with
    // two. The arrays have these three in that order. Variances are in dB squared.
    std::array<double, 3> firstVariance{3, 3.5, 14};      //!< The first guess of a node's own
    std::array<double, 3> firstShared{0.047, 0.12, 0.84}; //!< That of what nearby sensors share
    std::array<double, 3> guessDecay{0.75, 0.61, 0.47};   //!< What an announcement leaves of both
    double guessWeight = 2.6;    //!< A first guess is worth so many neighbors
    double leastVariance = 0.13; //!< The least that a node expects of its own
    double readyLinks = 0.58;    //!< Traits are fitted once beliefs are narrower than so many links
    double leastReady = 0.4;     //!< Without tuning, they soon get this share of their variance
    double landmarkPattern = 0.3; //!< A landmark's share of the variance, as it hears one side

    // Nearby sensors seem to share a little of any trait by chance. These make up that variance.
    double faintVariance = 0.022; //!< A fixed part
    double smallField = 20; //!< It grows in a field that is under so many typical links squared
    std::array<double, 3> faintShare{0.053, 0.36, 0.15}; //!< A share of what they do not share
    /** A share of the rival trait: in a bent map, a gain and two lobes pass for one another. */
    std::array<double, 3> rivalry{0.21, 0, 0.26};

    // The canopy, which a node takes from a plane through its neighbors' gains
    double canopyReach = 0.82; //!< The canopy is alike over so many typical links
    double slopeShare = 0.22;  //!< The weight of the plane's slope against that of its mean
    double openGround = 0.41;  //!< A plane of zero counts as so many nearby sensors
    double canopyAbove = 0.27; //!< The share of its gain and rows that a link over the canopy feels
    double canopyBetween = 0.29; //!< The weight of the canopy half way along a link
    double canopyDoubt = 0.5;    //!< The share of its squared gain that adds to a node's variance

    // Tuning
    double ownShare = 0.51;     //!< Of a node's own links in the sums that it announces
    double commonGain = 0.25;   //!< The share of the neighbors' mean gain that goes into the model
    double crowding = 0.77;     //!< What each round leaves of the weight of a count of neighbors
    double lossPriorDb = 5;     //!< The deviation of PL0 among seasons
    double exponentPrior = 0.5; //!< That of n
    double faintLossDb = 0.36;  //!< A smaller change of PL0 is taken for an error of the map
    double rowPrior = 0.3;      //!< That of the rows' strength among orchards
    double faintRows = 0.013;   //!< Fainter rows are taken for errors of the map
    double clearRows = 0.14;    //!< Stronger ones take over the lobes that neighbors share
    double kneeRanges = 0.35;   //!< The exponent may change from so many radio ranges on
    double farFadingDb = 3;     //!< Fading hides that change, which counts half at this much
    double farPrior = 1;        //!< The deviation of that change among orchards
    double faintFar = 0.2;      //!< A smaller change is taken for an error of the map

    // Change
    double surprise = 2;              //!< A frame is suspect at so many fading deviations and 1 dB
    double conviction = 7;            //!< So many suspect frames on balance prove a move
    unsigned firstAnnouncements = 13; //!< A node speaks so often in any case
    unsigned askingAnnouncements = 4; //!< In so many it asks its neighbors to speak
    double notableShift = 0.5;        //!< A shift by so many standard deviations is news
    double reminderFrames = 20;       //!< A quiet node speaks once for so many frames a neighbor

    /** What makes up the variance behind the radius: the pmf's, and four products of signs. */
    std::array<double, 5> radiusWeights{1, 6.32, 0.619, 0.679, 9.91};
    /** The power of each sign in those products. `orchard-calibration` prints both. */
    std::array<std::array<double, 4>, 19> radiusPowers{{
        {0.47, 0.31, 0.83, 0.03},    // anchoring
        {0.88, -0.23, 0.09, 0.39},   // variance
        {0.19, 0.06, 0.09, 0.00},    // step
        {1.14, 0.40, 0.01, -0.07},   // area
        {-1.04, 0.21, 0.03, -0.07},  // link
        {-2.12, -0.49, -0.17, 0.62}, // short table
        {0.38, 0.36, 0.10, 0.22},    // nearest
        {-1.85, -0.73, -0.15, 0.20}, // landmarks
        {-0.11, 0.45, 0.84, 0.30},   // sensors
        {0.37, 0.63, 1.65, -0.15},   // crowding
        {0.93, -0.21, 0.52, -0.05},  // announcements
        {0.52, 0.34, 0.16, 0.35},    // rows
        {0.14, 0.66, -0.23, -0.01},  // canopy
        {0.20, 0.22, -0.01, -0.06},  // lobes
        {0.12, -0.05, 0.28, 0.18},   // likeness
        {0.17, -0.08, 0.71, 1.08},   // landmarks' likeness
        {0.27, 0.06, 0.14, 0.24},    // landmarks' gain
        {0.10, 0.12, 0.46, -0.05},   // landmarks' pattern
        {0.55, 0.17, 0.24, 0.68},    // scatter
    }};
};

inline constexpr PerLinkConstants PER_LINK_DEFAULTS{};

/** A node's 16-bit link-layer address, which every frame carries. */
using NodeId = uint16_t;
using Bytes = std::vector<uint8_t>;

/** How a node's radio is set and mounted. */
struct RadioSettings
{
    double txPowerDbm = DEFAULT_TX_POWER_DBM;
    bool aboveCanopy = false;
};

/** How the `recursive` estimator writes a pmf into a frame. */
enum class PmfCoding
{
    DCT,     //!< Compressed into the room that the frame has
    LOSSLESS //!< Eight bytes a cell; only the ideal link carries that
};

/** All that a node knows before it hears a frame. It holds no sensor's position. */
struct Configuration
{
    Field field;
    std::map<NodeId, Point> landmarks;
    size_t sensorCount = 0;
    PathLoss pathLoss; //!< The model that the nodes assume, which may be wrong

    RadioSettings sensorRadio;
    std::map<NodeId, RadioSettings> otherRadios; //!< Landmarks, and sensors that differ
    double sensitivityDbm = DEFAULT_SENSITIVITY_DBM;
    std::optional<HardRange> hardRange; //!< If set, this and not the sensitivity limits links

    double cellSize = 0; //!< Meters; 0 lets the estimator choose
    PmfCoding pmfCoding = PmfCoding::DCT;
    bool connectedOnly = true; //!< Whether `recursive` keeps to the paper's connectivity distance
    PerLinkConstants perLink{};

    bool IsLandmark(NodeId id) const
    {
        return landmarks.count(id) != 0;
    }

    const RadioSettings& RadioOf(NodeId id) const
    {
        const auto other = otherRadios.find(id);
        return other == otherRadios.end() ? sensorRadio : other->second;
    }

    bool IsAboveCanopy(NodeId a, NodeId b) const
    {
        return RadioOf(a).aboveCanopy || RadioOf(b).aboveCanopy;
    }
};

} // namespace ns3::orchard
