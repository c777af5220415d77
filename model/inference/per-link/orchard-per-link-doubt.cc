// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-doubt.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** A sign of a wrong model. A strong fault is largely fitted, so the error that it leaves is
 * bounded. */
struct Sign
{
    double chance;  //!< The value that is no sign yet
    double half;    //!< So much more than that gives half of the error
    double mostDb2; //!< The error at its largest, in dB squared

    double ErrorDb2(double value) const
    {
        const double excess = std::max(0.0, value - chance);
        return mostDb2 * excess / (excess + half);
    }
};

// How much of each sign is error. These were fitted together, over some forty kinds of site.
constexpr double ANCHORING = 2;  //!< A map can turn and swell, as well as shift
constexpr double ABSORBED = 0.7; //!< The rest averages out over a node's links
constexpr Sign CANOPY{0, 0.12, 1.2};
constexpr Sign LOPSIDED{0.1, 1, 2.7};
constexpr Sign LIKENESS{0.05, 1, 3.5};
/** One node's few links scatter so much more than the model says by chance alone. */
constexpr double CHANCE_SCATTER = 1.3;

constexpr double NEAREST_LANDMARK_AREA = 0.05; //!< The least squared distance, in field areas

} // namespace

double
Doubt::Radius95() const
{
    // The more of the shadowing is absorbed, the more of what is absorbed is shared over a region.
    const double absorbedDb2 = ABSORBED * absorbedVariance * absorbedVariance / givenVariance;
    // One fault often shows in several signs, so the strongest counts most.
    const double sharedDb2 = std::hypot(std::hypot(absorbedDb2, CANOPY.ErrorDb2(canopyVariance)),
                                        LOPSIDED.ErrorDb2(lopsidedVariance),
                                        LIKENESS.ErrorDb2(likeness));
    const double shared = step * step + metersPerDb * metersPerDb * sharedDb2;
    const double excess = std::max(1.0, scatter / CHANCE_SCATTER);
    const double major = excess * (own.Mean() + own.Skew() + ANCHORING * anchoring) + shared;
    const double minor = excess * (own.Mean() - own.Skew() + ANCHORING * anchoring) + shared;

    // The radius that holds 95% of a normal distribution, to 2%.
    constexpr double ALONG_A_LINE = 1.960;
    constexpr double IN_A_PLANE = 2.448;
    const double roundness = std::sqrt(std::max(0.0, minor / major));
    return std::sqrt(major) * (ALONG_A_LINE + (IN_A_PLANE - ALONG_A_LINE) * std::pow(roundness, 3));
}

double
AnchoringVariance(const Configuration& configuration,
                  const PathLoss& pathLoss,
                  const LinkTable& table,
                  NodeId id,
                  Point position)
{
    // Each sensor adds about as much of that information as this one has. The outline gives that
    // of a uniform distribution, but only to the half or so of the sensors that are near it.
    const double area = configuration.field.GetArea();
    double information = 6 / area;
    for (const LinkRecord& record : table.GetRecords())
    {
        if (record.landmark && record.frames > 0)
        {
            const LogDistance& model = pathLoss.Mode(configuration.IsAboveCanopy(record.id, id));
            const double sharpness =
                2 * DB_PER_SPAN * model.exponent / std::max(model.sigmaDb, 1.0);
            const double distance = Distance(configuration.landmarks.at(record.id), position);
            information +=
                sharpness * sharpness / 2 / (distance * distance + NEAREST_LANDMARK_AREA * area);
        }
    }
    return 1 / (information * std::max<size_t>(configuration.sensorCount, 1));
}

} // namespace ns3::orchard
